"""Areas and their floors.

Home Assistant gives no two areas one name. So of two corridors, the first is
`Corridor`, and the one on floor 2 is `Corridor (2)` with the alias `Corridor 2`.
The alias `Corridor` would make a command for one corridor switch both.
"""

import re

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import area_registry as ar, floor_registry as fr

_LEVEL = re.compile(r"-?[0-9]{1,3}")


def name_with_floor(name: str, floor: str) -> str:
    """Return the name for an area whose own name is taken on another floor."""
    return f"{name} ({floor})"


class Areas:
    """Finds and creates areas by what a point list calls them."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Bind to the registries."""
        self._areas = ar.async_get(hass)
        self._floors = fr.async_get(hass)

    def find(self, name: str, floor: str | None = None) -> ar.AreaEntry | None:
        """Return the area with this name or alias that is on this floor, or on none."""
        areas = self._called(name)
        if not floor:
            return next(iter(areas), None)
        known = self.find_floor(floor)
        areas += self._called(name_with_floor(name, known.name if known else floor))
        on_floor = [each for each in areas if known and each.floor_id == known.floor_id]
        on_none = [each for each in areas if each.floor_id is None]
        return next(iter(on_floor + on_none), None)

    def find_floor(self, name: str) -> fr.FloorEntry | None:
        """Return the floor with this name or alias, in any letter case."""
        return self._floors.async_get_floor_by_name(name) or next(
            iter(self._floors.async_get_floors_by_alias(name)), None
        )

    def floor_name(self, area: ar.AreaEntry) -> str:
        """Return the name of an area's floor, or an empty one."""
        floor = area.floor_id and self._floors.async_get_floor(area.floor_id)
        return floor.name if floor else ""

    def free_name(self, name: str, floor: str) -> str:
        """Return the name that a new area on this floor would get."""
        while self._called(name):
            name = name_with_floor(name, floor)
        return name

    @callback
    def async_get_or_create(self, name: str, floor: str | None = None) -> ar.AreaEntry:
        """Return an area on its floor. One that has a floor is never moved."""
        area = self.find(name, floor)
        if not floor:
            return area or self._areas.async_create(name)
        on_floor = self.find_floor(floor) or self._floors.async_create(
            floor, level=int(floor) if _LEVEL.fullmatch(floor) else None
        )
        if area:
            return self._areas.async_update(area.id, floor_id=on_floor.floor_id)
        name = self.free_name(name, on_floor.name)
        plain = name.removesuffix(name_with_floor("", on_floor.name))
        spoken = f"{plain} {on_floor.name}"
        aliases = {spoken} if plain != name and not self._called(spoken) else set()
        return self._areas.async_create(
            name, aliases=aliases, floor_id=on_floor.floor_id
        )

    def _called(self, name: str) -> list[ar.AreaEntry]:
        """Return the area with this name, then those with this alias."""
        named = self._areas.async_get_area_by_name(name)
        aliased = self._areas.async_get_areas_by_alias(name)
        return [named, *aliased] if named else aliased
