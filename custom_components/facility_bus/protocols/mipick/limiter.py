"""Limits how many commands that nobody waits for are under way at once."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from enum import IntEnum

# A command to a silent tag uses no room in the channel, so it loses its place after
# this long, or after so many round trips if that is longer.
_SHORTEST_HOLD_SECONDS = 0.25
# A handshake is five requests, and an answer can queue behind a few others.
_ROUND_TRIPS_HELD = 20


class Priority(IntEnum):
    """Which command goes first. The lowest number does."""

    AWAITED = 0
    """Somebody waits for it, so it is admitted even when all places are taken."""
    DISPLAY = 1
    """A pick, or a display that is sent again."""
    QUERY = 2
    """A question that the client asks by itself."""


class CommandLimiter:
    """Keeps a narrow channel's queue short, so that an awaited command is quick.

    Say there are two places, and an order lights 50 tags. Two of its commands are
    admitted, and 48 wait here. A user's command is admitted at once, and so has two
    ahead of it in the channel instead of 50. The next of the 48 follows when fewer
    than two are under way.
    """

    def __init__(self, places: int, round_trip: Callable[[], float | None]) -> None:
        """Admit so many at once. `round_trip` gives the average, in seconds."""
        self._places = places
        self._round_trip = round_trip
        self._loop = asyncio.get_running_loop()
        self._waiting: dict[asyncio.Future[None], Callable[[], Priority]] = {}
        """A ticket is a future that is done once its command is admitted."""
        self._admitted: set[asyncio.Future[None]] = set()

    @asynccontextmanager
    async def place(self, priority: Callable[[], Priority]) -> AsyncIterator[None]:
        """Wait for a place, and keep it for a block. A waiting priority may rise."""
        ticket: asyncio.Future[None] = self._loop.create_future()
        self._waiting[ticket] = priority
        timer = None
        try:
            self._admit_waiting()
            await ticket
            hold_seconds = max(
                _SHORTEST_HOLD_SECONDS, _ROUND_TRIPS_HELD * (self._round_trip() or 0)
            )
            timer = self._loop.call_later(hold_seconds, self._release, ticket)
            yield
        finally:
            if timer is not None:
                timer.cancel()
            self._release(ticket)

    def _release(self, ticket: asyncio.Future[None]) -> None:
        """Give up a place, or the wait for one. Twice is as once."""
        self._waiting.pop(ticket, None)
        self._admitted.discard(ticket)
        self._admit_waiting()

    def _admit_waiting(self) -> None:
        """Fill the free places by priority, and within one priority oldest first."""
        priorities = {ticket: priority() for ticket, priority in self._waiting.items()}
        for ticket in sorted(priorities, key=priorities.__getitem__):
            is_full = len(self._admitted) >= self._places
            if is_full and priorities[ticket] is not Priority.AWAITED:
                return
            del self._waiting[ticket]
            if not ticket.cancelled():
                self._admitted.add(ticket)
                ticket.set_result(None)
