"""Commands and questions on a stream that acknowledges nothing.

A good command gets no answer, and a bad one gets its refusal later. So a command
counts once a status request behind it has proved that the controller was listening,
and a moment has passed without a refusal.
"""

import asyncio
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from ..errors import BusError, GarbledReplyError, LinkError, NoReplyError, OverloadError
from ..link import Link
from ..listeners import Listeners
from ..segments import TagAbsentError
from .commands import STATUS_REQUEST
from .errors import DroppedError, IllegalCommandError, KeyHeldError
from .frames import TAG_PORT, Block, Splitter, Sub
from .messages import Message, Notice, Status, decode
from .outbox import Outbox

REFUSAL_TIME = 0.05
STATUS_TIMEOUT = 2.0
STATUS_TRIES = 3
# Counted from the last answer of any tag, since they answer one after another.
ANSWER_TIMEOUT = 1.0
RETRY_DELAYS = (0.05, 0.1, 0.2, 0.4, 0.8)
MAX_WAITING_COMMANDS = 1024

_REFUSALS: dict[Message, type[BusError]] = {
    Notice.TIMEOUT: TagAbsentError,
    Notice.ILLEGAL_COMMAND: IllegalCommandError,
    Notice.KEY_HELD: KeyHeldError,
    Notice.BUSY: DroppedError,
}

type _Node = tuple[int, int | None]
# A failure is a result too, since its waiter may be gone when it comes.
type _Outcome = asyncio.Future[Message | BusError]


class _Outcomes(NamedTuple):
    taken: asyncio.Future[Status | BusError]
    """The controller has worked through the blocks."""
    answer: _Outcome


def _always() -> bool:
    return True


class Channel:
    """The controller's stream, as blocks out and messages in."""

    def __init__(self, link: Link) -> None:
        """Listen to a link."""
        self.link = link
        self.on_message: Listeners[[Block, Message, bool]] = Listeners()
        """Gets each message, and whether a command or question awaited it."""
        self.derailed = False
        """The last connection was dropped only to find the start of a block."""
        self._loop = asyncio.get_running_loop()
        self._splitter = Splitter()
        self._waiting: dict[_Node, dict[_Outcome, type | None]] = {}
        self._turns: defaultdict[int | None, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._commands: Counter[int | None] = Counter()
        """Those that wait or run, by node."""
        self._answers = 0
        self._statuses = 0
        self._status: _Outcome | None = None
        self._outbox = Outbox(link, self._ask_status)
        self._removers = [link.on_data.add(self._receive), link.on_lost.add(self._lose)]

    def close(self) -> None:
        """Stop listening, and fail whatever waits."""
        for remove in self._removers:
            remove()
        self._lose()

    def send(self, *blocks: Block) -> None:
        """Write blocks, and wait for nothing."""
        for block in blocks:
            self.link.write(bytes(block))

    async def status(self) -> Status:
        """Ask which tags are there. Lasting silence drops the connection."""
        outcome = await self._outbox.post(tuple, _always)
        if isinstance(outcome, BusError):
            raise outcome
        return outcome

    async def ask[M](
        self, question: Block, kind: type[M], *, background: bool = False
    ) -> M | None:
        """Return the answer, or None from a device that does not know the question."""
        for delay in RETRY_DELAYS:
            answer = await self._ask_once(question, kind, background=background)
            if isinstance(answer, kind):
                return answer
            if answer is None or isinstance(answer, IllegalCommandError):
                return None
            if not isinstance(answer, DroppedError):
                break
            await asyncio.sleep(delay)
        raise _error(answer)

    async def command(self, *blocks: Block) -> None:
        """Send blocks to one device, or raise its refusal."""
        if blocks:
            await self.command_latest(blocks[0].node, lambda: blocks)

    async def command_latest(
        self,
        node: int | None,
        make: Callable[[], Sequence[Block]],
        is_awaited: Callable[[], bool] = _always,
    ) -> None:
        """Do the same with blocks that are made in their turn, and anew for each try.

        While nobody awaits them, they leave the way to those that somebody does.
        """

        def is_urgent() -> bool:
            return is_awaited() or self._commands[node] > 1

        if self._commands.total() >= MAX_WAITING_COMMANDS:
            raise OverloadError
        self._commands[node] += 1
        try:
            async with self.turn(node):
                for delay in RETRY_DELAYS:
                    try:
                        return await self._deliver(make, is_urgent)
                    except DroppedError:
                        await asyncio.sleep(delay)
                return await self._deliver(make, is_urgent)
        finally:
            self._commands[node] -= 1

    def turn(self, node: int | None) -> asyncio.Lock:
        """Return what a device's commands take in turn, as refusals name no command."""
        return self._turns[node]

    async def _ask_status(self, extra_time: float) -> Status:
        """Send the status request, up to three times, and wait for its answer."""
        bad_frames, statuses = self.link.counters.bad_frames, self._statuses
        for tries in range(1, STATUS_TRIES + 1):
            self.send(STATUS_REQUEST)
            started = self._loop.time()
            outcome = self._status = self._status or self._loop.create_future()
            await asyncio.wait([outcome], timeout=STATUS_TIMEOUT + extra_time)
            if outcome.done():
                if not isinstance(status := outcome.result(), Status):
                    raise _error(status)
                self.link.counters.record_round_trip(self._loop.time() - started)
                self.derailed = False
                await self._let_statuses_pass(statuses + tries)
                return status
            self.link.counters.timeouts += 1
            if self._splitter.mid_block:
                self._derail()
                raise GarbledReplyError
            extra_time = 0.0
        garbled = self.link.counters.bad_frames > bad_frames
        error = GarbledReplyError() if garbled else NoReplyError()
        self._outbox.fail_waiting(error)
        self.link.drop("the controller is silent")
        raise error

    async def _let_statuses_pass(self, expected: int) -> None:
        """Wait for the answers to repeated requests, lest they confirm later blocks."""
        while self._statuses < expected and self.link.connected:
            outcome = self._status = self._status or self._loop.create_future()
            await asyncio.wait([outcome], timeout=STATUS_TIMEOUT)
            if not outcome.done():
                return

    async def _ask_once(
        self, question: Block, kind: type, *, background: bool
    ) -> Message | BusError | None:
        """Return the answer, the refusal, or None for silence."""
        with ExitStack() as listening:
            outcomes = self._post(
                listening, lambda: [question], kind, lambda: not background
            )
            if isinstance(error := await outcomes.taken, BusError):
                return error
            answers = None
            while not outcomes.answer.done() and answers != self._answers:
                answers = self._answers
                await asyncio.wait([outcomes.answer], timeout=ANSWER_TIMEOUT)
        return outcomes.answer.result() if outcomes.answer.done() else None

    async def _deliver(
        self, make: Callable[[], Sequence[Block]], is_urgent: Callable[[], bool]
    ) -> None:
        """Send blocks once, and raise their refusal."""
        with ExitStack() as listening:
            outcomes = self._post(listening, make, None, is_urgent)
            if isinstance(error := await outcomes.taken, BusError):
                raise error
            await asyncio.wait([outcomes.answer], timeout=REFUSAL_TIME)
        if outcomes.answer.done():
            raise _error(outcomes.answer.result())

    def _post(
        self,
        listening: ExitStack,
        make: Callable[[], Sequence[Block]],
        kind: type | None,
        is_urgent: Callable[[], bool],
    ) -> _Outcomes:
        """Queue blocks, and from when they leave listen for a refusal or a `kind`."""
        answer: _Outcome = self._loop.create_future()

        def make_and_listen() -> Sequence[Block]:
            if blocks := make():
                listening.enter_context(self._expect(blocks[0], kind, answer))
            return blocks

        return _Outcomes(self._outbox.post(make_and_listen, is_urgent), answer)

    @contextmanager
    def _expect(
        self, block: Block, kind: type | None, outcome: _Outcome
    ) -> Iterator[None]:
        node = (block.port, block.node)
        waiting = self._waiting.setdefault(node, {})
        waiting[outcome] = kind
        try:
            yield
        finally:
            del waiting[outcome]
            if not waiting:
                del self._waiting[node]

    def _receive(self, data: bytes) -> None:
        blocks = self._splitter.feed(data)
        derailed = self._splitter.derailed
        # A status that was cut short ends in the start of the next block.
        if derailed and blocks and blocks[-1].sub == Sub.STATUS:
            blocks.pop()
        for block in blocks:
            if (message := decode(block)) is None:
                self.link.counters.bad_frames += 1
            else:
                self.on_message.notify(block, message, self._settle(block, message))
        if derailed:
            self._derail()

    def _settle(self, block: Block, message: Message) -> bool:
        if isinstance(message, Status):
            self._statuses += 1
            outcome, self._status = self._status, None
            if outcome is not None:
                outcome.set_result(message)
            return outcome is not None
        refusal = _REFUSALS.get(message)
        if message is Notice.TIMEOUT and block.port == TAG_PORT:
            self.link.counters.timeouts += 1
        awaited = False
        for outcome, kind in self._waiting.get((block.port, block.node), {}).items():
            if refusal or type(message) is kind:
                awaited = True
                if not outcome.done():
                    self._answers += block.sub in (Sub.DETAILS, Sub.NAME)
                    outcome.set_result(
                        refusal(address=block.node) if refusal else message
                    )
        return awaited

    def _derail(self) -> None:
        self.link.counters.bad_frames += 1
        self.derailed = True
        self._fail_all(GarbledReplyError())
        self.link.drop("the start of a block is lost")

    def _lose(self) -> None:
        self._splitter = Splitter()
        self._fail_all(LinkError())

    def _fail_all(self, error: BusError) -> None:
        self._outbox.fail_waiting(error)
        status, self._status = self._status, None
        for outcomes in ([status], *self._waiting.values()):
            for outcome in outcomes:
                if outcome is not None and not outcome.done():
                    outcome.set_result(error)


def _error(outcome: Message | BusError | None) -> BusError:
    assert isinstance(outcome, BusError)
    return outcome
