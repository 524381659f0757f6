"""Edits one point or unit, as a point list of one row would."""

from collections.abc import Mapping
from typing import Any

from ...const import CONF_POINTS
from ...core.coordinator import BusCoordinator
from ...core.errors import refusal
from ...core.settings import KIND, AnySetting, Partner, Seconds, Value, with_values
from ...point_list.apply import async_apply_plan
from ...point_list.cells import CLEAR, POINT, is_placeholder, key_of, tidy, write_value
from ...point_list.changes import Plan
from ...point_list.plan import make_plan
from ...point_list.rows import Row
from ...point_list.table import Table

_NAMED_POINTS = 10


def settings_form(
    coordinator: BusCoordinator, point: str, kind: str | None
) -> list[dict[str, Any]]:
    """Return what can be set for a point or unit, as it is or as another kind."""
    stored = coordinator.settings
    changes: list[tuple[str, AnySetting, Value]] = [
        (point, setting, kind)
        for setting in coordinator.catalog(stored)[point]
        if setting.key == KIND and kind is not None
    ]
    planned = with_values(stored, changes)
    points = coordinator.all_points(planned).values()
    fields = []
    for setting in coordinator.catalog(planned)[point]:
        field: dict[str, Any] = {
            "key": setting.key,
            "value": write_value(setting.of(planned, point)),
        }
        if isinstance(setting, Seconds):
            field |= {"type": "seconds"}
        elif isinstance(setting, Partner):
            fitting = [each.name for each in points if each.type.role is setting.role]
            others = [name for name in fitting if name != point]
            field |= {"type": "partner", "choices": others}
        elif isinstance(setting.default, bool):
            field |= {"type": "flag"}
        else:
            field |= {"type": "choice", "choices": list(map(str, setting.choices))}
        fields.append(field)
    return fields


async def async_edit(
    coordinator: BusCoordinator, point: str, cells: Mapping[str, str], confirmed: bool
) -> list[dict[str, Any]]:
    """Apply these cells, or none of them. Return the notes for the user."""
    plan = _checked_plan(coordinator, point, cells)
    if plan.removed and not confirmed:
        _ask_about_losses(coordinator, plan)

    options = async_apply_plan(coordinator, plan)
    coordinator.async_update_options(options)
    if CONF_POINTS in options:
        entry_id = coordinator.config_entry.entry_id
        await coordinator.hass.config_entries.async_reload(entry_id)
    return [
        {"key": f"point_list_{note.cause}", "placeholders": note.details}
        for note in plan.notes
    ]


def _checked_plan(
    coordinator: BusCoordinator, point: str, cells: Mapping[str, str]
) -> Plan:
    """Return the plan for one row, or raise its first problem."""
    for cell in cells.values():
        # A point list passes over these, which here would look like a lost edit.
        if is_placeholder(cell):
            raise refusal("panel_placeholder", text=tidy(cell))
    # In a file an empty cell changes nothing, but in a form it has been emptied.
    by_key = {key_of(column): tidy(cell) or CLEAR for column, cell in cells.items()}
    headings = {key: key for key in (*by_key, POINT)}
    row = Row(1, by_key | {POINT: point}, headings, is_typed=True)
    plan = make_plan(coordinator, Table(headings, [row]))
    if plan.problems:
        problem = plan.problems[0]
        raise refusal(f"point_list_{problem.cause}", **problem.details)
    if plan.ignored_columns:
        raise refusal("point_list_no_such_setting", point=point)
    return plan


def _ask_about_losses(coordinator: BusCoordinator, plan: Plan) -> None:
    """Raise the question that a point list's preview would put."""
    lost = [point for point in plan.removed if coordinator.inventory.entity(point)]
    if lost:
        more = ["…"] if len(lost) > _NAMED_POINTS else []
        points = ", ".join(lost[:_NAMED_POINTS] + more)
        raise refusal("panel_confirm_removal", count=str(len(lost)), points=points)
