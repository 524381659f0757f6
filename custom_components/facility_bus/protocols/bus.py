"""Whose turn it is on a half-duplex link."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from .errors import LinkError, OverloadError
from .exchange import Turn
from .link import Link

MAX_WAITING_JOBS = 4096
# Long enough for two dozen lights in one go, short enough to keep the state true.
MAX_POLL_WAIT = 3.0

type Job[T] = Callable[[Turn], Awaitable[T]]


@dataclass(slots=True)
class _WaitingJob:
    """A job in a queue, and everyone who gets its outcome."""

    job: Job[Any]
    queued_at: float
    callers: list[asyncio.Future[Any]] = field(default_factory=list)
    """Its own caller, after those of the jobs that it replaced."""

    def answer(self, result: object) -> None:
        for caller in self.callers:
            if not caller.done():
                caller.set_result(result)

    def fail(self, error: Exception) -> None:
        for caller in self.callers:
            if not caller.done():
                caller.set_exception(error)


type _Queue = dict[Hashable, _WaitingJob]
"""Jobs, oldest first, by their output. One without an output is under its caller."""


class Bus:
    """Runs one job at a time: commands in order, and polls when none waits.

    A job is never kept for later: losing the link fails all that wait. A job
    whose caller is cancelled is dropped if it waits, and finished if it runs,
    so that no half of a sequence is left on the line.

    Say that these arrive while a job runs: a poll, "relay 1 on", "relay 2 on" and
    "relay 1 off", each command with its relay as `output`. The bus runs "relay 2
    on", "relay 1 off" and then the poll. "Relay 1 on" is never sent, and its caller
    gets the outcome of "relay 1 off". Commands hold a poll back for `MAX_POLL_WAIT`
    at most, and a follow-up goes before both.
    """

    def __init__(self, link: Link, *, echo: bool = False) -> None:
        """Take charge of a link. With `echo`, the adapter repeats what is sent."""
        self.link = link
        self._turn = Turn(link, echo=echo)
        self._loop = asyncio.get_running_loop()
        self._follow_ups: _Queue = {}
        self._commands: _Queue = {}
        self._polls: _Queue = {}
        self._last_poll_at = 0.0
        self._worker: asyncio.Task[None] | None = None
        link.on_lost.add(self._fail_waiting)

    @property
    def command_waits(self) -> bool:
        """Tell whether a command waits, so that a job can cut itself short."""
        return bool(self._commands)

    async def command[T](self, job: Job[T], *, output: Hashable = None) -> T:
        """Run a job ahead of the polls.

        A job for the same `output` that still waits is dropped, and its caller
        gets this job's outcome. One that comes during a short hang-up waits.
        """
        await self.link.sit_out_hang_up()
        return await self._submit(self._commands, job, output)

    async def poll[T](self, job: Job[T]) -> T:
        """Run a job once no command waits."""
        return await self._submit(self._polls, job, None)

    async def follow_up[T](self, job: Job[T]) -> T:
        """Run a job next, because it completes one that has just ended, or is due."""
        return await self._submit(self._follow_ups, job, None)

    async def close(self) -> None:
        """Fail the jobs that wait, and end the one that runs."""
        self._fail_waiting()
        if (worker := self._worker) is not None:
            worker.cancel()
            await asyncio.wait([worker])

    async def _submit[T](self, queue: _Queue, job: Job[T], output: Hashable) -> T:
        """Queue a job in place of any for the same output, and await its outcome."""
        if not self.link.connected:
            raise LinkError
        caller: asyncio.Future[T] = self._loop.create_future()
        key = caller if output is None else output
        # The newer job goes to the back, so that the order of commands holds.
        older = queue.pop(key, None)
        if len(queue) >= MAX_WAITING_JOBS:
            raise OverloadError
        waiting = _WaitingJob(job, self._loop.time())
        if older is not None:
            waiting.callers += [each for each in older.callers if not each.done()]
        waiting.callers.append(caller)
        queue[key] = waiting
        if self._worker is None or self._worker.done():
            self._worker = asyncio.create_task(
                self._run_jobs(), name="facility_bus turns"
            )
        return await caller

    async def _run_jobs(self) -> None:
        """Give each job its turn, and end when none waits."""
        while self._follow_ups or self._commands or self._polls:
            # Choose only once the line is free: a command may come meanwhile.
            await self._turn.begin()
            if (waiting := self._pop_next_job()) is None:
                continue
            try:
                waiting.answer(await waiting.job(self._turn))
            except asyncio.CancelledError:
                waiting.fail(LinkError())
                raise
            except Exception as error:  # noqa: BLE001 - its caller gets it
                waiting.fail(error)
            # Let the caller queue its next command before a poll takes the line.
            await asyncio.sleep(0)

    def _pop_next_job(self) -> _WaitingJob | None:
        """Take the job whose turn it is. None if there is none, or nobody wants it."""
        now = self._loop.time()
        if self._follow_ups:
            queue = self._follow_ups
        elif self._is_poll_due(now):
            queue = self._polls
            self._last_poll_at = now
        elif self._commands:
            queue = self._commands
        else:
            return None
        waiting = queue.pop(next(iter(queue)))
        return None if all(caller.done() for caller in waiting.callers) else waiting

    def _is_poll_due(self, now: float) -> bool:
        """Tell whether a poll waits, and no command may go ahead of it any more."""
        if not self._polls:
            return False
        if not self._commands:
            return True
        oldest = next(iter(self._polls.values()))
        return now - max(oldest.queued_at, self._last_poll_at) > MAX_POLL_WAIT

    def _fail_waiting(self) -> None:
        for queue in (self._follow_ups, self._commands, self._polls):
            for waiting in queue.values():
                waiting.fail(LinkError())
            queue.clear()
