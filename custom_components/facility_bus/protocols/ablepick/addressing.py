"""Which addresses are polled, and which tag has which."""

import asyncio
from contextlib import suppress
import math

from ..errors import BusError, LinkError
from ..tags.state import CROSSING_TIME
from ..values import whole_number
from . import commands
from .client import AblePickClient
from .drawing import test_pattern
from .errors import AddressingBusyError, AddressTakenError, NoPressError
from .frames import ADDRESSES, BROADCAST, Block, Sub
from .messages import KeyCode, Message

IDENTIFY_TIME = 5.0
_HIGHEST_OFFERABLE_ADDRESS = 200
_CONFIRM_KEY_CODE = 0x16


class Addressing:
    """Shows and changes addresses.

    An offer is a broadcast that makes every tag wait for a press. To give a tag 7:

    1. `wait_for_press` checks that 7 is free, and offers it. The contents are covered.
    2. A tag is pressed, takes 7, and reports its confirm key from there.
    3. A clearing to all ends the offer, the tags are redrawn, and the call returns 7.

    If the link is lost in step 2, the call fails, but the offer stays open until the
    link is back and the clearing can be sent.
    """

    def __init__(self, client: AblePickClient) -> None:
        """Serve a client's tags."""
        self._client = client
        self._channel = client.channel
        self._press: asyncio.Future[int] | None = None
        """Gets the pressed address while a call waits. A lost link cancels it."""
        self._offer_open = False
        """Tags may still wait for a press, whether or not a call does."""
        self._channel.on_message.add(self._hear)
        self._removers = [
            self._channel.link.on_lost.add(self._cancel_wait),
            self._channel.link.on_connected.add(self._end_offer),
        ]

    def close(self) -> None:
        """Take the tags out of any wait for a press."""
        for remove in self._removers:
            remove()
        self._cancel_wait()
        self._end_offer()

    async def set_polling_range(self, highest: float) -> None:
        """Make the controller poll the addresses from 1 to this one."""
        self._client.check_reachable()
        highest = whole_number("polling_range", highest, ADDRESSES)
        # The status request that follows every command reads it back.
        await self._channel.command(commands.polling_range(highest))

    async def identify(self, address: int) -> None:
        """Show a tag's address on it for a moment."""
        await self._cover(address, [Block(Sub.SHOW_ADDRESS, address)], IDENTIFY_TIME)

    async def show_test_pattern(self, address: int, seconds: float) -> None:
        """Fill every digit that a tag could have, so that its model shows."""
        await self._cover(address, test_pattern(address), seconds)

    def uncover(self, address: int) -> None:
        """End the showing of an address or a test pattern now."""
        self._client.states[address].uncover()
        self._client.follow(address)

    async def set_address(self, address: float, new_address: float) -> None:
        """Give a tag another address. It writes the tag's EEPROM."""
        address = whole_number("address", address, ADDRESSES)
        self._client.require(address)
        new_address = await self._check_free(new_address, ADDRESSES[-1])
        await self._channel.command(commands.set_address(address, new_address))

    async def wait_for_press(
        self, seconds: float, new_address: float | None = None
    ) -> int:
        """Return the address that the next pressed tag reports.

        With `new_address` that tag takes it, which writes its EEPROM.
        """
        self._client.check_reachable()
        if new_address is not None:
            new_address = await self._check_free(
                new_address, _HIGHEST_OFFERABLE_ADDRESS
            )
        if self._press is not None:
            raise AddressingBusyError
        press: asyncio.Future[int] = asyncio.get_running_loop().create_future()
        self._press = press
        self._offer_open = self._client.keys_muted = True
        # No tag refuses a broadcast, so an earlier press may still be on its way.
        hidden_from = asyncio.get_running_loop().time() + CROSSING_TIME
        for address in self._client.tags:
            self._client.states[address].cover(math.inf)
            self._client.states[address].note_hidden(hidden_from)
        try:
            await self._channel.command(commands.offer_address(new_address))
            await asyncio.wait([press], timeout=seconds)
        except BusError:
            # A press that came before the failure has taken the address all the same.
            if not press.done() or press.cancelled():
                raise
        finally:
            self._press = None
            self._end_offer()
            self._client.keys_muted = False
        if press.cancelled():
            raise LinkError
        if not press.done():
            raise NoPressError
        return press.result()

    async def _cover(self, address: int, blocks: list[Block], seconds: float) -> None:
        """Let these blocks hide a tag's content for a while."""
        self._client.require(address)
        state = self._client.states[address]
        loop = asyncio.get_running_loop()

        def make() -> list[Block]:
            state.cover(loop.time() + seconds)
            self._client.follow(address)
            return blocks

        try:
            await self._channel.command_latest(address, make)
        except BusError:
            self.uncover(address)
            raise
        state.note_hidden(loop.time())

    async def _check_free(self, new_address: float, highest: int) -> int:
        """Return an address as a whole number, or refuse one that may be in use."""
        status = await self._channel.status()
        # Nobody can tell whether an address above the polling range is free.
        allowed = ADDRESSES[: max(1, min(highest, status.polling_range))]
        new_address = whole_number("new_address", new_address, allowed)
        if new_address in status.present:
            raise AddressTakenError("new_address", value=new_address)
        return new_address

    def _hear(self, block: Block, message: Message, _awaited: bool) -> None:
        """End the wait when a tag reports its confirm key."""
        press = self._press
        if press is None or press.done():
            return
        if message == KeyCode(_CONFIRM_KEY_CODE) and block.node is not None:
            press.set_result(block.node)
            # At once, before a second tag is pressed and takes the same address.
            self._end_offer()

    def _cancel_wait(self) -> None:
        if self._press is not None:
            self._press.cancel()

    def _end_offer(self) -> None:
        """Take the tags out of their wait, and give them their contents back."""
        if not self._offer_open:
            return
        # Any command ends the offer. With the link down, its return sends this.
        with suppress(LinkError):
            self._channel.send(Block(Sub.CLEAR, BROADCAST))
            self._offer_open = False
            for address, state in list(self._client.states.items()):
                state.note_blank()
                self._client.redraw(address)
