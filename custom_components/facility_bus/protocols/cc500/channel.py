"""Carries one gateway's requests over a bus, and knows whether it answers."""

import asyncio
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Any

from ..bus import Bus, Job
from ..errors import BusError, GarbledReplyError, NoReplyError
from ..exchange import Request, Turn
from ..listeners import Listeners
from ..modbus import Framing, ModbusRefusalError
from ..presence import MISSES_UNTIL_LOST, Presence
from ..urgency import Precedence
from .errors import GatewayLostError, UnconfirmedError

# A converter to Modbus TCP turns the gateway's silence into an exception reply.
UNANSWERED = (NoReplyError, ModbusRefusalError)


class Replies(StrEnum):
    """What the gateway answers. The manual's no-reply mode may be READS or NONE."""

    ALL = "all"
    READS = "reads"
    NONE = "none"


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """How to talk to one gateway. Times are in seconds."""

    unit_id: int = 1
    framing: Framing = Framing.RTU
    replies: Replies = Replies.ALL
    timeout: float = 0.3
    pause: float = 0.0


class Channel:
    """Sends each request in a turn of its own, so that none holds up a command."""

    def __init__(self, bus: Bus, settings: Settings) -> None:
        """Bind to a bus, which other gateways may share."""
        self.link = bus.link
        self.on_lost: Listeners[[BusError]] = Listeners()
        self.sign_of_life: Callable[[], Request[Any]] | None = None
        """Builds a read that is always answered, to tell a loss from a gap."""
        self._bus = bus
        self._settings = settings
        self._presence = Presence()
        self._losses = 0
        """How often it has been lost. A write that has waited through a loss fails."""
        self._spare_turn = asyncio.Lock()

    @property
    def lost(self) -> bool:
        """Tell whether the gateway has missed too many requests in a row."""
        return self._presence.lost

    @property
    def command_waits(self) -> bool:
        """Tell whether a command waits for the line, for any gateway on it."""
        return self._bus.command_waits

    async def read[T](
        self,
        request: Request[T],
        *,
        urgent: bool = False,
        precedence: Precedence | None = None,
        first: bool = False,
    ) -> T:
        """Ask once: as a poll, as `urgent` as a command, or `first` of all."""
        job = partial(self._ask, request=request)
        if first:
            return await self._bus.follow_up(job)
        if urgent:
            return await self._bus.command(job, precedence=precedence)
        return await self._bus.poll(job)

    async def write(
        self,
        request: Request[bool],
        done: Callable[[], object] = lambda: None,
        *,
        output: Hashable = None,
        precedence: Precedence | None = None,
        repeatable: bool = False,
        urgent: bool = True,
    ) -> None:
        """Send a write, and call `done` before the line is used again.

        `output` is as in `take_turn`.
        One that is `repeatable` is sent a second time if it is unanswered.
        One that is not `urgent` belongs to a poll, and directly follows its read.
        """

        async def send(turn: Turn) -> None:
            await self._send_write(turn, request, repeatable=repeatable)
            done()

        if urgent:
            await self.take_turn(send, precedence=precedence, output=output)
        else:
            await self._bus.follow_up(self._unless_lost(send))

    async def take_turn(
        self,
        job: Job[None],
        *,
        precedence: Precedence | None = None,
        output: Hashable = None,
    ) -> None:
        """Run a command whose requests nothing may come between.

        A newer one for the same `output` takes the place of this one while it waits.
        """
        key = None if output is None else (self._settings.unit_id, output)
        await self._bus.command(
            self._unless_lost(job), output=key, precedence=precedence
        )

    async def take_spare_turn(self, job: Job[None]) -> None:
        """Run such a job among the polls. It should end early if `command_waits`."""
        # One at a time and in order, so that a poll never waits for more than one.
        async with self._spare_turn:
            await self._bus.poll(self._unless_lost(job))

    async def read_in_turn[T](self, turn: Turn, request: Request[T]) -> T:
        """Ask once, in a turn that the caller has taken."""
        return await self._ask(turn, request)

    async def write_in_turn(
        self, turn: Turn, request: Request[bool], *, repeatable: bool
    ) -> None:
        """Send a write, in a turn that the caller has taken."""
        await self._send_write(turn, request, repeatable=repeatable)

    def _unless_lost(self, job: Job[None]) -> Job[None]:
        """Refuse a job if the gateway is lost, now or while the job waits."""
        if self.lost:
            raise GatewayLostError
        losses_when_queued = self._losses

        async def guarded(turn: Turn) -> None:
            if self._losses != losses_when_queued:
                raise GatewayLostError
            await job(turn)

        return guarded

    async def _send_write(
        self, turn: Turn, request: Request[bool], *, repeatable: bool
    ) -> None:
        """Send a write, and wait for its confirmation if the gateway gives any."""
        if self._settings.replies is not Replies.ALL:
            # No reply says when the gateway is ready again, so wait a whole time-out.
            await turn.tell(request.frame, pause=request.pause, rest=request.timeout)
            return
        try:
            await self._ask(turn, request)
        except NoReplyError:
            if not repeatable or self.lost:
                raise
            # In the same turn, so that it cannot overtake a newer value.
            await self._repeat_write(turn, request)

    async def _repeat_write(self, turn: Turn, request: Request[bool]) -> None:
        """Send a write again, and tell a gateway that ignores it from a dead one."""
        try:
            await self._ask(turn, request)
        except NoReplyError as error:
            # Only an answer to the sign of life can have reset the count.
            showed_life = self._presence.misses == 0
            if showed_life and not isinstance(error, GarbledReplyError):
                raise UnconfirmedError from error
            raise

    async def _ask[T](self, turn: Turn, request: Request[T]) -> T:
        """Ask, and never let silence on one address alone count as a lost gateway."""
        try:
            return await self._ask_and_count(turn, request)
        except UNANSWERED:
            last_chance = self._presence.misses == MISSES_UNTIL_LOST - 1
            if last_chance and self.sign_of_life and not request.probing:
                with suppress(*UNANSWERED):
                    await self._ask_and_count(turn, self.sign_of_life())
            raise

    async def _ask_and_count[T](self, turn: Turn, request: Request[T]) -> T:
        """Ask once, and count the answer or the miss towards a loss."""
        try:
            reply = await turn.ask(request)
        except UNANSWERED as error:
            if not request.probing and not self.lost:
                self._presence.missed()
                if self._presence.lost:
                    self._losses += 1
                    self.on_lost.notify(error)
            raise
        self._presence.answered()
        return reply
