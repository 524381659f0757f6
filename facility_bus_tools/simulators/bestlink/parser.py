"""Reads packets as the manual describes them, and nothing else."""

from collections.abc import Callable, Container
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

from .reading import Reading

MAX_GROUP = 8190

# A packet begins and ends with a zero.
_START_OF_PACKET = 0
_END_OF_PACKET = 0
_SIGNS_LIST = 11
_EVERY_SIGN = 0xFFFF
_ADDRESSES = range(128)
_MASK_BITS = range(16)
_GRAPHIC_BYTES = 280
_END = 0xFF
_PROPERTY = 0xEF
_MODES = range(0x01, 0x1A)
_CHARACTERS = range(0x20, 0xEE)
_PROPERTIES = frozenset(
    {
        *range(0x60, 0x7E),  # symbols
        *range(0x80, 0x82),  # the clock and the date
        *range(0x90, 0x98),  # animations
        *range(0xA0, 0xA7),  # fonts
        *range(0xB0, 0xE3),  # colours, speeds, pauses, graphics and beeps
    }
)


class IncompleteError(Exception):
    """The rest of the packet has not arrived."""


class MalformedError(Exception):
    """No packet starts here."""


@dataclass(frozen=True)
class Frame:
    """A run mode, then letters and property codes."""

    mode: int | None
    items: tuple[str | int, ...]

    @property
    def text(self) -> str:
        """Return the letters alone."""
        return "".join(item for item in self.items if isinstance(item, str))

    @property
    def properties(self) -> list[int]:
        """Return the property codes alone."""
        return [item for item in self.items if isinstance(item, int)]


@dataclass(frozen=True)
class Schedule:
    """A special file with its days and hours. Sunday is bit 0."""

    days: int
    start: time
    end: time
    files: tuple[int, ...]


@dataclass
class Packet:
    """Who is addressed, and each further group as its name and its values."""

    signs: set[int]
    erase: bool
    groups: list[tuple[str, Any]] = field(default_factory=list)
    codes: list[int] = field(default_factory=lambda: [0])
    """The leading code of every group."""
    size: int = 0


class _Reader:
    """A position in received bytes. Each read raises if they are wrong or missing."""

    def __init__(self, data: bytes, reading: Reading) -> None:
        self._data = data
        self.reading = reading
        self.position = 0
        self.limit = MAX_GROUP
        """The position by which the present group must have ended."""

    def peek(self) -> int:
        """Return the next byte, without moving on."""
        if self.position >= self.limit:
            raise MalformedError
        if self.position >= len(self._data):
            raise IncompleteError
        return self._data[self.position]

    def byte(self, allowed: Container[int] = range(256)) -> int:
        """Read one byte, which must be among the allowed."""
        if (value := self.peek()) not in allowed:
            raise MalformedError
        self.position += 1
        return value

    def skip_if(self, value: int) -> bool:
        """Move past the next byte if it is this one, and tell whether it was."""
        found = self.peek() == value
        if found:
            self.position += 1
        return found

    def skip_past(self, value: int) -> None:
        while not self.skip_if(value):
            self.position += 1

    def number(self, digits: int, allowed: range = range(100)) -> int:
        """Read a number of so many ASCII digits."""
        value = int(bytes(self.byte(b"0123456789") for _ in range(digits)))
        if value not in allowed:
            raise MalformedError
        return value

    def time(self, *, seconds: bool = True) -> time:
        """Read HHMMSS, or HHMM."""
        hour, minute = self.number(2, range(24)), self.number(2, range(60))
        return time(hour, minute, self.number(2, range(60)) if seconds else 0)

    def then_end[T](self, value: T) -> T:
        """Read the FF that ends a group, and pass on what was read before it."""
        self.byte([_END])
        return value


def parse(data: bytes, reading: Reading | None = None) -> Packet:
    """Read the packet at the start of the data."""
    reader = _Reader(data, reading or Reading())
    packet = _address_group(reader)
    while True:
        reader.limit = reader.position + MAX_GROUP
        spare_end = _spare_end(packet, reader.reading)
        code = reader.byte({_END_OF_PACKET, _SIGNS_LIST, *_GROUPS, *spare_end})
        if code == _END:
            # To the sign this is an unknown code, so it ignores the rest.
            reader.skip_past(_END_OF_PACKET)
        if code in (_END_OF_PACKET, _END):
            packet.size = reader.position
            return packet
        packet.codes.append(code)
        if code == _SIGNS_LIST:
            packet.signs &= _signs_list(reader)
        else:
            packet.groups.append(_GROUPS[code](reader))


def _address_group(reader: _Reader) -> Packet:
    """Read the first group: a mask of the signs, and whether they are erased."""
    reader.byte([_START_OF_PACKET])
    high_first = reader.reading.mask_high_byte_first
    mask = int.from_bytes(
        [reader.byte(), reader.byte()], "big" if high_first else "little"
    )
    if mask == _EVERY_SIGN:
        signs = set(_ADDRESSES)
    else:
        signs = {bit for bit in _MASK_BITS if mask >> bit & 1}
    return Packet(signs, erase=reader.byte() == 1)


def _spare_end(packet: Packet, reading: Reading) -> list[int]:
    """Return FF, if the group before it is complete without one."""
    last = packet.groups[-1][0] if packet.groups else None
    is_spare = (last == "graphic" and not reading.graphic_has_end) or (
        last == "playlist" and not reading.playlist_has_two_ends
    )
    return [_END] if is_spare else []


def _signs_list(reader: _Reader) -> set[int]:
    signs = set()
    while not reader.skip_if(_END):
        signs.add(reader.byte(_ADDRESSES))
    return signs


def _file_or_playlist(reader: _Reader) -> tuple[str, Any]:
    if reader.skip_if(ord("*")):
        slot, files = reader.number(1), [reader.number(2)]
        while reader.skip_if(ord(" ")):
            files.append(reader.number(2))
        if reader.reading.playlist_has_two_ends:
            reader.byte([_END])
        return "playlist", reader.then_end((slot, tuple(files)))
    name, frames = reader.number(2), [_frame(reader)]
    while not reader.skip_if(_END):
        frames.append(_frame(reader))
    return "file", (name, tuple(frames))


def _frame(reader: _Reader) -> Frame:
    mode = reader.byte() if reader.peek() in _MODES else None
    items: list[str | int] = []
    while not reader.skip_if(_END):
        if reader.skip_if(_PROPERTY):
            items.append(reader.byte(_PROPERTIES))
        else:
            letter = bytes([reader.byte(_CHARACTERS)])
            items.append(letter.decode(reader.reading.code_page, "replace"))
    return Frame(mode, tuple(items))


def _schedule(reader: _Reader) -> tuple[str, Any]:
    saturday = 1 << reader.reading.saturday_bit
    slot = reader.number(1)
    # Seven bits, or eight if Saturday has the highest.
    days = reader.byte(range(max(0x80, 2 * saturday)))
    start, end = reader.time(seconds=False), reader.time(seconds=False)
    files = []
    while not reader.skip_if(_END):
        files.append(reader.number(2))
    return "schedule", (slot, Schedule(days, start, end, tuple(files)))


def _clock(reader: _Reader) -> tuple[str, Any]:
    is_binary = reader.reading.binary_weekday
    weekday = reader.byte() if is_binary else reader.number(1, range(7))
    twelve_hours = bool(reader.byte())
    year, month, day = (reader.number(2) for _ in range(3))
    try:
        today = date(year + (1900 if year > 89 else 2000), month, day)
    except ValueError:
        raise MalformedError from None
    moment = datetime.combine(today, reader.time())
    return "clock", reader.then_end((moment, weekday, twelve_hours))


def _graphic(reader: _Reader) -> tuple[str, Any]:
    first = reader.reading.first_graphic_digit
    number = reader.number(1, range(first + 8)) - first
    planes = bytes(reader.byte() for _ in range(_GRAPHIC_BYTES))
    if reader.reading.graphic_has_end:
        reader.byte([_END])
    if reader.reading.leftmost_dot_in_low_bit:
        # Reverse the bits of each byte.
        planes = bytes(int(f"{each:08b}"[::-1], 2) for each in planes)
    return "graphic", (number, planes)


# By leading code: what reads the rest of a group, and returns its name and values.
_GROUPS: dict[int, Callable[[_Reader], tuple[str, Any]]] = {
    1: _file_or_playlist,
    2: _schedule,
    4: lambda reader: ("alarm", reader.then_end((reader.byte(), reader.byte()))),
    5: lambda reader: ("time_alarm", reader.then_end(bool(reader.byte()))),
    6: lambda reader: ("on_time", reader.then_end(reader.time())),
    7: lambda reader: ("off_time", reader.then_end(reader.time())),
    8: _clock,
    9: _graphic,
    10: lambda reader: ("test", reader.then_end(reader.byte([1]))),
}
