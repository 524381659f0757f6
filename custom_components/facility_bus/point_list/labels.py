"""Names, areas and aliases, which live in Home Assistant's registries."""

from collections.abc import Mapping
from functools import cached_property
import re
from typing import Any, TypedDict

from homeassistant.core import callback
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
)

from ..core.coordinator import BusCoordinator
from ..core.default_names import LANGUAGES, point_name_in, unit_name_in
from ..core.names import async_refresh_names, async_set_names, further_names, given_name
from ..core.points import UNNUMBERED, Point, PointType
from .areas import Areas

CONF_WAITING_LABELS = "waiting_labels"
"""In the options: labels for points that the next set-up creates."""

_UNIT = re.compile(r"([a-z]+)([0-9]+)")
_NUMBER = re.compile(r"[0-9]+")


class Label(TypedDict, total=False):
    """What people call a point or unit. A key that is missing is left alone."""

    name: str
    """An empty one brings the default name back."""
    area: str
    """An empty one takes the point out of its area."""
    floor: str
    """That of the area, so it counts only beside one."""
    aliases: list[str]


class Labels:
    """Reads and writes the labels of one entry's points and units."""

    def __init__(self, coordinator: BusCoordinator) -> None:
        """Bind to a running entry."""
        self._coordinator = coordinator
        self._inventory = coordinator.inventory
        self._hass = coordinator.hass
        self._areas = Areas(coordinator.hass)
        self._devices = dr.async_get(coordinator.hass)

    def exists(self, point: str) -> bool:
        """Tell whether a point or unit is registered."""
        return bool(self._inventory.device(point) or self._inventory.entity(point))

    def takes_aliases(self, point: str) -> bool:
        """Tell whether aliases have an entity to go to."""
        return not self._inventory.device(point) or bool(self._alias_holder(point))

    def default_names(self, point: str) -> set[str]:
        """Return what a point or unit is called untouched, as any kind or language.

        It need not exist yet, as when the same file brings its module's model.
        """
        return self._default_unit_names(point) or {
            point_name_in(language, point_type, kind, number)
            for point_type, number in self._types_of(point)
            for kind in point_type.kinds.values()
            for language in LANGUAGES
        }

    def read(self, point: str) -> Label:
        """Return a point's label as it is now."""
        label = Label(name="", area="", floor="", aliases=[])
        area_id = None
        if device := self._inventory.device(point):
            label["name"], area_id = self._inventory.device_name(point), device.area_id
        elif entity := self._inventory.entity(point):
            label["name"] = given_name(entity) or entity.original_name or ""
            area_id = entity.area_id
        if area_id and (area := ar.async_get(self._hass).async_get_area(area_id)):
            label["area"], label["floor"] = area.name, self._areas.floor_name(area)
        if holder := self._alias_holder(point):
            label["aliases"] = further_names(holder)
        return label

    @callback
    def async_write(self, point: str, label: Label) -> None:
        """Give a registered point its label, and create its area if need be."""
        if device := self._inventory.device(point):
            self._write_device(device.id, label)
            if "aliases" in label and (holder := self._alias_holder(point)):
                self._write_entity(holder, Label(aliases=label["aliases"]))
        elif entity := self._inventory.entity(point):
            self._write_entity(entity, label)

    @callback
    def async_write_all(self, labels: Mapping[str, Label]) -> dict[str, Label]:
        """Write the labels of registered points, and return the others."""
        waiting = {}
        for point, label in labels.items():
            if self.exists(point):
                self.async_write(point, label)
            else:
                waiting[point] = label
        # A unit's new name may be the start of its points' names.
        async_refresh_names(self._hass, self._coordinator.config_entry)
        return waiting

    @callback
    def async_write_waiting(self) -> None:
        """Label the points that an import has brought."""
        entry = self._coordinator.config_entry
        options = dict(entry.options)
        if labels := options.pop(CONF_WAITING_LABELS, None):
            if waiting := self.async_write_all(labels):
                options[CONF_WAITING_LABELS] = waiting
            self._hass.config_entries.async_update_entry(entry, options=options)

    def _alias_holder(self, point: str) -> er.RegistryEntry | None:
        """Return the entity that holds a point's or a unit's aliases."""
        return self._inventory.entity(point) or self._inventory.entity(
            self._coordinator.main_point(point)
        )

    def _write_device(self, device_id: str, label: Label) -> None:
        """Give a device a label's name and area."""
        changes: dict[str, Any] = {}
        if "name" in label:
            changes["name_by_user"] = label["name"] or None
        if "area" in label:
            changes["area_id"] = self._area_id(label)
        self._devices.async_update_device(device_id, **changes)

    def _write_entity(self, entity: er.RegistryEntry, label: Label) -> None:
        """Give an entity a label, and keep it answering to its own name."""
        name = (label["name"] or None) if "name" in label else given_name(entity)
        area_id = self._area_id(label) if "area" in label else entity.area_id
        own_name = entity.original_name if name is None else name
        if label.get("area") and not own_name and entity.device_id:
            # An entity that goes by its device's name may have no area of its own.
            self._devices.async_update_device(entity.device_id, area_id=area_id)
            area_id = None
        aliases = label.get("aliases", further_names(entity))
        async_set_names(
            self._hass,
            entity,
            name=name,
            area_id=area_id,
            aliases=[er.COMPUTED_NAME, *aliases],
        )

    def _area_id(self, label: Label) -> str | None:
        """Return the id of a label's area, which is created if it is missing."""
        if not label["area"]:
            return None
        return self._areas.async_get_or_create(label["area"], label.get("floor")).id

    def _default_unit_names(self, unit: str) -> set[str]:
        """Return a unit's default names, or none if this is not a unit's name."""
        if not (parts := _UNIT.fullmatch(unit)):
            return set()
        gateway = self._coordinator.config_entry.title
        names = {
            unit_name_in(language, gateway, parts[1], int(parts[2]))
            for language in LANGUAGES
        }
        # It has the entry's former title until the next set-up.
        if (device := self._inventory.device(unit)) and device.name:
            names.add(device.name)
        return names - {""}

    @cached_property
    def _points(self) -> dict[str, Point]:
        """Return the entry's points as they are now, by name."""
        return self._coordinator.all_points(self._coordinator.settings)

    def _types_of(self, point: str) -> list[tuple[PointType, int]]:
        """Return the types that a point of this name can have, with its number."""
        if known := self._points.get(point):
            return [(known.type, known.number)]
        unit, _, rest = point.partition("_")
        digits = _NUMBER.search(rest)
        number = int(digits[0]) if digits else UNNUMBERED
        return [
            (point_type, number)
            for point_type in self._coordinator.system.unit_points
            if point_type.point_name(unit, number) == point
        ]
