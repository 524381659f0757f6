"""One unconfirmed command for each address, and many addresses at once."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
import math

from ..errors import BusError, LinkError, NoReplyError, OverloadError
from .commands import ADDRESSES, BROADCAST, Code, Command
from .limiter import CommandLimiter, Priority
from .messages import Confirmation, Members, Message
from .transport import Transport

# After this long, the manual counts a command as unanswered.
CONFIRMATION_TIMEOUT = 1.0
MAX_WAITING_TURNS = 1024

type OnConfirmed = Callable[[Confirmation], object]


@dataclass(slots=True)
class _Pending:
    """A command that is sent, and who has yet to answer it."""

    code: Code
    missing: set[int]
    """The addresses that have not answered. `BROADCAST` stands for the unit."""
    on_confirmed: OnConfirmed | None
    ended: asyncio.Future[BusError | None]
    """Done after the last answer or the time-out, or with the error that ended it."""
    answers: dict[int, Confirmation] = field(default_factory=dict)
    members: Members | None = None
    """The unit's answer, if this is a member query."""
    timer: asyncio.TimerHandle | None = None
    sent_at: float = math.inf
    """Infinite while the command still waits in the transport."""
    progress_at: float = 0.0
    """When the last answer came that its own may have to wait for."""


class Dispatcher:
    """Gives out turns, and matches confirmations to commands by address and code.

    A tag's command may wait behind the answers to earlier ones. Say that commands go
    to tags 1, 2 and 3 in that order at 0 s, on Ethernet, where one second is allowed:

    - Tag 2 confirms at 0.6 s. Tag 3's answer may be queued behind that one, so its
      second starts again, and it has until 1.6 s.
    - Tag 1's answer should have come first. It gets no more time, and fails at 1 s.
    """

    def __init__(self, transport: Transport) -> None:
        """Listen to the transport."""
        self._transport = transport
        self._loop = asyncio.get_running_loop()
        self._locks: defaultdict[int, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._pending: dict[int, _Pending] = {}
        """By each address that has yet to answer. A broadcast is under many."""
        self._limiter = CommandLimiter(
            transport.places, lambda: transport.link.counters.round_trip
        )
        self._turn_count = 0
        """How many turns are waited for or held."""
        self._closed = False
        transport.on_message.add(self._receive)
        self._stop_listening = transport.link.on_lost.add(self._fail_all)

    def close(self) -> None:
        """Fail what is unconfirmed, and send nothing more."""
        self._closed = True
        self._stop_listening()
        self._fail_all()

    @asynccontextmanager
    async def turn(
        self, address: int, priority: Callable[[], Priority] = lambda: Priority.AWAITED
    ) -> AsyncIterator[None]:
        """Wait until an address is free, and keep it. A broadcast needs them all."""
        addresses = (BROADCAST, *ADDRESSES) if address == BROADCAST else (address,)
        async with self._limiter.place(priority), self._reserve(addresses):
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
        async with self.turn(address, lambda: Priority.QUERY):
            return await self.exchange(address, query, on_confirmed)

    async def exchange(
        self, address: int, command: Command, on_confirmed: OnConfirmed | None = None
    ) -> Confirmation:
        """Do as `ask`, within a turn.

        `on_confirmed` runs before the next message is looked at, which may be a
        press on what this command has shown.
        """
        frame = command.frame(address)
        pending = await self._send_and_wait(
            frame, command.code, {address}, on_confirmed
        )
        if pending.missing:
            raise NoReplyError
        return pending.answers[address]

    async def broadcast(
        self,
        command: Command,
        members: Collection[int],
        on_confirmed: OnConfirmed | None = None,
    ) -> dict[int, Confirmation]:
        """Send a command to all, within the broadcast turn. Return who confirmed."""
        frame = command.frame(BROADCAST)
        pending = await self._send_and_wait(frame, command.code, members, on_confirmed)
        return pending.answers

    async def ask_unit(self, query: Command) -> Members:
        """Send a member query, and return the first message that answers it."""
        # The query for all is answered by one message for each block, low first.
        code = Code.LOW_MEMBERS if query.code is Code.ALL_MEMBERS else query.code
        async with self._reserve((BROADCAST,)):
            pending = await self._send_and_wait(
                query.frame(BROADCAST), code, {BROADCAST}, None
            )
        if pending.members is None:
            raise NoReplyError
        return pending.members

    @asynccontextmanager
    async def _reserve(self, addresses: tuple[int, ...]) -> AsyncIterator[None]:
        """Hold these addresses for a block, once no command to them is unconfirmed."""
        if self._turn_count >= MAX_WAITING_TURNS:
            raise OverloadError
        self._turn_count += 1
        try:
            async with AsyncExitStack() as stack:
                for address in addresses:
                    await stack.enter_async_context(self._locks[address])
                    # A caller that was cancelled has left its command unconfirmed.
                    if pending := self._pending.get(address):
                        await asyncio.wait([pending.ended])
                yield
        finally:
            self._turn_count -= 1

    async def _send_and_wait(
        self,
        frame: bytes,
        code: Code,
        addresses: Collection[int],
        on_confirmed: OnConfirmed | None,
    ) -> _Pending:
        """Send a frame, and wait for these addresses. A time-out leaves `missing`."""
        link = self._transport.link
        await link.sit_out_hang_up()
        if self._closed or not link.connected:
            raise LinkError
        pending = _Pending(
            code, set(addresses), on_confirmed, self._loop.create_future()
        )
        self._pending.update(dict.fromkeys(addresses, pending))
        try:
            await self._transport.send(frame)
        except BaseException:
            self._end(pending)
            raise
        if not pending.missing:
            self._end(pending)
        pending.sent_at = self._loop.time()
        if not pending.ended.done():
            self._start_timer(pending)
            await asyncio.wait([pending.ended])
        if error := pending.ended.result():
            raise error
        if not pending.missing:
            link.counters.record_round_trip(self._loop.time() - pending.sent_at)
        return pending

    def _receive(self, message: Message) -> None:
        """Give an answer to the command that waits for it, if one does."""
        if not isinstance(message, Confirmation | Members):
            return
        address = BROADCAST if isinstance(message, Members) else message.address
        pending = self._pending.get(address)
        if pending is None or pending.code != message.code:
            return
        del self._pending[address]
        pending.missing.remove(address)
        if isinstance(message, Members):
            pending.members = message
        else:
            pending.answers[address] = message
            if pending.on_confirmed is not None:
                pending.on_confirmed(message)
        self._note_progress(pending)
        if not pending.missing:
            self._end(pending)

    def _note_progress(self, answered: _Pending) -> None:
        """Give more time to the commands whose answers queue behind this one's."""
        now = self._loop.time()
        for pending in self._pending.values():
            if pending.sent_at >= answered.sent_at:
                pending.progress_at = now

    def _start_timer(self, pending: _Pending) -> None:
        """Time a command from when it was sent, or from the last progress."""
        since = max(pending.sent_at, pending.progress_at)
        allowed = CONFIRMATION_TIMEOUT + self._transport.delay
        pending.timer = self._loop.call_at(
            since + allowed, self._time_out, pending, since
        )

    def _time_out(self, pending: _Pending, since: float) -> None:
        """End a command, unless there was progress since its timer was started."""
        if pending.progress_at > since:
            self._start_timer(pending)
            return
        self._transport.link.counters.timeouts += 1
        self._end(pending)

    def _fail_all(self) -> None:
        for pending in list(self._pending.values()):
            self._end(pending, LinkError())

    def _end(self, pending: _Pending, error: BusError | None = None) -> None:
        """Stop waiting for answers to a command, and wake its caller."""
        if pending.ended.done():
            return
        if pending.timer is not None:
            pending.timer.cancel()
        for address in pending.missing:
            del self._pending[address]
        pending.ended.set_result(error)
