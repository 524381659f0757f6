"""What the controller and its tags send."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntFlag, StrEnum
import re

from ..segments import Cell
from .commands import AlarmTopic, Function, Mode
from .frames import ADDRESSES, SERIAL_PORT, TAG_PORT, Block, Sub
from .models import CHANGED_INPUTS, INPUTS, KEY_COLORS, RELAYS, TEXT_DISPLAYS

_PRINTABLE = re.compile(rb"[ -~]*")
_FOUR_NIBBLES = re.compile(rb"[0-9A-Fa-f]{4}")


class Notice(StrEnum):
    """A message that says nothing but its name."""

    TIMEOUT = "timeout"
    MALFUNCTION = "malfunction"
    ILLEGAL_COMMAND = "illegal_command"
    KEY_HELD = "key_held"
    BUSY = "busy"
    RESTARTED = "restarted"
    BUFFER_FULL = "buffer_full"
    BUFFER_EMPTY = "buffer_empty"


class Alarm(IntFlag):
    """What is wrong with an AT400."""

    VOLTAGE_LOW = 0x01
    VOLTAGE_HIGH = 0x02
    SYSTEM_FAULT = 0x80


@dataclass(frozen=True, slots=True)
class Status:
    """Which tags answer the controller's polls."""

    polling_range: int
    present: frozenset[int]


@dataclass(frozen=True, slots=True)
class Details:
    """A tag's description of itself, asked for or sent as it starts."""

    product: int | None = None
    version: int | None = None
    mode: Mode | None = None
    functions: Function | None = None
    series_7: bool = False


@dataclass(frozen=True, slots=True)
class Name:
    """The model that a tag's firmware was written for."""

    text: str


@dataclass(frozen=True, slots=True)
class Returned:
    """What a display held when a key was pressed, or a barcode."""

    sub: int
    data: bytes
    buffer: str | None = None
    """The colour of an AT503-4K's buffer."""

    @property
    def is_text(self) -> bool:
        """Tell whether it is an alphanumeric display's text, with no dot byte."""
        printable = _PRINTABLE.fullmatch(self.data.replace(b"\0", b" "))
        return len(self.data) in TEXT_DISPLAYS and printable is not None

    @property
    def barcode(self) -> str:
        """Return it as a barcode, without the line end that a scanner adds."""
        data = self.data.rstrip(b"\r\n")
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode("latin-1")


@dataclass(frozen=True, slots=True)
class KeyCode:
    """Keys that were pressed on a dark tag."""

    code: int


@dataclass(frozen=True, slots=True)
class FunctionKey:
    """A blue key, or one of the four of an AT503-4K."""

    index: int


@dataclass(frozen=True, slots=True)
class Channels:
    """An AT520's inputs or relays, the first in the lowest bit."""

    relays: bool
    bits: int


@dataclass(frozen=True, slots=True)
class AlarmReply:
    """An AT400's alarm bits, or whether one of the alarm's settings is on."""

    topic: AlarmTopic
    value: int


type Message = (
    Notice
    | Status
    | Details
    | Name
    | Returned
    | KeyCode
    | FunctionKey
    | Channels
    | AlarmReply
)

_NOTICES: dict[int, Notice] = {
    Sub.TIMEOUT: Notice.TIMEOUT,
    Sub.MALFUNCTION: Notice.MALFUNCTION,
    Sub.ILLEGAL: Notice.ILLEGAL_COMMAND,
    Sub.KEY_HELD: Notice.KEY_HELD,
    Sub.RESTARTED: Notice.RESTARTED,
}
# The first byte of a special message says which kind it is. Kind 0 is a key code, and
# kinds 4 and 5 are function keys.
_SPECIAL_NOTICES = {1: Notice.BUSY, 2: Notice.BUFFER_FULL, 3: Notice.BUFFER_EMPTY}
_STATUS_RESERVED_BYTES = 3
_SERIES_7_DETAILS_SIZE = 7


def decode(block: Block) -> Message | None:
    """Return what a block says, or None if it says nothing known."""
    if block.node is None or block.port not in (TAG_PORT, SERIAL_PORT):
        return None
    if block.port == SERIAL_PORT and block.data:
        return Returned(block.sub, block.data)
    if block.sub in _NOTICES:
        return _NOTICES[block.sub]
    decoder = _DECODERS.get(block.sub)
    return decoder(block) if decoder else None


def cells_of(data: bytes, *, dots: bool) -> list[Cell] | None:
    """Return the digits that a tag sent back, unless they cannot be digits."""
    text, dot_bits = data, 0
    if dots and data:
        text, dot_bits = data[:-1], data[-1]
    text = text.replace(b"\0", b" ")
    if not text or not _PRINTABLE.fullmatch(text):
        return None
    # The lowest bit is the dot of the rightmost digit.
    return [
        Cell(chr(code), bool((dot_bits >> (len(text) - place)) & 1))
        for place, code in enumerate(text, 1)
    ]


def _decode_status(block: Block) -> Status | None:
    """Read a bit for each absent address. The node holds the polling range."""
    bitmap = block.data[_STATUS_RESERVED_BYTES:]
    if not bitmap or block.node is None:
        return None
    absent = int.from_bytes(bitmap, "little")
    polled = ADDRESSES[: min(block.node, 8 * len(bitmap))]
    present = frozenset(each for each in polled if not absent >> (each - 1) & 1)
    return Status(block.node, present)


def _decode_details(block: Block) -> Details:
    """Read as many of the details as the tag sent."""
    padded: list[int | None] = [*block.data, None, None, None, None]
    product, version, mode, functions = padded[:4]
    return Details(
        product,
        version,
        None if mode is None else Mode(mode),
        None if functions is None else Function(functions),
        series_7=len(block.data) >= _SERIES_7_DETAILS_SIZE,
    )


def _decode_name(block: Block) -> Name:
    return Name(block.data.strip(b"\0 ").decode("ascii", "replace"))


def _decode_returned(block: Block) -> Returned | None:
    return Returned(block.sub, block.data) if block.data else None


def _decode_from_buffer(block: Block) -> Returned | None:
    """Read an AT503-4K's confirmation: the buffer's number, and then its digits."""
    if len(block.data) < 3 or block.data[0] >= len(KEY_COLORS):
        return None
    return Returned(block.sub, block.data[1:], KEY_COLORS[block.data[0]])


def _decode_special(block: Block) -> Message | None:
    """Read a key code, a function key or a notice, by the first byte."""
    match list(block.data):
        case [0, code, *_]:
            return KeyCode(code)
        case [4 | 5, *rest]:
            return FunctionKey(rest[0] if rest else 0)
        case [kind, *_]:
            return _SPECIAL_NOTICES.get(kind)
    return None


def _decode_channels(block: Block) -> Channels | None:
    """Read a reserved byte, the kind, and 16 bits in hex with the low byte first."""
    nibbles = block.data[2:6]
    if not _FOUR_NIBBLES.fullmatch(nibbles):
        return None
    kind = block.data[1]
    if kind not in (INPUTS, RELAYS, CHANGED_INPUTS):
        return None
    bits = int.from_bytes(bytes.fromhex(nibbles.decode()), "little")
    return Channels(kind == RELAYS, bits)


def _decode_alarm(block: Block) -> AlarmReply | None:
    if len(block.data) < 2 or block.data[0] not in AlarmTopic:
        return None
    return AlarmReply(AlarmTopic(block.data[0]), block.data[1])


_DECODERS: dict[int, Callable[[Block], Message | None]] = {
    Sub.STATUS: _decode_status,
    Sub.DETAILS: _decode_details,
    Sub.NAME: _decode_name,
    Sub.CONFIRMED: _decode_returned,
    Sub.SHORTAGE: _decode_returned,
    Sub.COUNTED: _decode_returned,
    Sub.EDITED: _decode_returned,
    Sub.BUFFER: _decode_from_buffer,
    Sub.SPECIAL: _decode_special,
    Sub.READ_IO: _decode_channels,
    Sub.ALARM: _decode_alarm,
}
