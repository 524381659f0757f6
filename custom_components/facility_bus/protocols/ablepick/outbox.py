"""Hands blocks to a controller no faster than it works through them.

The controller acknowledges nothing, but takes blocks in order. So each batch ends
with a status request, and the next waits for its answer. However slow the controller
is, the keep-alive and a new command are never more than one batch away.

Take 40 requests of one block each, and a controller that needs 0.15 s for any block:

1. Its pace is unknown, so the first batch has one request.
2. That block and the status request take 0.3 s, which is 0.15 s for each.
3. 6.7 blocks fit into `LONGEST_BATCH`, so each later batch is full with the seventh.
4. After a time-out or an error the pace is unknown again, as in step 1.
"""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

from ..errors import BusError
from ..link import Link
from .frames import Block
from .messages import Status

MOST_BLOCKS_IN_FLIGHT = 16
# On a slower controller, a batch has only the blocks that it takes in this time.
LONGEST_BATCH = 1.0
# A batch may take this many times as long as the pace suggests.
_TIME_MARGIN = 2
# Keeps a pace of zero from being divided by.
_SHORTEST_BLOCK_TIME = 1e-6


class Priority(IntEnum):
    """What a request is for. The lowest number goes first."""

    RELAY = auto()
    """An AT520's relay, which may open a door."""
    INPUTS = auto()
    """The poll of an AT520, which may have that door's button."""
    AWAITED = auto()
    """An action waits for it."""
    BACKGROUND = auto()


@dataclass(frozen=True, slots=True, eq=False)
class _Request:
    """Blocks that leave together, and are made only then."""

    make: Callable[[], Sequence[Block]]
    priority: Callable[[], Priority]
    """It can rise while the request waits."""
    # A failure is a result too, since its waiter may be gone when it comes.
    done: asyncio.Future[Status | BusError]


class Outbox:
    """Sends what is urgent first, and each request's blocks together."""

    def __init__(
        self, link: Link, ask_status: Callable[[float], Awaitable[Status]]
    ) -> None:
        """Start empty. `ask_status` gets the seconds that its batch may take."""
        self._link = link
        self._ask_status = ask_status
        self._loop = asyncio.get_running_loop()
        self._waiting: list[_Request] = []
        self._sender: asyncio.Task[None] | None = None
        self._batch_block_time: float | None = None
        """Seconds for each block of the last batch. None while the pace is unknown."""
        self._lone_status_time = 0.0
        """Seconds for the last status request that went alone."""

    def post(
        self, make: Callable[[], Sequence[Block]], priority: Callable[[], Priority]
    ) -> asyncio.Future[Status | BusError]:
        """Queue blocks that are made in their turn. Cancel the result to withdraw them.

        It ends with the status that shows that the controller has taken them.
        """
        request = _Request(make, priority, self._loop.create_future())
        self._waiting.append(request)
        if self._sender is None or self._sender.done():
            self._sender = self._loop.create_task(
                self._run(), name="facility_bus outbox"
            )
        return request.done

    def fail_waiting(self, error: BusError) -> None:
        """Fail each request that has not left yet."""
        waiting, self._waiting = self._waiting, []
        _resolve(waiting, error)

    async def _run(self) -> None:
        """Send one batch after another until nothing waits."""
        while self._waiting:
            await self._link.sit_out_hang_up()
            batch: list[_Request] = []
            began, timeouts_before = self._loop.time(), self._link.counters.timeouts
            try:
                count = self._send_batch(batch)
                extra_time = _TIME_MARGIN * count * self._block_time
                status = await self._ask_status(extra_time)
            except BusError as error:
                self._batch_block_time = None
                _resolve(batch, error)
                continue
            # The status request counts as one more block.
            block_time = (self._loop.time() - began) / (count + 1)
            if self._link.counters.timeouts > timeouts_before:
                # A lost answer says nothing of the pace, so measure it anew.
                self._batch_block_time = None
            elif count:
                self._batch_block_time = block_time
            else:
                self._lone_status_time = block_time
            _resolve(batch, status)

    @property
    def _block_time(self) -> float:
        """Return the seconds that a block is expected to take."""
        # A status request alone may be quicker than any block for a tag.
        return max(self._batch_block_time or 0.0, self._lone_status_time)

    def _send_batch(self, batch: list[_Request]) -> int:
        """Move requests into `batch` and send them, and count their blocks.

        The caller owns `batch`, so that it knows whom to fail if a write raises.
        """
        room, oldest = self._batch_size(), next(iter(self._waiting), None)
        blocks: list[Block] = []
        for request in self._by_priority():
            if len(blocks) >= room:
                break
            blocks += self._take(request, batch)
        # However much else keeps coming, the request that has waited longest goes too.
        if self._waiting and self._waiting[0] is oldest:
            blocks += self._take(oldest, batch)
        if blocks:
            # After each write the recorder's thread may keep the interpreter for 5 ms.
            self._link.write(b"".join(map(bytes, blocks)))
        return len(blocks)

    def _take(self, request: _Request, batch: list[_Request]) -> Sequence[Block]:
        """Move a request into a batch, and make its blocks unless it is withdrawn."""
        self._waiting.remove(request)
        batch.append(request)
        return () if request.done.cancelled() else request.make()

    def _batch_size(self) -> float:
        """Return how many blocks fill a batch. A request is never split."""
        if self._batch_block_time is None:
            return 1
        block_time = max(self._block_time, _SHORTEST_BLOCK_TIME)
        return min(MOST_BLOCKS_IN_FLIGHT, LONGEST_BATCH / block_time)

    def _by_priority(self) -> list[_Request]:
        """Return what waits, the most pressing first, and otherwise in its order.

        The newest that an action waits for goes directly after the relays, because
        it may be a single command that came after many.
        """
        ranked: dict[Priority, list[_Request]] = {each: [] for each in Priority}
        for request in self._waiting:
            ranked[request.priority()].append(request)
        relays, inputs, awaited, background = ranked.values()
        return [*relays, *awaited[-1:], *inputs, *awaited[:-1], *background]


def _resolve(requests: list[_Request], outcome: Status | BusError) -> None:
    """Give the outcome to each request that has not been withdrawn."""
    for request in requests:
        if not request.done.done():
            request.done.set_result(outcome)
