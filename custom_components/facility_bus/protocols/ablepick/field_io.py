"""The inputs and relays of AT520s."""

from ..listeners import Listeners
from ..values import whole_number
from . import commands
from .channel import Channel
from .frames import Block, Sub
from .messages import Channels, Message
from .outbox import Priority

CHANNELS = range(1, 5)


class FieldIo:
    """Holds what each AT520 last reported."""

    def __init__(self, channel: Channel) -> None:
        """Listen to a controller."""
        self.inputs: dict[int, dict[int, bool]] = {}
        """By address, and then by number. So are `relays`."""
        self.relays: dict[int, dict[int, bool]] = {}
        self.on_change: Listeners[[int]] = Listeners()
        self.on_inputs_read: Listeners[[int]] = Listeners()
        """Gets the address after each report of its inputs, changed or not."""
        self._channel = channel
        self._tells_relays: set[int] = set()
        """The devices that have reported their relays, which not all may do."""
        channel.on_message.add(self._hear)

    def relays_assumed(self, address: int) -> bool:
        """Tell whether a device has never reported its relays."""
        return address not in self._tells_relays

    async def read(self, address: int) -> None:
        """Ask a device for its state."""

        def priority() -> Priority:
            holds_up_relay = self._channel.has_command(address)
            return Priority.RELAY if holds_up_relay else Priority.INPUTS

        question = Block(Sub.READ_IO, address)
        async with self._channel.turn(address):
            await self._channel.ask(question, Channels, priority=priority)

    async def catch_up(self, address: int) -> None:
        """Read a device that was out of reach, until nothing old is left of it."""
        await self.read(address)
        # Inputs and relays come in a block each, and a read ends with the first.
        if not self.relays_assumed(address):
            await self.read(address)

    async def set_relay(self, address: int, number: int, *, on: bool) -> None:
        """Switch one relay. The mask keeps the others as they are."""
        bit = _bit_of(whole_number("relay", number, CHANNELS))
        await self._channel.command(
            commands.write_relays(address, bit, bit if on else 0),
            Block(Sub.READ_IO, address),
            priority=Priority.RELAY,
        )
        if self.relays_assumed(address):
            self.relays[address] = {**self.relays.get(address, {}), number: on}
            self.on_change.notify(address)

    async def report_inputs(self, address: int, *, on: bool) -> None:
        """Make a device report each change of its inputs unasked, or stop that."""
        await self._channel.command(commands.report_inputs(address, on=on))

    def forget_assumed(self, address: int) -> None:
        """Stop assuming anything of a device that has restarted."""
        if self.relays_assumed(address) and address in self.relays:
            del self.relays[address]
            self.on_change.notify(address)

    def _hear(self, block: Block, message: Message, _awaited: bool) -> None:
        """Keep the inputs or relays that a device reports, asked or not."""
        if not isinstance(message, Channels) or block.node is None:
            return
        if message.relays:
            self._tells_relays.add(block.node)
        known = self.relays if message.relays else self.inputs
        states = {number: bool(message.bits & _bit_of(number)) for number in CHANNELS}
        if known.get(block.node) != states:
            known[block.node] = states
            self.on_change.notify(block.node)
        if not message.relays:
            self.on_inputs_read.notify(block.node)


def _bit_of(number: int) -> int:
    """Return the bit of an input or a relay, which count from 1."""
    return 1 << (number - 1)
