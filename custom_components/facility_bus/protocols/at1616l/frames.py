"""Commands and replies as bytes.

A command is a capital letter and its hexadecimal digits, with no terminator. The
reply to `G` has an address and a checksum. Every other reply is a bare word of
four digits.
"""

from dataclasses import dataclass
from enum import Enum
import re

from ..values import whole_number

ADDRESSES = range(256)
POINTS = range(1, 17)
TIMED_RELAYS = range(1, 9)
STATUS_SIZE = 16
WORD_SIZE = 4

READ_INPUTS = b"I"
READ_JUMPERS = b"J"
READ_VERSION = b"V"
READ_UNIT_TYPE = b"U"
TIME_BASE_REGISTER = 0x38

# What `K1` to `K8` take besides a timer's count.
RELAY_OFF = 0x00
RELAY_QUERY = 0xFE
RELAY_ON = 0xFF

IO_CODE = 0xF0
IO_CODES = (IO_CODE, 0x0F)
"""The manual gives an AT1616L's code with its digits either way round."""

_BYTES = range(256)
_CHECKED_SIZE = 13
# Address and I/O code, a dash, then relays, inputs and checksum, and an asterisk.
_STATUS = re.compile(rb"([0-9A-F]{4})-([0-9A-F]{10})\*")
# Four digits, with only noise around them: no further digit, and no dash.
_WORD = re.compile(rb"[^-0-9A-F]*+([0-9A-F]{4})[^-0-9A-F]*+")


class BitOrder(Enum):
    """Where a port's eight points sit in its byte. J15 and J24 choose."""

    FIRST_HIGH = (0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x02, 0x01)
    """The jumper is installed, as at the factory."""
    FIRST_LOW = (0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80)

    def unpack(self, ports: bytes) -> tuple[bool, ...]:
        """Return the points of one port after another, lowest number first."""
        return tuple(bool(port & mask) for port in ports for mask in self.value)

    def with_point(self, port: int, number: int, *, on: bool) -> int:
        """Return a port's byte with one of its points, 1 to 8 or 9 to 16, changed."""
        mask: int = self.value[(number - 1) % len(self.value)]
        return port | mask if on else port & ~mask


@dataclass(frozen=True, slots=True)
class Status:
    """A reply to `G`. Relays and inputs each have a left port, then a right one."""

    address: int
    io_code: int
    relays: bytes
    inputs: bytes

    @property
    def left_relays(self) -> int:
        """Return the byte of K1 to K8."""
        return self.relays[0]

    @property
    def right_relays(self) -> int:
        """Return the byte of K9 to K16."""
        return self.relays[1]


def get(address: int) -> bytes:
    """Select a board, and ask for its status."""
    return b"G%02X" % whole_number("address", address, ADDRESSES)


def locate(address: int) -> bytes:
    """Select a board, and ask for its left inputs."""
    return b"L%02X" % whole_number("address", address, ADDRESSES)


def register(number: int) -> bytes:
    """Ask for a register and the next."""
    return b"R%02X" % whole_number("register", number, _BYTES)


def relay(number: int, value: int) -> bytes:
    """Switch, time or query one of K1 to K8."""
    return b"K%d%02X" % (
        whole_number("relay", number, TIMED_RELAYS),
        whole_number("value", value, _BYTES),
    )


def left_relays(port: int) -> bytes:
    """Set K1 to K8, which ends their timers."""
    return b"KA%02X" % whole_number("port", port, _BYTES)


def right_relays(port: int) -> bytes:
    """Set K9 to K16."""
    return b"KF%02X" % whole_number("port", port, _BYTES)


def time_base(hundredths: int) -> bytes:
    """Set the length of one count, for all eight timers."""
    return b"KB%02X" % whole_number("time_base", hundredths, _BYTES)


def find_statuses(received: bytes) -> dict[int, Status]:
    """Return the last valid status of each board among the bytes, by address."""
    statuses = {}
    for match in _STATUS.finditer(received):
        data = bytes.fromhex((match[1] + match[2]).decode())
        address, io_code, checksum = data[0], data[1], data[-1]
        if checksum in _valid_checksums(match[0]):
            statuses[address] = Status(
                address, io_code, relays=data[2:4], inputs=data[4:6]
            )
    return statuses


def _valid_checksums(status: bytes) -> tuple[int, int]:
    """Return a status's checksum by each of the two readings of the manual."""
    # The manual's example adds up 13 characters. Its text says 14, and the only
    # other one that the sum can cover is the closing asterisk.
    total = sum(status[:_CHECKED_SIZE])
    return ~total & 0xFF, ~(total + ord("*")) & 0xFF


def find_word(received: bytes) -> bytes | None:
    """Return a word's two bytes, if its digits are the only ones outside a status."""
    without_statuses = _STATUS.sub(b" ", received)
    # An asterisk that is left ends a damaged status, so nothing before it counts.
    _, _, rest = without_statuses.rpartition(b"*")
    match = _WORD.fullmatch(rest)
    return bytes.fromhex(match[1].decode()) if match else None
