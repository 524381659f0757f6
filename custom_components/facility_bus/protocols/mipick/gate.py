"""Lets only a few commands that nobody waits for into a narrow channel at a time."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from enum import IntEnum

# A tag that is silent for this long takes no room in the channel.
_SHORTEST_HOLD = 0.25
# A handshake is five requests, and an answer can queue behind a few others.
_ROUND_TRIPS_HELD = 20


class Rank(IntEnum):
    """Who goes first."""

    AWAITED = 0
    """Somebody waits for it, so it needs no place."""
    DISPLAY = 1
    """A pick line, or a display that is sent again."""
    QUERY = 2


class Gate:
    """So a command waits behind a few handshakes, not behind a whole order."""

    def __init__(self, places: int, round_trip: Callable[[], float | None]) -> None:
        """Admit so many at once."""
        self._places = places
        self._round_trip = round_trip
        self._loop = asyncio.get_running_loop()
        self._waiting: dict[asyncio.Future[None], Callable[[], Rank]] = {}
        self._inside: set[asyncio.Future[None]] = set()

    @asynccontextmanager
    async def place(self, rank: Callable[[], Rank]) -> AsyncIterator[None]:
        """Wait for a place, and keep it for a block. The rank may rise meanwhile."""
        ticket: asyncio.Future[None] = self._loop.create_future()
        self._waiting[ticket] = rank
        timer = None
        try:
            self._admit()
            await ticket
            hold = max(_SHORTEST_HOLD, _ROUND_TRIPS_HELD * (self._round_trip() or 0))
            timer = self._loop.call_later(hold, self._leave, ticket)
            yield
        finally:
            if timer is not None:
                timer.cancel()
            self._leave(ticket)

    def _leave(self, ticket: asyncio.Future[None]) -> None:
        self._waiting.pop(ticket, None)
        self._inside.discard(ticket)
        self._admit()

    def _admit(self) -> None:
        ranks = {ticket: rank() for ticket, rank in self._waiting.items()}
        for ticket in sorted(ranks, key=ranks.__getitem__):
            if ranks[ticket] is not Rank.AWAITED and len(self._inside) >= self._places:
                return
            del self._waiting[ticket]
            if not ticket.cancelled():
                self._inside.add(ticket)
                ticket.set_result(None)
