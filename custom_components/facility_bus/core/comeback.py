"""Sets an entry up as soon as its system answers.

Home Assistant's own retries grow to ten minutes apart. Any other outage ends within
ten seconds of the device's return, and a relay may be waiting for its pulse's end.
"""

import asyncio
from collections.abc import Awaitable, Callable

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..protocols.errors import BusError

# With the connect time-out and the set-up itself, this stays under ten seconds.
RETRY_INTERVAL = 2.0

type Ping = Callable[[], Awaitable[None]]
"""Raises a `BusError` unless the system answers. Unlike a set-up, it logs nothing."""

_RELOADED: HassKey[set[str]] = HassKey(f"{DOMAIN}_reloaded")
"""The entries that we reloaded, and that have neither loaded nor gone silent since."""


@callback
def async_note_loaded(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Watch afresh when this entry next fails."""
    hass.data.get(_RELOADED, set()).discard(entry.entry_id)


@callback
def async_await_comeback(hass: HomeAssistant, entry: ConfigEntry, ping: Ping) -> None:
    """Watch for the system of an entry whose set-up is failing, while it waits."""
    task = hass.async_create_background_task(
        _async_reload_on_answer(hass, entry, ping), f"{entry.title} comeback"
    )

    @callback
    def stop_unless_waiting() -> None:
        if entry.state is not ConfigEntryState.SETUP_RETRY:
            task.cancel()

    stop_listening = entry.async_on_state_change(stop_unless_waiting)
    task.add_done_callback(lambda _: stop_listening())


async def _async_reload_on_answer(
    hass: HomeAssistant, entry: ConfigEntry, ping: Ping
) -> None:
    """Ping until the system answers, and then have its entry set up."""
    reloaded = hass.data.setdefault(_RELOADED, set())
    await asyncio.sleep(RETRY_INTERVAL)
    while not await _async_answers(ping):
        reloaded.discard(entry.entry_id)
        await asyncio.sleep(RETRY_INTERVAL)
    # One that answers and still fails is left to Home Assistant's growing delays.
    if entry.entry_id not in reloaded:
        reloaded.add(entry.entry_id)
        hass.config_entries.async_schedule_reload(entry.entry_id)


async def _async_answers(ping: Ping) -> bool:
    try:
        await ping()
    except BusError:
        return False
    return True
