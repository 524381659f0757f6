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
_MAX_DATA = 20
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
        """The manual leaves this open."""
        self.cycle_time = 0.001
        self.commands: deque[bytes] = deque(maxlen=_LOGGED_COMMANDS)
        """Each command that it took, with its address and length."""
        self.overrun: deque[bytes] = deque(maxlen=_LOGGED_COMMANDS)
        """Commands that it lost, because the host did not wait for a confirmation."""
        self._waiting: dict[int, bytes] = {}
        self._cycle: asyncio.TimerHandle | None = None

    @abstractmethod
    def forward(self, message: bytes, wire_time: float) -> None:
        """Pass a status message to the host, after this time on the displays' line."""

    def press(self, address: int, quantity: int | None = None) -> None:
        """Confirm, after correcting the value to `quantity` with the keys."""
        tag = self.tags[address]
        while quantity is not None and (before := tag.value) != quantity:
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
            self._report_members(0xC1, 0xC2)

    def take_commands(self, data: bytes) -> bytes:
        """Take the whole commands in these bytes, and return the rest."""
        while len(data) >= 2 and len(data) >= (size := 2 + data[1]):
            command, data = data[:size], data[size:]
            self.commands.append(command)
            self._accept(command)
        # A length that no command has means that the unit has lost its place.
        return b"" if len(data) >= 2 and data[1] > _MAX_DATA else data

    @override
    def power_cycle(self) -> None:
        # The unit supplies the displays.
        self._waiting.clear()
        for tag in self.tags.values():
            tag.restart()

    @override
    def close(self) -> None:
        if self._cycle is not None:
            self._cycle.cancel()
            self._cycle = None

    @override
    def cards(self) -> Sequence[Card]:
        return [self._card(self.tags[address]) for address in sorted(self.tags)]

    def _members(self) -> list[int]:
        return [
            address
            for address, tag in sorted(self.tags.items())
            if tag.alive and address < (128 if self.wide else 64)
        ]

    def _accept(self, command: bytes) -> None:
        address, data = command[0], command[2:]
        if address == BROADCAST and data in (b"\xc1", b"\xc2"):
            self._report_members(data[0])
        elif address == BROADCAST and data == b"\xc0":
            if self.wide or self.answers_c0_with_64:
                self._report_members(0xC1, 0xC2)
        else:
            for each in self._members() if address == BROADCAST else [address]:
                if each in self._waiting:
                    self.overrun.append(command)
                else:
                    self._waiting[each] = data
            if self._cycle is None:
                loop = asyncio.get_running_loop()
                self._cycle = loop.call_later(self.cycle_time, self._run_cycle)

    def _run_cycle(self) -> None:
        self._cycle = None
        waiting, self._waiting = self._waiting, {}
        for address in self._members():
            data = waiting.get(address)
            if data and (answer := self.tags[address].execute(data)):
                self._forward(address, answer, asked=2 + len(data))

    def _report(self, address: int, data: bytes) -> None:
        if address in self._members():
            self._forward(address, data, asked=0)

    def _forward(self, address: int, data: bytes, *, asked: int) -> None:
        message = bytes([address, len(data)]) + data
        self.forward(message, (asked + len(message)) * BYTE_TIME)

    def _report_members(self, *codes: int) -> None:
        bitmap = sum(1 << address for address in self._members()).to_bytes(16, "little")
        if 0xC1 in codes:
            self.forward(b"\xff\x09\xc1" + bitmap[:8], 0.0)
        if 0xC2 in codes and self.wide:
            self.forward(b"\xff\x09\xc2" + bitmap[8:], 0.0)

    def _card(self, tag: Display) -> Card:
        address = tag.address
        up, down = tag.arrows
        face: list[Widget] = [
            Digits("Display", tag.cells, blink=tag.digits_blinking),
            Lamp("Top", "red" if tag.top_led else None, bool(tag.options[0] & 0x06)),
            Lamp("Lamp", tag.color, tag.lamp_blinking),
        ]
        if notes := " ".join(filter(None, ("▲" * up, "▼" * down, tag.alternate_text))):
            face.append(Note(notes))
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
            [Row("", face), Row("", keys), Row("", switches)],
            subtitle=f"mipick MP on {self.interface}",
            powered=tag.alive,
        )
