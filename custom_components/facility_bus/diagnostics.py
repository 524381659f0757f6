"""What a bug report needs, without the hosts."""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import CONF_DEVICE, CONF_HOST
from homeassistant.core import HomeAssistant

from .core.coordinator import FacilityBusEntry
from .point_list.choices import CONF_IMPORT_CHOICES


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: FacilityBusEntry
) -> dict[str, Any]:
    """Return an entry's settings, its link's counts and its last frames."""
    settings = {
        # A serial port can be a URL, or hold the adapter's serial number.
        "data": async_redact_data(entry.data, {CONF_HOST, CONF_DEVICE}),
        "options": async_redact_data(entry.options, {CONF_IMPORT_CHOICES}),
    }
    if entry.state is not ConfigEntryState.LOADED:
        return settings
    coordinator = entry.runtime_data
    link = coordinator.line.link
    return {
        **settings,
        "connected": link.connected,
        "reachable": coordinator.last_update_success,
        "counters": asdict(link.counters),
        "units": {
            name: {
                "model": unit.model,
                "sw_version": unit.sw_version,
                "present": name not in coordinator.lost_units,
            }
            for name, unit in coordinator.inventory.units.items()
        },
        "frames": link.trace.lines(),
    }
