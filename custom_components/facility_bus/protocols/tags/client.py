"""Keeps the tags of either make showing what their states want."""

from abc import ABC, abstractmethod
import asyncio
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
import logging

from ..background import BackgroundTasks
from ..deadlines import Deadlines
from ..errors import BusError, InvalidValueError, LinkError, OverloadError
from ..listeners import Listeners
from .content import Content, Press, Tag
from .state import Command, Layer, Message, TagState

_LOGGER = logging.getLogger(__name__)

RETRY_DELAY = 2.0
"""Seconds until a content that nobody waits for is sent again."""
MAX_COMMANDS_PER_TAG = 1024


class TagClient(ABC):
    """A controller and its tags.

    The client keeps what each tag should show, and sends it again when the tag
    or the link returns. It forgets a content that a press finished or whose
    `show` failed. Listeners see `tags` and `contents` already changed.

    Each tag's `TagState` decides. The subclass for a make encodes and paces what
    that state wants, and tells it what happened.
    """

    def __init__(self) -> None:
        """Start with no tag."""
        self.tags: dict[int, Tag] = {}
        """The tags that answer. Losing the link leaves them as they were."""
        self.states: defaultdict[int, TagState] = defaultdict(TagState)
        """After changing one, call `follow`."""
        self.on_tag: Listeners[[int]] = Listeners()
        """A tag came, went, or turned out to be another model."""
        self.on_content: Listeners[[int]] = Listeners()
        self.on_press: Listeners[[Press]] = Listeners()
        self.on_reachable: Listeners[[BusError | None]] = Listeners()
        """The controller was lost, with the cause, or is back, with None."""
        self._loop = asyncio.get_running_loop()
        self._callers: dict[Command, asyncio.Future[None]] = {}
        """What each waiting `show` awaits."""
        self._senders = BackgroundTasks()
        """One task for each tag that has something to be sent."""
        self._deadlines: dict[int, Deadlines] = {}
        self._retries: dict[int, asyncio.TimerHandle] = {}
        self._closed = False

    @abstractmethod
    async def discover(self) -> None:
        """Fill `tags`, or raise a `BusError`. It only reads, and needs no `run`."""

    @abstractmethod
    async def run(self) -> None:
        """Watch the controller and its tags until cancelled."""

    @abstractmethod
    def require(self, address: int) -> None:
        """Raise a `BusError` unless the tag can be reached."""

    @abstractmethod
    def _is_dark(self, address: int, content: Content) -> bool:
        """Tell whether a content shows nothing, or refuse one that cannot be shown."""

    @abstractmethod
    async def _transmit(self, address: int) -> None:
        """In the tag's turn, send what its state's `begin` returns, and `_confirm`."""

    def _kept_beside(
        self, address: int, held: Sequence[Message], content: Content
    ) -> tuple[Message, ...]:
        """Return the messages that stay when a content comes, or refuse it."""
        return ()

    def close(self) -> None:
        """Stop listening to the link, cancel any timers, and fail those who wait."""
        self._closed = True
        self._senders.close()
        for deadlines in self._deadlines.values():
            deadlines.cancel()
        for timer in self._retries.values():
            timer.cancel()
        for state in self.states.values():
            while state.commands:
                self._answer_callers(state.fail(), LinkError())

    def check(self, address: int, content: Content) -> None:
        """Raise a `BusError` unless the tag is there and can show all of this."""
        self._checked_command(address, content, Layer.MANUAL, None)

    async def show(
        self,
        address: int,
        content: Content,
        *,
        layer: Layer = Layer.MANUAL,
        seconds: float | None = None,
    ) -> None:
        """Check the content and show it now, or raise a `BusError`.

        It returns once the tag has taken this or a newer one, and `seconds` begin then.
        """
        command = self._checked_command(address, content, layer, seconds)
        state = self.states[address]
        if len(state.commands) >= MAX_COMMANDS_PER_TAG:
            raise OverloadError
        caller = self._callers[command] = self._loop.create_future()
        state.submit(command)
        self.follow(address)
        await caller

    async def clear(self, address: int) -> None:
        """Darken a tag and empty its buffers. A pick stays."""
        await self.show(address, Content())

    def set_pick(self, address: int, content: Content | None) -> None:
        """Have a pick lit in the background, beneath anything else."""
        self.states[address].set_pick(content)
        self.follow(address)

    def contents(self, address: int) -> tuple[Content, ...]:
        """Return what a tag holds, the visible one first; nothing for a dark tag.

        Passing `Content()` and then each of these to `show` restores the tag.
        """
        return self.states[address].wanted

    def follow(self, address: int) -> None:
        """Act on a changed state: time its deadlines, and send what is due."""
        if self._closed:
            return
        state = self.states[address]
        if address not in self._deadlines:
            self._deadlines[address] = Deadlines(partial(self._pass_time, address))
        self._deadlines[address].keep(state.deadlines)
        if state.commands or (state.is_behind and address not in self._retries):
            self._senders.start(address, partial(self._catch_up, address))
        self.on_content.notify(address)

    def retry_now(self, address: int) -> None:
        """Send what is due to a tag that has just become reachable."""
        if timer := self._retries.pop(address, None):
            timer.cancel()
        self.follow(address)

    def _confirm(self, address: int) -> None:
        """Note that a tag has taken its update."""
        self._answer_callers(self.states[address].confirm(self._loop.time()), None)
        self.follow(address)

    def _checked_command(
        self, address: int, content: Content, layer: Layer, seconds: float | None
    ) -> Command:
        """Return the command that shows a content, or refuse it."""
        if self._closed:
            raise LinkError
        self.require(address)
        if self._is_dark(address, content):
            return Command(layer, (), (), None)
        kept = self._kept_beside(address, self.states[address].messages(layer), content)
        return Command(layer, kept, (Message(content),), seconds)

    async def _catch_up(self, address: int) -> None:
        """Send updates until the tag is in step, or one fails and nobody waits."""
        state = self.states[address]
        while state.is_behind:
            try:
                self.require(address)
                self._discard_what_no_longer_fits(address)
                await self._transmit(address)
            except BusError as error:
                self._answer_callers(state.fail(), error)
                self.on_content.notify(address)
                if not state.commands:
                    self._retry_later(address)
                    return

    def _retry_later(self, address: int) -> None:
        """Try again after a while, unless the tag's return will call for that."""
        with suppress(BusError):
            self.require(address)
            if address not in self._retries:
                self._retries[address] = self._loop.call_later(
                    RETRY_DELAY, self.retry_now, address
                )

    def _discard_what_no_longer_fits(self, address: int) -> None:
        """Drop what was checked against another model than the tag has now."""
        state = self.states[address]
        for layer in Layer:
            fitting: tuple[Message, ...] = ()
            for message in state.messages(layer):
                try:
                    self._is_dark(address, message.content)
                    self._kept_beside(address, fitting, message.content)
                except InvalidValueError as error:
                    _LOGGER.warning("Tag %s stays dark: %s", address, error)
                    state.discard(message)
                else:
                    fitting += (message,)

    def _pass_time(self, address: int, time: float) -> None:
        self.states[address].pass_time(time)
        self.follow(address)

    def _answer_callers(self, commands: list[Command], error: BusError | None) -> None:
        """Let the `show` of each command return, or raise the error."""
        for command in commands:
            caller = self._callers.pop(command)
            if caller.cancelled():
                continue
            if error is None:
                caller.set_result(None)
            else:
                caller.set_exception(error)
