"""Works out what a table would change and what is wrong with it, changing nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
import re

from ..core.coordinator import BusCoordinator
from ..core.partners import time_fault
from ..core.points import Fault
from ..core.settings import (
    AnySetting,
    Catalog,
    Partner,
    PointSettings,
    Seconds,
    Value,
    with_values,
)
from .cells import (
    ALIASES,
    AREA,
    CHANNEL_TYPE,
    FLOOR,
    GATEWAY,
    NAME,
    NO_PARTNER,
    POINT,
    UNIT,
    heading,
    is_clearing,
    is_placeholder,
    key_of,
    read_aliases,
    read_seconds,
    read_value,
    tidy,
    write_aliases,
    write_value,
)
from .changes import Change, Plan
from .headings import ROLES
from .label_plan import LabelPlanner
from .labels import Labels
from .point_names import PointNames
from .rows import Row
from .table import Table

_ADDRESS = frozenset({GATEWAY, UNIT, CHANNEL_TYPE, POINT})
"""The columns that say which point a row is for."""
# A model brings its channel counts, those bring points, and a kind brings settings,
# and those can bring points again.
_PASSES = 5
# Finding near names is slow, and after a few the cause is plain.
_MAX_SUGGESTIONS = 20
_LONGEST_KEY = 100
_RANGE = re.compile(r"[0-9] ?(?:[-~\N{EN DASH}]|\.\.+) ?[0-9]+$")


def make_plan(coordinator: BusCoordinator, table: Table) -> Plan:
    """Compare a table with a running entry."""
    return _Planner(coordinator, table).plan()


class _Planner:
    """Goes through one table once, and collects its changes and its problems.

    Columns and points are matched by `key_of`, so that their spelling is free.
    """

    def __init__(self, coordinator: BusCoordinator, table: Table) -> None:
        self._coordinator = coordinator
        self._table = table
        self._rows = [_without_placeholders(row) for row in table.rows]
        self._labels = Labels(coordinator)
        self._plan = Plan(coordinator.settings, problems=list(table.problems))
        self._label_planner = LabelPlanner(coordinator, self._plan)
        self._catalog_before = coordinator.catalog(coordinator.settings)
        self._catalog_after = self._apply_settings()
        self._names_before = PointNames(coordinator, self._catalog_before)
        self._names_after = PointNames(coordinator, self._catalog_after)
        self._present_rows: dict[str, dict[str, str]] = {}
        self._first_rows: dict[str, Row] = {}
        self._first_fillers: dict[tuple[str, str], Row] = {}
        """By point and column, the row that first filled it."""

    def plan(self) -> Plan:
        """Check every row, and return the outcome."""
        plan = self._plan
        known = set(ROLES) | setting_keys(
            self._coordinator, self._catalog_before, self._catalog_after
        )
        for row in self._rows:
            self._plan_row(row, [key for key in row.cells if key in known])
        self._label_planner.finish()
        if not plan.problems:
            for fault in self._coordinator.new_faults(plan.points):
                self._add_fault(fault)
        plan.ignored_columns = [
            text for key, text in self._table.headings.items() if key not in known
        ]
        plan.left_out = self._table.left_out
        plan.listed = set(self._first_rows)
        plan.removed = [
            point for point in self._catalog_before if point not in self._catalog_after
        ]
        plan.problems.sort(key=lambda problem: (problem.sheet, problem.row))
        return plan

    def _apply_settings(self) -> Catalog:
        """Put the table's settings in the plan, until they bring no further point."""
        catalog = self._catalog_before
        for _ in range(_PASSES):
            settings = with_values(self._plan.points, self._changed_settings(catalog))
            if settings == self._plan.points:
                break
            self._plan.points = settings
            catalog = self._coordinator.catalog(settings)
        return catalog

    def _changed_settings(
        self, catalog: Catalog
    ) -> Iterator[tuple[str, AnySetting, Value]]:
        """Yield the table's valid values for this catalog that the plan lacks."""
        names, planned = PointNames(self._coordinator, catalog), self._plan.points
        for row in self._rows:
            if point := names.find(row):
                for setting in catalog[point]:
                    cell = row.cells.get(key_of(setting.key))
                    value = _read_setting(setting, cell, names.by_key) if cell else None
                    if value is not None and value != setting.of(planned, point):
                        yield point, setting, value

    def _plan_row(self, row: Row, columns: Sequence[str]) -> None:
        """Plan a row's cells in these columns, or note why it has no point."""
        if doubted := [key for key in columns if key in _ADDRESS and key in row.doubts]:
            self._add_problem(row, doubted[0], row.doubts[doubted[0]])
        elif point := self._names_after.find(row):
            self._first_rows.setdefault(point, row)
            for column in columns:
                if column not in _ADDRESS and column != FLOOR:
                    self._plan_cell(row, point, column)
        elif point := self._names_before.find(row):
            # An export lists these too, so the row that changes a model must pass.
            if self._differs_from_present(row, point):
                self._add_problem(row, POINT, "removed_point")
        elif row.section and row.section in row.cells:
            self._plan.notes.append(row.problem(row.section, "section"))
        # A row with only unknown or merged cells is a remark, and needs no point.
        elif set(columns) - row.inherited:
            self._refuse_point(row)

    def _refuse_point(self, row: Row) -> None:
        """Say that a row's point is missing or unknown, and what it could be."""
        names, key = self._names_after.by_key, next(self._names_after.keys(row), "")
        if not key:
            problem = row.problem(POINT, "no_point")
        elif _RANGE.search(row.cells.get(POINT, "")) and _RANGE.search(key):
            problem = row.problem(POINT, "point_range")
        elif len(self._plan.problems) < _MAX_SUGGESTIONS and (
            near := get_close_matches(key[:_LONGEST_KEY], names, n=3, cutoff=0.7)
        ):
            nearest = ", ".join(names[each] for each in near)
            problem = row.problem(POINT, "misspelt_point", nearest=nearest)
        else:
            problem = row.problem(POINT, "unknown_point")
        parts = (row.cells.get(each, "") for each in (UNIT, CHANNEL_TYPE, POINT))
        self._plan.problems.append(replace(problem, cell=tidy(" ".join(parts))))

    def _differs_from_present(self, row: Row, point: str) -> bool:
        """Tell whether a row holds more than an export of this point would."""
        present = self._present_row(point)
        defaults = self._labels.default_names(point)
        return any(
            tidy(cell) != present[key] and not (key == NAME and tidy(cell) in defaults)
            for key, cell in row.cells.items()
            if key in present and key != POINT
        )

    def _present_row(self, point: str) -> dict[str, str]:
        """Return the cells that an export would give a point now, by column key."""
        if point not in self._present_rows:
            settings = self._catalog_before.get(point, ())
            cells = cells_of(point, self._labels, settings, self._coordinator.settings)
            self._present_rows[point] = {
                key_of(column): cell for column, cell in cells.items()
            }
        return self._present_rows[point]

    def _plan_cell(self, row: Row, point: str, column: str) -> None:
        """Plan one cell. If an earlier row filled it too, the two must agree."""
        # A tag and its display have one list of aliases.
        owner = self._alias_owner(point) if column == ALIASES else point
        first = self._first_fillers.setdefault((owner, column), row)
        if doubted := self._doubted(row, point, column):
            self._add_problem(row, doubted, row.doubts[doubted])
        elif first is not row:
            if _content(first, column) != _content(row, column):
                other = (
                    f"{first.number} ({first.sheet})" if first.sheet else first.number
                )
                cause = "conflict_aliases" if column == ALIASES else "conflict"
                self._add_problem(row, column, cause, other=str(other))
        elif column in (NAME, AREA, ALIASES):
            self._label_planner.plan_cell(row, point, column)
        else:
            self._plan_setting(row, point, column, tidy(row.cells[column]))

    def _alias_owner(self, point: str) -> str:
        """Return the point whose entity gets the aliases of a point or unit."""
        is_unit = point in self._coordinator.inventory.units
        return self._coordinator.main_point(point) if is_unit else point

    def _doubted(self, row: Row, point: str, column: str) -> str | None:
        """Return the column whose doubtful cell would be taken: this one, or Floor."""
        present = self._present_row(point)
        for key in (AREA, FLOOR) if column == AREA else (column,):
            if key in row.doubts and row.cells.get(key) != present.get(key):
                return key
        return None

    def _plan_setting(self, row: Row, point: str, column: str, cell: str) -> None:
        """Report a setting's change, which `_apply_settings` has made, or its fault."""
        present, names = self._present_row(point), self._names_after.by_key
        setting = next(
            (each for each in self._catalog_after[point] if key_of(each.key) == column),
            None,
        )
        value = _read_setting(setting, cell, names) if setting else None
        if setting and value is not None:
            old = present.get(column, write_value(setting.default))
            if (new := write_value(value)) != old:
                self._plan.changes.append(Change(point, heading(setting.key), old, new))
        elif cell == present.get(column) or is_clearing(cell):
            # An exported setting that this file's new model or kind makes void.
            return
        elif isinstance(setting, Seconds):
            fault = time_fault(point, setting)
            self._add_problem(row, column, fault.cause, point=point, **fault.details)
        elif isinstance(setting, Partner):
            self._add_problem(row, column, "partner_missing", point=point, partner=cell)
        elif setting:
            choices = ", ".join(map(write_value, setting.choices))
            self._add_problem(row, column, "unknown_value", choices=choices)
        else:
            self._add_problem(row, column, "no_such_setting", point=point)

    def _add_fault(self, fault: Fault) -> None:
        """Blame the cell that a fault comes from, or else its row's point."""
        involved = (
            fault.point,
            fault.details.get("partner", ""),
            fault.details.get("other", ""),
        )
        rows = [self._first_rows[name] for name in involved if name in self._first_rows]
        details = {"point": fault.point, **fault.details}
        # A module's new model can take a partner away that no row names.
        row = next(iter(rows), self._rows[0])
        column = key_of(fault.key) if key_of(fault.key) in row.cells else POINT
        self._add_problem(row, column, fault.cause, **details)

    def _add_problem(self, row: Row, column: str, cause: str, **details: str) -> None:
        """Add a problem with one of a row's cells."""
        self._plan.problems.append(row.problem(column, cause, **details))


def setting_keys(coordinator: BusCoordinator, *catalogs: Catalog) -> set[str]:
    """Return the column of each setting in these catalogs, or of any kind of point."""
    of_any_kind = (
        kind.settings
        for point_type in coordinator.system.unit_points
        for kind in point_type.kinds.values()
    )
    in_catalogs = (settings for catalog in catalogs for settings in catalog.values())
    keys = {each.key for settings in (*of_any_kind, *in_catalogs) for each in settings}
    return set(map(key_of, keys))


def _without_placeholders(row: Row) -> Row:
    """Return a row in which cells such as `-` and `n/a` are empty."""
    cells = {
        key: cell
        for key, cell in row.cells.items()
        if not is_placeholder(cell)
        and not (key in (AREA, FLOOR) and key_of(cell) in NO_PARTNER)
    }
    return replace(row, cells=cells)


def _content(row: Row, column: str) -> object:
    """Return what two rows must share to agree in a column."""
    if column == ALIASES:
        return set(read_aliases(row.cells[column]))
    floor = row.cells.get(FLOOR, "") if column == AREA else ""
    return tidy(row.cells[column]), tidy(floor)


def _read_setting(
    setting: AnySetting, cell: str, names: Mapping[str, str]
) -> Value | None:
    """Return the value that a cell gives a setting, if it gives a possible one."""
    if is_clearing(cell):
        default: Value = setting.default
        return default
    if isinstance(setting, Seconds):
        seconds = read_seconds(cell)
        return seconds if seconds is not None and setting.allows(seconds) else None
    if isinstance(setting, Partner):
        return "" if key_of(cell) in NO_PARTNER else names.get(key_of(cell))
    return read_value(cell, setting.choices)


def cells_of(
    point: str, labels: Labels, settings: Sequence[AnySetting], stored: PointSettings
) -> dict[str, str]:
    """Return a point's row as it is now, by column."""
    label = labels.read(point)
    return {
        POINT: point,
        NAME: tidy(label["name"]),
        AREA: tidy(label["area"]),
        FLOOR: tidy(label["floor"]),
        ALIASES: write_aliases(map(tidy, label["aliases"])),
        **{each.key: write_value(each.of(stored, point)) for each in settings},
    }
