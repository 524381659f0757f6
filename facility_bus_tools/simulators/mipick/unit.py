"""What the Ethernet and the Profibus distribution unit have in common."""

from abc import abstractmethod
import asyncio
from collections import deque
from collections.abc import Iterable, Sequence
from functools import partial
from typing import override

from ..base import Simulator
from ..widgets import Button, Card, Digits, Lamp, Note, Row, Toggle, Widget
from .display import BUTTON, MINUS, PLUS, SECOND_INPUT, Display
from .readings import Readings

BROADCAST = 255
# The displays' line. Its frames are not documented, so only our bytes are counted.
BYTE_TIME = 10 / 115_200
# A command or a message starts with an address and the length of its data.
_HEAD_SIZE = 2
_MAX_DATA_SIZE = 20
# The member queries. The last two are also the codes of the member messages.
_ALL_MEMBERS, _LOW_MEMBERS, _HIGH_MEMBERS = b"\xc0", b"\xc1", b"\xc2"
_LOGGED_COMMANDS = 10_000


class DistributionUnit(Simulator):
    """Passes commands to the displays once a cycle, and their messages back."""

    interface: str

    def __init__(
        self, addresses: Iterable[int] = (), *, announces: bool = False
    ) -> None:
        """Fit displays. One above 63 sets the switch for 128 addresses."""
        super().__init__()
        self.readings = Readings()
        self.tags = {address: Display(address, self.readings) for address in addresses}
        self.wide = any(address > 63 for address in self.tags)
        """DIP switch 2: it polls 128 addresses, and has member message C2."""
        self.announces = announces
        """DIP switch 4: it sends member messages unasked."""
        self.answers_c0_with_64 = True
        """It answers query C0 even if it is not `wide`. The manual leaves this open."""
        self.cycle_time = 0.001
        self.commands: deque[bytes] = deque(maxlen=_LOGGED_COMMANDS)
        """Each command that it took, with its address and length."""
        self.overrun: deque[bytes] = deque(maxlen=_LOGGED_COMMANDS)
        """Commands that it lost, because the host did not wait for a confirmation."""
        self._next_cycle_commands: dict[int, bytes] = {}
        """By address, the data of the one command that a display gets next."""
        self._cycle_timer: asyncio.TimerHandle | None = None

    @abstractmethod
    def forward(self, message: bytes, wire_time: float) -> None:
        """Pass a status message to the host, after this time on the displays' line."""

    def press(self, address: int, quantity: int | None = None) -> None:
        """Confirm, after correcting the value to `quantity` with the keys."""
        tag = self.tags[address]
        while quantity is not None and tag.value != quantity:
            before = tag.value
            self.tap(address, PLUS if quantity > (before or 0) else MINUS)
            if tag.value == before:
                raise ValueError(f"The keys of tag {address} do not reach {quantity}")
        self.tap(address, BUTTON)

    def tap(self, address: int, key: str) -> None:
        """Press and release a key."""
        self.set_contact(address, key, True)
        self.set_contact(address, key, False)

    def set_contact(self, address: int, key: str, closed: bool) -> None:
        """Close or open one of a display's contacts."""
        if event := self.tags[address].set_contact(key, closed):
            self._report(address, event)

    def set_faulty(self, address: int, faulty: bool) -> None:
        """Have a display raise or drop its error flag."""
        self.tags[address].faulty = faulty
        self._report(address, self.tags[address].event(changed=False))

    def set_alive(self, address: int, alive: bool) -> None:
        """Unplug a display, or return it dark."""
        tag = self.tags[address]
        if tag.alive != alive:
            tag.alive = alive
            tag.restart()
            self.announce()

    def add_tag(self, address: int) -> None:
        """Plug in a further display."""
        self.tags[address] = Display(address, self.readings)
        self.announce()

    def announce(self) -> None:
        """Send the member messages, if the switch says so."""
        if self.announces:
            self._report_members(_LOW_MEMBERS, _HIGH_MEMBERS)

    def take_commands(self, data: bytes) -> bytes:
        """Take the whole commands in these bytes, and return the rest."""
        while len(data) >= _HEAD_SIZE:
            length = data[1]
            size = _HEAD_SIZE + length
            if len(data) < size:
                # A length that no command has means that the unit has lost its place.
                return b"" if length > _MAX_DATA_SIZE else data
            command, data = data[:size], data[size:]
            self.commands.append(command)
            self._accept(command)
        return data

    @override
    def power_cycle(self) -> None:
        # The unit supplies the displays.
        self._next_cycle_commands.clear()
        for tag in self.tags.values():
            tag.restart()

    @override
    def close(self) -> None:
        if self._cycle_timer is not None:
            self._cycle_timer.cancel()
            self._cycle_timer = None

    @override
    def cards(self) -> Sequence[Card]:
        return [self._card(self.tags[address]) for address in sorted(self.tags)]

    def _members(self) -> list[int]:
        """Return the addresses that it polls and that answer, in order."""
        return [
            address
            for address, tag in sorted(self.tags.items())
            if tag.alive and address < (128 if self.wide else 64)
        ]

    def _accept(self, command: bytes) -> None:
        """Answer a member query, or queue any other command for the displays."""
        address, data = command[0], command[_HEAD_SIZE:]
        if address == BROADCAST and data in (_LOW_MEMBERS, _HIGH_MEMBERS):
            self._report_members(data)
        elif address == BROADCAST and data == _ALL_MEMBERS:
            if self.wide or self.answers_c0_with_64:
                self._report_members(_LOW_MEMBERS, _HIGH_MEMBERS)
        else:
            self._queue_for_displays(address, command)

    def _queue_for_displays(self, address: int, command: bytes) -> None:
        """Keep a command for the next cycle. A display that has one loses this one."""
        targets = self._members() if address == BROADCAST else [address]
        for target in targets:
            if target in self._next_cycle_commands:
                self.overrun.append(command)
            else:
                self._next_cycle_commands[target] = command[_HEAD_SIZE:]
        if self._cycle_timer is None:
            loop = asyncio.get_running_loop()
            self._cycle_timer = loop.call_later(self.cycle_time, self._run_cycle)

    def _run_cycle(self) -> None:
        """Give each display its command, and pass on the confirmations."""
        self._cycle_timer = None
        commands = self._next_cycle_commands
        self._next_cycle_commands = {}
        for address in self._members():
            data = commands.get(address)
            if not data:
                continue
            answer = self.tags[address].execute(data)
            if answer:
                self._forward_from_display(
                    address, answer, command_size=_HEAD_SIZE + len(data)
                )

    def _report(self, address: int, data: bytes) -> None:
        """Pass on a display's event, if the unit polls that display."""
        if address in self._members():
            self._forward_from_display(address, data, command_size=0)

    def _forward_from_display(
        self, address: int, data: bytes, *, command_size: int
    ) -> None:
        """Pass on a display's message, after the time that it and its command take."""
        message = bytes([address, len(data)]) + data
        self.forward(message, (command_size + len(message)) * BYTE_TIME)

    def _report_members(self, *codes: bytes) -> None:
        """Send these member messages, which have one bit for each of 64 addresses."""
        bitmap = sum(1 << address for address in self._members()).to_bytes(16, "little")
        head = bytes([BROADCAST, 9])
        if _LOW_MEMBERS in codes:
            self.forward(head + _LOW_MEMBERS + bitmap[:8], 0.0)
        if _HIGH_MEMBERS in codes and self.wide:
            self.forward(head + _HIGH_MEMBERS + bitmap[8:], 0.0)

    def _card(self, tag: Display) -> Card:
        """Return the picture of one display, with its keys and switches."""
        address = tag.address
        up, down = tag.arrows
        indicators: list[Widget] = [
            Digits("Display", tag.cells, blink=tag.digits_blinking),
            Lamp("Top", "red" if tag.top_led else None, tag.top_led_blinking),
            Lamp("Lamp", tag.color, tag.lamp_blinking),
        ]
        notes = ["▲" if up else "", "▼" if down else "", tag.alternate_text]
        if any(notes):
            indicators.append(Note(" ".join(note for note in notes if note)))
        keys = [
            Button(label, partial(self.tap, address, key))
            for label, key in (("-", MINUS), ("+", PLUS), ("Confirm", BUTTON))
        ]
        switches = [
            Toggle("Plugged in", tag.alive, partial(self.set_alive, address)),
            Toggle(
                "Input 2",
                SECOND_INPUT in tag.closed,
                partial(self.set_contact, address, SECOND_INPUT),
            ),
            Toggle("Error", tag.faulty, partial(self.set_faulty, address)),
        ]
        return Card(
            f"Tag {address}",
            [Row("", indicators), Row("", keys), Row("", switches)],
            subtitle=f"mipick MP on {self.interface}",
            powered=tag.alive,
        )
