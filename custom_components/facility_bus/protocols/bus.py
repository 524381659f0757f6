"""Whose turn it is on a half-duplex link."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from .errors import LinkError, OverloadError
from .exchange import Turn
from .link import Link
from .turn_order import Ticket, TurnOrder
from .urgency import Precedence, Urgency

MAX_WAITING_JOBS = 4096

type Job[T] = Callable[[Turn], Awaitable[T]]


class PostponedError(Exception):
    """A job raises this to get another turn, at its precedence's `not_before`."""


@dataclass(slots=True)
class _WaitingJob:
    """A job in the queue, and everyone who gets its outcome."""

    job: Job[Any]
    key: Hashable
    """Its output, or its caller if it has none."""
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


class Bus:
    """Runs one job at a time: the most urgent, as `TurnOrder` decides.

    A job is never kept for later: losing the link fails all that wait. A job
    whose caller is cancelled is dropped if it waits, and finished if it runs,
    so that no half of a sequence is left on the line.

    Say that these arrive while a job runs: a poll, "relay 1 on", "relay 2 on" and
    "relay 1 off", each command with its relay as `output`. The bus runs "relay 2
    on", "relay 1 off" and then the poll. "Relay 1 on" is never sent, and its caller
    gets the outcome of "relay 1 off".
    """

    def __init__(self, link: Link, *, echo: bool = False) -> None:
        """Take charge of a link. With `echo`, the adapter repeats what is sent."""
        self.link = link
        self._turn = Turn(link, echo=echo)
        self._loop = asyncio.get_running_loop()
        self._order = TurnOrder()
        self._waiting: dict[Ticket, _WaitingJob] = {}
        """Oldest first."""
        self._tickets: dict[Hashable, Ticket] = {}
        """Those of the jobs that wait, by their keys."""
        self._worker: asyncio.Task[None] | None = None
        self._hold_timer: asyncio.TimerHandle | None = None
        """Starts the worker when a job that is held back may go."""
        link.on_lost.add(self._fail_waiting)

    @property
    def command_waits(self) -> bool:
        """Tell whether a command waits, so that a job can cut itself short."""
        now = self._loop.time()
        return any(
            ticket.precedence.urgency in (Urgency.URGENT, Urgency.NORMAL)
            and ticket.precedence.not_before <= now
            for ticket in self._waiting
        )

    async def command[T](
        self,
        job: Job[T],
        *,
        output: Hashable = None,
        precedence: Precedence | None = None,
    ) -> T:
        """Run a job ahead of the polls, and ahead of other commands if `urgently`.

        A job for the same `output` that still waits is dropped, and its caller
        gets this job's outcome. One that comes during a short hang-up waits.
        """
        await self.link.sit_out_hang_up()
        return await self._submit(job, precedence or Precedence(), output)

    async def poll[T](self, job: Job[T]) -> T:
        """Run a job once no command waits."""
        return await self._submit(job, Precedence(urgency=Urgency.POLL))

    async def follow_up[T](self, job: Job[T]) -> T:
        """Run a job next, because it completes one that has just ended, or is due."""
        return await self._submit(job, Precedence(urgency=Urgency.FOLLOW_UP))

    async def close(self) -> None:
        """Fail the jobs that wait, and end the one that runs."""
        self._fail_waiting()
        if (worker := self._worker) is not None:
            worker.cancel()
            await asyncio.wait([worker])

    async def _submit[T](
        self, job: Job[T], precedence: Precedence, output: Hashable = None
    ) -> T:
        """Queue a job in place of any for the same output, and await its outcome."""
        if not self.link.connected:
            raise LinkError
        caller: asyncio.Future[T] = self._loop.create_future()
        waiting = _WaitingJob(job, caller if output is None else output)
        ticket = self._order.issue(precedence, self._loop.time())
        if older := self._tickets.get(waiting.key):
            # The newer job goes to the back, so that the order of commands holds.
            callers = self._take(older).callers
            waiting.callers += [each for each in callers if not each.done()]
        elif ticket.is_command and len(self._waiting) >= MAX_WAITING_JOBS:
            raise OverloadError
        waiting.callers.append(caller)
        self._waiting[ticket] = waiting
        self._tickets[waiting.key] = ticket
        self._start_worker()
        return await caller

    def _start_worker(self) -> None:
        """Have the jobs run, unless that is under way."""
        if self._worker is None or self._worker.done():
            self._worker = asyncio.create_task(
                self._run_jobs(), name="facility_bus turns"
            )

    async def _run_jobs(self) -> None:
        """Give each job its turn, and end when none waits or all are held back."""
        self._cancel_hold_timer()
        while self._waiting:
            # Choose only once the line is free: a command may come meanwhile.
            await self._turn.begin()
            now = self._loop.time()
            ticket = self._order.choose(self._waiting, now)
            if ticket is None:
                self._start_hold_timer(now)
                return
            waiting = self._take(ticket)
            if all(caller.done() for caller in waiting.callers):
                continue
            try:
                waiting.answer(await waiting.job(self._turn))
            except asyncio.CancelledError:
                waiting.fail(LinkError())
                raise
            except PostponedError:
                self._put_back(ticket, waiting)
            except Exception as error:  # noqa: BLE001 - its caller gets it
                waiting.fail(error)
            self._order.note_turn_ended(ticket, self._loop.time())
            # Let the caller queue its next command before a poll takes the line.
            await asyncio.sleep(0)

    def _take(self, ticket: Ticket) -> _WaitingJob:
        """Take a job out of the queue."""
        waiting = self._waiting.pop(ticket)
        del self._tickets[waiting.key]
        return waiting

    def _put_back(self, ticket: Ticket, waiting: _WaitingJob) -> None:
        """Return a job to the front of the queue, unless a newer one replaces it."""
        if newer := self._tickets.get(waiting.key):
            self._waiting[newer].callers[:0] = waiting.callers
        else:
            self._waiting = {ticket: waiting, **self._waiting}
            self._tickets[waiting.key] = ticket

    def _start_hold_timer(self, now: float) -> None:
        """Come back when the first of the jobs that are held back may go."""
        times = (ticket.precedence.not_before for ticket in self._waiting)
        if ends := [time for time in times if time > now]:
            self._hold_timer = self._loop.call_at(min(ends), self._start_worker)

    def _cancel_hold_timer(self) -> None:
        if self._hold_timer is not None:
            self._hold_timer.cancel()

    def _fail_waiting(self) -> None:
        self._cancel_hold_timer()
        for ticket in list(self._waiting):
            self._take(ticket).fail(LinkError())
