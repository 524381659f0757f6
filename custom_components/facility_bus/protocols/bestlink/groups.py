"""The eleven data groups, and the packet that carries them."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time
from enum import IntEnum

from ..errors import InvalidValueError
from ..values import one_of, whole_number
from .codes import ADDRESSES, END, HEIGHT, WEEKDAYS, WIDTH

MAX_GROUP_SIZE = 8190
MAX_FILE_SIZE = MAX_GROUP_SIZE - 4
"""What a file's leading code, name and end leave for its frames."""
FILES = range(1, 100)
SLOTS = range(10)
"""The special files. Each holds a playlist or a schedule."""
GRAPHIC_NUMBERS = range(1, 9)

# File 00 is the sign's own: it can be played, but not written.
_PLAYABLE_FILES = range(100)
_BYTE = range(256)
_EVERY_SIGN = b"\xff\xff"
_END_OF_PACKET = b"\x00"

type Dots = tuple[str, ...]
"""Seven rows of 80 dots, each `r`, `g`, `a` (amber) or a space."""


class Group(IntEnum):
    """Each data group's leading code."""

    ADDRESS = 0
    FILE = 1
    SPECIAL_FILE = 2
    REPEATING_ALARM = 4
    TIME_ALARM = 5
    SIGN_ON = 6
    SIGN_OFF = 7
    CLOCK = 8
    GRAPHIC = 9
    TEST = 10
    SIGNS_LIST = 11


class TooLongError(InvalidValueError):
    """A data group exceeds what a sign takes."""

    key = "sign_too_long"
    template = "{field} needs {size} bytes, and a sign takes at most {limit}"


def packet(*groups: bytes) -> bytes:
    """Join data groups, of which the first is the address."""
    return b"".join(groups) + _END_OF_PACKET


def address(*, erase: bool = False) -> bytes:
    """Address every sign; a signs' list then narrows that down."""
    return bytes([Group.ADDRESS, *_EVERY_SIGN, erase])


def signs_list(addresses: Iterable[int]) -> bytes:
    """Name the signs that take the rest of the packet."""
    numbers = {whole_number("addresses", each, ADDRESSES) for each in addresses}
    return _group(Group.SIGNS_LIST, bytes(sorted(numbers)))


def file(number: float, frames: bytes) -> bytes:
    """Write a file of encoded frames, which also shows it."""
    name = b"%02d" % whole_number("file", number, FILES)
    return _group(Group.FILE, name + frames, "message")


def playlist(slot: float, files: Sequence[float]) -> bytes:
    """Write a special file that shows files in turn."""
    names = b" ".join(_file_names(files))
    return _group(Group.FILE, b"*" + _slot(slot) + names + END, "files")


def schedule(
    slot: float, weekdays: Iterable[str], start: time, end: time, files: Sequence[float]
) -> bytes:
    """Write a special file that shows files in turn, on some days for some hours."""
    days = 0
    for day in weekdays:
        days |= 1 << WEEKDAYS[one_of("weekdays", day, WEEKDAYS)]
    when = bytes([days]) + f"{start:%H%M}{end:%H%M}".encode()
    names = b"".join(_file_names(files))
    return _group(Group.SPECIAL_FILE, _slot(slot) + when + names, "files")


def repeating_alarm(count: float, interval: float) -> bytes:
    """Sound so many times, so many minutes apart."""
    values = (
        whole_number("count", count, _BYTE),
        whole_number("interval", interval, _BYTE),
    )
    return _group(Group.REPEATING_ALARM, bytes(values))


def time_alarm(*, enabled: bool) -> bytes:
    """Switch the time alarm."""
    return _group(Group.TIME_ALARM, bytes([enabled]))


def sign_on(at: time) -> bytes:
    """Set when the display comes on each day."""
    return _group(Group.SIGN_ON, f"{at:%H%M%S}".encode())


def sign_off(at: time) -> bytes:
    """Set when the display goes dark each day."""
    return _group(Group.SIGN_OFF, f"{at:%H%M%S}".encode())


def clock(now: datetime, *, twelve_hours: bool) -> bytes:
    """Set the date and the time."""
    weekday, moment = f"{now:%w}".encode(), f"{now:%y%m%d%H%M%S}".encode()
    return _group(Group.CLOCK, weekday + bytes([twelve_hours]) + moment)


def graphic(number: float, dots: Dots) -> bytes:
    """Write a custom graphic: two red planes, then two green ones."""
    if [len(row) for row in dots] != [WIDTH] * HEIGHT:
        raise ValueError(f"A graphic has {HEIGHT} rows of {WIDTH} dots")
    digit = b"%d" % (whole_number("number", number, GRAPHIC_NUMBERS) - 1)
    # An amber dot is lit in both colours.
    red, green = _plane(dots, "ra"), _plane(dots, "ga")
    return _group(Group.GRAPHIC, digit + red * 2 + green * 2)


def display_test() -> bytes:
    """Light every dot red, green and amber, for five seconds each."""
    return _group(Group.TEST, b"\x01")


def _group(code: Group, body: bytes, field: str = "") -> bytes:
    """Frame a body as a data group. `field` is what to blame if it is too long."""
    data = bytes([code]) + body + END
    if len(data) > MAX_GROUP_SIZE:
        raise TooLongError(field, size=len(data), limit=MAX_GROUP_SIZE)
    return data


def _slot(slot: float) -> bytes:
    """Return a slot's number as its one digit."""
    return b"%d" % whole_number("slot", slot, SLOTS)


def _file_names(files: Iterable[float]) -> list[bytes]:
    """Return each file's number as its two digits."""
    return [b"%02d" % whole_number("files", each, _PLAYABLE_FILES) for each in files]


def _plane(dots: Dots, lit: str) -> bytes:
    """Return a bit for each dot, row by row, set where its colour is in `lit`."""
    bits = "".join("1" if dot in lit else "0" for row in dots for dot in row)
    return int(bits, 2).to_bytes(WIDTH * HEIGHT // 8)
