"""One line of signs: its link, its timers and what it remembers."""

import asyncio
from collections.abc import Collection
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import Any, override

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import (
    async_track_time_interval,
    async_track_utc_time_change,
)
from homeassistant.util import dt as dt_util

from ...const import CONF_ADDRESSES
from ...core.coordinator import BusCoordinator, FacilityBusEntry
from ...core.lines import Line
from ...core.points import Unit
from ...core.settings import PointSettings
from ...core.system_info import SystemInfo
from ...protocols.bestlink import groups
from ...protocols.bestlink.client import BestlinkClient
from ...protocols.deadlines import Deadlines
from ...protocols.errors import BusError, LinkError
from . import commands, storage
from .const import (
    ALL_SIGNS,
    CONF_AUTOMATIC_CLOCK,
    CONF_LIVE_FILE,
    CONF_REFRESH,
    CONF_TWELVE_HOURS,
    DEFAULT_OPTIONS,
    EVERY_ADDRESS,
)
from .dispatcher import Dispatcher
from .targets import SIGN, target_at

# A connection must last this long to be trusted, so that a converter which
# accepts and closes neither fills the log nor blanks the signs.
PROVING_TIME = 3.0
DRAIN_TIMEOUT = 2.0

# Setting the clock blanks the signs, so it is done at night.
_CLOCK_SETTING_TIME = timedelta(hours=3)
_MODEL = "M500N-7X80RG2"


class ConnectionState(Enum):
    """How far the line's connection is trusted.

    A loss alone changes no state: the link first gives the peer 1.5 s to come back,
    and only then reports an outage. Take a converter with a loose cable:

        0 s   set-up finds it connected     ONLINE
        10 s  lost, and back at once        PROVING   actions go on
        13 s  the connection has lasted     ONLINE    messages are sent again
        20 s  lost; an outage at 21.5 s     OUTAGE    entities are unavailable
        30 s  connected                     PROVING   available; messages are sent
        31 s  lost; an outage at 32.5 s     UNSTABLE  unavailable
        40 s  connected                     UNSTABLE  still unavailable
        43 s  the connection has lasted     ONLINE    available; messages are sent
    """

    NOT_STARTED = auto()
    ONLINE = auto()
    """The newest connection has lasted `PROVING_TIME`, or was there at the start."""
    PROVING = auto()
    """Online, but the newest connection has not lasted that long."""
    OUTAGE = auto()
    """Offline. The next connection ends the outage at once."""
    UNSTABLE = auto()
    """Offline after a connection that did not last. Only one that lasts ends it."""
    STOPPED = auto()


class BestlinkCoordinator(BusCoordinator):
    """Signs cannot be read, so a point's value is what was sent."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: FacilityBusEntry,
        system: SystemInfo,
        line: Line,
    ) -> None:
        """Prepare the targets: all signs together, and each listed one."""
        super().__init__(hass, entry, system, line)
        self.options: dict[str, Any] = DEFAULT_OPTIONS | dict(entry.options)
        self._listed: list[int] = self.options[CONF_ADDRESSES]
        """The addresses of the signs that have a device."""
        self._client = BestlinkClient(line.link)
        self.dispatcher = Dispatcher(
            self._client, self.options[CONF_LIVE_FILE], self._async_save
        )
        self.targets = [target_at(address) for address in (None, *self._listed)]
        self._store = storage.LineStore(hass, entry.entry_id)
        self._state = ConnectionState.NOT_STARTED
        self._subscriptions = ExitStack()
        self._clock_period = _clock_period()
        """The period in which the clocks were last set, or the line was added."""
        self._proving_timer: asyncio.TimerHandle | None = None
        self._expiries = Deadlines(self._expire)

    @override
    async def async_read(self) -> None:
        started = self._state is not ConnectionState.NOT_STARTED
        if started and not self.dispatcher.online:
            raise LinkError

    @override
    async def async_start(self) -> None:
        if snapshot := await self._store.async_load():
            self._restore(snapshot)
        # The dispatcher starts offline.
        self._state = ConnectionState.OUTAGE
        self._subscribe()
        self.dispatcher.expire(self.hass.loop.time())
        if self.line.link.connected:
            self._state = ConnectionState.ONLINE
            self.dispatcher.note_connected()
            self.dispatcher.resume()
        else:
            self._handle_outage(LinkError())
        self.async_run(self.dispatcher.run(), "sender")
        self.async_set_gateway()
        signs = self.units(self.settings)
        for sign in signs:
            self.async_set_unit(sign)
        self.inventory.async_keep_only([sign.name for sign in signs])

    @override
    async def async_stop(self) -> None:
        if self._state is ConnectionState.NOT_STARTED:
            return
        self._state = ConnectionState.STOPPED
        self._subscriptions.close()
        self._stop_proving()
        self._expiries.cancel()
        self.dispatcher.online = False
        if self._client.sending:
            await self._async_drain()
        self.dispatcher.suspend()
        await self._store.async_save(self._snapshot(), even_if_unchanged=True)

    @classmethod
    @override
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        await storage.LineStore(hass, entry_id).async_remove()

    @override
    def units(self, settings: PointSettings) -> list[Unit]:
        return [Unit(prefix=SIGN, address=each, model=_MODEL) for each in self._listed]

    async def async_test_display(self, addresses: Collection[int]) -> None:
        """Have signs run their own test of every dot."""
        test = commands.Command(groups=lambda: [groups.display_test()])
        await self.dispatcher.command(addresses, test)

    async def async_set_clock(self, addresses: Collection[int]) -> None:
        """Set signs to Home Assistant's local time."""
        await self.dispatcher.command(addresses, self._clock_command())

    async def async_resend(self, addresses: Collection[int]) -> None:
        """Give signs back all that Home Assistant has sent them, and the time."""
        clock = self._clock_command()
        await self.dispatcher.resend(
            addresses, lambda signs: commands.restoring(signs, clock)
        )

    def _subscribe(self) -> None:
        """Listen to the dispatcher and the link, and start the optional timers."""
        link = self.line.link
        undo_at_stop = self._subscriptions.callback
        undo_at_stop(self.dispatcher.on_settled.add(self._handle_settled))
        undo_at_stop(link.on_lost.add(self._handle_lost))
        undo_at_stop(link.on_outage.add(self._handle_outage))
        undo_at_stop(link.on_data.add(self._client.discard))
        undo_at_stop(link.on_connected.add(self._handle_connected))
        if minutes := self.options[CONF_REFRESH]:
            interval = timedelta(minutes=minutes)
            undo_at_stop(async_track_time_interval(self.hass, self._refresh, interval))
        if self.options[CONF_AUTOMATIC_CLOCK]:
            # Every time zone changes its offset on a quarter hour.
            undo_at_stop(
                async_track_utc_time_change(
                    self.hass, self._check_clock, minute="/15", second=1
                )
            )

    async def _async_drain(self) -> None:
        """Give the last packet time to leave, and note a loss that cuts it off."""
        stop_listening = self.line.link.on_lost.add(self.dispatcher.note_lost)
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._client.wait_until_free(), DRAIN_TIMEOUT)
        finally:
            stop_listening()

    def _clock_command(self) -> commands.Command:
        return commands.clock(twelve_hours=self.options[CONF_TWELVE_HOURS])

    def _restore(self, snapshot: storage.Snapshot) -> None:
        """Take over what an earlier run saved."""
        signs = dict(snapshot.signs)
        common = signs[ALL_SIGNS]
        # A sign that has lost its device keeps only what all signs were sent.
        for address in set(snapshot.listed).difference(self._listed):
            signs[address] = replace(
                signs[address], messages=common.messages, style=common.style
            )
        self.dispatcher.restore(signs, snapshot.occupied)
        self._clock_period = snapshot.clock_period or self._clock_period

    def _snapshot(self) -> storage.Snapshot:
        signs, occupied = self.dispatcher.to_remember()
        return storage.Snapshot(signs, occupied, self._listed, self._clock_period)

    async def _async_save(self) -> None:
        await self._store.async_save(self._snapshot())

    @callback
    def _handle_settled(self) -> None:
        """Publish the signs' states, time their messages' ends, and save soon."""
        signs = self.dispatcher.signs
        self.async_publish(
            {each.topic: signs[each.shown_address] for each in self.targets}
        )
        ends = {each.ends for state in signs.values() for each in state.messages}
        self._expiries.keep({each for each in ends if each is not None})
        self._store.async_save_soon(self._snapshot())

    @callback
    def _expire(self, moment: float) -> None:
        """Drop the messages that end at this moment, even if the timer is early."""
        self.dispatcher.expire(max(moment, self.hass.loop.time()))

    @callback
    def _refresh(self, _: datetime) -> None:
        self.dispatcher.refresh()

    @callback
    def _check_clock(self, _: datetime) -> None:
        """Set the signs' clocks if a new night or a new offset from UTC has come."""
        if (period := _clock_period()) != self._clock_period:
            self.async_run(self._async_begin_clock_period(period), "clock")

    async def _async_begin_clock_period(self, period: str) -> None:
        # After a failure the period is still the old one, so the next check sets it.
        with suppress(BusError):
            await self.async_set_clock(EVERY_ADDRESS)
            self._clock_period = period
            self._store.async_save_soon(self._snapshot())

    @callback
    def _handle_lost(self) -> None:
        """Note a loss, which is not yet an outage."""
        self._stop_proving()
        self.dispatcher.note_lost()

    @callback
    def _handle_outage(self, cause: LinkError) -> None:
        """Go offline. The link calls this again after each vain try to connect."""
        if self._state is ConnectionState.ONLINE:
            self._state = ConnectionState.OUTAGE
            self.dispatcher.suspend()
        elif self._state is ConnectionState.PROVING:
            self._state = ConnectionState.UNSTABLE
            self.dispatcher.suspend()
        self.async_mark_unreachable(cause)

    @callback
    def _handle_connected(self) -> None:
        """Use a new connection as far as the last one's fate allows, and time it."""
        self.dispatcher.note_connected()
        if self._state in (ConnectionState.ONLINE, ConnectionState.PROVING):
            # The loss was too short to show. Actions go on, and only resending waits.
            self._state = ConnectionState.PROVING
            self.dispatcher.go_online()
        elif self._state is ConnectionState.OUTAGE:
            self._state = ConnectionState.PROVING
            self._end_outage()
        self._proving_timer = self.hass.loop.call_later(
            PROVING_TIME, self._handle_proven
        )

    @callback
    def _handle_proven(self) -> None:
        """Trust a connection that has lasted, and send what was held back."""
        was_unstable = self._state is ConnectionState.UNSTABLE
        self._state = ConnectionState.ONLINE
        if was_unstable:
            self._end_outage()
        else:
            self.dispatcher.catch_up()

    def _end_outage(self) -> None:
        self.dispatcher.resume()
        self.async_mark_reachable()

    def _stop_proving(self) -> None:
        if self._proving_timer is not None:
            self._proving_timer.cancel()


def _clock_period() -> str:
    """Return a name that changes each night, and with the offset from UTC.

    In Berlin, "2027-01-04 +0100" lasts from 03:00 on 4 January to 03:00 on the 5th.
    """
    now = dt_util.now()
    return f"{now - _CLOCK_SETTING_TIME:%F} {now:%z}"
