"""Hands blocks to a controller no faster than it works through them.

The controller acknowledges nothing, but takes blocks in order. So each batch ends
with a status request, and the next waits for its answer. However slow the controller
is, the keep-alive and a new command are never more than one batch away.
"""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass

from ..errors import BusError
from ..link import Link
from .frames import Block
from .messages import Status

MOST_BLOCKS_IN_FLIGHT = 16
# On a slower controller, a batch has only the blocks that it takes in this time.
LONGEST_BATCH = 1.0


@dataclass(frozen=True, slots=True, eq=False)
class _Parcel:
    make: Callable[[], Sequence[Block]]
    is_urgent: Callable[[], bool]
    # A failure is a result too, since its waiter may be gone when it comes.
    done: asyncio.Future[Status | BusError]


class Outbox:
    """Sends what is urgent first, and each parcel's blocks together."""

    def __init__(
        self, link: Link, ask_status: Callable[[float], Awaitable[Status]]
    ) -> None:
        """Start empty. `ask_status` gets the seconds that its batch may take."""
        self._link = link
        self._ask_status = ask_status
        self._loop = asyncio.get_running_loop()
        self._waiting: list[_Parcel] = []
        self._sender: asyncio.Task[None] | None = None
        self._batch_pace: float | None = None
        """Seconds for each block of the last batch."""
        self._idle_pace = 0.0
        """Seconds for the last status request that went alone."""

    def post(
        self, make: Callable[[], Sequence[Block]], is_urgent: Callable[[], bool]
    ) -> asyncio.Future[Status | BusError]:
        """Queue blocks that are made in their turn. Cancel the result to withdraw them.

        It ends with the status that shows that the controller has taken them.
        """
        parcel = _Parcel(make, is_urgent, self._loop.create_future())
        self._waiting.append(parcel)
        if self._sender is None or self._sender.done():
            self._sender = self._loop.create_task(
                self._run(), name="facility_bus outbox"
            )
        return parcel.done

    def fail_waiting(self, error: BusError) -> None:
        """Keep nothing for later."""
        waiting, self._waiting = self._waiting, []
        _end(waiting, error)

    async def _run(self) -> None:
        while self._waiting:
            await self._link.sit_out_hang_up()
            batch: list[_Parcel] = []
            began, unanswered = self._loop.time(), self._link.counters.timeouts
            try:
                count = self._send_batch(batch)
                status = await self._ask_status(2 * count * self._block_time)
            except BusError as error:
                self._batch_pace = None
                _end(batch, error)
                continue
            pace = (self._loop.time() - began) / (count + 1)
            if self._link.counters.timeouts > unanswered:
                # That may have been a loss, so the next batch is small, and measures.
                self._batch_pace = None
            elif count:
                self._batch_pace = pace
            else:
                self._idle_pace = pace
            _end(batch, status)

    @property
    def _block_time(self) -> float:
        # A status request alone may be quicker than any block for a tag.
        return max(self._batch_pace or 0.0, self._idle_pace)

    def _send_batch(self, batch: list[_Parcel]) -> int:
        """Send parcels until the batch is full, and count their blocks."""
        room, count = self._room(), 0
        for parcel in self._in_order():
            if count >= room or parcel not in self._waiting:
                break
            self._waiting.remove(parcel)
            batch.append(parcel)
            for block in () if parcel.done.cancelled() else parcel.make():
                self._link.write(bytes(block))
                count += 1
        return count

    def _room(self) -> float:
        if self._batch_pace is None:
            return 1
        return min(MOST_BLOCKS_IN_FLIGHT, LONGEST_BATCH / max(self._block_time, 1e-6))

    def _in_order(self) -> list[_Parcel]:
        """Put the newest urgent one first, as it may be a single command after many."""
        urgent = [each for each in self._waiting if each.is_urgent()]
        return list(dict.fromkeys((*urgent[-1:], *urgent, *self._waiting)))


def _end(parcels: list[_Parcel], outcome: Status | BusError) -> None:
    for parcel in parcels:
        if not parcel.done.done():
            parcel.done.set_result(outcome)
