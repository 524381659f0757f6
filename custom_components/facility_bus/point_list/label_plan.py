"""Plans the names, areas and aliases of an import."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
import re

from ..const import DOMAIN
from ..core.coordinator import BusCoordinator
from .areas import Areas, name_with_floor
from .cells import (
    ALIASES,
    AREA,
    FLOOR,
    NAME,
    heading,
    is_clearing,
    name_key,
    read_aliases,
    tidy,
    write_aliases,
)
from .changes import Change, Place, Plan
from .labels import Label, Labels
from .rows import Row

MAX_NAME_LENGTH = 255
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_NEEDLESS_DECIMALS = re.compile(r"^(-?[0-9]+)[.,]00?$")
_NAMED_BINS = 5


class LabelPlanner:
    """Adds the cells that go to Home Assistant's registries to a plan."""

    def __init__(self, coordinator: BusCoordinator, plan: Plan) -> None:
        """Take the plan to add to."""
        self._coordinator = coordinator
        self._plan = plan
        self._labels = Labels(coordinator)
        self._areas = Areas(coordinator.hass)
        self._places: dict[str, Place] = {}
        """By `_registry_key`, the areas that are new or have no floor yet."""
        self._new_floors: dict[str, str] = {}
        self._name_rows: dict[str, Row] = {}
        self._alias_cells: list[tuple[Row, str, list[str]]] = []
        """They wait until all names are known."""

    def plan_cell(self, row: Row, point: str, column: str) -> None:
        """Plan a name, an area with its floor, or a list of aliases."""
        cell = row.cells[column]
        cell = "" if is_clearing(cell) else cell
        texts = read_aliases(cell) if column == ALIASES else (tidy(cell),)
        present = self._labels.read(point)
        if any(len(text) > MAX_NAME_LENGTH for text in texts):
            self._refuse(row, column, "too_long", maximum=str(MAX_NAME_LENGTH))
        elif column == ALIASES:
            self._alias_cells.append((row, point, list(texts)))
        elif column == NAME:
            self._plan_name(row, point, tidy(cell), tidy(present["name"]))
        else:
            self._plan_area(row, point, tidy(cell), present)

    def finish(self) -> None:
        """Add what follows from all the rows together."""
        for row, point, aliases in self._alias_cells:
            self._plan_aliases(row, point, aliases, self._labels.read(point))
        places = self._plan.places = list(self._places.values())
        self._plan.new_areas = [
            place.area for place in places if not self._areas.find(place.area)
        ]
        self._plan.new_floors = list(self._new_floors.values())
        self._note_shared_bins()

    def _plan_name(self, row: Row, point: str, name: str, present: str) -> None:
        """Plan a name, unless it is only what an old export held."""
        if name == present:
            self._name_rows[point] = row
            return
        defaults = self._labels.default_names(point)
        is_named = bool(present) and present not in defaults
        if name in defaults:
            if is_named:
                self._plan.notes.append(row.problem(NAME, "default_name", name=present))
        elif (name or is_named) and not self._keeps_zeros(row, NAME, name, present):
            self._name_rows[point] = row
            self._change(point, NAME, present, name, Label(name=name))

    def _plan_aliases(
        self, row: Row, point: str, aliases: list[str], present: Label
    ) -> None:
        """Plan a list of aliases, without new ones that are a neighbour's name.

        An export from before a rename has those, and voice would find two points.
        """
        area = self._planned(point)["area"]
        for alias in [each for each in aliases if each not in present["aliases"]]:
            other = self._points_by_name.get((area, name_key(alias)), point)
            if other != point and point not in self._coordinator.inventory.units:
                aliases.remove(alias)
                self._plan.notes.append(
                    row.problem(ALIASES, "alias_is_a_name", alias=alias, point=other)
                )
        old, new = write_aliases(map(tidy, present["aliases"])), write_aliases(aliases)
        if new == old or self._keeps_zeros(row, ALIASES, new, old):
            return
        if self._labels.takes_aliases(point):
            old, new = old.removesuffix(";"), new.removesuffix(";")
            self._change(point, ALIASES, old, new, Label(aliases=aliases))
        else:
            self._refuse(row, ALIASES, "no_aliases")

    def _planned(self, point: str) -> Label:
        """Return a point's label as it would be after the import."""
        return self._labels.read(point) | self._plan.labels.get(point, Label())

    @cached_property
    def _points_by_name(self) -> dict[tuple[str, str], str]:
        """Index the points by their area and their name's key."""
        points = self._coordinator.all_points(self._plan.points)
        labels = {point: self._planned(point) for point in points}
        return {
            (label["area"], name_key(label["name"])): point
            for point, label in labels.items()
        }

    def _plan_area(self, row: Row, point: str, name: str, present: Label) -> None:
        """Plan an area, on the floor that its row gives."""
        old = Place(tidy(present["area"]), tidy(present["floor"]))
        floor = tidy(row.cells.get(FLOOR, "")) if name else ""
        if floor != old.floor:
            floor = _NEEDLESS_DECIMALS.sub(r"\1", floor)
        if len(floor) > MAX_NAME_LENGTH:
            self._refuse(row, FLOOR, "too_long", maximum=str(MAX_NAME_LENGTH))
            return
        if is_clearing(floor):
            self._refuse(row, FLOOR, "floor_not_cleared")
            return
        # Without a floor, "Corridor" is no reason to leave the corridor on floor 2.
        is_same = old.area in (name, name_with_floor(name, old.floor))
        if (is_same and floor in ("", old.floor)) or self._keeps_zeros(
            row, AREA, name, old.area
        ):
            return

        new = self._place(name, floor) if name else Place("", "")
        label = Label(area=new.area, floor=new.floor) if floor else Label(area=new.area)
        if tidy(new.area) != old.area:
            self._change(point, AREA, old.area, new.area, label)
        if floor and tidy(new.floor) != old.floor:
            self._change(point, FLOOR, old.floor, new.floor, label)

    def _place(self, name: str, floor: str) -> Place:
        """Return the area that two cells mean. A new one keeps its first spelling."""
        area = self._areas.find(name, floor)
        if area and (area.floor_id or not floor):
            return Place(area.name, self._areas.floor_name(area))
        if known := self._areas.find_floor(floor):
            floor = known.name
        elif floor:
            floor = self._new_floors.setdefault(_registry_key(floor), floor)

        name = area.name if area else self._areas.free_name(name, floor)
        while True:
            key = _registry_key(name)
            earlier = self._places.get(key, Place(name, ""))
            if not earlier.floor or floor in ("", earlier.floor):
                self._places[key] = Place(earlier.area, floor or earlier.floor)
                return self._places[key]
            name = name_with_floor(earlier.area, floor)

    def _keeps_zeros(self, row: Row, column: str, new: str, old: str) -> bool:
        """Note a cell that is the present number without its zeros, and tell of it.

        That is what a spreadsheet makes of 004711 or 1.10 in an exported CSV file.
        """
        new, shown = new.removesuffix(";").replace(",", "."), old
        old = old.removesuffix(";").replace(",", ".")
        if row.is_typed or not (_NUMBER.fullmatch(new) and _NUMBER.fullmatch(old)):
            return False
        has_lost_zeros = len(new) < len(old) and float(new) == float(old)
        if has_lost_zeros:
            self._plan.notes.append(row.problem(column, "lost_zeros", name=shown))
        return has_lost_zeros

    def _note_shared_bins(self) -> None:
        """Tell of each bin in the file that has the name of another."""
        own_id = self._coordinator.config_entry.entry_id
        bins: defaultdict[str, list[tuple[BusCoordinator, str]]] = defaultdict(list)
        for entry in self._coordinator.hass.config_entries.async_loaded_entries(DOMAIN):
            planned = self._plan.labels if entry.entry_id == own_id else {}
            for unit, name in _bin_names(entry.runtime_data):
                if name := planned.get(unit, Label()).get("name", name):
                    bins[name_key(name)].append((entry.runtime_data, unit))
        for same in bins.values():
            own = [unit for each, unit in same if each is self._coordinator]
            rows = [self._name_rows[unit] for unit in own if unit in self._name_rows]
            if rows and len(same) > 1:
                tags = ", ".join(
                    f"{each.config_entry.title} {unit}"
                    for each, unit in same[:_NAMED_BINS]
                )
                self._plan.notes.append(
                    rows[-1].problem(
                        NAME, "shared_bin", count=str(len(same)), tags=tags
                    )
                )

    def _change(
        self, point: str, column: str, old: str, new: str, label: Label
    ) -> None:
        """Add a change, and the label that makes it."""
        self._plan.labels.setdefault(point, Label()).update(label)
        self._plan.changes.append(Change(point, heading(column), old, new))

    def _refuse(self, row: Row, column: str, cause: str, **details: str) -> None:
        """Add a problem."""
        self._plan.problems.append(row.problem(column, cause, **details))


def _bin_names(coordinator: BusCoordinator) -> Iterator[tuple[str, str]]:
    """Yield each tag with the name that the user gave it, or an empty one."""
    for unit in coordinator.inventory.units:
        device = coordinator.inventory.device(unit)
        if device and coordinator.main_point(unit) != unit:
            yield unit, device.name_by_user or ""


def _registry_key(name: str) -> str:
    """Return what Home Assistant tells the names of areas and floors apart by."""
    return name.casefold().replace(" ", "")
