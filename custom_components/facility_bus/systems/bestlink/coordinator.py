"""One line of signs: its link, its timers and what it remembers."""

import asyncio
from collections.abc import Collection
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, override

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import (
    async_track_point_in_utc_time,
    async_track_time_interval,
    async_track_utc_time_change,
)
from homeassistant.util import dt as dt_util

from ...const import CONF_ADDRESSES
from ...coordinator import BusCoordinator, FacilityBusEntry
from ...inventory import Unit
from ...lines import Line
from ...protocols.bestlink import groups
from ...protocols.bestlink.client import BestlinkClient
from ...protocols.bestlink.codes import ADDRESSES
from ...protocols.errors import BusError, LinkError
from ...settings import Catalog, PointSettings
from . import storage
from .const import (
    CONF_AUTOMATIC_CLOCK,
    CONF_LIVE_FILE,
    CONF_REFRESH,
    CONF_TWELVE_HOURS,
    DEFAULT_OPTIONS,
)
from .dispatcher import Command, Dispatcher
from .entities import entities_of, points_of
from .entity import Target
from .state import SignState

if TYPE_CHECKING:
    from ...system import System

# A connection must last this long before the line counts as back, so that a
# converter which accepts and closes neither fills the log nor blanks the signs.
PROVING_TIME = 3.0
DRAIN_TIMEOUT = 2.0

# Setting the clock blanks the signs, so it is done at night.
_CLOCK_HOUR = timedelta(hours=3)
_MODEL = "M500N-7X80RG2"


class BestlinkCoordinator(BusCoordinator):
    """Signs cannot be read, so a point's value is what was sent."""

    def __init__(
        self, hass: HomeAssistant, entry: FacilityBusEntry, system: System, line: Line
    ) -> None:
        """Prepare the targets: all signs together, and each listed one."""
        super().__init__(hass, entry, system, line)
        self.options: dict[str, Any] = DEFAULT_OPTIONS | dict(entry.options)
        self._listed: list[int] = self.options[CONF_ADDRESSES]
        self._client = BestlinkClient(line.link)
        self.dispatcher: Dispatcher = Dispatcher(
            self._client, self.options[CONF_LIVE_FILE]
        )
        other = _unlisted(self._listed)
        self.targets = [
            Target(None, ADDRESSES, ADDRESSES[-1] if other is None else other),
            *(Target(Unit("sign", n, _MODEL), (n,), n) for n in self._listed),
        ]
        self._store = storage.LineStore(hass, entry.entry_id)
        self._started = False
        self._subscriptions = ExitStack()
        self._clock_period = _clock_period()
        self._proving: asyncio.TimerHandle | None = None
        self._cancel_expiry: CALLBACK_TYPE | None = None

    @override
    async def async_read(self) -> None:
        if self._started and not self.dispatcher.online:
            raise LinkError

    @override
    async def async_start(self) -> None:
        if memory := await self._store.async_load():
            self._restore(memory)
        self._started = True
        link, keep = self.line.link, self._subscriptions.callback
        keep(self.dispatcher.on_settled.add(self._handle_settled))
        keep(link.on_lost.add(self._handle_lost))
        keep(link.on_outage.add(self.async_mark_unreachable))
        keep(link.on_data.add(self._client.discard))
        keep(link.on_connected.add(self._handle_connected))
        if minutes := self.options[CONF_REFRESH]:
            interval = timedelta(minutes=minutes)
            keep(async_track_time_interval(self.hass, self._refresh, interval))
        if self.options[CONF_AUTOMATIC_CLOCK]:
            # Every time zone changes its offset on a quarter hour.
            keep(
                async_track_utc_time_change(
                    self.hass, self._check_clock, minute="/15", second=1
                )
            )

        self.dispatcher.expire(dt_util.utcnow())
        if link.connected:
            self.dispatcher.resume()
        else:
            self._handle_lost()
            self.async_mark_unreachable(LinkError())
        self.async_run(self.dispatcher.run(), "sender")
        for target in self.targets:
            self.inventory.async_set(target.unit, entities_of(self, target))
        self.inventory.async_keep_only([target.point for target in self.targets])

    @override
    async def async_stop(self) -> None:
        if not self._started:
            return
        self._subscriptions.close()
        self._stop_proving()
        self._expire_at(None)
        self.dispatcher.online = False
        if self._client.sending:
            with ExitStack() as draining, suppress(TimeoutError):
                on_lost = self.line.link.on_lost
                draining.callback(on_lost.add(self.dispatcher.doubt_removals))
                await asyncio.wait_for(self._client.wait_until_free(), DRAIN_TIMEOUT)
        self.dispatcher.suspend()
        await self._store.async_save(self._memory())

    @classmethod
    @override
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        await storage.LineStore(hass, entry_id).async_remove()

    @override
    def catalog(self, points: PointSettings) -> Catalog:
        return {point: () for each in self.targets for point in points_of(each)}

    async def async_set_clock(self, addresses: Collection[int]) -> None:
        """Set signs to Home Assistant's local time."""
        twelve_hours = self.options[CONF_TWELVE_HOURS]
        command = Command(
            groups=lambda: [groups.clock(dt_util.now(), twelve_hours=twelve_hours)]
        )
        await self.dispatcher.command(addresses, command)

    def _restore(self, memory: storage.Memory) -> None:
        signs = dict(memory.signs)
        other = _unlisted(memory.listed)
        common = SignState() if other is None else signs[other]
        # A sign that has lost its device keeps only what all signs were sent.
        for address in set(memory.listed).difference(self._listed):
            signs[address] = replace(
                signs[address], messages=common.messages, style=common.style
            )
        self.dispatcher.restore(signs, memory.occupied)
        self._clock_period = memory.clock_period or self._clock_period

    def _memory(self) -> storage.Memory:
        signs, occupied = dict(self.dispatcher.signs), set(self.dispatcher.occupied)
        return storage.Memory(signs, occupied, self._listed, self._clock_period)

    @callback
    def _handle_settled(self) -> None:
        signs = self.dispatcher.signs
        self.async_publish({each.topic: signs[each.sample] for each in self.targets})
        ends = (each.expires for state in signs.values() for each in state.messages)
        self._expire_at(min(filter(None, ends), default=None))
        self._store.async_save_soon(self._memory())

    def _expire_at(self, moment: datetime | None) -> None:
        if self._cancel_expiry is not None:
            self._cancel_expiry()
            self._cancel_expiry = None
        if moment is not None:
            self._cancel_expiry = async_track_point_in_utc_time(
                self.hass, self._expire, moment
            )

    @callback
    def _expire(self, moment: datetime) -> None:
        self.dispatcher.expire(max(moment, dt_util.utcnow()))

    @callback
    def _refresh(self, _: datetime) -> None:
        self.dispatcher.refresh()

    @callback
    def _check_clock(self, _: datetime) -> None:
        if (period := _clock_period()) != self._clock_period:
            self.async_run(self._async_begin_clock_period(period), "clock")

    async def _async_begin_clock_period(self, period: str) -> None:
        # After a failure the period is still the old one, so the next check sets it.
        with suppress(BusError):
            await self.async_set_clock(ADDRESSES)
            self._clock_period = period
            self._store.async_save_soon(self._memory())

    @callback
    def _handle_lost(self) -> None:
        self._stop_proving()
        self.dispatcher.doubt_removals()
        self.dispatcher.suspend()

    @callback
    def _handle_connected(self) -> None:
        # After a loss too short to show, actions work at once. Only resending waits.
        if self.last_update_success:
            self.dispatcher.go_online()
        self._proving = self.hass.loop.call_later(PROVING_TIME, self._handle_proven)

    @callback
    def _handle_proven(self) -> None:
        if self.dispatcher.online:
            self.dispatcher.catch_up()
        else:
            self.dispatcher.resume()
        self.async_mark_reachable()

    def _stop_proving(self) -> None:
        if self._proving is not None:
            self._proving.cancel()


def _unlisted(listed: Collection[int]) -> int | None:
    """Return a sign that gets only what is sent to all, if there is one."""
    return max(set(ADDRESSES).difference(listed), default=None)


def _clock_period() -> str:
    """Return a name that changes each night, and with the offset from UTC."""
    now = dt_util.now()
    return f"{now - _CLOCK_HOUR:%F} {now:%z}"
