"""Plays a scene, and draws each moment as a strip of glowing dots."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from io import BytesIO
from itertools import islice
import math
from typing import NamedTuple

from PIL import Image, ImageChops, ImageOps

from ....protocols.bestlink.codes import DEFAULT_PAUSE, DEFAULT_SPEED, HEIGHT, WIDTH
from ....protocols.bestlink.content import Frame
from .layout import DARK, Column, Ink, Scene

# These two bound a drawing's time and size. What lies beyond them is left out.
MAX_MOMENTS = 400
MAX_COLUMNS = 1100
PITCH = 12
"""Pixels from one dot to the next."""
# Beside and above the dots. A flatter picture would not fill a dashboard card.
MARGIN = (PITCH, 3 * PITCH)

# A long text scrolls by up to so many columns at once, to need fewer moments.
_MAX_STRIDE = 3
_MOMENTS_FOR_SCROLLING = MAX_MOMENTS * 3 // 4
# Scrolling by one column takes this long, and longer for each step of the speed.
_COLUMN_MS = 15
_COLUMN_MS_PER_SPEED = 7
_ENTRANCE_STEPS = 7
_ENTRANCE_STEP_MS = 70
_FLASH_MS = 400
_SHADES = 8
_PANEL = (10, 10, 12)
_LIGHTS = {
    Ink.OFF: (38, 34, 34),
    Ink.RED: (255, 48, 32),
    Ink.DIM_RED: (150, 26, 18),
    Ink.AMBER: (255, 164, 16),
    Ink.DIM_AMBER: (165, 100, 10),
    Ink.YELLOW: (250, 232, 40),
    Ink.DIM_YELLOW: (160, 148, 24),
    Ink.GREEN: (56, 245, 72),
    Ink.DIM_GREEN: (26, 130, 38),
}

type _Moment = tuple[list[Column], int]
"""The 80 columns, and for how many milliseconds they show."""
type _RevealOrder = Callable[[int, int], float]
"""For a dot, the share of an entrance after which it shows."""


class _FrameMoments(NamedTuple):
    """How a frame enters, and the rest of its time."""

    entrance: Iterable[_Moment]
    rest: Iterable[_Moment]


def _from_center(x: int, y: int) -> float:
    return abs(2 * x / WIDTH - 1)


# By words in a mode's name. Any other mode shows at once.
_ENTRANCES: dict[str, _RevealOrder] = {
    "from_right": lambda x, y: 1 - x / WIDTH,
    "from_left": lambda x, y: x / WIDTH,
    "from_center": _from_center,
    "explode": _from_center,
    "to_center": lambda x, y: 1 - _from_center(x, y),
    "_up": lambda x, y: 1 - y / HEIGHT,
    "_down": lambda x, y: y / HEIGHT,
    "scan_line": lambda x, y: y / HEIGHT,
}


def render(scene: Scene) -> bytes:
    """Return a PNG, which is animated if the scene moves."""
    moments = list(islice(_play(scene), MAX_MOMENTS)) or [([DARK] * WIDTH, 0)]
    first, *others = (_draw(columns) for columns, _ in moments)
    output = BytesIO()
    if others:
        durations = [duration for _, duration in moments]
        first.save(output, "PNG", append_images=others, duration=durations, loop=0)
    else:
        first.save(output, "PNG")
    return output.getvalue()


def _lay_out(scene: Scene) -> list[tuple[Frame, list[Column]]]:
    """Return the frames with their columns, as far as `MAX_COLUMNS` reaches."""
    laid_out = []
    room = MAX_COLUMNS
    for frame in scene.frames[:MAX_MOMENTS]:
        columns = list(islice(scene.columns(frame), room))
        laid_out.append((frame, columns))
        room -= len(columns)
        if room < WIDTH:
            break
    return laid_out


def _play(scene: Scene) -> Iterator[_Moment]:
    """Yield the moments of one loop through all frames."""
    laid_out = _lay_out(scene)
    if not laid_out:
        return
    travel = sum(len(each) + WIDTH for _, each in laid_out if len(each) > WIDTH)
    stride = min(_MAX_STRIDE, 1 + travel // _MOMENTS_FOR_SCROLLING)

    first, *others = (
        _scroll(frame, columns, stride)
        if len(columns) > WIDTH
        else _stand(frame, columns, enters=len(laid_out) > 1)
        for frame, columns in laid_out
    )
    # A viewer that does not animate shows the first moment, which should be legible.
    # So the loop starts once the first frame has entered, and ends as it enters.
    yield from first.rest
    for each in others:
        yield from each.entrance
        yield from each.rest
    yield from first.entrance


def _scroll(frame: Frame, columns: list[Column], stride: int) -> _FrameMoments:
    """Move a frame that is wider than the sign across it, from right to left."""
    tape = [DARK] * WIDTH + columns + [DARK] * WIDTH
    speed = int(frame.speed or DEFAULT_SPEED)
    duration = stride * (_COLUMN_MS + _COLUMN_MS_PER_SPEED * speed)

    def moments(start: int, end: int) -> Iterator[_Moment]:
        return ((tape[x : x + WIDTH], duration) for x in range(start, end, stride))

    return _FrameMoments(moments(0, WIDTH), moments(WIDTH, WIDTH + len(columns)))


def _stand(frame: Frame, columns: list[Column], *, enters: bool) -> _FrameMoments:
    """Centre a frame that fits, and hold or flash it for its pause."""
    left = (WIDTH - len(columns) + 1) // 2
    strip = ([DARK] * left + columns + [DARK] * WIDTH)[:WIDTH]
    mode = frame.mode or ""
    pause_ms = 1000 * int(frame.pause or DEFAULT_PAUSE)
    if mode == "flash":
        blink = [(strip, _FLASH_MS), ([DARK] * WIDTH, _FLASH_MS)]
        return _FrameMoments((), blink * math.ceil(pause_ms / (2 * _FLASH_MS)))
    order = next((each for words, each in _ENTRANCES.items() if words in mode), None)
    entrance = _enter(strip, order) if order and enters else ()
    return _FrameMoments(entrance, [(strip, pause_ms)])


def _enter(strip: list[Column], order: _RevealOrder) -> Iterator[_Moment]:
    """Reveal a frame's dots step by step."""
    for step in range(_ENTRANCE_STEPS):
        share = step / _ENTRANCE_STEPS
        columns = [
            bytes(ink * (order(x, y) < share) for y, ink in enumerate(column))
            for x, column in enumerate(strip)
        ]
        yield columns, _ENTRANCE_STEP_MS


def _draw(columns: list[Column]) -> Image.Image:
    """Give each pixel a palette index: its dot's ink, plus its shade in that dot."""
    inks = Image.frombytes(
        "L", (HEIGHT, WIDTH), bytes(ink * _SHADES for ink in b"".join(columns))
    ).transpose(Image.Transpose.TRANSPOSE)
    shades = _shades()
    strip = ImageChops.add(inks.resize(shades.size, Image.Resampling.NEAREST), shades)
    picture = ImageOps.expand(strip, MARGIN)
    picture.putpalette(_palette())
    return picture


@cache
def _shades() -> Image.Image:
    """Return a grid of round dots, each with a faint halo."""

    def shade(x: int, y: int) -> int:
        middle = (PITCH - 1) / 2
        radius = math.hypot(x % PITCH - middle, y % PITCH - middle) / PITCH
        light = max(min(1, (0.47 - radius) * 9), (0.75 - radius) * 0.55, 0)
        return round(light * (_SHADES - 1))

    rows = (bytes(shade(x, y) for x in range(PITCH)) * WIDTH for y in range(PITCH))
    size = WIDTH * PITCH, HEIGHT * PITCH
    return Image.frombytes("L", size, b"".join(rows) * HEIGHT)


@cache
def _palette() -> bytes:
    """Return each ink's shades as RGB, from the panel's colour to its full light."""
    return bytes(
        round(dark + (lit - dark) * shade / (_SHADES - 1))
        for ink in Ink
        for shade in range(_SHADES)
        for dark, lit in zip(_PANEL, _LIGHTS[ink], strict=True)
    )
