"""Notices what can change a bin's names, or which controllers there are."""

from collections.abc import Callable

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
)
from homeassistant.const import Platform
from homeassistant.core import Event, HomeAssistant, callback, split_entity_id
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ....const import CONF_SYSTEM, DOMAIN
from ..const import MAKES

# A display or a lamp holds a bin's aliases, and events name a list by its entity ID.
_PLATFORMS = (Platform.TEXT, Platform.SELECT, Platform.TODO)


@callback
def async_watch_bins(
    hass: HomeAssistant,
    on_change: Callable[[], None],
    on_entry: Callable[[ConfigEntry], None],
) -> None:
    """Call back on each such change, for as long as Home Assistant runs."""

    @callback
    def handle_device(_: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        on_change()

    @callback
    def handle_entity(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if split_entity_id(event.data["entity_id"])[0] in _PLATFORMS:
            on_change()

    @callback
    def handle_entry(_: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.data.get(CONF_SYSTEM) in MAKES and entry.domain == DOMAIN:
            on_entry(entry)
            on_change()

    hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, handle_device)
    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, handle_entity)
    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, handle_entry)
