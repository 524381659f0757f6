"""Keeps a mirror of one gateway true, with as little of the wire as that takes."""

import asyncio
from collections.abc import Collection
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial

from ..background import BackgroundTasks
from ..errors import BusError, BusyError, LinkError
from ..listeners import Listeners
from ..presence import MISSES_UNTIL_LOST
from .blocks import SIGN_OF_LIFE
from .channel import UNANSWERED, Replies
from .client import Client, living_modules
from .flags import CLEAR_TIME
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
# Lost frames can pass for a silent table, so the joined read gets another chance.
SPLIT_TIME = 600.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Intervals:
    """The least seconds between two reads of a block."""

    fast: float = 0.25
    """Outputs, groups, patterns, inputs and the alive map."""
    analog: float = 5.0
    slow: float = 30.0
    """Limits and authorization."""
    clear: float = CLEAR_TIME
    """From clearing a flag to the read that may take it for set again."""


class Poller:
    """Reads the fast blocks in a cycle, and slips the others in one at a time."""

    def __init__(self, client: Client, intervals: Intervals) -> None:
        """Prepare to poll. Watch cells on `mirror`, `refresh` once, then `run`."""
        self.mirror = Mirror(client.traits, intervals.clear)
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
        self._split_until = 0.0
        self._wake = asyncio.Event()
        self._probes = BackgroundTasks()
        client.on_written.add(self._note_write)
        client.on_pulsed.add(lambda cell: self.mirror.note_pulse(cell, self._now()))
        if self._reads:
            client.check_life_before_loss()

    async def refresh(self) -> None:
        """Read every block now, or raise a `BusError`."""
        if not self._client.channel.link.connected:
            raise LinkError
        plan = None
        # Announcing a new module has its cells watched, which makes a new plan.
        while self._reads and plan is not self.mirror.plan:
            plan = self.mirror.plan
            for polled in plan:
                await self._insist(polled)
            if plan[0].words is not None:
                self._announce()

    async def read_back(self, cells: Collection[Cell]) -> None:
        """Read the blocks of these cells now. What is missed, the next cycle shows."""
        for polled in self.mirror.plan:
            if any(map(polled.has, cells)):
                with suppress(BusError):
                    await self._read(polled)

    async def run(self) -> None:
        """Poll until cancelled."""
        channel = self._client.channel
        with ExitStack() as stack:
            stack.callback(channel.on_lost.add(self._lose))
            stack.callback(channel.link.on_outage.add(self._lose))
            stack.callback(channel.link.on_connected.add(self._wake.set))
            stack.callback(self._client.on_switching.add(self._probe))
            stack.callback(self._probes.cancel_all)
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
        if self._now() > self._split_until:
            self.mirror.split_status(split=False)
        try:
            if self._failures or not self._reads:
                await self.refresh()
            else:
                await self._cycle(end)
        except BusError as error:
            if isinstance(error, LinkError) and not self._client.channel.link.outage:
                # It may be back in a moment, and then nothing has been missed.
                return end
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

    async def _insist(self, polled: Polled) -> None:
        """Read a block until it comes, or counts as lost."""
        came = await self._read(polled)
        while not came and not polled.lost:
            came = await self._read(polled)

    async def _read(self, polled: Polled, *, first: bool = False) -> bool:
        """Read a block and tell whether it came. Raise if the gateway is lost."""
        asked = self._now()
        has_alive_map = polled.block.table is ALIVE
        probing = polled.lost and not has_alive_map
        try:
            words = await self._client.read_block(
                polled.block, first=first, probing=probing
            )
        except UNANSWERED as error:
            polled.misses += 1
            if self._client.channel.lost:
                raise
            if polled.lost and has_alive_map:
                await self._split_status(polled, error)
            elif polled.lost:
                polled.due = asked + self._interval(polled)
                self.mirror.note_unreadable(polled)
            return False
        polled.misses = 0
        polled.due = asked + self._interval(polled)
        if has_alive_map and words != polled.words:
            start = polled.block.registers.index(ALIVE.address)
            alive = living_modules(words[start:])
            self.mirror.forget_presses(alive ^ self._alive)
            self._alive = alive
        self.mirror.note_read(polled, words, asked)
        return True

    async def _split_status(self, polled: Polled, error: BusError) -> None:
        """Read the alive map by itself for a while, or raise if that is no help."""
        if polled.block.registers.start == ALIVE.address or isinstance(
            error, BusyError
        ):
            raise error
        await self._client.read_block(SIGN_OF_LIFE)
        self._split_until = self._now() + SPLIT_TIME
        self.mirror.split_status(split=True)

    async def _clear_flags(self, polled: Polled) -> None:
        if not (flags := self.mirror.raised_flags(polled)):
            return
        try:
            await self._client.clear_flags(flags, urgent=False)
        except UNANSWERED:
            if self._client.channel.lost:
                raise
        # A flag that is seen clear at once needs no waiting for its next event.
        await self._read(polled)

    def _announce(self) -> None:
        if self._alive != self._announced:
            self._announced = self._alive
            self.on_modules.notify(self._alive)

    def _probe(self) -> None:
        """Read what a waiting write may undo, while that still says something."""
        for cause in self._client.switchings:
            for polled in self.mirror.to_probe(*cause):
                self._probes.start(polled, partial(self._read, polled, first=True))

    def _note_write(self, cell: Cell, value: int) -> None:
        self.mirror.note_write(cell, value, self._now())
        self._probe()
        if cell.table is GROUPS:
            self.hurry_authorization()

    def _lose(self, error: BusError) -> None:
        self._failures = self._failures or 1
        self.mirror.forget()
        self._wake.set()
        self.on_health.notify(error)


def _retry_delay(retries: int) -> float:
    return RETRY_DELAYS[min(retries, len(RETRY_DELAYS) - 1)]
