"""Which tags are there."""

from collections.abc import Callable, Collection
from contextlib import suppress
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


class Roster:
    """Follows the member messages.

    They have no checksum, so where one differs from what we know, the tag itself
    is asked, and its answer or its silence decides.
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
        """The tags that are there."""
        self._transport = transport
        self._dispatcher = dispatcher
        self._on_inputs = on_inputs
        self._on_found = on_found
        self._on_gone = on_gone
        self._listed: dict[Code, Collection[int]] = {}
        self._high_members = Presence()
        self._roll_calls = BackgroundTasks()
        transport.on_message.add(self._receive)

    def close(self) -> None:
        """Stop asking."""
        self._roll_calls.close()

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
                self._roll_calls.start(address, partial(self._call, address))
        self._high_members.missed()

    async def take_stock(self) -> None:
        """Ask for the members, and wait until each has answered or timed out."""
        await self.poll()
        # Any message for the upper addresses comes before the answer to this.
        with suppress(NoReplyError):
            await self._dispatcher.ask_unit(QUERY_LOW_MEMBERS)
        for address in self.versions:
            self._roll_calls.start(address, partial(self._call, address))
        await self._roll_calls.wait()

    def _receive(self, message: Message) -> None:
        if not isinstance(message, Members):
            if message.address not in self.versions:
                self._roll_calls.start(
                    message.address, partial(self._call, message.address)
                )
            return
        if message.code is Code.HIGH_MEMBERS:
            self._high_members.answered()
        self._listed[message.code] = message.present
        known = self.versions.keys() & MEMBER_BLOCKS[message.code]
        for address in known ^ message.present:
            self._roll_calls.start(address, partial(self._call, address))

    def _is_listed(self, address: int) -> bool | None:
        """Return what the unit says of a tag, or None where it says nothing."""
        for code, present in self._listed.items():
            if address in MEMBER_BLOCKS[code]:
                return address in present
        return None

    async def _call(self, address: int) -> None:
        dropped_out = self._is_listed(address) is False
        try:
            if not await self._answers(address):
                if address in self.versions and not self._is_listed(address):
                    del self.versions[address]
                    self._on_gone(address)
            elif address not in self.versions:
                self.versions[address] = await self._version(address)
                self._on_found(address)
            elif dropped_out:
                self._on_found(address)
        except BusError:
            # The link is down, which says nothing about this tag.
            return

    async def _answers(self, address: int) -> bool:
        presence = Presence()
        while not presence.lost:
            with suppress(NoReplyError):
                await self._dispatcher.ask_in_background(
                    address, QUERY_INPUTS, self._on_inputs
                )
                return True
            # Silence that the unit agrees with needs no second try.
            if self._is_listed(address) is False:
                break
            presence.missed()
        return False

    async def _version(self, address: int) -> str | None:
        if self._transport.carries_versions:
            with suppress(NoReplyError):
                return (
                    await self._dispatcher.ask_in_background(address, QUERY_VERSION)
                ).version
        return None
