"""A controller and its tags: who is there, what they show, and their presses."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
import logging
from typing import override

from ..background import BackgroundTasks, ignoring_bus_errors
from ..errors import BusError, LinkError
from ..link import Link
from ..listeners import Listeners
from ..segments import TagAbsentError
from ..tags import SHORTAGE, Content, Press, TagClient
from ..tags.state import Message as TagMessage
from .alarms import Alarms
from .channel import Channel
from .commands import AlarmTopic
from .drawing import key_of
from .errors import BufferFullError, IllegalCommandError
from .field_io import FieldIo
from .frames import ADDRESSES, SERIAL_PORT, Block
from .identity import Identity
from .messages import Details, FunctionKey, KeyCode, Message, Notice, Returned, Status
from .models import Model
from .presses import finishing_press, fit, key_press
from .screen import Screen

_LOGGER = logging.getLogger(__name__)

STATUS_INTERVAL = 2.0
INPUT_INTERVAL = 0.25
REDRAW_DELAY = 0.2
# Reconnecting to find the start of a block is no outage, unless it takes this long.
DERAILMENT_GRACE = 3.0
MAX_EARLY_PRESSES = 16
MAX_HELD_PRESSES = 1024

_DROPS = (Notice.BUSY, Notice.KEY_HELD, Notice.TIMEOUT)

type _Keyed = Returned | KeyCode | FunctionKey


class AblePickClient(TagClient):
    """One controller. `Sounds`, `Addressing` and `tuning` build on it."""

    def __init__(
        self,
        link: Link,
        *,
        models: Mapping[int, Model] | None = None,
        correctable: Mapping[int, bool] | None = None,
    ) -> None:
        """Prepare, with the user's choices of model and down key by address."""
        super().__init__()
        self.channel = Channel(link)
        self.tasks = BackgroundTasks()
        self.chores = self.tasks  # Its released name.
        self.io = FieldIo(self.channel)
        self.alarms = Alarms(self.channel)
        self.polling_range: int | None = None
        self.screens: dict[int, Screen] = {}
        self.keys_muted = False
        """Key codes are no presses while tags are being addressed."""
        self.on_polling_range: Listeners[[]] = Listeners()
        self.on_notice: Listeners[[int, Notice]] = Listeners()
        self.on_scan: Listeners[[int | None, str]] = Listeners()
        """Gets a barcode and its converter's address; None is an AT400's own port."""
        self._identities = {
            address: Identity(address, (models or {}).get(address))
            for address in ADDRESSES
        }
        self._correctable = correctable or {}
        self._missing: set[int] = set()
        self._early: defaultdict[int, deque[_Keyed]] = defaultdict(
            lambda: deque(maxlen=MAX_EARLY_PRESSES)
        )
        self._wake = asyncio.Event()
        self._running = False
        self._lost_at: float | None = None
        self._outage: BusError | None = None
        self._held: deque[Callable[[], None]] = deque(maxlen=MAX_HELD_PRESSES)
        self.channel.on_message.add(self._hear)
        self._removers = [
            link.on_connected.add(self._wake.set),
            link.on_lost.add(self._lose),
            link.on_outage.add(self._fail),
        ]

    @override
    async def discover(self) -> None:
        status = await self.channel.status()
        await asyncio.gather(
            ignoring_bus_errors(self.alarms.read()),
            *map(self._meet, sorted(status.present)),
        )
        if not self.channel.link.connected:
            raise LinkError

    @override
    async def run(self) -> None:
        self._running = True
        self.tasks.start("inputs", self._poll_inputs)
        try:
            while True:
                self._wake.clear()
                try:
                    await self._refresh()
                except BusError as error:
                    self._fail(error)
                with suppress(TimeoutError):
                    async with asyncio.timeout(STATUS_INTERVAL):
                        await self._wake.wait()
        finally:
            self._running = False
            await asyncio.gather(*self.tasks.cancel_all(), return_exceptions=True)

    @override
    def close(self) -> None:
        super().close()
        for remove in self._removers:
            remove()
        self.tasks.close()
        self.channel.close()

    def model(self, address: int) -> Model:
        """Return a tag's model, or raise a `BusError` unless it can be reached."""
        self.check_reachable()
        if address not in self.tags:
            raise TagAbsentError(address=address)
        return self.screens[address].model

    def detected_model(self, address: int) -> Model | None:
        """Return the model that a tag's answers point to, whatever the user chose."""
        return self._identities[address].detected

    def candidates(self, address: int) -> list[Model]:
        """Return each model that a tag could be. With several, its own is a guess."""
        return self._identities[address].candidates

    def recall_text_display(self, address: int, model: Model) -> None:
        """Take a tag for the alphanumeric display that it proved to be earlier."""
        identity = self._identities[address]
        if address in self.tags and identity.may_be_text_display:
            identity.text_display = model
            self._admit(identity)

    def check_reachable(self) -> None:
        """Raise a `BusError` unless the controller can be reached."""
        if self._outage or self.channel.link.outage:
            raise LinkError

    @override
    def require(self, address: int) -> None:
        self.model(address)

    def redraw(self, address: int, delay: float = 0.0) -> None:
        """Draw a tag in the background, if it may not show what it should."""

        async def later() -> None:
            await asyncio.sleep(delay)
            self.retry_now(address)

        if self.states[address].is_behind:
            self.tasks.start(("draw", address), later)

    @override
    def _is_dark(self, address: int, content: Content) -> bool:
        return self.screens[address].with_content(content) is None

    @override
    def _kept_beside(
        self, address: int, held: Sequence[TagMessage], content: Content
    ) -> tuple[TagMessage, ...]:
        model = self.screens[address].model
        if not content.extras.get("queue"):
            return ()
        if model.lit_keys:
            # Each key has a buffer, and a message with no colour has none.
            key = key_of(model, content)
            others = (
                each for each in held if key_of(model, each.content) not in (None, key)
            )
            return tuple(others) if key else ()
        if len(held) >= model.buffers:
            raise BufferFullError("queue", buffers=model.buffers)
        return tuple(held)

    @override
    async def _transmit(self, address: int) -> None:
        state = self.states[address]

        def make() -> list[Block]:
            # The tag may have become another model while this waited.
            self._discard_what_no_longer_fits(address)
            update = state.begin()
            self.on_content.notify(address)
            return self.screens[address].blocks(update) if update else []

        try:
            await self.channel.command_latest(
                address, make, lambda: bool(state.commands)
            )
        except IllegalCommandError:
            if state.commands:
                raise
            # Sending it again would only get the same answer.
            self.on_notice.notify(address, Notice.ILLEGAL_COMMAND)
        self._confirm(address)

    async def _refresh(self) -> None:
        await self.channel.status()
        if self._missing:
            await self.channel.status()
        if self._lost_at is not None:
            reads = [self.alarms.read(), *map(self.io.catch_up, self._interfaces())]
            # Started at once, so that a cancellation leaves none never awaited.
            await asyncio.gather(
                *(
                    asyncio.create_task(ignoring_bus_errors(read), eager_start=True)
                    for read in reads
                )
            )
            if not self.channel.link.connected:
                raise LinkError
            self._lost_at = self._outage = None
            self.on_reachable.notify(None)
            while self._held:
                self._held.popleft()()
            for address in self.tags:
                self.retry_now(address)
        elif self.alarms.fitted:
            self.tasks.start("alarm", lambda: self.alarms.read(AlarmTopic.STATUS))

    def _report[*A](self, notify: Callable[[*A], None], *what: *A) -> None:
        """Pass on a press or a scan, but only once the controller counts as back."""
        if self._outage:
            self._held.append(partial(notify, *what))
        else:
            notify(*what)

    def _lose(self) -> None:
        for state in self.states.values():
            state.doubt()
        self._fail(LinkError())

    def _fail(self, error: BusError) -> None:
        now = self._loop.time()
        if self._lost_at is None:
            self._lost_at = now
        derailed = self.channel.derailed and now - self._lost_at < DERAILMENT_GRACE
        brief = isinstance(error, LinkError) and self.channel.link.outage is None
        if self._running and not (derailed or brief) and self._outage is None:
            self._outage = error
            self.on_reachable.notify(error)

    async def _poll_inputs(self) -> None:
        while True:
            await asyncio.sleep(INPUT_INTERVAL)
            # Each on its own, so that a silent one does not hold up the others.
            for address in self._interfaces() if self._lost_at is None else ():
                self.tasks.start(("inputs", address), partial(self.io.read, address))

    def _interfaces(self) -> list[int]:
        return [each for each in self.tags if self.screens[each].model.channels]

    def _greet(self, address: int, *, has_details: bool = False) -> None:
        if self._running:
            self.tasks.start(
                ("meet", address), lambda: self._meet(address, has_details=has_details)
            )

    async def _meet(self, address: int, *, has_details: bool = False) -> None:
        identity = self._identities[address]
        try:
            await identity.ask(self.channel, has_details=has_details)
            if identity.model.channels:
                await self.io.catch_up(address)
        except TagAbsentError:
            self._depart(address)
        except BusError as error:
            _LOGGER.debug("Tag %s is met later: %s", address, error)
        else:
            self._admit(identity)
            self.redraw(address, 0.0 if has_details else REDRAW_DELAY)

    def _admit(self, identity: Identity) -> None:
        address, model = identity.address, identity.model
        old = self.screens.get(address)
        if old is None or old.model != model:
            screen = Screen(address, model, self._correctable.get(address))
            if (mode := identity.details.mode) is not None:
                screen.mode = mode
            if old is not None:
                self.states[address].doubt()
            self.screens[address] = screen
        if self.tags.get(address) != identity.tag:
            self.tags[address] = identity.tag
            self.on_tag.notify(address)
        for message in self._early.pop(address, ()):
            self._hear_keys(address, message)

    def _depart(self, address: int) -> None:
        self._early.pop(address, None)
        if self.tags.pop(address, None):
            self.states[address].doubt()
            self.on_tag.notify(address)

    def _hear(self, block: Block, message: Message, awaited: bool) -> None:
        if isinstance(message, Status):
            self._hear_status(message)
        elif block.port == SERIAL_PORT:
            if isinstance(message, Returned):
                self._report(self.on_scan.notify, None, message.barcode)
        elif (address := block.node) is not None and address in ADDRESSES:
            self._hear_tag(address, message, awaited=awaited)

    def _hear_status(self, status: Status) -> None:
        if status.polling_range != self.polling_range:
            self.polling_range = status.polling_range
            self.on_polling_range.notify()
        # One report can be a passing fault, so a tag is gone only after two.
        missing = self.tags.keys() - status.present
        gone, self._missing = missing & self._missing, missing - self._missing
        for address in sorted(gone):
            self._depart(address)
        for address in sorted(status.present - self.tags.keys()):
            self._greet(address)

    def _hear_tag(self, address: int, message: Message, *, awaited: bool) -> None:
        identity = self._identities[address]
        identity.hear(message)
        match message:
            case Returned() | KeyCode() | FunctionKey():
                if address in self.tags:
                    # A confirmation's length can tell the model.
                    self._admit(identity)
                self._hear_keys(address, message)
            case Notice.ILLEGAL_COMMAND if awaited:
                pass
            case Notice():
                self._hear_notice(address, message, awaited=awaited)
            case Details(product=product, mode=mode):
                if mode is not None and (screen := self.screens.get(address)):
                    screen.learn_mode(mode, restarted=not awaited)
                if not awaited:
                    if product is not None:
                        self._greet(address, has_details=True)
                    self._hear_notice(address, Notice.RESTARTED)
            case _ if address in self.tags and not awaited:
                # A late answer can still tell the model.
                self._admit(identity)
                self.redraw(address)

    def _hear_notice(
        self, address: int, notice: Notice, *, awaited: bool = False
    ) -> None:
        if address not in self.screens:
            return
        state = self.states[address]
        if notice in _DROPS and not awaited:
            state.note_refusal(self._loop.time())
        if notice is Notice.TIMEOUT and address in self.tags:
            self._greet(address)
        elif notice is Notice.RESTARTED:
            state.note_blank()
            self.io.forget_assumed(address)
        self.redraw(address, REDRAW_DELAY)
        self.on_notice.notify(address, notice)

    def _hear_keys(self, address: int, message: _Keyed) -> None:
        if address not in self.tags:
            # Whether this is a press or a barcode depends on the model.
            self._early[address].append(message)
            self._greet(address)
            return
        screen, state = self.screens[address], self.states[address]
        if not isinstance(message, Returned):
            press = (
                None if self.keys_muted else key_press(address, screen.model, message)
            )
        elif screen.model.serial_port:
            self._report(self.on_scan.notify, address, message.barcode)
            return
        elif press := finishing_press(screen, message):
            press = self._finish(press, screen.model)
        else:
            self.channel.link.counters.bad_frames += 1
            state.doubt()
        if press:
            state.rest(self._loop.time())
            self._report(self.on_press.notify, press)
        self.follow(address)

    def _finish(self, press: Press, model: Model) -> Press:
        """End the message that a press was for, and name it in the press."""
        state = self.states[press.address]
        message = state.identify(
            partial(fit, model, press), self._loop.time(), in_order=False
        )
        if message is None:
            return press
        state.take(message)
        # The manual does not say that these take the message off by themselves.
        if model.alphanumeric or press.key == SHORTAGE:
            state.doubt(even_if_dark=True)
        return replace(press, finished=message.content)
