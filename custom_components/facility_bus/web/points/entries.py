"""Tells an open tab which entries have changed."""

import asyncio
from collections.abc import Callable, Iterable

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigEntryState,
)
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ...const import DOMAIN
from ...core.coordinator import BusCoordinator

# A reload or an import makes thousands of changes, which are told as one.
_GATHER_SECONDS = 0.1


def running_coordinator(hass: HomeAssistant, entry_id: str) -> BusCoordinator | None:
    """Return an entry's coordinator, unless the entry is gone or not loaded."""
    entry = hass.config_entries.async_get_entry(entry_id)
    if entry is None or entry.state is not ConfigEntryState.LOADED:
        return None
    coordinator: BusCoordinator = entry.runtime_data
    return coordinator


class EntryChanges:
    """Follows the entries' states and options, and their devices and entities."""

    def __init__(
        self, hass: HomeAssistant, on_changes: Callable[[Iterable[str]], None]
    ) -> None:
        """Call back with the ids of all entries now, then with those that change."""
        self._hass = hass
        self._on_changes = on_changes
        self._changed: set[str] = set()
        self._timer: asyncio.TimerHandle | None = None
        self._stops = [
            async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._on_entry),
            hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, self._on_device),
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_entity),
        ]
        on_changes(self._all_ids())

    @callback
    def async_stop(self) -> None:
        """Call back no more."""
        for stop in self._stops:
            stop()
        if self._timer is not None:
            self._timer.cancel()

    def _all_ids(self) -> list[str]:
        """Return the id of each of our entries."""
        entries = self._hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        return [entry.entry_id for entry in entries]

    @callback
    def _on_entry(self, _: ConfigEntryChange, entry: ConfigEntry) -> None:
        """Note an entry of ours that came, went or changed."""
        if entry.domain == DOMAIN:
            self._note([entry.entry_id])

    @callback
    def _on_device(self, event: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        """Note a device's entry. A removed device no longer tells which that is."""
        device = dr.async_get(self._hass).async_get(event.data["device_id"])
        self._note(
            entry_id
            for entry_id in self._all_ids()
            if device is None or device.config_entry_id == entry_id
        )

    @callback
    def _on_entity(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        """Note an entity's entry. We remove entities only with other changes."""
        entity = er.async_get(self._hass).async_get(event.data["entity_id"])
        if entity and entity.platform == DOMAIN and entity.config_entry_id:
            self._note([entity.config_entry_id])

    def _note(self, entry_ids: Iterable[str]) -> None:
        """Have these entries told of soon."""
        self._changed.update(entry_ids)
        if self._changed and self._timer is None:
            self._timer = self._hass.loop.call_later(_GATHER_SECONDS, self._tell)

    def _tell(self) -> None:
        """Hand over what has been gathered."""
        changed, self._changed, self._timer = self._changed, set(), None
        self._on_changes(changed)
