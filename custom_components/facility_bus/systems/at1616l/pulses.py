"""Pulses on K9 to K16, which have no timer, so that Home Assistant must end them.

A pulse passes through these states. Take one of 5 s that is asked for at 12:00:00:

1. Waiting. It is saved, and only then is "on" queued. A crash from here on leaves
   a record, so the next run switches the relay off.
2. Running, from when "on" goes out, say at 12:00:00.1. A task sleeps until its end.
3. Ending, at 12:00:05.1. "Off" is sent until the board confirms it.
4. Gone, also from the disk. A newer command to the relay leads here at once.
"""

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

from ...const import LOGGER
from ...core.storage import VERSION, seconds_until, store_key
from ...protocols.at1616l.board import Board
from ...protocols.at1616l.errors import OtherProductError
from ...protocols.at1616l.timers import Durations
from ...protocols.errors import BusError
from ...protocols.urgency import urgently
from .pulse_ends import PulseEnds
from .settings import RELAY, point_name

HOST_DURATIONS = Durations(0.1, 24 * 3600)
RETRY_DELAY = 1.0
# Silent boards must not hold up a shutdown.
_SHUTDOWN_TIMEOUT = 5.0

type _Run = Callable[[Coroutine[Any, Any, None], str], asyncio.Task[None]]
type _Relay = tuple[Board, int]


class _StoredPulse(TypedDict):
    board: int
    relay: int
    seconds: float
    began: str


@dataclass(eq=False, slots=True)
class _Pulse:
    """One relay's time to be on."""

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
            hass, VERSION, store_key(entry_id, "pulses")
        )
        self.ends = PulseEnds()
        """Also those of the boards' own timers."""
        self._waiting: set[_Pulse] = set()
        self._running: dict[_Relay, _Pulse] = {}
        self._timers: dict[_Relay, asyncio.Task[None]] = {}
        self._saving: defaultdict[_Relay, asyncio.Lock] = defaultdict(asyncio.Lock)
        """Held while a pulse is saved, so that no later command overtakes it."""
        self._run: _Run | None = None
        """Starts a task. None before the start and after the stop."""
        self._changed = False

    async def async_load(self, board_at: Callable[[int], Board]) -> bool:
        """Take over the pulses that an earlier run did not end, and tell if any."""
        for stored in await self._store.async_load() or ():
            board, relay = board_at(stored["board"]), stored["relay"]
            passed = -seconds_until(stored["began"])
            # A clock that was set back must not make it longer than was asked.
            ends = time.monotonic() + stored["seconds"] - max(passed, 0)
            self._running[board, relay] = _Pulse(board, relay, stored["seconds"], ends)
        return bool(self._running)

    @callback
    def async_start(self, run: _Run) -> None:
        """Time the pulses, in tasks that `run` starts."""
        self._run = run
        for pulse in list(self._running.values()):
            self._start_timer(pulse)

    async def async_stop(self, *, cut_short: bool) -> None:
        """Leave the pulses to the next run, or end them if none may follow."""
        self._run = None
        if cut_short and self._running:
            with suppress(TimeoutError):
                async with asyncio.timeout(_SHUTDOWN_TIMEOUT):
                    await asyncio.gather(
                        *map(self._try_to_end, list(self._running.values()))
                    )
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
            self._start_timer(pulse)

        self._waiting.add(pulse)
        try:
            async with self._saving[board, relay]:
                await self._store.async_save(self._stored())
            await board.begin_pulse(relay, begin)
        finally:
            self._waiting.discard(pulse)
            self._save_soon()

    async def async_switch(self, board: Board, relay: int, *, on: bool) -> None:
        """Switch a relay after any pulse that was asked for first, and end that."""
        await self._wait_for_saving(board, relay)
        await board.switch(relay, on=on)
        self._forget(board, relay)

    async def _wait_for_saving(self, board: Board, relay: int) -> None:
        """Let a pulse that is being saved reach the board's queue first."""
        async with self._saving.get((board, relay), nullcontext()):
            pass

    def _forget(self, board: Board, relay: int) -> None:
        """Drop a relay's pulse, because a newer command has taken effect."""
        self.ends.forget(board.address, relay)
        if timer := self._timers.pop((board, relay), None):
            timer.cancel()
        if self._running.pop((board, relay), None):
            self._save_soon()

    def remaining(self, board: Board, relay: int) -> float:
        """Return the seconds that a relay's pulse has left, or 0."""
        pulse = self._running.get((board, relay))
        return pulse.remaining if pulse else 0.0

    def _start_timer(self, pulse: _Pulse) -> None:
        """Save a running pulse, and have it ended when it is due."""
        self._save_soon()
        if self._run is not None:
            timer = self._run(self._end_when_due(pulse), "pulse")
            self._timers[pulse.board, pulse.relay] = timer

    async def _end_when_due(self, pulse: _Pulse) -> None:
        await asyncio.sleep(pulse.remaining)
        # The one command that outlasts an outage: the relay must not stay on.
        while True:
            ended = await self._try_to_end(pulse)
            if ended:
                return
            await asyncio.sleep(RETRY_DELAY)

    async def _try_to_end(self, pulse: _Pulse) -> bool:
        """Send "off" once, and tell whether the pulse is over."""
        board, relay = pulse.board, pulse.relay
        self.ends.expect(board.address, relay, 0)
        try:
            with urgently():
                await board.switch(relay, on=False, replace=False)
        except OtherProductError:
            pass  # The board has been swapped, so its relay is gone.
        except BusError:
            # No poll would find a board again that has left the list of addresses.
            with suppress(BusError):
                if board.lost:
                    await board.refresh(hurried=True)
            return False
        # Taken out first, since the timer may be this very task.
        self._timers.pop((board, relay), None)
        self._forget(board, relay)
        return True

    def _save_soon(self) -> None:
        self._changed = True
        self._store.async_delay_save(self._stored)

    def _stored(self) -> list[_StoredPulse]:
        """Return the stored form of every pulse whose relay may be on."""
        return [
            _StoredPulse(
                board=pulse.board.address,
                relay=pulse.relay,
                seconds=pulse.seconds,
                began=pulse.began.isoformat(),
            )
            for pulse in (*self._running.values(), *self._waiting)
        ]
