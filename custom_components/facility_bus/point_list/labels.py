"""Names, areas and aliases, which live in Home Assistant's registries."""

from collections.abc import Mapping
from typing import Any, TypedDict

from homeassistant.core import callback
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
)

from ..core.coordinator import BusCoordinator

CONF_WAITING_LABELS = "waiting_labels"
"""In the options: labels for points that the next set-up creates."""


class Label(TypedDict, total=False):
    """What people call a point or unit. A key that is missing is left alone."""

    name: str
    area: str
    aliases: list[str]


class Labels:
    """Reads and writes the labels of one entry's points and units."""

    def __init__(self, coordinator: BusCoordinator) -> None:
        """Bind to a running entry."""
        self._coordinator = coordinator
        self._inventory = coordinator.inventory
        self._areas = ar.async_get(coordinator.hass)
        self._devices = dr.async_get(coordinator.hass)
        self._entities = er.async_get(coordinator.hass)

    def exists(self, point: str) -> bool:
        """Tell whether a point or unit is registered."""
        return bool(self._inventory.device(point) or self._inventory.entity(point))

    def takes_aliases(self, point: str) -> bool:
        """Tell whether aliases have an entity to go to."""
        return not self._inventory.device(point) or bool(self._alias_holder(point))

    def find_area(self, name: str) -> ar.AreaEntry | None:
        """Return the area with this name or alias, in any letter case."""
        return self._areas.async_get_area_by_name(name) or next(
            iter(self._areas.async_get_areas_by_alias(name)), None
        )

    def read(self, point: str) -> Label:
        """Return a point's label as it is now."""
        label = Label(name="", area="", aliases=[])
        area_id = None
        if device := self._inventory.device(point):
            label["name"], area_id = self._inventory.device_name(point), device.area_id
        elif entity := self._inventory.entity(point):
            label["name"] = entity.name or entity.original_name or ""
            area_id = entity.area_id
        if area := area_id and self._areas.async_get_area(area_id):
            label["area"] = area.name
        if holder := self._alias_holder(point):
            label["aliases"] = [
                alias
                for alias in holder.aliases
                if isinstance(alias, str) and alias != holder.name
            ]
        return label

    @callback
    def async_write(self, point: str, label: Label) -> None:
        """Give a registered point its label, and create its area if need be."""
        aliases = label.get("aliases", self.read(point)["aliases"])
        changes: dict[str, Any] = {}
        if name := label.get("area"):
            changes["area_id"] = (
                self.find_area(name) or self._areas.async_create(name)
            ).id

        if device := self._inventory.device(point):
            if "name" in label:
                changes["name_by_user"] = label["name"]
            self._devices.async_update_device(device.id, **changes)
        elif entity := self._inventory.entity(point):
            if "name" in label:
                changes["name"] = label["name"]
            own_name = entity.original_name if entity.name is None else entity.name
            if changes.get("name", own_name):
                self._entities.async_update_entity(entity.entity_id, **changes)
            elif entity.device_id:
                # An entity that goes by its device's name may have no area of its own.
                self._devices.async_update_device(entity.device_id, **changes)
        if (holder := self._alias_holder(point)) and (not device or "aliases" in label):
            self._write_aliases(holder, aliases)

    @callback
    def async_write_all(self, labels: Mapping[str, Label]) -> dict[str, Label]:
        """Write the labels of registered points, and return the others."""
        waiting = {}
        for point, label in labels.items():
            if self.exists(point):
                self.async_write(point, label)
            else:
                waiting[point] = label
        return waiting

    @callback
    def async_write_waiting(self) -> None:
        """Label the points that an import has brought."""
        entry = self._coordinator.config_entry
        options = dict(entry.options)
        if labels := options.pop(CONF_WAITING_LABELS, None):
            if waiting := self.async_write_all(labels):
                options[CONF_WAITING_LABELS] = waiting
            self._coordinator.hass.config_entries.async_update_entry(
                entry, options=options
            )

    def _alias_holder(self, point: str) -> er.RegistryEntry | None:
        """Return the entity that holds a point's or a unit's aliases."""
        return self._inventory.entity(point) or self._inventory.entity(
            self._coordinator.main_point(point)
        )

    def _write_aliases(self, entity: er.RegistryEntry, aliases: list[str]) -> None:
        """Replace an entity's aliases, and keep it answering to its own name."""
        own: list[er.AliasEntry] = [
            alias for alias in entity.aliases if alias is er.COMPUTED_NAME
        ] or [er.COMPUTED_NAME]
        # Without an area of its own, the computed name starts with the device's.
        if entity.name and not entity.area_id:
            own.append(entity.name)
        self._entities.async_update_entity(
            entity.entity_id, aliases=list(dict.fromkeys((*own, *aliases)))
        )
