"""Sets an entry up as soon as its system answers.

Home Assistant's own retries grow to ten minutes apart. Any other outage ends within
ten seconds of the device's return, and a relay may be waiting for its pulse's end.
"""

import asyncio
from contextlib import suppress

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant, callback

from .lines import async_claim_line
from .protocols.errors import BusError
from .system import System

# With the connect time-out and the set-up itself, this stays under ten seconds.
RETRY_INTERVAL = 2.0


@callback
def async_await_comeback(
    hass: HomeAssistant, entry: ConfigEntry, system: System
) -> None:
    """Watch for the system of an entry whose set-up is failing, while it waits."""
    task = hass.async_create_background_task(
        _async_reload_on_answer(hass, entry, system), f"{entry.title} comeback"
    )

    @callback
    def stop_unless_waiting() -> None:
        if entry.state is not ConfigEntryState.SETUP_RETRY:
            task.cancel()

    stop_listening = entry.async_on_state_change(stop_unless_waiting)
    task.add_done_callback(lambda _: stop_listening())


async def _async_reload_on_answer(
    hass: HomeAssistant, entry: ConfigEntry, system: System
) -> None:
    answered = False
    while not answered:
        await asyncio.sleep(RETRY_INTERVAL)
        answered = await _async_answers(hass, entry, system)
    hass.config_entries.async_schedule_reload(entry.entry_id)


async def _async_answers(
    hass: HomeAssistant, entry: ConfigEntry, system: System
) -> bool:
    """Try the system without a set-up, which would log each failure."""
    with suppress(BusError):
        async with async_claim_line(hass, entry, system.setup_steps.unit_field) as line:
            await line.link.open()
            await system.coordinator.async_ping(entry, line)
        return True
    return False
