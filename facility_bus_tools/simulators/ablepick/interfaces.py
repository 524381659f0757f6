"""The RS-232 converter, and the interface with inputs and relays."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
import re
from typing import override

from ..widgets import Entry, Lamp, Note, Row, Toggle
from .device import Device

_BUFFER = 50


class SerialSide:
    """An RS-232 port, on a converter or on an AT400."""

    def __init__(self, send: Callable[[int, bytes], None]) -> None:
        """Start as from the factory."""
        self.written: deque[bytes] = deque(maxlen=100)
        self.block_interval = 10
        self.flow_control = False
        self._send = send

    def scan(self, text: str) -> None:
        """Read a barcode, which the scanner ends with a carriage return."""
        self._send(0x06, f"{text}\r".encode()[:_BUFFER])

    def obeys(self, sub: int, data: bytes) -> bool:
        """Carry out a command, if it is one for the port."""
        match sub, list(data):
            case 0x28, _ if 0 < len(data) <= _BUFFER:
                self.written.append(data)
            case 0x3A, [0x40, 0x1B, 0x1B, 0x35, interval] if interval >= 2:
                self.block_interval = interval
            case 0x3A, [0x40, 0x1B, 0x1B, 0x36 | 0x37 as code]:
                self.flow_control = code == 0x36
            case _:
                return False
        return True

    def row(self) -> Row:
        """Return its row of a card."""
        last = [Note(f"Sent: {data.decode('latin-1')}") for data in self.written][-1:]
        return Row("Scanner", [Entry("Barcode", self.scan), *last])


class Converter(Device):
    """An AT530 or AT730."""

    def __init__(
        self, model: str, address: int, report: Callable[[Device, int, bytes], None]
    ) -> None:
        """Start with nothing sent."""
        super().__init__(model, address, report)
        self.port = SerialSide(self.send)

    @override
    def obey(self, sub: int, data: bytes) -> None:
        if not self.port.obeys(sub, data):
            super().obey(sub, data)

    @override
    def rows(self) -> Sequence[Row]:
        return [self.port.row()]


class IoInterface(Converter):
    """An AT520."""

    inputs = 0
    relays = 0
    reports_changes = False
    tells_relays = True
    """The manual leaves open whether a read also returns the relays."""
    relay_lag = 0
    """How many more reads return the relays as they were last read."""
    _read_relays = 0

    @override
    def forget(self) -> None:
        super().forget()
        self.relays = 0

    def set_input(self, number: int, on: bool) -> None:
        """Close or open an input's contact."""
        before, bit = self.inputs, 1 << number - 1
        self.inputs = before | bit if on else before & ~bit
        if self.reports_changes and self.inputs != before:
            self.send(0x3C, b"\x00\x34" + _nibbles(self.inputs) + _nibbles(before))

    @override
    def obey(self, sub: int, data: bytes) -> None:
        match sub, list(data):
            case 0x3C, []:
                self.send(0x3C, b"\x00\x30" + _nibbles(self.inputs))
                if self.relay_lag:
                    self.relay_lag -= 1
                else:
                    self._read_relays = self.relays
                if self.tells_relays:
                    self.send(0x3C, b"\x00\x31" + _nibbles(self._read_relays))
            case 0x3D, _ if re.fullmatch(rb"(?s).[0-9A-F]{8}", data):
                mask, value = int(data[1:3], 16), int(data[3:5], 16)
                self.relays = (self.relays & mask | value & ~mask) & 0x0F
            case 0x3A, [0x40, 0x1B, 0x1B, 0x11, 0x41 | 0x4E as letter]:
                self.reports_changes = letter == 0x41
            case 0xFC, _:
                # The manual's list of product IDs lacks it, so assume the worst.
                raise ValueError(sub)
            case _:
                super().obey(sub, data)

    @override
    def rows(self) -> Sequence[Row]:
        numbers = range(1, 5)
        inputs = [
            Toggle(str(n), bool(self.inputs >> n - 1 & 1), partial(self.set_input, n))
            for n in numbers
        ]
        relays = [
            Lamp(str(n), "green" if self.relays >> n - 1 & 1 else None) for n in numbers
        ]
        return [Row("Inputs", inputs), Row("Relays", relays), *super().rows()]


def _nibbles(channels: int) -> bytes:
    return f"{channels & 0xFF:02X}{channels >> 8:02X}".encode()
