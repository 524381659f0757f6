"""A distribution unit and its tags, over either transport."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from functools import partial
import math
from typing import override

from ..errors import BusError, GarbledReplyError, LinkError, NoReplyError
from ..listeners import Listeners
from ..segments import TagAbsentError
from ..tags import Content, Press, Tag, TagClient
from .commands import (
    ADDRESSES,
    BROADCAST,
    DELETE,
    QUERY_INPUTS,
    QUERY_VALUE,
    QUERY_VERSION,
    SHOW_ADDRESS,
    START_LAMP_TEST,
    STOP_LAMP_TEST,
    Command,
)
from .control import DARK, MODEL, command_for, control_for
from .dispatcher import Dispatcher, OnConfirmed
from .limiter import Priority
from .lit_tag_checker import LitTagChecker
from .member_tracker import MemberTracker
from .messages import Confirmation, Event, Keys, Message
from .tag_state import Keypad, Preferences
from .transport import Transport

MEMBER_INTERVAL = 1.0
# One poll already asks twice before it fails.
POLLS_UNTIL_LOST = 2
MAX_HELD_PRESSES = 1024

# A cover hides a tag's content for a while. The manual does not say that a new
# content ends either of these, so each is ended by a command of its own.
_COVER_ENDINGS = {START_LAMP_TEST: STOP_LAMP_TEST, SHOW_ADDRESS: DELETE}


class _UnitState(Enum):
    """Whether the unit can be reached, and whether what we know of it still holds."""

    ONLINE = auto()
    INTERRUPTED = auto()
    """The link was lost, if only for a moment, so a command may have been too."""
    LOST = auto()
    """The listeners have been told so. Commands are refused, and presses held."""


class MipickClient(TagClient):
    """Keeps a unit's tags showing what they should, and reports their keys.

    Say that the unit hangs up. It is then `INTERRUPTED`, and `LOST` once the link
    reports an outage. Two unanswered polls in a row lose it too. From either state,
    the next good poll asks every tag again, makes the unit `ONLINE`, has the
    contents sent again, and reports the held presses.
    """

    def __init__(
        self,
        transport: Transport,
        preferences: Callable[[int], Preferences] = lambda _: Preferences(),
    ) -> None:
        """Take charge of a transport, whose link need not be open yet."""
        super().__init__()
        self.on_status: Listeners[[int]] = Listeners()
        """A tag's keys or its error flag may have changed."""
        self._transport = transport
        self._keypads = {
            each: Keypad(each, self.states[each], preferences(each))
            for each in ADDRESSES
        }
        self._cover_endings: dict[int, Command] = {}
        """By address, the command that ends its lamp test or its address display."""
        self._presses_report_values = True
        """False once a tag seems to clear its value before it reports a press."""
        self._dispatcher = Dispatcher(transport)
        self._members = MemberTracker(
            transport,
            self._dispatcher,
            on_inputs=self._handle_inputs,
            on_found=self._handle_found,
            on_gone=self._handle_gone,
        )
        self._checker = LitTagChecker(
            self._dispatcher, self._keypads, self._follow_and_notify
        )
        self._discovered = False
        self._unit_state = _UnitState.ONLINE
        self._loss_cause: BusError = LinkError()
        """Why the unit is lost, while it is."""
        self._held_presses: deque[Press] = deque(maxlen=MAX_HELD_PRESSES)
        self._poll_now = asyncio.Event()
        self._unsubscribers = (
            transport.on_message.add(self._handle_message),
            transport.on_restart.add(self._restore_all),
            transport.link.on_connected.add(self._poll_now.set),
            transport.link.on_lost.add(self._handle_link_lost),
            transport.link.on_outage.add(self._report_lost),
        )

    @override
    async def discover(self) -> None:
        counters = self._transport.link.counters
        bad_frames = counters.bad_frames
        await self._transport.open()
        try:
            await self._members.take_stock()
        except NoReplyError as error:
            if counters.bad_frames > bad_frames:
                raise GarbledReplyError from error
            raise
        self._discovered = True

    @override
    async def run(self) -> None:
        if self._unit_state is _UnitState.LOST:
            self.on_reachable.notify(self._loss_cause)
        failures = 0
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(MEMBER_INTERVAL):
                    await self._poll_now.wait()
            self._poll_now.clear()
            try:
                await self._poll()
            except LinkError:
                # The link reports its own outage.
                failures = 0
            except BusError as error:
                failures += 1
                if failures == POLLS_UNTIL_LOST:
                    failures = 0
                    self._report_lost(error)
                    self._transport.recover()
            else:
                failures = 0

    @override
    def close(self) -> None:
        super().close()
        self._unit_state = _UnitState.LOST
        self._loss_cause = LinkError()
        for stop in self._unsubscribers:
            stop()
        for part in (self._checker, self._members, self._dispatcher):
            part.close()
        self._transport.close()

    @override
    def require(self, address: int) -> None:
        self._require(address)

    def keys(self, address: int) -> Keys:
        """Return a tag's closed contacts, as last reported."""
        return self._keypads[address].keys

    def has_display_error(self, address: int) -> bool:
        """Tell whether a tag's last event had the error flag."""
        return self._keypads[address].display_error

    async def show_address(self, address: int | None, seconds: float) -> None:
        """Have a tag, or with None every tag, show its address for a while."""
        await self._cover(address, SHOW_ADDRESS, seconds)

    async def lamp_test(self, address: int | None, seconds: float) -> None:
        """Run the lamp test on a tag, or with None on every tag, for a while."""
        await self._cover(address, START_LAMP_TEST, seconds)

    async def show_on_all(self, content: Content, seconds: float) -> None:
        """Broadcast a content that covers the tags' own for a while."""
        control = replace(
            control_for(content), auto_clear="nothing", plus_minus="locked"
        )
        await self._cover(None, control.command(), seconds)

    async def uncover(self) -> None:
        """End any address display, lamp test or notice, and restore the contents."""
        covered = [address for address, state in self.states.items() if state.covered]
        for address in covered:
            self.states[address].uncover()
            self.retry_now(address)
        if covered:
            await self._senders.wait()

    async def clear_all(self) -> None:
        """Darken every tag with one broadcast. Picks light again."""
        self._require(None)
        async with self._dispatcher.turn(BROADCAST):
            for state in self.states.values():
                state.end_displays()
            try:
                await self._send(BROADCAST, DELETE, self._note_deleted)
            finally:
                for address in list(self.states):
                    self.follow(address)

    async def query_value(self, address: int) -> int:
        """Ask a tag for its value."""
        return (await self._ask(address, QUERY_VALUE)).value

    async def query_inputs(self, address: int) -> Keys:
        """Ask a tag which of its contacts are closed."""
        return (await self._ask(address, QUERY_INPUTS)).keys

    async def query_version(self, address: int) -> str | None:
        """Ask a tag for its software version, if the answer can reach us."""
        if not self._transport.carries_versions:
            return None
        return (await self._ask(address, QUERY_VERSION)).version

    async def query_all(self, query: Command) -> dict[int, Confirmation]:
        """Broadcast one of the three queries, and return the answers that came."""
        self._require(None)
        async with self._dispatcher.turn(BROADCAST):
            return await self._dispatcher.broadcast(query, set(self.tags))

    async def query_members(self, query: Command) -> frozenset[int]:
        """Send a member query, and return the addresses in its first answer."""
        self._require(None)
        return (await self._dispatcher.ask_unit(query)).present

    def _require(self, address: int | None) -> None:
        """Raise unless the unit can be reached, and the tag too if one is given."""
        if self._unit_state is _UnitState.LOST or self._transport.link.outage:
            raise LinkError
        if address is not None and address not in self.tags:
            raise TagAbsentError(address=address)

    async def _ask(self, address: int, query: Command) -> Confirmation:
        self._require(address)
        return await self._dispatcher.ask(address, query)

    async def _cover(
        self, address: int | None, command: Command, seconds: float
    ) -> None:
        """Hide one tag's content, or with None every tag's, behind a command."""
        self._require(address)
        target = BROADCAST if address is None else address
        async with self._dispatcher.turn(target):
            addresses = list(self.tags) if address is None else [address]
            endings = {
                self._cover_endings[each]
                for each in addresses
                if each in self._cover_endings
            }
            for ending in endings:
                await self._send(target, ending)
            # Its time runs from the confirmation. One that fails ends at once.
            self._set_cover(addresses, command, math.inf)
            cover_seconds = 0.0
            try:
                await self._send(target, command, self._note_covered)
                cover_seconds = seconds
            finally:
                self._set_cover(addresses, command, self._loop.time() + cover_seconds)

    def _set_cover(self, addresses: list[int], command: Command, until: float) -> None:
        """Note until when these tags are covered, and which command will end that."""
        for address in addresses:
            self._cover_endings.pop(address, None)
            if command in _COVER_ENDINGS:
                self._cover_endings[address] = _COVER_ENDINGS[command]
            self.states[address].cover(until)
            self.follow(address)

    async def _send(
        self, target: int, command: Command, on_confirmed: OnConfirmed | None = None
    ) -> None:
        """Send to one tag or to all, within a turn. Raise unless each confirms."""
        if target != BROADCAST:
            await self._dispatcher.exchange(target, command, on_confirmed)
            return
        members = set(self.tags)
        answers = await self._dispatcher.broadcast(command, members, on_confirmed)
        if members - answers.keys():
            raise NoReplyError

    @override
    def _is_dark(self, address: int, content: Content) -> bool:
        return command_for(control_for(content)) == DELETE

    @override
    async def _transmit(self, address: int) -> None:
        state = self.states[address]

        def priority() -> Priority:
            return Priority.AWAITED if state.commands else Priority.DISPLAY

        async with self._dispatcher.turn(address, priority):
            # Every command sets a state, so repeating one is safe.
            with suppress(NoReplyError):
                return await self._transmit_once(address)
            return await self._transmit_once(address)

    async def _transmit_once(self, address: int) -> None:
        """Send a tag the content that is due, after ending any cover."""
        if (update := self.states[address].begin()) is None:
            return
        self.on_content.notify(address)
        content = update.contents[0] if update.contents else DARK
        if update.kept and not update.pressed:
            # It shows this already, and sending it would undo the picker's correction.
            self._confirm(address)
            return
        control = self._keypads[address].control(
            content, may_clear_itself=self._presses_report_values
        )
        command = command_for(control)
        ending = self._cover_endings.get(address)
        if ending is not None and ending != command:
            await self._send(address, ending)
        await self._send(address, command, partial(self._note_confirmed, content))

    def _note_confirmed(self, content: Content, confirmation: Confirmation) -> None:
        """Note that a tag shows this content, and no cover any more."""
        address = confirmation.address
        self._cover_endings.pop(address, None)
        self._keypads[address].note_shown(content, self._loop.time())
        self._confirm(address)

    def _note_covered(self, confirmation: Confirmation) -> None:
        self.states[confirmation.address].note_hidden(self._loop.time())

    def _note_deleted(self, confirmation: Confirmation) -> None:
        address = confirmation.address
        now = self._loop.time()
        self._keypads[address].note_shown(DARK, now)
        self.states[address].note_cleared(now)
        if self._cover_endings.get(address) == STOP_LAMP_TEST:
            # The lamp test may outlast a delete, so its ending is still to be sent.
            self.states[address].doubt(even_if_dark=True)

    async def _poll(self) -> None:
        """Do one round of checks, or bring the unit back online."""
        if self._unit_state is _UnitState.ONLINE:
            await self._members.poll()
            self._checker.start_round(self.tags)
            return
        await self._members.take_stock()
        # The link may have gone again while the tags were answering.
        await self._members.poll()
        self._unit_state = _UnitState.ONLINE
        self._restore_all()
        self.on_reachable.notify(None)
        self._report_presses()

    def _report_presses(self) -> None:
        # One that arrives while the unit is coming back waits until it is announced.
        while self._held_presses and self._unit_state is not _UnitState.LOST:
            self.on_press.notify(self._held_presses.popleft())

    def _handle_link_lost(self) -> None:
        if self._unit_state is _UnitState.ONLINE:
            self._unit_state = _UnitState.INTERRUPTED

    def _report_lost(self, error: BusError) -> None:
        if self._unit_state is not _UnitState.LOST:
            self._unit_state = _UnitState.LOST
            self._loss_cause = error
            self.on_reachable.notify(error)

    def _restore_all(self) -> None:
        for address in self.tags:
            self._restore(address)

    def _restore(self, address: int) -> None:
        """Have a tag that may have lost its content sent that again."""
        keypad = self._keypads[address]
        # A corrected value is left to the checker, which can tell if it is lost.
        if not (keypad.corrected and keypad.value):
            keypad.state.doubt()
        self.retry_now(address)
        self.on_status.notify(address)

    def _follow_and_notify(self, address: int) -> None:
        self.follow(address)
        self.on_status.notify(address)

    def _handle_inputs(self, answer: Confirmation) -> None:
        self._keypads[answer.address].keys = answer.keys
        self.on_status.notify(answer.address)

    def _handle_found(self, address: int) -> None:
        is_new = address not in self.tags
        self.tags[address] = Tag(address, MODEL, self._members.versions[address])
        self._restore(address)
        if is_new:
            self.on_tag.notify(address)

    def _handle_gone(self, address: int) -> None:
        del self.tags[address]
        self._keypads[address].display_error = False
        self.on_status.notify(address)
        self.on_tag.notify(address)

    def _handle_message(self, message: Message) -> None:
        """Turn a known tag's event into presses and a new state."""
        # A Profibus unit keeps events for us, but what they were for is unknown.
        if not (isinstance(message, Event) and self._discovered):
            return
        if (address := message.address) not in self.tags:
            return
        keypad = self._keypads[address]
        self._held_presses += keypad.follow(message, self._loop.time())
        if keypad.reported_nothing:
            # From now on all tags leave the clearing to us, so presses have a value.
            self._presses_report_values = False
        self._report_presses()
        self._follow_and_notify(address)
