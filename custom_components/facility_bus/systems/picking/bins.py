"""Bins' names and places, as the registries hold them."""

from collections.abc import Iterable, Iterator

from homeassistant.core import HomeAssistant
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    floor_registry as fr,
)
from homeassistant.util.json import JsonObjectType

from .const import display_and_lamp, tag_name
from .names import Bin
from .tag_coordinator import TagCoordinator


def bins_of(coordinator: TagCoordinator) -> Iterator[Bin]:
    """Yield each of a controller's tags that can light up, also the absent ones."""
    inventory = coordinator.inventory
    for address in sorted(coordinator.tags):
        unit = tag_name(address)
        device = inventory.device(unit)
        model = coordinator.tags[address].model
        if device and not device.disabled and (model.digits or model.colors):
            yield Bin(
                coordinator.config_entry.entry_id,
                address,
                device.id,
                inventory.device_name(unit),
                tuple(
                    alias
                    for entity in _alias_holders(coordinator, address)
                    for alias in entity.aliases
                    if isinstance(alias, str)
                ),
            )


def set_aliases(
    coordinator: TagCoordinator, address: int, names: Iterable[str]
) -> None:
    """Replace a bin's further names. They go to its display, or else to its lamp."""
    registry = er.async_get(coordinator.hass)
    aliases = list(dict.fromkeys(names))
    for entity in _alias_holders(coordinator, address):
        # What is no text stands for the entity's own name.
        own = [alias for alias in entity.aliases if not isinstance(alias, str)]
        registry.async_update_entity(entity.entity_id, aliases=[*own, *aliases])
        aliases = []


def place_of(hass: HomeAssistant, device_id: str) -> JsonObjectType:
    """Return the names of a device's area and floor, where it has them."""
    device = dr.async_get(hass).async_get(device_id)
    area = ar.async_get(hass).async_get_area((device and device.area_id) or "")
    floor = fr.async_get(hass).async_get_floor((area and area.floor_id) or "")
    return {"area": area.name if area else None, "floor": floor.name if floor else None}


def _alias_holders(coordinator: TagCoordinator, address: int) -> list[er.RegistryEntry]:
    """Return a tag's display and lamp, as far as it has them."""
    entities = map(coordinator.inventory.entity, display_and_lamp(address))
    return [entity for entity in entities if entity is not None]
