"""Releases a door strike, only ever under its board's timer.

A door is held open by a lease: a pulse of 240 s that is started again every 30 s.
Take a hold from 08:00 until 18:00:

    08:00:00  pulse of 240 s
    08:00:30  the relay is read as on, so again 240 s
    17:58:00  120 s, and so the board locks the door at 18:00

If Home Assistant dies at noon, the board locks the door by 12:04. If it is back
before that, the hold goes on. A door that has locked is never released again unasked.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from ..const import LOGGER
from ..core.coordinator import BusCoordinator
from ..core.output_file import Section
from ..core.points import Point
from ..core.timed_outputs import RETRY_DELAY
from ..protocols.errors import BusError, NoReplyError

LEASE_SECONDS = 240.0
RENEW_INTERVAL = 30.0
# With less than this left, the running lease ends the hold.
_SHORTEST_LEASE = 1.0


class NotLockedYetError(BusError):
    """A door could not be locked at once."""

    key = "not_locked_yet"
    template = "the door is not confirmed as locked; that is tried until it works"


class Release:
    """One strike's relay. Its commands run in the order in which they were given."""

    def __init__(
        self, coordinator: BusCoordinator, point: Point, on_hold_end: Callable[[], None]
    ) -> None:
        """Bind to a relay."""
        self._coordinator = coordinator
        self._timed = coordinator.timed_outputs
        self._point = point
        self._on_hold_end = on_hold_end
        self._turn = asyncio.Lock()
        self._renewing: asyncio.Task[None] | None = None

    @callback
    def async_start(self) -> None:
        """Take over a hold that was stored, if its time is not over."""
        if self._seconds_left():
            self._renewing = self._coordinator.async_run(self._async_renew(0), "hold")
        else:
            self._async_store(None)

    @property
    def held_until(self) -> datetime | None:
        """Return when the hold ends, if there is one."""
        stored = self._coordinator.output_file.get(Section.HELD_OPEN, self._point.name)
        return None if stored is None else datetime.fromisoformat(stored)

    async def async_unlock(self, seconds: float) -> None:
        """Release for so long. A hold goes on as it is."""
        async with self._turn:
            if self.held_until is None:
                await self._timed.async_pulse(self._point, seconds)
            elif not self._coordinator.is_available(self._point):
                raise NoReplyError

    async def async_hold_open(self, until: datetime) -> None:
        """Release until then, in place of any hold before."""
        async with self._turn:
            self._async_drop_hold()
            try:
                await self._timed.async_pulse(self._point, _lease_until(until))
            except BusError, asyncio.CancelledError:
                # Whoever asked takes the door for locked, and it may not be.
                self._timed.async_end_after(self._point, 0)
                raise
            self._async_store(until)
            self._renewing = self._coordinator.async_run(
                self._async_renew(RENEW_INTERVAL), "hold"
            )

    async def async_lock(self) -> None:
        """End a hold or a release now. If that fails, it is tried until it works."""
        async with self._turn:
            self._async_drop_hold()
            try:
                await self._timed.async_confirm_off(self._point)
            except asyncio.CancelledError:
                self._timed.async_end_after(self._point, 0)
                raise
            except BusError as error:
                self._timed.async_end_after(self._point, 0)
                raise NotLockedYetError from error
            finally:
                await self._coordinator.output_file.async_save()

    @callback
    def async_follow_relay(self) -> None:
        """End the hold if the relay is seen off."""
        is_current = self._coordinator.is_available(self._point)
        if is_current and not self._coordinator.data[self._point.name]:
            self._async_note_locked()

    @callback
    def async_close(self) -> None:
        """Stop renewing. The next run takes the hold over if its lease still runs."""
        if self._renewing is not None:
            self._renewing.cancel()
            self._renewing = None

    async def _async_renew(self, first_delay: float) -> None:
        """Start the lease again and again, until the hold's end."""
        await asyncio.sleep(min(first_delay, self._seconds_left()))
        while self._seconds_left() >= _SHORTEST_LEASE:
            delay = RETRY_DELAY
            with suppress(BusError):
                async with self._turn:
                    await self._async_renew_once()
                delay = RENEW_INTERVAL
            await asyncio.sleep(min(delay, self._seconds_left()))
        await asyncio.sleep(self._seconds_left())
        # The timer may be a little late, or the clock may have been put forward.
        self._timed.async_end_after(self._point, 0)
        self._async_drop_hold()
        self._on_hold_end()

    async def _async_renew_once(self) -> None:
        """Start the lease again, but only on a relay that is still on."""
        is_on = await self._timed.async_is_on(self._point)
        if is_on and (until := self.held_until) is not None:
            await self._timed.async_pulse(self._point, _lease_until(until))
        else:
            self._async_note_locked()

    def _seconds_left(self) -> float:
        until = self.held_until
        return 0.0 if until is None else max(_seconds_until(until), 0.0)

    @callback
    def _async_note_locked(self) -> None:
        """Drop the hold of a door that something else has locked."""
        if self._seconds_left() > RENEW_INTERVAL:
            LOGGER.warning("%s has locked before its hold was over", self._point.name)
        self._async_drop_hold()

    @callback
    def _async_drop_hold(self) -> None:
        self.async_close()
        self._async_store(None)

    @callback
    def _async_store(self, until: datetime | None) -> None:
        self._coordinator.output_file.async_set(
            Section.HELD_OPEN, self._point.name, until and until.isoformat()
        )


def _seconds_until(moment: datetime) -> float:
    return (moment - dt_util.utcnow()).total_seconds()


def _lease_until(until: datetime) -> float:
    """Return the next lease's length, in the hundredths that a timer counts."""
    return round(min(max(_seconds_until(until), _SHORTEST_LEASE), LEASE_SECONDS), 2)
