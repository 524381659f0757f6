"""Keeps a mirror of one gateway true, with as little of the wire as that takes.

Take a gateway that loses its power for a few seconds:

1. In step. Each round reads the fast blocks, and the slower ones that are due.
2. The third request in a row goes unanswered, so the poller is recovering.
3. Recovering. Each round tries to read every block. After a round that fails, the
   next comes in 0.5 s, then in 1 s, 2 s, and every 6 s.
4. A round reads them all, and the poller is in step again.
"""

import asyncio
from collections.abc import Collection, Sequence
from contextlib import ExitStack, suppress
from enum import Enum, auto
from functools import partial

from ..background import BackgroundTasks
from ..errors import BusError, BusyError, LinkError
from ..listeners import Listeners
from ..presence import MISSES_UNTIL_LOST
from ..turn_order import MAX_WAIT
from ..urgency import Urgency
from .backlog import SHORTEST_LAG
from .blocks import SIGN_OF_LIFE
from .channel import UNANSWERED, Replies
from .claims import COLLECTIVE_TABLES, Claim
from .client import Client
from .mirror import Mirror, Polled
from .pace import Intervals, Pace
from .tables import (
    ALIVE,
    ANALOG_INPUTS,
    ANALOG_OUTPUTS,
    AUTHORIZED,
    GROUPS,
    LOWER_LIMITS,
    UPPER_LIMITS,
    Cell,
    Table,
    living_modules,
)

# Asking a dead gateway takes two time-outs from the others on its line.
RETRY_DELAYS = (0.5, 1.0, 2.0, 6.0)
# Lost frames can pass for a silent table, so the joined read gets another chance.
SPLIT_TIME = 600.0


class _State(Enum):
    """Whether the mirror has followed the gateway without a gap."""

    IN_STEP = auto()
    RECOVERING = auto()
    """The gateway or the link was lost, so every block has to be read again."""


class Poller:
    """Reads the fast blocks in a cycle, and slips the others in one at a time."""

    def __init__(self, client: Client, intervals: Intervals) -> None:
        """Prepare to poll. Watch cells on `mirror`, `refresh` once, then `run`."""
        self.mirror = Mirror(client.traits, intervals.clear)
        self.on_modules: Listeners[[frozenset[int]]] = Listeners()
        """Gets the living modules when they change, after their values."""
        self.on_health: Listeners[[BusError | None]] = Listeners()
        """Gets None after each good cycle, and the cause after each failed one."""
        self.dimmers: dict[str, Cell] = {}
        """The analog outputs that somebody may change at the wall, by any name."""
        self._client = client
        self._backlog = client.writer.backlog
        self._answers_reads = client.settings.replies is not Replies.NONE
        self._intervals = intervals
        self._slower_intervals = {
            ANALOG_INPUTS: intervals.analog,
            ANALOG_OUTPUTS: intervals.analog,
            UPPER_LIMITS: intervals.slow,
            LOWER_LIMITS: intervals.slow,
            AUTHORIZED: intervals.slow,
        }
        self._now = asyncio.get_running_loop().time
        self._alive: frozenset[int] = frozenset()
        """The living modules, as last read."""
        self._announced: frozenset[int] | None = None
        """The living modules that `on_modules` last got. None before the first."""
        self._state = _State.IN_STEP
        self._failed_rounds = 0
        """How many have failed since it was last in step. It picks the retry delay."""
        self._split_until = 0.0
        """Until when the groups, the patterns and the alive map are read apart."""
        self._wake = asyncio.Event()
        """Cuts the wait for the next round short, after a loss or a new connection."""
        self._pace = Pace(intervals)
        self._pause: asyncio.Timeout | None = None
        """The wait for the next round, while `_pace` may still move its end."""
        self._extra_reads = BackgroundTasks()
        self.mirror.on_unheeded.add(client.writer.note_unheeded)
        client.on_written.add(self._note_write)
        client.on_pulsed.add(lambda cell: self.mirror.end_hold(cell, self._now()))
        if self._answers_reads:
            client.check_life_before_loss()

    async def refresh(self) -> None:
        """Read every block now, or raise a `BusError`."""
        if not self._client.channel.link.connected:
            raise LinkError
        if not self._answers_reads:
            return
        while True:
            plan = self.mirror.plan
            for polled in plan:
                await self._read_until_answered_or_lost(polled)
            if plan[0].words is not None:
                self._announce_modules()
            # Announcing a new module has its cells watched, which makes a new plan.
            if self.mirror.plan is plan:
                return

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
            stack.callback(channel.on_lost.add(self._note_loss))
            stack.callback(channel.link.on_outage.add(self._note_loss))
            stack.callback(channel.link.on_connected.add(self._wake.set))
            stack.callback(self._client.writer.on_queued.add(self._note_queued))
            stack.callback(self._client.writer.on_sent.add(self._note_sent))
            stack.callback(self._extra_reads.cancel_all)
            while True:
                self._wake.clear()
                retry_at = await self._poll_round()
                await self._wait_for_round(retry_at)

    def hurry_authorization(self) -> None:
        """Read the outputs' authorization soon, since a group's has changed."""
        for polled in self.mirror.plan:
            if polled.block.table is AUTHORIZED:
                polled.due = 0.0

    async def _wait_for_round(self, retry_at: float | None) -> None:
        """Wait until a retry or the next round is due, or something wakes us."""
        resume = self._pace.next_round if retry_at is None else retry_at
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout_at(resume) as pause:
                    self._pause = pause if retry_at is None else None
                    await self._wake.wait()
        finally:
            self._pause = None

    async def _poll_round(self) -> float | None:
        """Poll for one round. If it fails, return the time at which to try again."""
        self._pace.begin_round(self._now())
        round_end = self._now() + self._intervals.fast
        if self._now() > self._split_until:
            self.mirror.split_status(split=False)
        try:
            if self._state is _State.RECOVERING or not self._answers_reads:
                await self.refresh()
            else:
                await self._cycle(round_end)
        except BusError as error:
            if isinstance(error, LinkError) and not self._client.channel.link.outage:
                # It may be back in a moment, and then nothing has been missed.
                return round_end
            self._note_loss(error)
            # This loss must not cut its own retry delay short.
            self._wake.clear()
            delay = _retry_delay(self._failed_rounds)
            self._failed_rounds += 1
            return self._now() + delay
        # A loss since the last reply has set the event, and still has to be mended.
        if not self._wake.is_set():
            self._state = _State.IN_STEP
            self._failed_rounds = 0
            self.on_health.notify(None)
        return None

    async def _cycle(self, round_end: float) -> None:
        """Read the fast blocks, then the slower ones that are due."""
        plan = self.mirror.plan
        is_overdue = False
        for polled in self._blocks_of_cycle(plan):
            asked = self._now()
            answered = await self._read(polled, first=is_overdue)
            if not answered:
                continue
            # Commands fill the line, and each further block would wait as long again.
            is_overdue = is_overdue or self._now() - asked > MAX_WAIT
            await self._clear_flags(polled, first=is_overdue)
            new_modules = self._alive.difference(self._announced or ())
            if new_modules:
                # A module is announced only once all its values have been read.
                await self.refresh()
                return
            self._announce_modules()
        self._pace.end_round(self._now())
        await self._read_slower_blocks(plan, round_end)

    def _blocks_of_cycle(self, plan: list[Polled]) -> list[Polled]:
        """Return the fast blocks. Dimmers that are due may take the first's place."""
        fast = [polled for polled in plan if not self._is_slower(polled)]
        others = [polled for polled in fast if polled is not plan[0]]
        dimmers = sorted(filter(self._has_dimmers, plan), key=lambda each: each.due)
        due = [polled for polled in dimmers[:1] if polled.due <= self._now()]
        pace = self._pace
        if (due or others) and pace.leave_out_status(dimmers_are_due=bool(due)):
            first = due
        else:
            first = [polled for polled in fast if polled is plan[0]]
        return [*others, *first] if pace.reads_status_last else [*first, *others]

    def _has_dimmers(self, polled: Polled) -> bool:
        """Tell whether a block speaks for a dimmer."""
        return polled.block.table is ANALOG_OUTPUTS and any(
            map(polled.has, self.dimmers.values())
        )

    async def _read_slower_blocks(self, plan: list[Polled], round_end: float) -> None:
        """Read the most overdue one, and more while the round has time left."""
        for polled in sorted(filter(self._is_slower, plan), key=lambda each: each.due):
            if polled.due > self._now():
                break
            if self._has_dimmers(polled) and self._pace.shares_status_place:
                continue
            await self._read(polled)
            if self._now() >= round_end:
                break

    def _is_slower(self, polled: Polled) -> bool:
        """Tell whether a block is read when it is due, and not in every cycle."""
        return self._interval(polled) != 0

    def _interval(self, polled: Polled) -> float:
        """Return the time between a block's reads, or 0 if it is in every cycle."""
        interval = self._slower_intervals.get(polled.block.table, 0.0)
        if self._has_dimmers(polled):
            interval = self._intervals.dimmer
        if polled.lost:
            return max(interval, _retry_delay(polled.misses - MISSES_UNTIL_LOST))
        return interval

    async def _read_until_answered_or_lost(self, polled: Polled) -> None:
        """Read a block at least once, also if it counts as lost already."""
        while True:
            answered = await self._read(polled)
            if answered or polled.lost:
                return

    async def _read(self, polled: Polled, *, first: bool = False) -> bool:
        """Read a block and tell whether it came. Raise if the gateway is lost."""
        asked = self._now()
        has_alive_map = polled.block.table is ALIVE
        # Silence on a block that is known to be silent says nothing of the gateway.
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
            self._note_alive_map(polled, words)
        if self.mirror.suggests_wall_panel(polled, words):
            self._pace.hurry()
        self._tell_backlog(polled, words, asked)
        self.mirror.note_read(polled, words, asked)
        return True

    def _tell_backlog(self, polled: Polled, words: Sequence[int], asked: float) -> None:
        """Let the writes that wait know what has been read."""
        backlog = self._backlog
        backlog.lag = max(self.mirror.lag or 0.0, SHORTEST_LAG)
        backlog.note_table_read(_switched_table(polled), asked)
        if backlog.waiting:
            values = self.mirror.switched_values(polled, words)
            backlog.note_values(values, asked, self._now())

    def _note_alive_map(self, polled: Polled, words: Sequence[int]) -> None:
        """Take the living modules from the end of the plan's first block."""
        start = polled.block.registers.index(ALIVE.address)
        alive = living_modules(words[start:])
        left_or_returned = alive.symmetric_difference(self._alive)
        self.mirror.forget_presses(left_or_returned)
        self._alive = alive

    async def _split_status(self, polled: Polled, error: BusError) -> None:
        """Read the alive map by itself for a while, or raise if that is no help."""
        read_alone_already = polled.block.registers.start == ALIVE.address
        if read_alone_already or isinstance(error, BusyError):
            raise error
        await self._client.read_block(SIGN_OF_LIFE)
        self._split_until = self._now() + SPLIT_TIME
        self.mirror.split_status(split=True)

    async def _clear_flags(self, polled: Polled, *, first: bool) -> None:
        """Clear the flags that a block has shown as set, and read it again."""
        flags = self.mirror.raised_flags(polled)
        if not flags:
            return
        try:
            await self._client.clear_flags(flags, urgent=False)
        except UNANSWERED:
            if self._client.channel.lost:
                raise
        # A flag that is seen clear at once needs no waiting for its next event.
        await self._read(polled, first=first)

    def _announce_modules(self) -> None:
        """Tell the listeners which modules live, if that has changed."""
        if self._alive != self._announced:
            self._announced = self._alive
            self.on_modules.notify(self._alive)

    def _note_queued(self, claim: Claim) -> None:
        """Start the reads that should come before a new write."""
        self._start_lag_probes([claim])
        self._extra_reads.start("survey", self._survey)

    async def _survey(self) -> None:
        """Read what many writes wait for, so that those which change it go first."""
        while tables := self._backlog.to_survey(self.mirror.last_read):
            # The groups come first in the plan, and are judged by their members.
            for polled in sorted(self.mirror.plan, key=_holds_groups):
                if _switched_table(polled) in tables and not polled.lost:
                    await self._read(polled, first=True)

    def _note_sent(self, claim: Claim) -> None:
        """Leave the line free for the next tap."""
        if claim.is_door:
            return
        spare = any(each.urgency is Urgency.SPARE for each in self._backlog.waiting)
        self._pace.note_write(self._now(), has_spare_writes=spare)
        if claim.urgency is Urgency.SPARE:
            # It has nothing to show, and its hold would hide a change at the wall.
            self.mirror.end_hold(claim.cell, self._now())
        elif claim.cell.table in COLLECTIVE_TABLES:
            # Only a read shows what its members do.
            self._pace.hurry()
        if self._pause is not None and not self._pause.expired():
            self._pause.reschedule(self._pace.next_round)

    def _start_lag_probes(self, claims: Collection[Claim]) -> None:
        """Read what a waiting write may undo, to learn how far reads lag behind."""
        for claim in claims:
            if claim.value is None:
                continue
            for polled in self.mirror.to_probe(claim.cell, claim.value):
                self._extra_reads.start(polled, partial(self._read, polled, first=True))

    def _note_write(self, cell: Cell, value: int) -> None:
        """Show a confirmed write, and plan the reads that it calls for."""
        self.mirror.note_write(cell, value, self._now())
        self._start_lag_probes(self._backlog.waiting)
        if cell.table is GROUPS:
            self.hurry_authorization()

    def _note_loss(self, error: BusError) -> None:
        """Start recovering from the loss of the gateway or of the link."""
        self._state = _State.RECOVERING
        self.mirror.forget()
        self._wake.set()
        self.on_health.notify(error)


def _holds_groups(polled: Polled) -> bool:
    """Tell whether a block speaks for any group, alone or with the alive map."""
    return any(register in polled.cells for register in GROUPS.registers(1))


def _switched_table(polled: Polled) -> Table:
    """Return the table of a block's cells that commands can set."""
    return GROUPS if _holds_groups(polled) else polled.block.table


def _retry_delay(retries: int) -> float:
    """Return the seconds to wait after so many retries. The last delay repeats."""
    return RETRY_DELAYS[min(retries, len(RETRY_DELAYS) - 1)]
