"""A controller and its tags: who is there, what they show, and their presses."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
import logging
from typing import override

from ..background import BackgroundTasks, ignoring_bus_errors
from ..errors import BusError, LinkError
from ..link import Link
from ..listeners import Listeners
from ..segments import TagAbsentError
from ..tags import Content, TagClient
from ..tags.state import Message as TagMessage
from .alarms import Alarms
from .channel import Channel
from .commands import AlarmTopic
from .drawing import kept_beside
from .errors import IllegalCommandError
from .field_io import FieldIo
from .frames import ADDRESSES, SERIAL_PORT, Block
from .identity import Identity
from .messages import Details, FunctionKey, KeyCode, Message, Notice, Returned, Status
from .models import Model
from .outbox import Priority
from .presses import finish_message, finishing_press, key_press
from .reachability import Contact, Reachability
from .screen import Screen

_LOGGER = logging.getLogger(__name__)

STATUS_INTERVAL = 2.0
INPUT_INTERVAL = 0.25
REDRAW_DELAY = 0.2
# Reconnecting to find the start of a block is no outage, unless it takes this long.
DERAILMENT_GRACE = 3.0
MAX_EARLY_PRESSES = 16
MAX_HELD_PRESSES = 1024

# Each of these means that a command may not have reached the display.
_REFUSALS = (Notice.BUSY, Notice.KEY_HELD, Notice.TIMEOUT)

type _KeyMessage = Returned | KeyCode | FunctionKey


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
        self._missing_once: set[int] = set()
        self._early_presses: defaultdict[int, deque[_KeyMessage]] = defaultdict(
            lambda: deque(maxlen=MAX_EARLY_PRESSES)
        )
        """What devices sent before their models were known."""
        self._poll_now = asyncio.Event()
        self._running = False
        self._reachability = Reachability(self.on_reachable, MAX_HELD_PRESSES)
        self.channel.on_message.add(self._hear)
        self._removers = [
            link.on_connected.add(self._poll_now.set),
            link.on_lost.add(self._on_link_lost),
            link.on_outage.add(self._note_failure),
        ]

    @override
    async def discover(self) -> None:
        status = await self.channel.status()
        await asyncio.gather(
            ignoring_bus_errors(self.alarms.read()),
            *map(self._identify, sorted(status.present)),
        )
        if not self.channel.link.connected:
            raise LinkError

    @override
    async def run(self) -> None:
        self._running = True
        self.tasks.start("inputs", self._poll_inputs)
        try:
            while True:
                self._poll_now.clear()
                try:
                    await self._poll_status()
                except BusError as error:
                    self._note_failure(error)
                with suppress(TimeoutError):
                    async with asyncio.timeout(STATUS_INTERVAL):
                        await self._poll_now.wait()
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
            self._update_tag(identity)

    def check_reachable(self) -> None:
        """Raise a `BusError` unless the controller can be reached."""
        if self._reachability.contact is Contact.LOST or self.channel.link.outage:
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
        return kept_beside(self.screens[address].model, held, content)

    @override
    async def _transmit(self, address: int) -> None:
        state = self.states[address]

        def make() -> list[Block]:
            # The tag may have become another model while this waited.
            self._discard_what_no_longer_fits(address)
            update = state.begin()
            self.on_content.notify(address)
            return self.screens[address].blocks(update) if update else []

        def priority() -> Priority:
            return Priority.AWAITED if state.commands else Priority.BACKGROUND

        try:
            await self.channel.command_latest(address, make, priority)
        except IllegalCommandError:
            if state.commands:
                raise
            # Sending it again would only get the same answer.
            self.on_notice.notify(address, Notice.ILLEGAL_COMMAND)
        self._confirm(address)

    async def _poll_status(self) -> None:
        """Ask which tags are there, and catch up after any interruption."""
        await self.channel.status()
        if self._missing_once:
            # The second report, which decides, need not wait for the next round.
            await self.channel.status()
        if self._reachability.contact is not Contact.UP:
            await self._recover()
        elif self.alarms.fitted:
            self.tasks.start("alarm", lambda: self.alarms.read(AlarmTopic.STATUS))

    async def _recover(self) -> None:
        """Read what was missed, report the controller as back, and redraw its tags."""
        reads = [self.alarms.read(), *map(self.io.catch_up, self._io_addresses())]
        # Started at once, so that a cancellation leaves none never awaited.
        await asyncio.gather(
            *(
                asyncio.create_task(ignoring_bus_errors(read), eager_start=True)
                for read in reads
            )
        )
        if not self.channel.link.connected:
            raise LinkError
        self._reachability.note_return()
        for address in self.tags:
            self.retry_now(address)

    def _on_link_lost(self) -> None:
        for state in self.states.values():
            state.doubt()
        self._note_failure(LinkError())

    def _note_failure(self, error: BusError) -> None:
        """Note that the controller failed, and report an outage unless it is brief."""
        now = self._loop.time()
        self._reachability.note_failure(now)
        lasted = now - self._reachability.interrupted_at
        realigning = self.channel.derailed and lasted < DERAILMENT_GRACE
        brief = isinstance(error, LinkError) and self.channel.link.outage is None
        if self._running and not (realigning or brief):
            self._reachability.note_outage(error)

    async def _poll_inputs(self) -> None:
        while True:
            await asyncio.sleep(INPUT_INTERVAL)
            if self._reachability.contact is not Contact.UP:
                continue
            # Each on its own, so that a silent one does not hold up the others.
            for address in self._io_addresses():
                self.tasks.start(("inputs", address), partial(self.io.read, address))

    def _io_addresses(self) -> list[int]:
        """Return the addresses of the devices with inputs and relays."""
        return [each for each in self.tags if self.screens[each].model.channels]

    def _identify_soon(self, address: int, *, has_details: bool = False) -> None:
        """Start `_identify` in the background, if the client is running."""
        if self._running:
            self.tasks.start(
                ("identify", address),
                lambda: self._identify(address, has_details=has_details),
            )

    async def _identify(self, address: int, *, has_details: bool = False) -> None:
        """Ask a device what it is, and then list and redraw it."""
        identity = self._identities[address]
        try:
            await identity.ask(self.channel, has_details=has_details)
            if identity.model.channels:
                await self.io.catch_up(address)
        except TagAbsentError:
            self._remove_tag(address)
        except BusError as error:
            _LOGGER.debug("Tag %s is met later: %s", address, error)
        else:
            self._update_tag(identity)
            self.redraw(address, 0.0 if has_details else REDRAW_DELAY)

    def _update_tag(self, identity: Identity) -> None:
        """List a tag as the model that it now seems, and hear its early presses."""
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
        for message in self._early_presses.pop(address, ()):
            self._hear_keys(address, message)

    def _remove_tag(self, address: int) -> None:
        self._early_presses.pop(address, None)
        if self.tags.pop(address, None):
            self.states[address].doubt()
            self.on_tag.notify(address)

    def _hear(self, block: Block, message: Message, awaited: bool) -> None:
        if isinstance(message, Status):
            self._hear_status(message)
        elif block.port == SERIAL_PORT:
            if isinstance(message, Returned):
                self._reachability.report(self.on_scan.notify, None, message.barcode)
        elif (address := block.node) is not None and address in ADDRESSES:
            self._hear_tag(address, message, awaited=awaited)

    def _hear_status(self, status: Status) -> None:
        if status.polling_range != self.polling_range:
            self.polling_range = status.polling_range
            self.on_polling_range.notify()
        # One report can be a passing fault, so a tag is gone only after two.
        missing = self.tags.keys() - status.present
        gone = missing & self._missing_once
        self._missing_once = missing - gone
        for address in sorted(gone):
            self._remove_tag(address)
        for address in sorted(status.present - self.tags.keys()):
            self._identify_soon(address)

    def _hear_tag(self, address: int, message: Message, *, awaited: bool) -> None:
        """Act on what one device sent, which may also tell its model."""
        identity = self._identities[address]
        identity.hear(message)
        match message:
            case Returned() | KeyCode() | FunctionKey():
                if address in self.tags:
                    # A confirmation's length can tell the model.
                    self._update_tag(identity)
                self._hear_keys(address, message)
            case Notice.ILLEGAL_COMMAND if awaited:
                pass
            case Notice():
                self._hear_notice(address, message, awaited=awaited)
            case Details(product=product, mode=mode):
                if mode is not None and (screen := self.screens.get(address)):
                    screen.learn_mode(mode, restarted=not awaited)
                # A tag sends its details unasked when it starts.
                if not awaited:
                    if product is not None:
                        self._identify_soon(address, has_details=True)
                    self._hear_notice(address, Notice.RESTARTED)
            case _ if address in self.tags and not awaited:
                # A late answer can still tell the model.
                self._update_tag(identity)
                self.redraw(address)

    def _hear_notice(
        self, address: int, notice: Notice, *, awaited: bool = False
    ) -> None:
        """Note what a notice means for the display, and pass it on."""
        if address not in self.screens:
            return
        state = self.states[address]
        if notice in _REFUSALS and not awaited:
            state.note_refusal(self._loop.time())
        if notice is Notice.TIMEOUT and address in self.tags:
            self._identify_soon(address)
        elif notice is Notice.RESTARTED:
            state.note_blank()
            self.io.forget_assumed(address)
        self.redraw(address, REDRAW_DELAY)
        self.on_notice.notify(address, notice)

    def _hear_keys(self, address: int, message: _KeyMessage) -> None:
        """Report a press or a scan, and end the message that a press was for."""
        if address not in self.tags:
            # Whether this is a press or a barcode depends on the model.
            self._early_presses[address].append(message)
            self._identify_soon(address)
            return
        screen, state = self.screens[address], self.states[address]
        press = None
        if not isinstance(message, Returned):
            if not self.keys_muted:
                press = key_press(address, screen.model, message)
        elif screen.model.serial_port:
            self._reachability.report(self.on_scan.notify, address, message.barcode)
            return
        elif press := finishing_press(screen, message):
            press = finish_message(state, screen.model, press, self._loop.time())
        else:
            self.channel.link.counters.bad_frames += 1
            state.doubt()
        if press:
            state.rest(self._loop.time())
            self._reachability.report(self.on_press.notify, press)
        self.follow(address)
