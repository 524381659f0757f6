"""One command in flight for each address, and many addresses at once."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
import math

from ..errors import BusError, LinkError, NoReplyError, OverloadError
from .commands import ADDRESSES, BROADCAST, Code, Command
from .gate import Gate, Rank
from .messages import Confirmation, Members, Message
from .transport import Transport

# After this long, the manual counts a command as unanswered.
CONFIRMATION_TIMEOUT = 1.0
MAX_WAITING_TURNS = 1024

type OnConfirmed = Callable[[Confirmation], object]


@dataclass(slots=True)
class _Flight:
    """A command that is sent, and who has yet to answer it."""

    code: Code
    missing: set[int]
    on_confirmed: OnConfirmed | None
    ended: asyncio.Future[BusError | None]
    answers: dict[int, Confirmation] = field(default_factory=dict)
    members: Members | None = None
    timer: asyncio.TimerHandle | None = None
    sent: float = math.inf
    progress: float = 0.0
    """When the last answer came that its own may have to wait for."""


class Dispatcher:
    """Gives out turns, and matches confirmations to commands by address and code."""

    def __init__(self, transport: Transport) -> None:
        """Listen to the transport."""
        self._transport = transport
        self._loop = asyncio.get_running_loop()
        self._locks: defaultdict[int, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._flights: dict[int, _Flight] = {}
        self._gate = Gate(transport.places, lambda: transport.link.counters.round_trip)
        self._waiting = 0
        self._closed = False
        transport.on_message.add(self._receive)
        self._stop_listening = transport.link.on_lost.add(self._fail_all)

    def close(self) -> None:
        """Fail what is in flight, and send nothing more."""
        self._closed = True
        self._stop_listening()
        self._fail_all()

    @asynccontextmanager
    async def turn(
        self, address: int, rank: Callable[[], Rank] = lambda: Rank.AWAITED
    ) -> AsyncIterator[None]:
        """Wait until an address is free, and keep it. A broadcast needs them all."""
        lanes = (BROADCAST, *ADDRESSES) if address == BROADCAST else (address,)
        async with self._gate.place(rank), self._lanes(lanes):
            yield

    async def ask(
        self, address: int, command: Command, on_confirmed: OnConfirmed | None = None
    ) -> Confirmation:
        """Send a command to one tag in its turn, and return the confirmation."""
        async with self.turn(address):
            return await self.exchange(address, command, on_confirmed)

    async def ask_in_background(
        self, address: int, query: Command, on_confirmed: OnConfirmed | None = None
    ) -> Confirmation:
        """Do as `ask`, behind everything that somebody is to see."""
        async with self.turn(address, lambda: Rank.QUERY):
            return await self.exchange(address, query, on_confirmed)

    async def exchange(
        self, address: int, command: Command, on_confirmed: OnConfirmed | None = None
    ) -> Confirmation:
        """Do as `ask`, within a turn.

        `on_confirmed` runs before the next message is looked at, which may be a
        press on what this command has shown.
        """
        frame = command.frame(address)
        flight = await self._fly(frame, command.code, {address}, on_confirmed)
        if flight.missing:
            raise NoReplyError
        return flight.answers[address]

    async def broadcast(
        self,
        command: Command,
        members: Collection[int],
        on_confirmed: OnConfirmed | None = None,
    ) -> dict[int, Confirmation]:
        """Send a command to all, within the broadcast turn. Return who confirmed."""
        frame = command.frame(BROADCAST)
        return (await self._fly(frame, command.code, members, on_confirmed)).answers

    async def ask_unit(self, query: Command) -> Members:
        """Send a member query, and return the first message that answers it."""
        code = Code.LOW_MEMBERS if query.code is Code.ALL_MEMBERS else query.code
        async with self._lanes((BROADCAST,)):
            flight = await self._fly(query.frame(BROADCAST), code, {BROADCAST}, None)
        if flight.members is None:
            raise NoReplyError
        return flight.members

    @asynccontextmanager
    async def _lanes(self, lanes: tuple[int, ...]) -> AsyncIterator[None]:
        if self._waiting >= MAX_WAITING_TURNS:
            raise OverloadError
        self._waiting += 1
        try:
            async with AsyncExitStack() as stack:
                for lane in lanes:
                    await stack.enter_async_context(self._locks[lane])
                    # A caller that was cancelled has left its command in flight.
                    if flight := self._flights.get(lane):
                        await asyncio.wait([flight.ended])
                yield
        finally:
            self._waiting -= 1

    async def _fly(
        self,
        frame: bytes,
        code: Code,
        addresses: Collection[int],
        on_confirmed: OnConfirmed | None,
    ) -> _Flight:
        link = self._transport.link
        await link.sit_out_hang_up()
        if self._closed or not link.connected:
            raise LinkError
        flight = _Flight(code, set(addresses), on_confirmed, self._loop.create_future())
        self._flights.update(dict.fromkeys(addresses, flight))
        try:
            await self._transport.send(frame)
        except BaseException:
            self._end(flight)
            raise
        if not flight.missing:
            self._end(flight)
        flight.sent = self._loop.time()
        if not flight.ended.done():
            self._wind_timer(flight)
            await asyncio.wait([flight.ended])
        if error := flight.ended.result():
            raise error
        if not flight.missing:
            link.counters.record_round_trip(self._loop.time() - flight.sent)
        return flight

    def _receive(self, message: Message) -> None:
        if not isinstance(message, Confirmation | Members):
            return
        address = BROADCAST if isinstance(message, Members) else message.address
        flight = self._flights.get(address)
        if flight is None or flight.code != message.code:
            return
        del self._flights[address]
        flight.missing.remove(address)
        if isinstance(message, Members):
            flight.members = message
        else:
            flight.answers[address] = message
            if flight.on_confirmed is not None:
                flight.on_confirmed(message)
        self._note_progress(flight)
        if not flight.missing:
            self._end(flight)

    def _note_progress(self, answered: _Flight) -> None:
        """Give more time to the commands whose answers queue behind this one's."""
        now = self._loop.time()
        for flight in self._flights.values():
            if flight.sent >= answered.sent:
                flight.progress = now

    def _wind_timer(self, flight: _Flight) -> None:
        since = max(flight.sent, flight.progress)
        allowed = CONFIRMATION_TIMEOUT + self._transport.delay
        flight.timer = self._loop.call_at(
            since + allowed, self._time_out, flight, since
        )

    def _time_out(self, flight: _Flight, since: float) -> None:
        if flight.progress > since:
            self._wind_timer(flight)
            return
        self._transport.link.counters.timeouts += 1
        self._end(flight)

    def _fail_all(self) -> None:
        for flight in list(self._flights.values()):
            self._end(flight, LinkError())

    def _end(self, flight: _Flight, error: BusError | None = None) -> None:
        if flight.ended.done():
            return
        if flight.timer is not None:
            flight.timer.cancel()
        for address in flight.missing:
            del self._flights[address]
        flight.ended.set_result(error)
