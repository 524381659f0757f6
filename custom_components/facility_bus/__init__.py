"""Facility Bus: wired lighting, relays, pick-to-light tags and LED signs."""

from contextlib import AsyncExitStack
from functools import partial

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Event, HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv, device_registry as dr
from homeassistant.helpers.typing import ConfigType

from .const import CONF_SYSTEM, DOMAIN
from .core.causes import async_keep_reasons_readable
from .core.comeback import async_await_comeback, async_note_loaded
from .core.coordinator import FacilityBusEntry
from .core.errors import translate
from .core.inventory import unit_of
from .core.issues import Issues
from .core.lines import LineInUseError
from .core.names import async_follow_renames, async_refresh_names
from .core.old_aliases import async_clear_old_aliases_issue, async_mend_old_aliases
from .core.output_file import OutputFile
from .core.registry import async_remember_hiding
from .entities.locks import async_register_hold_open
from .point_list.entity_ids import async_apply_waiting_ids
from .point_list.export import ExportView
from .point_list.labels import Labels
from .point_list.report_view import ReportView
from .systems import SYSTEMS
from .systems.system import System
from .voice.action import async_register_run_intent
from .web.blueprints import async_register_blueprints
from .web.monitor import async_register_monitor
from .web.points.commands import async_register_points
from .web.serving import async_serve_front_end
from .web.tablet import async_register_tablet

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions, so that automations validate with no entry loaded."""
    for system in SYSTEMS.values():
        if system.register_actions is not None:
            system.register_actions(hass)
    async_register_hold_open(
        hass, [each for system in SYSTEMS.values() for each in system.unit_points]
    )
    async_register_run_intent(hass)
    async_remember_hiding(hass)
    async_follow_renames(hass)
    async_keep_reasons_readable(hass)
    hass.http.register_view(ExportView)
    hass.http.register_view(ReportView)
    await async_register_points(hass)
    async_register_monitor(hass)
    async_register_blueprints(hass)
    async_register_tablet(hass)
    await async_serve_front_end(hass)
    return True


async def async_migrate_entry(hass: HomeAssistant, entry: FacilityBusEntry) -> bool:
    """Bring an entry of an earlier release up to date."""
    if entry.version > 1:
        return False
    if entry.minor_version == 1:
        async_mend_old_aliases(hass, entry)
        hass.config_entries.async_update_entry(entry, minor_version=2)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: FacilityBusEntry) -> bool:
    """Connect to an entry's system, read it, and add its entities."""
    system = SYSTEMS[entry.data[CONF_SYSTEM]]
    try:
        await _async_start(hass, entry, system)
    except ConfigEntryNotReady:
        async_await_comeback(hass, entry, partial(system.async_ping, hass, entry))
        raise
    async_note_loaded(hass, entry)

    async def close(_: Event) -> None:
        await entry.runtime_data.resources.aclose()

    # Entries are not unloaded when Home Assistant stops.
    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, close))
    return True


async def _async_start(
    hass: HomeAssistant, entry: FacilityBusEntry, system: System
) -> None:
    """Start an entry, or free all that it took and raise `ConfigEntryNotReady`."""
    async with AsyncExitStack() as stack:
        try:
            line = await stack.enter_async_context(system.async_claim_line(hass, entry))
        except LineInUseError as error:
            raise translate(ConfigEntryNotReady, error, entry.title) from error
        coordinator = system.coordinator(hass, entry, system, line)
        stack.push_async_callback(coordinator.async_close)
        await coordinator.async_config_entry_first_refresh()
        entry.runtime_data = coordinator
        await coordinator.output_file.async_load()
        await coordinator.async_start()
        await hass.config_entries.async_forward_entry_setups(entry, system.platforms)
        # Only now, so that a cover sees a run that was left on before it is ended.
        coordinator.timed_outputs.async_start()
        async_refresh_names(hass, entry)
        Labels(coordinator).async_write_waiting()
        async_apply_waiting_ids(coordinator)
        coordinator.resources = stack.pop_all()


async def async_unload_entry(hass: HomeAssistant, entry: FacilityBusEntry) -> bool:
    """Remove an entry's entities and free its line."""
    platforms = entry.runtime_data.system.platforms
    if not await hass.config_entries.async_unload_platforms(entry, platforms):
        return False
    await entry.runtime_data.resources.aclose()
    Issues(hass, entry).async_clear_all()
    return True


async def async_remove_entry(hass: HomeAssistant, entry: FacilityBusEntry) -> None:
    """Delete what was stored for an entry."""
    Issues(hass, entry).async_clear_all()
    async_clear_old_aliases_issue(hass, entry)
    system = SYSTEMS[entry.data[CONF_SYSTEM]]
    await system.coordinator.async_leave(hass, entry)
    await system.coordinator.async_remove_stored(hass, entry.entry_id)
    await OutputFile(hass, entry.entry_id).async_remove()


async def async_remove_config_entry_device(
    hass: HomeAssistant, entry: FacilityBusEntry, device: dr.DeviceEntry
) -> bool:
    """Let the user delete a unit that has left the bus."""
    unit = unit_of(device, entry)
    if unit is None or entry.state is not ConfigEntryState.LOADED:
        return False
    coordinator = entry.runtime_data
    if not coordinator.async_forget_unit(unit):
        return False
    coordinator.inventory.async_forget(unit)
    coordinator.lost_units.discard(unit)
    coordinator.issues.async_clear_all(unit)
    return True
