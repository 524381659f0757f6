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
_SPECIAL_NOTICES = {1: Notice.BUSY, 2: Notice.BUFFER_FULL, 3: Notice.BUFFER_EMPTY}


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
    text, dot_bits = (data[:-1], data[-1]) if dots and data else (data, 0)
    if not text or not _PRINTABLE.fullmatch(text := text.replace(b"\0", b" ")):
        return None
    return [
        Cell(chr(code), bool(dot_bits >> (len(text) - place) & 1))
        for place, code in enumerate(text, 1)
    ]


def _status(block: Block) -> Status | None:
    bitmap = block.data[3:]
    if not bitmap or block.node is None:
        return None
    absent = int.from_bytes(bitmap, "little")
    polled = ADDRESSES[: min(block.node, 8 * len(bitmap))]
    present = frozenset(each for each in polled if not absent >> (each - 1) & 1)
    return Status(block.node, present)


def _details(block: Block) -> Details:
    product, version, mode, functions = map(dict(enumerate(block.data)).get, range(4))
    return Details(
        product,
        version,
        None if mode is None else Mode(mode),
        None if functions is None else Function(functions),
        series_7=len(block.data) >= 7,
    )


def _returned(block: Block) -> Returned | None:
    return Returned(block.sub, block.data) if block.data else None


def _from_buffer(block: Block) -> Returned | None:
    if len(block.data) < 3 or block.data[0] >= len(KEY_COLORS):
        return None
    return Returned(block.sub, block.data[1:], KEY_COLORS[block.data[0]])


def _special(block: Block) -> Message | None:
    match list(block.data):
        case [0, code, *_]:
            return KeyCode(code)
        case [4 | 5, *rest]:
            return FunctionKey(rest[0] if rest else 0)
        case [kind, *_]:
            return _SPECIAL_NOTICES.get(kind)
    return None


def _channels(block: Block) -> Channels | None:
    nibbles = block.data[2:6]
    if not _FOUR_NIBBLES.fullmatch(nibbles):
        return None
    if (kind := block.data[1]) not in (INPUTS, RELAYS, CHANGED_INPUTS):
        return None
    bits = int.from_bytes(bytes.fromhex(nibbles.decode()), "little")
    return Channels(kind == RELAYS, bits)


def _alarm(block: Block) -> AlarmReply | None:
    if len(block.data) < 2 or block.data[0] not in AlarmTopic:
        return None
    return AlarmReply(AlarmTopic(block.data[0]), block.data[1])


_DECODERS: dict[int, Callable[[Block], Message | None]] = {
    Sub.STATUS: _status,
    Sub.DETAILS: _details,
    Sub.NAME: lambda block: Name(block.data.strip(b"\0 ").decode("ascii", "replace")),
    Sub.CONFIRMED: _returned,
    Sub.SHORTAGE: _returned,
    Sub.COUNTED: _returned,
    Sub.EDITED: _returned,
    Sub.BUFFER: _from_buffer,
    Sub.SPECIAL: _special,
    Sub.READ_IO: _channels,
    Sub.ALARM: _alarm,
}
