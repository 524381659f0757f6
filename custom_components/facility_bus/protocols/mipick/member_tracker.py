"""Which tags are there. The manual calls them the unit's members."""

from collections.abc import Callable, Collection
from contextlib import suppress
from enum import Enum, auto
from functools import partial

from ..background import BackgroundTasks
from ..errors import BusError, NoReplyError
from ..presence import Presence
from .commands import (
    QUERY_ALL_MEMBERS,
    QUERY_INPUTS,
    QUERY_LOW_MEMBERS,
    QUERY_VERSION,
    Code,
)
from .dispatcher import Dispatcher, OnConfirmed
from .messages import MEMBER_BLOCKS, Members, Message
from .transport import Transport


class _Listing(Enum):
    """What the unit's last member message says of one address."""

    PRESENT = auto()
    ABSENT = auto()
    UNKNOWN = auto()
    """The unit sends no message for its block of addresses, or has not yet."""


class MemberTracker:
    """Follows the member messages.

    They have no checksum, so where one differs from what we know, the tag itself
    is asked, and its answer or its silence decides. Say that tag 4 is known,
    and a message leaves it out:

    - If tag 4 is silent, it is gone, and `on_gone` is called.
    - If it answers, it stays. It may have been without power for a moment, so
      `on_found` is called.

    A listed tag that is not known yet is found only once it answers.
    """

    def __init__(
        self,
        transport: Transport,
        dispatcher: Dispatcher,
        *,
        on_inputs: OnConfirmed,
        on_found: Callable[[int], None],
        on_gone: Callable[[int], None],
    ) -> None:
        """Listen to the transport. `on_found` also follows a short absence."""
        self.versions: dict[int, str | None] = {}
        """The tags that are there, each with its software version if it told us."""
        self._transport = transport
        self._dispatcher = dispatcher
        self._on_inputs = on_inputs
        self._on_found = on_found
        self._on_gone = on_gone
        self._listed: dict[Code, Collection[int]] = {}
        """For each block of 64 addresses, those in its last member message."""
        self._high_members = Presence()
        """Counts the polls since the last message for addresses 64 to 127."""
        self._checks = BackgroundTasks()
        transport.on_message.add(self._receive)

    def close(self) -> None:
        """Stop asking."""
        self._checks.close()

    async def poll(self) -> None:
        """Ask for the members, or raise a `BusError` if the unit does not answer."""
        try:
            await self._dispatcher.ask_unit(QUERY_ALL_MEMBERS)
        except NoReplyError:
            # The manual leaves open whether a unit with 64 addresses answers that.
            await self._dispatcher.ask_unit(QUERY_LOW_MEMBERS)
        if self._high_members.lost:
            self._listed.pop(Code.HIGH_MEMBERS, None)
            for address in self.versions.keys() & MEMBER_BLOCKS[Code.HIGH_MEMBERS]:
                self._start_check(address)
        # Each poll counts as a miss, until `_receive` gets that message.
        self._high_members.missed()

    async def take_stock(self) -> None:
        """Ask for the members, and wait until each has answered or timed out."""
        await self.poll()
        # Any message for the upper addresses comes before the answer to this.
        with suppress(NoReplyError):
            await self._dispatcher.ask_unit(QUERY_LOW_MEMBERS)
        for address in self.versions:
            self._start_check(address)
        await self._checks.wait()

    def _receive(self, message: Message) -> None:
        """Check each tag of which a message says something that we did not know."""
        if not isinstance(message, Members):
            if message.address not in self.versions:
                self._start_check(message.address)
            return
        if message.code is Code.HIGH_MEMBERS:
            self._high_members.answered()
        self._listed[message.code] = message.present
        known = self.versions.keys() & MEMBER_BLOCKS[message.code]
        came_or_went = known ^ message.present
        for address in came_or_went:
            self._start_check(address)

    def _listing(self, address: int) -> _Listing:
        for code, present in self._listed.items():
            if address in MEMBER_BLOCKS[code]:
                return _Listing.PRESENT if address in present else _Listing.ABSENT
        return _Listing.UNKNOWN

    def _start_check(self, address: int) -> None:
        """Check a tag in the background, unless that is under way."""
        self._checks.start(address, partial(self._check, address))

    async def _check(self, address: int) -> None:
        """Ask a tag itself whether it is there, and report any change."""
        was_left_out = self._listing(address) is _Listing.ABSENT
        try:
            if not await self._tag_answers(address):
                self._forget_unless_listed(address)
            elif address not in self.versions:
                self.versions[address] = await self._ask_version(address)
                self._on_found(address)
            elif was_left_out:
                self._on_found(address)
        except BusError:
            # The link is down, which says nothing about this tag.
            return

    def _forget_unless_listed(self, address: int) -> None:
        """Report a silent tag as gone, unless the unit still hears it."""
        if address in self.versions and self._listing(address) is not _Listing.PRESENT:
            del self.versions[address]
            self._on_gone(address)

    async def _tag_answers(self, address: int) -> bool:
        """Ask a tag for its inputs, a few times if need be."""
        presence = Presence()
        while not presence.lost:
            with suppress(NoReplyError):
                await self._dispatcher.ask_in_background(
                    address, QUERY_INPUTS, self._on_inputs
                )
                return True
            # Silence that the unit agrees with needs no second try.
            if self._listing(address) is _Listing.ABSENT:
                break
            presence.missed()
        return False

    async def _ask_version(self, address: int) -> str | None:
        """Return a tag's software version, or None if no answer can or does come."""
        if not self._transport.carries_versions:
            return None
        try:
            answer = await self._dispatcher.ask_in_background(address, QUERY_VERSION)
        except NoReplyError:
            return None
        return answer.version
