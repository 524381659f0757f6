"""Pulses on K9 to K16, which have no timer, so that Home Assistant must end them."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Coroutine
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
import time
from typing import Any, TypedDict

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from ...const import DOMAIN, LOGGER
from ...protocols.at1616l.board import Board
from ...protocols.at1616l.errors import OtherProductError
from ...protocols.at1616l.timers import Durations
from ...protocols.errors import BusError
from .settings import RELAY, point_name

HOST_DURATIONS = Durations(0.1, 24 * 3600)
RETRY_DELAY = 1.0
# Silent boards must not hold up a shutdown.
_LAST_CHANCE = 5.0
_STORAGE_VERSION = 1

type _Run = Callable[[Coroutine[Any, Any, None], str], asyncio.Task[None]]
type _Relay = tuple[Board, int]


class _StoredPulse(TypedDict):
    board: int
    relay: int
    seconds: float
    began: str


@dataclass(eq=False, slots=True)
class _Pulse:
    board: Board
    relay: int
    seconds: float
    ends: float
    """On the monotonic clock, which setting the time of day does not move."""

    @property
    def remaining(self) -> float:
        return max(self.ends - time.monotonic(), 0.0)

    @property
    def began(self) -> datetime:
        """Return its start by the calendar, which alone outlasts a restart."""
        passed = self.seconds - (self.ends - time.monotonic())
        return dt_util.utcnow() - timedelta(seconds=passed)


class HostPulses:
    """One entry's pulses. Each is on disk from before it begins until it has ended."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        """Start with none."""
        self._store = Store[list[_StoredPulse]](
            hass, _STORAGE_VERSION, f"{DOMAIN}.{entry_id}.pulses"
        )
        self._waiting: set[_Pulse] = set()
        self._running: dict[_Relay, _Pulse] = {}
        self._timers: dict[_Relay, asyncio.Task[None]] = {}
        self._order: defaultdict[_Relay, asyncio.Lock] = defaultdict(asyncio.Lock)
        """Held while a pulse is saved, so that no later command overtakes it."""
        self._run: _Run | None = None
        self._changed = False

    async def async_load(self, board_at: Callable[[int], Board]) -> bool:
        """Take over the pulses that an earlier run did not end, and tell if any."""
        for stored in await self._store.async_load() or ():
            board, relay = board_at(stored["board"]), stored["relay"]
            passed = dt_util.utcnow() - datetime.fromisoformat(stored["began"])
            # A clock that was set back must not make it longer than was asked.
            ends = time.monotonic() + stored["seconds"] - max(passed.total_seconds(), 0)
            self._running[board, relay] = _Pulse(board, relay, stored["seconds"], ends)
        return bool(self._running)

    @callback
    def async_start(self, run: _Run) -> None:
        """Time the pulses, in tasks that `run` starts."""
        self._run = run
        for pulse in list(self._running.values()):
            self._time(pulse)

    async def async_stop(self, *, cut_short: bool) -> None:
        """Leave the pulses to the next run, or end them if none may follow."""
        self._run = None
        if cut_short and self._running:
            with suppress(TimeoutError):
                async with asyncio.timeout(_LAST_CHANCE):
                    await asyncio.gather(*map(self._end, list(self._running.values())))
            for board, relay in self._running:
                name = point_name(board.address, RELAY, relay)
                LOGGER.warning("The pulse on %s could not be ended", name)
        if self._changed:
            await self._store.async_save(self._stored())

    async def async_remove(self) -> None:
        """Delete the file."""
        await self._store.async_remove()

    async def async_pulse(self, board: Board, relay: int, seconds: float) -> None:
        """Switch a relay on now, and off after so long."""
        pulse = _Pulse(board, relay, seconds, time.monotonic() + seconds)

        def begin() -> None:
            pulse.ends = time.monotonic() + seconds
            self._forget(board, relay)
            self._running[board, relay] = pulse
            self._time(pulse)

        self._waiting.add(pulse)
        try:
            async with self._order[board, relay]:
                await self._store.async_save(self._stored())
            await board.begin_pulse(relay, begin)
        finally:
            self._waiting.discard(pulse)
            self._save_soon()

    async def async_switch(self, board: Board, relay: int, *, on: bool) -> None:
        """Switch a relay after any pulse that was asked for first, and end that."""
        async with self._order.get((board, relay), nullcontext()):
            pass
        await board.switch(relay, on=on)
        self._forget(board, relay)

    def _forget(self, board: Board, relay: int) -> None:
        """Drop a relay's pulse, because a newer command has taken effect."""
        if timer := self._timers.pop((board, relay), None):
            timer.cancel()
        if self._running.pop((board, relay), None):
            self._save_soon()

    def remaining(self, board: Board, relay: int) -> float:
        """Return the seconds that a relay's pulse has left, or 0."""
        pulse = self._running.get((board, relay))
        return pulse.remaining if pulse else 0.0

    def _time(self, pulse: _Pulse) -> None:
        self._save_soon()
        if self._run is not None:
            timer = self._run(self._end_when_due(pulse), "pulse")
            self._timers[pulse.board, pulse.relay] = timer

    async def _end_when_due(self, pulse: _Pulse) -> None:
        await asyncio.sleep(pulse.remaining)
        # The one command that outlasts an outage: the relay must not stay on.
        while not await self._end(pulse):  # noqa: ASYNC110 - each try is a request
            await asyncio.sleep(RETRY_DELAY)

    async def _end(self, pulse: _Pulse) -> bool:
        board, relay = pulse.board, pulse.relay
        try:
            await board.switch(relay, on=False, replace=False)
        except OtherProductError:
            pass
        except BusError:
            # No poll would find a board again that has left the list of addresses.
            with suppress(BusError):
                if board.lost:
                    await board.refresh(hurried=True)
            return False
        self._timers.pop((board, relay), None)
        self._forget(board, relay)
        return True

    def _save_soon(self) -> None:
        self._changed = True
        self._store.async_delay_save(self._stored)

    def _stored(self) -> list[_StoredPulse]:
        return [
            _StoredPulse(
                board=pulse.board.address,
                relay=pulse.relay,
                seconds=pulse.seconds,
                began=pulse.began.isoformat(),
            )
            for pulse in (*self._running.values(), *self._waiting)
        ]
