"""Commands and questions on a stream that acknowledges nothing.

A good command gets no answer, and a bad one gets its refusal later. So a command
counts once a status request behind it has proved that the controller was listening,
and a moment has passed without a refusal. Take a command for tag 5, whose key is down:

1. It waits for tag 5's turn, since a refusal names the tag but not the command.
2. The outbox sends it, and a status request behind it.
3. The tag refuses with `KEY_HELD`, and the controller answers the status request.
4. After the first of `RETRY_DELAYS` it is sent again. The key is up by now.
5. The status comes, `REFUSAL_TIME` passes in silence, and the command returns.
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
from .outbox import Outbox, Priority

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

type _Device = tuple[int, int | None]
"""A port of the controller, and a node on it."""
# A failure is a result too, since its waiter may be gone when it comes.
type _Outcome = asyncio.Future[Message | BusError]


class _Posted(NamedTuple):
    """What can be awaited of blocks in the outbox."""

    taken: asyncio.Future[Status | BusError]
    """The controller has worked through the blocks."""
    answer: _Outcome
    """The device's answer or refusal, which may never come."""


def _awaited() -> Priority:
    return Priority.AWAITED


def _in_background() -> Priority:
    return Priority.BACKGROUND


def _no_blocks() -> Sequence[Block]:
    return ()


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
        self._waiting: dict[_Device, dict[_Outcome, type | None]] = {}
        """Who awaits each device, and which kind of answer. None is for a command."""
        self._turns: defaultdict[int | None, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._command_counts: Counter[int | None] = Counter()
        """Those that wait or run, by node."""
        self._identity_answers = 0
        """How many details and names have come. While it rises, tags still answer."""
        self._statuses_heard = 0
        self._next_status: _Outcome | None = None
        self._outbox = Outbox(link, self._ask_status)
        self._removers = [
            link.on_data.add(self._receive),
            link.on_lost.add(self._on_link_lost),
        ]

    def close(self) -> None:
        """Stop listening, and fail whatever waits."""
        for remove in self._removers:
            remove()
        self._on_link_lost()

    def send(self, *blocks: Block) -> None:
        """Write blocks, and wait for nothing."""
        for block in blocks:
            self.link.write(bytes(block))

    async def status(self) -> Status:
        """Ask which tags are there. Lasting silence drops the connection."""
        outcome = await self._outbox.post(_no_blocks, _awaited)
        if isinstance(outcome, BusError):
            raise outcome
        return outcome

    async def ask[M](
        self,
        question: Block,
        kind: type[M],
        *,
        background: bool = False,
        priority: Callable[[], Priority] = _awaited,
    ) -> M | None:
        """Return the answer, or None from a device that does not know the question."""
        if background:
            priority = _in_background
        for delay in RETRY_DELAYS:
            answer = await self._ask_once(question, kind, priority)
            if isinstance(answer, kind):
                return answer
            if answer is None or isinstance(answer, IllegalCommandError):
                return None
            if not isinstance(answer, DroppedError):
                break
            await asyncio.sleep(delay)
        raise _as_error(answer)

    async def command(
        self, *blocks: Block, priority: Priority = Priority.AWAITED
    ) -> None:
        """Send blocks to one device, or raise its refusal."""
        if blocks:
            await self.command_latest(blocks[0].node, lambda: blocks, lambda: priority)

    async def command_latest(
        self,
        node: int | None,
        make: Callable[[], Sequence[Block]],
        own_priority: Callable[[], Priority] = _awaited,
    ) -> None:
        """Send blocks that are made in their turn, and anew for each try.

        They do not stay in the background while they hold up another command.
        """

        def priority() -> Priority:
            if self._command_counts[node] > 1:
                return min(own_priority(), Priority.AWAITED)
            return own_priority()

        if self._command_counts.total() >= MAX_WAITING_COMMANDS:
            raise OverloadError
        self._command_counts[node] += 1
        try:
            async with self.turn(node):
                for delay in RETRY_DELAYS:
                    try:
                        return await self._command_once(make, priority)
                    except DroppedError:
                        await asyncio.sleep(delay)
                return await self._command_once(make, priority)
        finally:
            self._command_counts[node] -= 1

    def has_command(self, node: int) -> bool:
        """Tell whether a command for a device waits or runs."""
        return self._command_counts[node] > 0

    def turn(self, node: int | None) -> asyncio.Lock:
        """Return the lock for one command at a time, as a refusal names no command."""
        return self._turns[node]

    async def _ask_status(self, extra_time: float) -> Status:
        """Send the status request, up to three times, and wait for its answer."""
        bad_frames_before = self.link.counters.bad_frames
        statuses_before = self._statuses_heard
        for tries in range(1, STATUS_TRIES + 1):
            self.send(STATUS_REQUEST)
            started = self._loop.time()
            outcome = self._expect_status()
            await asyncio.wait([outcome], timeout=STATUS_TIMEOUT + extra_time)
            if outcome.done():
                status = outcome.result()
                if not isinstance(status, Status):
                    raise _as_error(status)
                self.link.counters.record_round_trip(self._loop.time() - started)
                self.derailed = False
                await self._wait_for_late_statuses(statuses_before + tries)
                return status
            self.link.counters.timeouts += 1
            if self._splitter.mid_block:
                # A wrong length is swallowing all that follows it.
                self._drop_to_realign()
                raise GarbledReplyError
            extra_time = 0.0
        garbled = self.link.counters.bad_frames > bad_frames_before
        error = GarbledReplyError() if garbled else NoReplyError()
        self._outbox.fail_waiting(error)
        self.link.drop("the controller is silent")
        raise error

    def _expect_status(self) -> _Outcome:
        """Return the future that the next status resolves."""
        if self._next_status is None:
            self._next_status = self._loop.create_future()
        return self._next_status

    async def _wait_for_late_statuses(self, expected: int) -> None:
        """Wait for the answers to repeated requests, lest they confirm later blocks."""
        while self._statuses_heard < expected and self.link.connected:
            outcome = self._expect_status()
            await asyncio.wait([outcome], timeout=STATUS_TIMEOUT)
            if not outcome.done():
                return

    async def _ask_once(
        self, question: Block, kind: type, priority: Callable[[], Priority]
    ) -> Message | BusError | None:
        """Return the answer, the refusal, or None for silence."""
        with ExitStack() as listening:
            posted = self._post(listening, lambda: [question], kind, priority)
            taken = await posted.taken
            if isinstance(taken, BusError):
                return taken
            await self._wait_while_tags_answer(posted.answer)
        return posted.answer.result() if posted.answer.done() else None

    async def _wait_while_tags_answer(self, answer: _Outcome) -> None:
        """Wait for an answer, until a whole time-out passes with none from any tag."""
        while not answer.done():
            answers_before = self._identity_answers
            await asyncio.wait([answer], timeout=ANSWER_TIMEOUT)
            if self._identity_answers == answers_before:
                return

    async def _command_once(
        self, make: Callable[[], Sequence[Block]], priority: Callable[[], Priority]
    ) -> None:
        """Send blocks once, and raise their refusal."""
        with ExitStack() as listening:
            posted = self._post(listening, make, None, priority)
            taken = await posted.taken
            if isinstance(taken, BusError):
                raise taken
            await asyncio.wait([posted.answer], timeout=REFUSAL_TIME)
        if posted.answer.done():
            raise _as_error(posted.answer.result())

    def _post(
        self,
        listening: ExitStack,
        make: Callable[[], Sequence[Block]],
        kind: type | None,
        priority: Callable[[], Priority],
    ) -> _Posted:
        """Queue blocks, and from when they leave listen for a refusal or a `kind`."""
        answer: _Outcome = self._loop.create_future()

        def make_and_listen() -> Sequence[Block]:
            if blocks := make():
                listening.enter_context(self._expect(blocks[0], kind, answer))
            return blocks

        return _Posted(self._outbox.post(make_and_listen, priority), answer)

    @contextmanager
    def _expect(
        self, block: Block, kind: type | None, outcome: _Outcome
    ) -> Iterator[None]:
        """Meanwhile, give `outcome` a refusal or a `kind` from the block's device."""
        device = (block.port, block.node)
        waiting = self._waiting.setdefault(device, {})
        waiting[outcome] = kind
        try:
            yield
        finally:
            del waiting[outcome]
            if not waiting:
                del self._waiting[device]

    def _receive(self, data: bytes) -> None:
        """Decode bytes from the link, and pass each message on."""
        blocks = self._splitter.feed(data)
        derailed = self._splitter.derailed
        # A status that was cut short ends in the start of the next block.
        if derailed and blocks and blocks[-1].sub == Sub.STATUS:
            blocks.pop()
        for block in blocks:
            message = decode(block)
            if message is None:
                self.link.counters.bad_frames += 1
            else:
                awaited = self._hand_to_waiters(block, message)
                self.on_message.notify(block, message, awaited)
        if derailed:
            self._drop_to_realign()

    def _hand_to_waiters(self, block: Block, message: Message) -> bool:
        """Resolve whatever awaits a message, and tell whether anything did."""
        if isinstance(message, Status):
            self._statuses_heard += 1
            outcome, self._next_status = self._next_status, None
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
                    if block.sub in (Sub.DETAILS, Sub.NAME):
                        self._identity_answers += 1
                    outcome.set_result(
                        refusal(address=block.node) if refusal else message
                    )
        return awaited

    def _drop_to_realign(self) -> None:
        """Drop the connection, since only a new one surely starts with a block."""
        self.link.counters.bad_frames += 1
        self.derailed = True
        self._fail_all(GarbledReplyError())
        self.link.drop("the start of a block is lost")

    def _on_link_lost(self) -> None:
        self._splitter = Splitter()
        self._fail_all(LinkError())

    def _fail_all(self, error: BusError) -> None:
        """Fail what is queued, the status request, and what awaits a device."""
        self._outbox.fail_waiting(error)
        outcomes = [] if self._next_status is None else [self._next_status]
        self._next_status = None
        for waiting in self._waiting.values():
            outcomes.extend(waiting)
        for outcome in outcomes:
            if not outcome.done():
                outcome.set_result(error)


def _as_error(outcome: Message | BusError | None) -> BusError:
    """Return an outcome that can only be a failure, typed as one."""
    assert isinstance(outcome, BusError)
    return outcome
