"""The RS-232 converter, and the interface with inputs and relays."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
import re
from typing import override

from ..widgets import Entry, Lamp, Note, Row, Toggle
from . import codes
from .device import Device

_BUFFER_SIZE = 50
# An AT520's report starts with one of these.
_INPUTS = b"\x00\x30"
_RELAYS = b"\x00\x31"
_CHANGED_INPUTS = b"\x00\x34"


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
        self._send(codes.CONFIRMED, f"{text}\r".encode()[:_BUFFER_SIZE])

    def obeys(self, sub: int, data: bytes) -> bool:
        """Carry out a command, if it is one for the port."""
        match sub, list(data):
            case codes.WRITE_SERIAL, _ if 0 < len(data) <= _BUFFER_SIZE:
                self.written.append(data)
            case codes.SET_UP, [
                0x40,
                0x1B,
                0x1B,
                codes.SET_UP_BLOCK_INTERVAL,
                interval,
            ] if interval >= 2:
                self.block_interval = interval
            case codes.SET_UP, [
                0x40,
                0x1B,
                0x1B,
                codes.SET_UP_FLOW_ON | codes.SET_UP_FLOW_OFF as code,
            ]:
                self.flow_control = code == codes.SET_UP_FLOW_ON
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
    _relays_last_read = 0

    @override
    def forget(self) -> None:
        super().forget()
        self.relays = 0

    def set_input(self, number: int, on: bool) -> None:
        """Close or open an input's contact."""
        before, bit = self.inputs, _bit_of(number)
        self.inputs = before | bit if on else before & ~bit
        if self.reports_changes and self.inputs != before:
            self.send(
                codes.READ_IO, _CHANGED_INPUTS + _as_hex(self.inputs) + _as_hex(before)
            )

    @override
    def obey(self, sub: int, data: bytes) -> None:
        match sub, list(data):
            case codes.READ_IO, []:
                self.send(codes.READ_IO, _INPUTS + _as_hex(self.inputs))
                if self.relay_lag:
                    self.relay_lag -= 1
                else:
                    self._relays_last_read = self.relays
                if self.tells_relays:
                    self.send(codes.READ_IO, _RELAYS + _as_hex(self._relays_last_read))
            case codes.WRITE_RELAYS, _ if re.fullmatch(rb"(?s).[0-9A-F]{8}", data):
                mask, value = int(data[1:3], 16), int(data[3:5], 16)
                # The mask has the relays that stay as they are. There are four.
                self.relays = ((self.relays & mask) | (value & ~mask)) & 0x0F
            case codes.SET_UP, [
                0x40,
                0x1B,
                0x1B,
                codes.SET_UP_INPUT_REPORTS,
                0x41 | 0x4E as letter,
            ]:
                self.reports_changes = letter == ord("A")
            case codes.DETAILS, _:
                # The manual's list of product IDs lacks it, so assume the worst.
                raise ValueError(sub)
            case _:
                super().obey(sub, data)

    @override
    def rows(self) -> Sequence[Row]:
        numbers = range(1, 5)
        inputs = [
            Toggle(
                str(number),
                bool(self.inputs & _bit_of(number)),
                partial(self.set_input, number),
            )
            for number in numbers
        ]
        relays = [
            Lamp(str(number), "green" if self.relays & _bit_of(number) else None)
            for number in numbers
        ]
        return [Row("Inputs", inputs), Row("Relays", relays), *super().rows()]


def _as_hex(channels: int) -> bytes:
    """Return 16 inputs or relays as four hex digits, the low byte first."""
    return f"{channels & 0xFF:02X}{channels >> 8:02X}".encode()


def _bit_of(number: int) -> int:
    """Return the bit of an input or a relay, which count from 1."""
    return 1 << (number - 1)
