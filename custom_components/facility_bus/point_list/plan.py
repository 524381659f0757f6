"""Works out what a table would change and what is wrong with it, changing nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from ..coordinator import BusCoordinator
from ..settings import KIND, Catalog, PointSettings, Setting, Value, with_values
from .cells import (
    ALIASES,
    AREA,
    NAME,
    POINT,
    heading,
    key_of,
    read_aliases,
    read_value,
    tidy,
    write_aliases,
    write_value,
)
from .errors import Problem
from .labels import Label, Labels
from .table import STANDARD_COLUMNS, Row, Table

MAX_NAME_LENGTH = 255
# A model brings its channel counts, those bring points, and a kind brings settings.
_PASSES = 4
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
    def __init__(self, coordinator: BusCoordinator, table: Table) -> None:
        self._coordinator = coordinator
        self._table = table
        self._labels = Labels(coordinator)
        self._before = coordinator.catalog(coordinator.points)
        self._plan = Plan(coordinator.points, problems=list(table.problems))
        self._catalog = self._settle()
        self._names = _by_key(self._catalog)
        self._former_names = _by_key(self._before)
        self._now: dict[str, dict[str, str]] = {}
        self._seen: dict[tuple[str, str], tuple[int, str]] = {}
        self._new_areas: dict[str, str] = {}

    def plan(self) -> Plan:
        plan = self._plan
        known = set(STANDARD_COLUMNS) | {
            key_of(setting.key)
            for catalog in (self._before, self._catalog)
            for settings in catalog.values()
            for setting in settings
        }
        for row in self._table.rows:
            if columns := [key for key in row.cells if key in known and key != POINT]:
                if point := self._point(row):
                    for column in columns:
                        self._cell(row, point, column)
            elif POINT in row.cells:
                self._point(row)
        plan.ignored_columns = [
            text for key, text in self._table.headings.items() if key not in known
        ]
        plan.new_areas = list(self._new_areas.values())
        plan.removed = [point for point in self._before if point not in self._catalog]
        plan.problems.sort(key=lambda problem: problem.row)
        return plan

    def _settle(self) -> Catalog:
        """Apply the table's settings until they bring no further point."""
        catalog = self._before
        for _ in range(_PASSES):
            points = with_values(self._plan.points, self._settings_in(catalog))
            if points == self._plan.points:
                break
            self._plan.points = points
            catalog = self._coordinator.catalog(points)
        return catalog

    def _settings_in(
        self, catalog: Catalog
    ) -> Iterator[tuple[str, Setting[Any], Value]]:
        names, points = _by_key(catalog), self._plan.points
        for row in self._table.rows:
            if point := names.get(key_of(row.cells.get(POINT, ""))):
                for setting in catalog[point]:
                    cell = row.cells.get(key_of(setting.key))
                    value = read_value(cell, setting.choices) if cell else None
                    if value is not None and value != setting.of(points, point):
                        yield point, setting, value

    def _point(self, row: Row) -> str | None:
        key = key_of(row.cells.get(POINT, ""))
        if key in self._names:
            return self._names[key]
        if not key:
            self._problem(row, POINT, "no_point")
        elif key in self._former_names:
            # An export lists these too, so the row that changes a model must pass.
            if self._differs(row, self._former_names[key]):
                self._problem(row, POINT, "removed_point")
        elif len(self._plan.problems) < _MAX_SUGGESTIONS and (
            near := get_close_matches(key, self._names, n=3, cutoff=0.7)
        ):
            nearest = ", ".join(self._names[each] for each in near)
            self._problem(row, POINT, "misspelt_point", nearest=nearest)
        else:
            self._problem(row, POINT, "unknown_point")
        return None

    def _differs(self, row: Row, point: str) -> bool:
        now = self._present(point)
        return any(
            tidy(cell) != now[key]
            for key, cell in row.cells.items()
            if key in now and key != POINT
        )

    def _present(self, point: str) -> dict[str, str]:
        if point not in self._now:
            settings = self._before.get(point, ())
            cells = cells_of(point, self._labels, settings, self._coordinator.points)
            self._now[point] = {key_of(key): cell for key, cell in cells.items()}
        return self._now[point]

    def _cell(self, row: Row, point: str, column: str) -> None:
        cell = tidy(row.cells[column])
        first_row, first = self._seen.setdefault((point, column), (row.number, cell))
        if first_row != row.number:
            if first != cell:
                self._problem(row, column, "conflict", other=str(first_row))
        elif column in (NAME, AREA, ALIASES):
            if cell != self._present(point)[column]:
                self._label(row, point, column, cell)
        else:
            self._setting(row, point, column, cell)

    def _label(self, row: Row, point: str, column: str, cell: str) -> None:
        label = Label()
        texts: Sequence[str] = (cell,)
        if column == NAME:
            label["name"] = cell
        elif column == ALIASES:
            texts = label["aliases"] = list(read_aliases(row.cells[column]))
            cell = write_aliases(texts)
        elif area := self._labels.find_area(cell):
            cell = label["area"] = area.name
        else:
            key = cell.casefold().replace(" ", "")
            cell = label["area"] = self._new_areas.setdefault(key, cell)

        if any(len(text) > MAX_NAME_LENGTH for text in texts):
            self._problem(row, column, "too_long", maximum=str(MAX_NAME_LENGTH))
        elif column == ALIASES and not self._labels.takes_aliases(point):
            self._problem(row, column, "no_aliases")
        elif cell != (old := self._present(point)[column]):
            self._plan.labels.setdefault(point, Label()).update(label)
            self._plan.changes.append(Change(point, heading(column), old, cell))

    def _setting(self, row: Row, point: str, column: str, cell: str) -> None:
        now = self._present(point)
        setting = next(
            (each for each in self._catalog[point] if key_of(each.key) == column), None
        )
        value = read_value(cell, setting.choices) if setting else None
        if setting and value is not None:
            old = now.get(column, write_value(setting.default))
            if (new := write_value(value)) != old:
                self._plan.changes.append(Change(point, heading(setting.key), old, new))
        elif cell == now.get(column):
            # An exported setting that this file's new model or kind makes void.
            return
        elif setting:
            choices = ", ".join(map(write_value, setting.choices))
            self._problem(row, column, "unknown_value", choices=choices)
        elif column != KIND or key_of(cell) != key_of(
            self._labels.platform(point) or ""
        ):
            self._problem(row, column, "no_such_setting", point=point)

    def _problem(self, row: Row, column: str, cause: str, **details: str) -> None:
        cell = tidy(row.cells.get(column, ""))
        self._plan.problems.append(
            Problem(row.number, self._table.headings[column], cell, cause, details)
        )


def cells_of(
    point: str, labels: Labels, settings: Sequence[Setting[Any]], points: PointSettings
) -> dict[str, str]:
    """Return a point's row as it is now, by column."""
    label = labels.read(point)
    return {
        POINT: point,
        NAME: tidy(label["name"]),
        AREA: tidy(label["area"]),
        ALIASES: write_aliases(map(tidy, label["aliases"])),
        **{each.key: write_value(each.of(points, point)) for each in settings},
    }


def _by_key(catalog: Catalog) -> dict[str, str]:
    return {key_of(point): point for point in catalog}
