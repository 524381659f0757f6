"""Commands and questions on a stream that acknowledges nothing.

A good command gets no answer, and a bad one gets its refusal later. So a command
is given a moment to be refused, and then a status request, which all commands of
that moment share, proves that the controller was listening.
"""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ..errors import BusError, GarbledReplyError, LinkError, NoReplyError, OverloadError
from ..link import Link
from ..listeners import Listeners
from ..segments import TagAbsentError
from .commands import STATUS_REQUEST
from .errors import DroppedError, IllegalCommandError, KeyHeldError
from .frames import TAG_PORT, Block, Splitter, Sub
from .messages import Message, Notice, Status, decode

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
        self._commands = 0
        self._answers = 0
        self._status: _Outcome | None = None
        self._proof: asyncio.Task[BusError | None] | None = None
        self._proofs: set[asyncio.Task[BusError | None]] = set()
        self._removers = [link.on_data.add(self._receive), link.on_lost.add(self._lose)]

    def close(self) -> None:
        """Stop listening, and fail whatever waits."""
        for remove in self._removers:
            remove()
        self._lose()
        for proof in self._proofs:
            proof.cancel()

    def send(self, *blocks: Block) -> None:
        """Write blocks, and wait for nothing."""
        for block in blocks:
            self.link.write(bytes(block))

    async def status(self) -> Status:
        """Ask which tags are there. Lasting silence drops the connection."""
        bad_frames = self.link.counters.bad_frames
        for _ in range(STATUS_TRIES):
            self.send(STATUS_REQUEST)
            started = self._loop.time()
            outcome = self._status = self._status or self._loop.create_future()
            await asyncio.wait([outcome], timeout=STATUS_TIMEOUT)
            if outcome.done():
                if not isinstance(status := outcome.result(), Status):
                    raise _error(status)
                self.link.counters.record_round_trip(self._loop.time() - started)
                self.derailed = False
                return status
            self.link.counters.timeouts += 1
            if self._splitter.mid_block:
                self._derail()
                raise GarbledReplyError
        garbled = self.link.counters.bad_frames > bad_frames
        error = GarbledReplyError() if garbled else NoReplyError()
        self.link.drop("the controller is silent")
        raise error

    async def ask[M](self, question: Block, kind: type[M]) -> M | None:
        """Return the answer, or None from a device that does not know the question."""
        for delay in RETRY_DELAYS:
            with self._expect(question, kind) as outcome:
                self.send(question)
                answers = None
                while not outcome.done() and answers != self._answers:
                    answers = self._answers
                    await asyncio.wait([outcome], timeout=ANSWER_TIMEOUT)
            answer = outcome.result() if outcome.done() else None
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
        self, node: int | None, make: Callable[[], Sequence[Block]]
    ) -> None:
        """Do the same with blocks that are made anew each time that a tag is busy."""
        if self._commands >= MAX_WAITING_COMMANDS:
            raise OverloadError
        self._commands += 1
        try:
            async with self.turn(node):
                for delay in RETRY_DELAYS:
                    try:
                        return await self._deliver(make())
                    except DroppedError:
                        await asyncio.sleep(delay)
                return await self._deliver(make())
        finally:
            self._commands -= 1

    def turn(self, node: int | None) -> asyncio.Lock:
        """Return what a device's commands take in turn, as refusals name no command."""
        return self._turns[node]

    async def _deliver(self, blocks: Sequence[Block]) -> None:
        if not blocks:
            return
        with self._expect(blocks[0], None) as refusal:
            self.send(*blocks)
            if (proof := self._proof) is None:
                proof = self._proof = self._loop.create_task(self._prove())
                self._proofs.add(proof)
                proof.add_done_callback(self._proofs.discard)
            await asyncio.wait([proof])
        silence = LinkError() if proof.cancelled() else proof.result()
        refused = _error(refusal.result()) if refusal.done() else None
        # Giving up on a silent controller also ends this wait, with a vaguer cause.
        if silence and (refused is None or isinstance(refused, LinkError)):
            raise silence
        if refused:
            raise refused

    async def _prove(self) -> BusError | None:
        # A command that joins at the last moment still gets half of the time.
        await asyncio.sleep(REFUSAL_TIME / 2)
        self._proof = None
        await asyncio.sleep(REFUSAL_TIME / 2)
        try:
            await self.status()
        except BusError as error:
            return error
        return None

    @contextmanager
    def _expect(self, block: Block, kind: type | None) -> Iterator[_Outcome]:
        node = (block.port, block.node)
        outcome: _Outcome = self._loop.create_future()
        waiting = self._waiting.setdefault(node, {})
        waiting[outcome] = kind
        try:
            yield outcome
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
        status, self._status = self._status, None
        for outcomes in ([status], *self._waiting.values()):
            for outcome in outcomes:
                if outcome is not None and not outcome.done():
                    outcome.set_result(error)


def _error(outcome: Message | BusError | None) -> BusError:
    assert isinstance(outcome, BusError)
    return outcome
