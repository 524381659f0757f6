"""A sign's frames as rows of red, green and amber dots."""

from collections.abc import Iterator
from typing import NamedTuple

from .font import columns
from .parser import Frame
from .sign import Sign

WIDTH = 80
HEIGHT = 7

_MAX_COLUMNS = 2000
_MAX_FRAMES = 40
# A letter is at least this wide, with the gap after it.
_NARROWEST_LETTER = 6

# The property codes.
_CLOCK = 0x80
_DATE = 0x81
_FIRST_FONT = 0xA0
_COLOR_CODES = range(0xB0, 0xC0)
_CUSTOM_GRAPHICS = range(0xD0, 0xD8)
# Symbols, animations and the sign's own graphics. Each is drawn as a diamond.
_PICTURES = {*range(0x60, 0x7E), *range(0x90, 0x98), *range(0xD8, 0xE0)}
_DIAMOND = bytes.fromhex("081c3e7f3e1c08")


class _Color(NamedTuple):
    lit: str
    """The colour of a lit dot in each row, from the top."""
    background: str = " "


# In the order of their codes: plain, mixed, and on a background.
_COLORS = (
    *(_Color(color * HEIGHT) for color in "rraaaagg"),
    *[_Color("rraaagg")] * 4,
    *(_Color(front * HEIGHT, back) for front, back in ("gr", "rg", "ar", "ag")),
)
# For each font, in the order of their codes: how many times each column is drawn.
_STRETCH = (1, 2, 1, 2, 2, 3, 1)

# A graphic is two red planes and two green ones, each with a bit for every dot.
_ROW_BYTES = WIDTH // 8
_PLANE_BYTES = _ROW_BYTES * HEIGHT
_RED_PLANE = 0
_GREEN_PLANE = 2
_BLANK_GRAPHIC = bytes(4 * _PLANE_BYTES)


def draw(sign: Sign) -> list[list[str]]:
    """Return the rows of each frame that the sign shows now."""
    if sign.powered and (color := sign.test_color):
        return [[color * WIDTH] * HEIGHT]
    drawn = []
    for frame in sign.frames[:_MAX_FRAMES]:
        dots = list(_columns(sign, frame))[:_MAX_COLUMNS]
        rows = ("".join(column[y] for column in dots) for y in range(HEIGHT))
        drawn.append([row.center(WIDTH) for row in rows])
    return drawn or [[" " * WIDTH] * HEIGHT]


def _columns(sign: Sign, frame: Frame) -> Iterator[str]:
    """Yield a frame's columns from the left, each as its dots from the top."""
    color, stretch = _COLORS[0], 1
    inserts = {
        _CLOCK: f"{sign.now:%I:%M%p}" if sign.twelve_hours else f"{sign.now:%H:%M}",
        _DATE: f"{sign.now:%Y-%m-%d}",
    }
    for item in frame.items[: _MAX_COLUMNS // _NARROWEST_LETTER]:
        if isinstance(item, str) or item in inserts:
            for letter in item if isinstance(item, str) else inserts[item]:
                yield from _painted(columns(letter), color, stretch)
        elif item in _PICTURES:
            yield from _painted(_DIAMOND, color, 1)
        elif _FIRST_FONT <= item < _FIRST_FONT + sign.reading.fonts:
            stretch = _STRETCH[item - _FIRST_FONT]
        elif item in _COLOR_CODES:
            color = _COLORS[_COLOR_CODES.index(item)]
        elif item in _CUSTOM_GRAPHICS:
            number = _CUSTOM_GRAPHICS.index(item)
            yield from _graphic(sign.graphics.get(number, _BLANK_GRAPHIC))


def _painted(shape: bytes, color: _Color, stretch: int) -> Iterator[str]:
    """Yield a shape's columns in a colour, and then the gap that follows it."""
    lit, background = color
    for bits in shape:
        column = "".join(lit[y] if bits >> y & 1 else background for y in range(HEIGHT))
        yield from [column] * stretch
    yield background * HEIGHT


def _graphic(planes: bytes) -> Iterator[str]:
    """Yield a custom graphic's columns. A dot that is red and green is amber."""

    def is_lit(first_plane: int, x: int, y: int) -> bool:
        place = first_plane * _PLANE_BYTES + y * _ROW_BYTES + x // 8
        either_plane = planes[place] | planes[place + _PLANE_BYTES]
        return bool(either_plane & (0x80 >> x % 8))

    def dot(x: int, y: int) -> str:
        red, green = is_lit(_RED_PLANE, x, y), is_lit(_GREEN_PLANE, x, y)
        if red:
            return "a" if green else "r"
        return "g" if green else " "

    for x in range(WIDTH):
        yield "".join(dot(x, y) for y in range(HEIGHT))
