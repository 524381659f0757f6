"""A sign's frames as rows of red, green and amber dots."""

from collections.abc import Iterator

from .font import columns
from .parser import Frame
from .sign import Sign

WIDTH = 80
HEIGHT = 7

_MAX_COLUMNS = 2000
_MAX_FRAMES = 40
# For each colour code from B0: the lit dots from top to bottom, then the others.
_COLORS = (
    *(color * HEIGHT + " " for color in "rraaaagg"),
    *["rraaagg "] * 4,
    *(front * HEIGHT + back for front, back in ("gr", "rg", "ar", "ag")),
)
# For each font code from A0: how many times each column is drawn.
_STRETCH = (1, 2, 1, 2, 2, 3, 1)
_PICTURES = {*range(0x60, 0x7E), *range(0x90, 0x98), *range(0xD8, 0xE0)}
_DIAMOND = bytes.fromhex("081c3e7f3e1c08")
_PLANE = 70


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
    color, stretch = _COLORS[0], 1
    inserts = {
        0x80: f"{sign.now:%I:%M%p}" if sign.twelve_hours else f"{sign.now:%H:%M}",
        0x81: f"{sign.now:%Y-%m-%d}",
    }
    for item in frame.items[: _MAX_COLUMNS // 6]:
        if isinstance(item, str) or item in inserts:
            for letter in item if isinstance(item, str) else inserts[item]:
                yield from _painted(columns(letter), color, stretch)
        elif item in _PICTURES:
            yield from _painted(_DIAMOND, color, 1)
        elif 0xA0 <= item < 0xA0 + sign.reading.fonts:
            stretch = _STRETCH[item - 0xA0]
        elif 0xB0 <= item <= 0xBF:
            color = _COLORS[item - 0xB0]
        elif 0xD0 <= item <= 0xD7:
            yield from _graphic(sign.graphics.get(item - 0xD0, bytes(4 * _PLANE)))


def _painted(shape: bytes, color: str, stretch: int) -> Iterator[str]:
    for bits in (*(each for each in shape for _ in range(stretch)), 0):
        yield "".join(color[y if bits >> y & 1 else -1] for y in range(HEIGHT))


def _graphic(planes: bytes) -> Iterator[str]:
    def lit(first_plane: int, x: int, y: int) -> int:
        place = first_plane * _PLANE + y * 10 + x // 8
        return (planes[place] | planes[place + _PLANE]) >> (7 - x % 8) & 1

    for x in range(WIDTH):
        yield "".join(" rga"[lit(0, x, y) + 2 * lit(2, x, y)] for y in range(HEIGHT))
