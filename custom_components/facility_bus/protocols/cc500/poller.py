"""Keeps a mirror of one gateway true, with as little of the wire as that takes."""

import asyncio
from contextlib import ExitStack, suppress
from dataclasses import dataclass

from ..errors import BusError, LinkError
from ..listeners import Listeners
from ..presence import MISSES_UNTIL_LOST
from .channel import UNANSWERED, Replies
from .client import Client, living_modules
from .mirror import Mirror, Polled
from .tables import (
    ALIVE,
    ANALOG_INPUTS,
    ANALOG_OUTPUTS,
    AUTHORIZED,
    GROUPS,
    LOWER_LIMITS,
    UPPER_LIMITS,
    Cell,
)

# Asking a dead gateway takes two time-outs from the others on its line.
RETRY_DELAYS = (0.5, 1.0, 2.0, 6.0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Intervals:
    """The least seconds between two reads of a block."""

    fast: float = 0.25
    """Outputs, groups, patterns, inputs and the alive map."""
    analog: float = 5.0
    slow: float = 30.0
    """Limits and authorization."""


class Poller:
    """Reads the fast blocks in a cycle, and slips the others in one at a time."""

    def __init__(self, client: Client, intervals: Intervals) -> None:
        """Prepare to poll. Watch cells on `mirror`, `refresh` once, then `run`."""
        self.mirror = Mirror(client.traits)
        self.on_modules: Listeners[[frozenset[int]]] = Listeners()
        """Gets the living modules when they change, after their values."""
        self.on_health: Listeners[[BusError | None]] = Listeners()
        """Gets None after each good cycle, and the cause after each failed one."""
        self._client = client
        self._reads = client.settings.replies is not Replies.NONE
        self._intervals = intervals
        self._slower = {
            ANALOG_INPUTS: intervals.analog,
            ANALOG_OUTPUTS: intervals.analog,
            UPPER_LIMITS: intervals.slow,
            LOWER_LIMITS: intervals.slow,
            AUTHORIZED: intervals.slow,
        }
        self._now = asyncio.get_running_loop().time
        self._alive: frozenset[int] = frozenset()
        self._announced: frozenset[int] | None = None
        self._failures = 0
        self._wake = asyncio.Event()
        client.on_written.add(self._note_write)

    async def refresh(self) -> None:
        """Read every block now, or raise a `BusError`."""
        if not self._client.channel.link.connected:
            raise LinkError
        plan = None
        # Announcing a new module has its cells watched, which makes a new plan.
        while self._reads and plan is not self.mirror.plan:
            plan = self.mirror.plan
            for polled in plan:
                while not await self._read(polled) and not polled.lost:
                    pass
            self._announce()

    async def run(self) -> None:
        """Poll until cancelled."""
        channel = self._client.channel
        with ExitStack() as stack:
            stack.callback(channel.on_lost.add(self._lose))
            stack.callback(channel.link.on_lost.add(lambda: self._lose(LinkError())))
            stack.callback(channel.link.on_connected.add(self._wake.set))
            while True:
                self._wake.clear()
                resume = await self._step()
                with suppress(TimeoutError):
                    async with asyncio.timeout_at(resume):
                        await self._wake.wait()

    def hurry_authorization(self) -> None:
        """Read the outputs' authorization soon, since a group's has changed."""
        for polled in self.mirror.plan:
            if polled.block.table is AUTHORIZED:
                polled.due = 0.0

    async def _step(self) -> float:
        """Poll once, and return the time at which to go on."""
        end = self._now() + self._intervals.fast
        try:
            if self._failures or not self._reads:
                await self.refresh()
            else:
                await self._cycle(end)
        except BusError as error:
            self._lose(error)
            self._wake.clear()
            delay = _retry_delay(self._failures - 1)
            self._failures += 1
            return self._now() + delay
        # A loss since the last reply has set the event, and still has to be mended.
        if not self._wake.is_set():
            self._failures = 0
            self.on_health.notify(None)
        return end

    async def _cycle(self, end: float) -> None:
        plan = self.mirror.plan
        for polled in plan:
            if not self._interval(polled) and await self._read(polled):
                await self._clear_flags(polled)
                if self._alive - (self._announced or frozenset()):
                    await self.refresh()
                    return
                self._announce()
        for polled in sorted(filter(self._interval, plan), key=lambda each: each.due):
            if polled.due > self._now():
                break
            await self._read(polled)
            if self._now() >= end:
                break

    def _interval(self, polled: Polled) -> float:
        """Return the time between a block's reads, or 0 if it is in every cycle."""
        interval = self._slower.get(polled.block.table, 0.0)
        if polled.lost:
            return max(interval, _retry_delay(polled.misses - MISSES_UNTIL_LOST))
        return interval

    async def _read(self, polled: Polled) -> bool:
        """Read a block and tell whether it came. Raise if the gateway is lost."""
        asked = self._now()
        has_alive_map = polled.block.table is ALIVE
        try:
            words = await self._client.read_block(polled.block, probing=polled.lost)
        except UNANSWERED:
            polled.misses += 1
            if self._client.channel.lost or (has_alive_map and polled.lost):
                raise
            if polled.lost:
                polled.due = asked + self._interval(polled)
                self.mirror.note_unreadable(polled)
            return False
        polled.misses = 0
        polled.due = asked + self._interval(polled)
        if has_alive_map and words != polled.words:
            first = polled.block.registers.index(ALIVE.address)
            self._alive = living_modules(words[first:])
        self.mirror.note_read(polled, words, asked)
        return True

    async def _clear_flags(self, polled: Polled) -> None:
        if not (flags := self.mirror.raised_flags(polled)):
            return
        try:
            await self._client.clear_flags(flags, urgent=False)
        except UNANSWERED:
            if self._client.channel.lost:
                raise
        # The next event shows only once the flag has been seen clear.
        await self._read(polled)

    def _announce(self) -> None:
        if self._alive != self._announced:
            self._announced = self._alive
            self.on_modules.notify(self._alive)

    def _note_write(self, cell: Cell, value: int) -> None:
        self.mirror.note_write(cell, value, self._now())
        if cell.table is GROUPS:
            self.hurry_authorization()

    def _lose(self, error: BusError) -> None:
        self._failures = self._failures or 1
        self.mirror.forget()
        self._wake.set()
        self.on_health.notify(error)


def _retry_delay(retries: int) -> float:
    return RETRY_DELAYS[min(retries, len(RETRY_DELAYS) - 1)]
