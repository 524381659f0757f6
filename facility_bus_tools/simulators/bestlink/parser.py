"""Reads packets as the manual describes them, and nothing else."""

from collections.abc import Callable, Container
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

from .reading import Reading

MAX_GROUP = 8190

_END = 0xFF
_PROPERTY = 0xEF
_MODES = range(0x01, 0x1A)
_CHARACTERS = range(0x20, 0xEE)
_PROPERTIES = frozenset(
    code
    for first, last in (
        (0x60, 0x7D),
        (0x80, 0x81),
        (0x90, 0x97),
        (0xA0, 0xA6),
        (0xB0, 0xE2),
    )
    for code in range(first, last + 1)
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
    def __init__(self, data: bytes, reading: Reading) -> None:
        self._data = data
        self.reading = reading
        self.position = 0
        self.limit = MAX_GROUP

    def peek(self) -> int:
        if self.position >= self.limit:
            raise MalformedError
        if self.position >= len(self._data):
            raise IncompleteError
        return self._data[self.position]

    def byte(self, allowed: Container[int] = range(256)) -> int:
        if (value := self.peek()) not in allowed:
            raise MalformedError
        self.position += 1
        return value

    def skip(self, value: int) -> bool:
        found = self.peek() == value
        self.position += found
        return found

    def skip_past(self, value: int) -> None:
        while not self.skip(value):
            self.position += 1

    def number(self, digits: int, allowed: range = range(100)) -> int:
        value = int(bytes(self.byte(b"0123456789") for _ in range(digits)))
        if value not in allowed:
            raise MalformedError
        return value

    def time(self, *, seconds: bool = True) -> time:
        hour, minute = self.number(2, range(24)), self.number(2, range(60))
        return time(hour, minute, self.number(2, range(60)) if seconds else 0)

    def ended[T](self, value: T) -> T:
        self.byte([_END])
        return value


def parse(data: bytes, reading: Reading | None = None) -> Packet:
    """Read the packet at the start of the data."""
    reader = _Reader(data, reading or Reading())
    reader.byte([0])
    high_first = reader.reading.mask_high_byte_first
    mask = int.from_bytes(
        [reader.byte(), reader.byte()], "big" if high_first else "little"
    )
    signs = range(128) if mask == 0xFFFF else (n for n in range(16) if mask >> n & 1)
    packet = Packet(set(signs), erase=reader.byte() == 1)
    while True:
        reader.limit = reader.position + MAX_GROUP
        code = reader.byte({0, 11, *_GROUPS, *_spare_end(packet, reader.reading)})
        if code == _END:
            reader.skip_past(0)
        if code in (0, _END):
            packet.size = reader.position
            return packet
        packet.codes.append(code)
        if code == 11:
            packet.signs &= _signs_list(reader)
        else:
            packet.groups.append(_GROUPS[code](reader))


def _spare_end(packet: Packet, reading: Reading) -> list[int]:
    """Return FF, if the group before it is complete without one."""
    last = packet.groups[-1][0] if packet.groups else None
    is_spare = (last == "graphic" and not reading.graphic_has_end) or (
        last == "playlist" and not reading.playlist_has_two_ends
    )
    return [_END] if is_spare else []


def _signs_list(reader: _Reader) -> set[int]:
    signs = set()
    while not reader.skip(_END):
        signs.add(reader.byte(range(128)))
    return signs


def _file(reader: _Reader) -> tuple[str, Any]:
    if reader.skip(ord("*")):
        slot, files = reader.number(1), [reader.number(2)]
        while reader.skip(ord(" ")):
            files.append(reader.number(2))
        if reader.reading.playlist_has_two_ends:
            reader.byte([_END])
        return "playlist", reader.ended((slot, tuple(files)))
    name, frames = reader.number(2), [_frame(reader)]
    while not reader.skip(_END):
        frames.append(_frame(reader))
    return "file", (name, tuple(frames))


def _frame(reader: _Reader) -> Frame:
    mode = reader.byte() if reader.peek() in _MODES else None
    items: list[str | int] = []
    while not reader.skip(_END):
        if reader.skip(_PROPERTY):
            items.append(reader.byte(_PROPERTIES))
        else:
            letter = bytes([reader.byte(_CHARACTERS)])
            items.append(letter.decode(reader.reading.code_page, "replace"))
    return Frame(mode, tuple(items))


def _schedule(reader: _Reader) -> tuple[str, Any]:
    saturday = 1 << reader.reading.saturday_bit
    slot, days = reader.number(1), reader.byte(range(max(0x80, 2 * saturday)))
    start, end = reader.time(seconds=False), reader.time(seconds=False)
    files = []
    while not reader.skip(_END):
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
    return "clock", reader.ended((moment, weekday, twelve_hours))


def _graphic(reader: _Reader) -> tuple[str, Any]:
    first = reader.reading.first_graphic_digit
    number = reader.number(1, range(first + 8)) - first
    planes = bytes(reader.byte() for _ in range(280))
    if reader.reading.graphic_has_end:
        reader.byte([_END])
    if reader.reading.leftmost_dot_in_low_bit:
        planes = bytes(int(f"{each:08b}"[::-1], 2) for each in planes)
    return "graphic", (number, planes)


_GROUPS: dict[int, Callable[[_Reader], tuple[str, Any]]] = {
    1: _file,
    2: _schedule,
    4: lambda reader: ("alarm", reader.ended((reader.byte(), reader.byte()))),
    5: lambda reader: ("time_alarm", reader.ended(bool(reader.byte()))),
    6: lambda reader: ("on_time", reader.ended(reader.time())),
    7: lambda reader: ("off_time", reader.ended(reader.time())),
    8: _clock,
    9: _graphic,
    10: lambda reader: ("test", reader.ended(reader.byte([1]))),
}
