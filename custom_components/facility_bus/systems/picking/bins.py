"""Bins' names and places, as the registries hold them."""

from collections.abc import Iterable, Iterator

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    floor_registry as fr,
)
from homeassistant.util.json import JsonObjectType

from ...const import CONF_SYSTEM, DOMAIN
from ...core.inventory import unique_id, unit_of
from .const import MAKES, TAG, display_and_lamp
from .names import Bin
from .tag_coordinator import TagCoordinator, running_controllers


def controller_entries(hass: HomeAssistant) -> list[ConfigEntry]:
    """Return the entries of both makes, whether they run or not."""
    entries = hass.config_entries.async_entries(DOMAIN)
    return [entry for entry in entries if entry.data.get(CONF_SYSTEM) in MAKES]


def site_bins(hass: HomeAssistant) -> list[Bin]:
    """Return the bins of all controllers, also of those that do not run."""
    running = running_controllers(hass)
    return [
        each
        for entry in controller_entries(hass)
        for each in bins_of(hass, entry, running.get(entry.entry_id))
    ]


def bins_of(
    hass: HomeAssistant, entry: ConfigEntry, controller: TagCoordinator | None
) -> Iterator[Bin]:
    """Yield each of an entry's tags that can light up, also the absent ones."""
    devices = {
        int(unit.removeprefix(TAG)): device
        for device in dr.async_entries_for_config_entry(
            dr.async_get(hass), entry.entry_id
        )
        if (unit := unit_of(device, entry)) and not device.disabled
    }
    for address, device in sorted(devices.items()):
        entities = _alias_holders(hass, entry, address)
        if controller is None:
            can_light = bool(entities)
        else:
            tag = controller.tags.get(address)
            can_light = tag is not None and bool(tag.model.digits or tag.model.colors)
        if can_light:
            yield Bin(
                entry.entry_id,
                address,
                device.id,
                device.name_by_user or device.name or entry.title,
                tuple(
                    alias
                    for entity in entities
                    for alias in entity.aliases
                    if isinstance(alias, str)
                ),
                named=bool(device.name_by_user),
            )


def set_aliases(
    coordinator: TagCoordinator, address: int, names: Iterable[str]
) -> None:
    """Replace a bin's further names. They go to its display, or else to its lamp."""
    registry = er.async_get(coordinator.hass)
    aliases = list(dict.fromkeys(names))
    for entity in _alias_holders(coordinator.hass, coordinator.config_entry, address):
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


def _alias_holders(
    hass: HomeAssistant, entry: ConfigEntry, address: int
) -> list[er.RegistryEntry]:
    """Return a tag's display and lamp, as far as it has them."""
    registry = er.async_get(hass)
    entity_ids = (
        registry.async_get_entity_id(platform, DOMAIN, unique_id(entry, point))
        for platform, point in zip(
            (Platform.TEXT, Platform.SELECT), display_and_lamp(address), strict=True
        )
    )
    return [registry.entities[each] for each in entity_ids if each is not None]
