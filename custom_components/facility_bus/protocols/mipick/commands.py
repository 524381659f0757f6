"""The commands: an address, a length, and data that start with a code."""

from dataclasses import dataclass
from enum import IntEnum

from ..values import whole_number

ADDRESSES = range(128)
BROADCAST = 255
VALUES = range(100)


class Code(IntEnum):
    """The first data byte of a command, which its confirmation repeats."""

    SHOW_ADDRESS = 0x01
    DELETE = 0x02
    LAMP_TEST = 0x04
    QUERY_VALUE = 0x05
    QUERY_VERSION = 0x06
    QUERY_INPUTS = 0x07
    CONTROL = 0x80
    ALL_MEMBERS = 0xC0
    LOW_MEMBERS = 0xC1
    HIGH_MEMBERS = 0xC2


@dataclass(frozen=True, slots=True)
class Command:
    """A command for any address."""

    code: Code
    parameters: bytes = b""

    def frame(self, address: int) -> bytes:
        """Return its bytes for one tag, or for `BROADCAST`."""
        if address != BROADCAST:
            whole_number("address", address, ADDRESSES)
        data = bytes([self.code]) + self.parameters
        return bytes([address, len(data)]) + data


SHOW_ADDRESS = Command(Code.SHOW_ADDRESS)
DELETE = Command(Code.DELETE)
START_LAMP_TEST = Command(Code.LAMP_TEST, b"\x01")
STOP_LAMP_TEST = Command(Code.LAMP_TEST, b"\x00")
QUERY_VALUE = Command(Code.QUERY_VALUE)
QUERY_VERSION = Command(Code.QUERY_VERSION)
QUERY_INPUTS = Command(Code.QUERY_INPUTS)

# These go to the broadcast address, and the unit itself answers them.
QUERY_ALL_MEMBERS = Command(Code.ALL_MEMBERS)
QUERY_LOW_MEMBERS = Command(Code.LOW_MEMBERS)
QUERY_HIGH_MEMBERS = Command(Code.HIGH_MEMBERS)
