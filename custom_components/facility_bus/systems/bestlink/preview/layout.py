"""Lays frames out as columns of coloured dots."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from operator import ne
from typing import Self

from ....protocols.bestlink.codes import CUSTOM_GRAPHICS, HEIGHT, WIDTH
from ....protocols.bestlink.content import Frame, Frames, Kind, Part, Style
from ....protocols.bestlink.groups import Dots
from .glyphs import LETTERS, SYMBOLS, Glyph


class Ink(IntEnum):
    """What one dot can show."""

    OFF = 0
    RED = 1
    DIM_RED = 2
    AMBER = 3
    DIM_AMBER = 4
    YELLOW = 5
    DIM_YELLOW = 6
    GREEN = 7
    DIM_GREEN = 8


type Column = bytes
"""The inks of seven dots, from the top."""

DARK: Column = bytes(HEIGHT)

_MIX = (Ink.RED, Ink.AMBER, Ink.GREEN)
_DIM_MIX = (Ink.DIM_RED, Ink.DIM_AMBER, Ink.DIM_GREEN)
# For each row, which of a mix's three inks it gets.
_LAYERS = (0, 0, 1, 1, 1, 2, 2)
_MIXES: dict[str, Callable[[int, int], Ink]] = {
    "dim_layer_mix": lambda x, y: _DIM_MIX[_LAYERS[y]],
    "layer_mix": lambda x, y: _MIX[_LAYERS[y]],
    "vertical_mix": lambda x, y: _MIX[x // 2 % 3],
    "sawtooth_mix": lambda x, y: _MIX[(x + y) // 3 % 3],
}
_GRAPHIC_INKS = {" ": Ink.OFF, "r": Ink.RED, "g": Ink.GREEN, "a": Ink.AMBER}


@dataclass(frozen=True, slots=True)
class _Font:
    """Which of a glyph's columns it repeats. -1 is a dark one."""

    columns: tuple[int, ...]
    short: bool = False
    """It is five rows high, not seven."""


_NARROW = (0, 1, 2, 3, 4, -1)
_WIDE = (0, 0, 1, 1, 2, 2, 3, 3, 4, 4, -1)
_FONTS = {
    "5x6": _Font(_NARROW, short=True),
    "5x11": _Font(_WIDE, short=True),
    "7x6": _Font(_NARROW),
    "7x11": _Font(_WIDE),
    "7x9": _Font((0, 0, 1, 2, 2, 3, 4, 4, -1)),
    "7x17": _Font((0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, -1, -1)),
    "small": _Font(_NARROW, short=True),
}
_SYMBOL_FONT = _Font((0, 1, 2, 3, 4, 5, 6, -1))


@dataclass(frozen=True, slots=True)
class Scene:
    """All that a drawing depends on."""

    frames: Frames
    graphics: Mapping[str, Dots]
    inserts: Mapping[str, str]
    """The text of the clock and the date, where the frames show them."""

    @classmethod
    def at(
        cls,
        now: datetime,
        frames: Frames,
        graphics: Mapping[str, Dots],
        *,
        twelve_hours: bool,
    ) -> Self:
        """Return the scene at a local time."""
        clock = f"{now:%I:%M%p}" if twelve_hours else f"{now:%H:%M}"
        texts = {"clock": clock, "date": f"{now:%Y-%m-%d}"}
        inserts = {
            part.value: texts[part.value]
            for frame in frames
            for part in frame.parts
            if part.kind is Kind.INSERT
        }
        return cls(frames, graphics, inserts)

    def columns(self, frame: Frame) -> Iterator[Column]:
        """Yield a frame's columns, from the left."""
        for part in frame.parts:
            if part.kind is not Kind.GRAPHIC or part.value not in CUSTOM_GRAPHICS:
                yield from _paint(self._shapes(part), part.color or Style().color)
            elif dots := self.graphics.get(part.value):
                for column in zip(*dots, strict=True):
                    yield bytes(_GRAPHIC_INKS[dot] for dot in column)
            else:
                yield from [DARK] * WIDTH

    def _shapes(self, part: Part) -> Iterator[list[bool]]:
        """Yield a part's columns without colour: for each dot, whether it is lit."""
        if part.kind is Kind.SYMBOL:
            yield from _stretch(SYMBOLS[part.value], _SYMBOL_FONT)
            return
        if part.kind is Kind.TEXT:
            text = part.value
        elif part.kind is Kind.INSERT:
            text = self.inserts[part.value]
        else:
            # The sign's own animations and pictures are known by name only.
            text = f"[{part.value.replace('_', ' ').upper()}]"
        font = _FONTS[part.font or Style().font]
        for letter in text:
            # Five rows are too few for small letters.
            shape = letter.upper() if font.short and letter.isascii() else letter
            yield from _stretch(LETTERS.get(shape, LETTERS["?"]), font)


def _stretch(glyph: Glyph, font: _Font) -> Iterator[list[bool]]:
    """Yield a glyph's columns in a font's width and height."""
    rows = _shorten(glyph) if font.short else glyph
    for x in font.columns:
        yield [x >= 0 and row[x] == "#" for row in rows]


def _shorten(glyph: Glyph) -> Glyph:
    """Drop the two rows that differ least from the one above, and centre the rest."""
    rows = list(glyph)

    def difference_from_above(y: int) -> int:
        return sum(map(ne, rows[y], rows[y - 1], strict=True))

    # The top and bottom rows stay. A tie goes to the upper row, then to the lower.
    del rows[min(range(1, 6), key=difference_from_above)]
    del rows[min(range(4, 0, -1), key=difference_from_above)]
    dark = "." * len(rows[0])
    return dark, *rows, dark


def _paint(shapes: Iterator[list[bool]], color: str) -> Iterator[Column]:
    """Colour columns: plainly, with a mix, or as in "green_on_red" on a background."""
    front, _, back = color.partition("_on_")
    background = Ink[f"DIM_{back.upper()}"] if back else Ink.OFF
    ink = _MIXES.get(front) or (lambda x, y: Ink[front.upper()])
    for x, shape in enumerate(shapes):
        yield bytes(ink(x, y) if lit else background for y, lit in enumerate(shape))
