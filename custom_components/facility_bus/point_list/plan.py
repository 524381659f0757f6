"""Works out what a table would change and what is wrong with it, changing nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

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
    NAME,
    NO_PARTNER,
    POINT,
    heading,
    key_of,
    read_aliases,
    read_seconds,
    read_value,
    tidy,
    write_aliases,
    write_value,
)
from .errors import Problem
from .labels import Label, Labels
from .table import STANDARD_COLUMNS, Row, Table

MAX_NAME_LENGTH = 255
# A model brings its channel counts, those bring points, and a kind brings settings,
# and those can bring points again.
_PASSES = 5
# Finding near names is slow, and after a few the cause is plain.
_MAX_SUGGESTIONS = 20


@dataclass(frozen=True, slots=True)
class Change:
    """One cell that differs from the present."""

    point: str
    column: str
    old: str
    new: str


@dataclass(slots=True)
class Plan:
    """All that an import would do."""

    points: PointSettings
    """The entry's option of this name, as it would be afterwards."""
    labels: dict[str, Label] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    new_areas: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    ignored_columns: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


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
        self._labels = Labels(coordinator)
        self._plan = Plan(coordinator.settings, problems=list(table.problems))
        self._catalog_before = coordinator.catalog(coordinator.settings)
        self._catalog_after = self._apply_settings()
        self._names_before = _names_by_key(self._catalog_before)
        self._names_after = _names_by_key(self._catalog_after)
        self._present_rows: dict[str, dict[str, str]] = {}
        self._first_cells: dict[tuple[str, str], tuple[int, str]] = {}
        """By point and column, the row that first filled it, and with what."""
        self._new_areas: dict[str, str] = {}

    def plan(self) -> Plan:
        """Check every row, and return the outcome."""
        plan, known = self._plan, self._known_columns()
        for row in self._table.rows:
            columns = [key for key in row.cells if key in known and key != POINT]
            # A row with only unknown columns is a remark, and needs no point.
            if (columns or POINT in row.cells) and (point := self._point_of(row)):
                for column in columns:
                    self._plan_cell(row, point, column)
        if not plan.problems:
            for fault in self._coordinator.new_faults(plan.points):
                self._add_fault(fault)
        plan.ignored_columns = [
            text for key, text in self._table.headings.items() if key not in known
        ]
        plan.new_areas = list(self._new_areas.values())
        plan.removed = [
            point for point in self._catalog_before if point not in self._catalog_after
        ]
        plan.problems.sort(key=lambda problem: problem.row)
        return plan

    def _known_columns(self) -> set[str]:
        """Return the standard columns, and one for each setting that a point has."""
        of_any_kind = {
            key_of(setting.key)
            for point_type in self._coordinator.system.unit_points
            for kind in point_type.kinds.values()
            for setting in kind.settings
        }
        return (
            set(STANDARD_COLUMNS)
            | of_any_kind
            | {
                key_of(setting.key)
                for catalog in (self._catalog_before, self._catalog_after)
                for settings in catalog.values()
                for setting in settings
            }
        )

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
        names, planned = _names_by_key(catalog), self._plan.points
        for row in self._table.rows:
            if point := names.get(key_of(row.cells.get(POINT, ""))):
                for setting in catalog[point]:
                    cell = row.cells.get(key_of(setting.key))
                    value = _read_setting(setting, cell, names) if cell else None
                    if value is not None and value != setting.of(planned, point):
                        yield point, setting, value

    def _point_of(self, row: Row) -> str | None:
        """Return the point that a row is for, or note why there is none."""
        key = key_of(row.cells.get(POINT, ""))
        if key in self._names_after:
            return self._names_after[key]
        if not key:
            self._add_problem(row, POINT, "no_point")
        elif key in self._names_before:
            # An export lists these too, so the row that changes a model must pass.
            if self._differs_from_present(row, self._names_before[key]):
                self._add_problem(row, POINT, "removed_point")
        elif len(self._plan.problems) < _MAX_SUGGESTIONS and (
            near := get_close_matches(key, self._names_after, n=3, cutoff=0.7)
        ):
            nearest = ", ".join(self._names_after[each] for each in near)
            self._add_problem(row, POINT, "misspelt_point", nearest=nearest)
        else:
            self._add_problem(row, POINT, "unknown_point")
        return None

    def _differs_from_present(self, row: Row, point: str) -> bool:
        present = self._present_row(point)
        return any(
            tidy(cell) != present[key]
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
        cell = tidy(row.cells[column])
        first_row, first_cell = self._first_cells.setdefault(
            (point, column), (row.number, cell)
        )
        if first_row != row.number:
            if first_cell != cell:
                self._add_problem(row, column, "conflict", other=str(first_row))
        elif column in (NAME, AREA, ALIASES):
            if cell != self._present_row(point)[column]:
                self._plan_label(row, point, column, cell)
        else:
            self._plan_setting(row, point, column, cell)

    def _plan_label(self, row: Row, point: str, column: str, cell: str) -> None:
        """Plan a new name, area or list of aliases."""
        label = Label()
        texts: Sequence[str] = (cell,)
        if column == NAME:
            label["name"] = cell
        elif column == ALIASES:
            texts = label["aliases"] = list(read_aliases(row.cells[column]))
            cell = write_aliases(texts)
        else:
            cell = label["area"] = self._area_name(cell)

        if any(len(text) > MAX_NAME_LENGTH for text in texts):
            self._add_problem(row, column, "too_long", maximum=str(MAX_NAME_LENGTH))
        elif column == ALIASES and not self._labels.takes_aliases(point):
            self._add_problem(row, column, "no_aliases")
        elif cell != (old := self._present_row(point)[column]):
            self._plan.labels.setdefault(point, Label()).update(label)
            self._plan.changes.append(Change(point, heading(column), old, cell))

    def _area_name(self, cell: str) -> str:
        """Return the area that a cell means. A new one keeps its first spelling."""
        if area := self._labels.find_area(cell):
            return area.name
        return self._new_areas.setdefault(cell.casefold().replace(" ", ""), cell)

    def _plan_setting(self, row: Row, point: str, column: str, cell: str) -> None:
        """Report a setting's change, which `_apply_settings` has made, or its fault."""
        present = self._present_row(point)
        setting = next(
            (each for each in self._catalog_after[point] if key_of(each.key) == column),
            None,
        )
        value = _read_setting(setting, cell, self._names_after) if setting else None
        if setting and value is not None:
            old = present.get(column, write_value(setting.default))
            if (new := write_value(value)) != old:
                self._plan.changes.append(Change(point, heading(setting.key), old, new))
        elif cell == present.get(column):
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
            fault.details.get("partner"),
            fault.details.get("other"),
        )
        rows = [
            row
            for name in involved
            for row in self._table.rows
            if name and key_of(row.cells.get(POINT, "")) == key_of(name)
        ]
        details = {"point": fault.point, **fault.details}
        # A module's new model can take a partner away that no row names.
        row = next(iter(rows), self._table.rows[0])
        column = key_of(fault.key) if key_of(fault.key) in row.cells else POINT
        self._add_problem(row, column, fault.cause, **details)

    def _add_problem(self, row: Row, column: str, cause: str, **details: str) -> None:
        cell = tidy(row.cells.get(column, ""))
        self._plan.problems.append(
            Problem(row.number, self._table.headings[column], cell, cause, details)
        )


def _read_setting(
    setting: AnySetting, cell: str, names: Mapping[str, str]
) -> Value | None:
    """Return the value that a cell gives a setting, if it gives a possible one."""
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
        ALIASES: write_aliases(map(tidy, label["aliases"])),
        **{each.key: write_value(each.of(stored, point)) for each in settings},
    }


def _names_by_key(catalog: Catalog) -> dict[str, str]:
    return {key_of(point): point for point in catalog}
