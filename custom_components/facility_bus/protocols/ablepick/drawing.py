"""Checks a content against a model, and turns it into blocks."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..errors import InvalidValueError
from ..segments import Cell, UnsupportedFieldError, fit, unfold
from ..tags import Content
from ..tags.state import Message
from ..values import one_of, whole_number
from . import commands
from .commands import Option, Period
from .errors import BufferFullError, ConflictingFieldsError, TooManyWindowsError
from .frames import Block, Sub
from .models import KEY_COLORS, SEVEN_SEGMENTS, Model

KEY_MODES = ("sequential", "on_demand", "demo")
SWAP_TIMES = ("half_second", "one_second", "two_seconds", "four_seconds")
TEST_PATTERN = "654321"

_PRINTABLE = "".join(map(chr, range(0x21, 0x7F)))
_RATES = {
    "very_slow": Period.TWO_SECONDS,
    "slow": Period.ONE_SECOND,
    "fast": Period.QUARTER_SECOND,
}
_USUAL_RATE = Period.HALF_SECOND
_DIGITS_IN_BLOCK = 6
_DIGITS_IN_BUFFER_BLOCK = 5

type _Settings = dict[str, Block]


@dataclass(frozen=True, eq=False, kw_only=True, slots=True)
class Drawing:
    """One message as a tag gets it."""

    content: Content
    cells: Sequence[Cell]
    color: Sequence[Block] = ()
    """Goes before the message."""
    message: Sequence[Block] = ()
    lamp: Sequence[Block] = ()
    """Goes after the message, which lights the lamp by itself."""
    settings: _Settings = field(default_factory=dict)
    """What outlasts the message, and `plain_settings` undoes."""


def plain_settings(address: int, model: Model) -> _Settings:
    """Return each setting as a content has it that does not mention it."""
    steady = [Period.STEADY] * _DIGITS_IN_BLOCK
    return {
        "rate": commands.blink_interval(address, _USUAL_RATE),
        "digits": commands.digit_periods(address, steady, series_7=model.series_7),
        "dim": commands.configure(address, Option.DIMMED_DIGITS, 0),
        "keys": commands.light_keys(address, {}),
    }


def draw(address: int, model: Model, content: Content) -> Drawing | None:
    """Return how a model shows a content, None for darkness, or refuse it."""
    _check_fields(model, content)
    cells = _cells(model, content)
    if not (
        content.label
        or content.color
        or content.arrow
        or content.extras.get("both_arrows")
        or content.extras.get("windows")
        or content.extras.get("lit_keys")
    ):
        return None
    if model.alphanumeric:
        return _draw_text(address, content, cells)
    if key := key_of(model, content):
        return _draw_buffer(address, content, key, cells)
    return _draw_digits(address, model, content, cells)


def text_on(model: Model, content: Content) -> str | None:
    """Return the text that a model shows for a content, if it can show that."""
    try:
        return unfold(_cells(model, content))
    except InvalidValueError:
        return None


def key_of(model: Model, content: Content) -> str | None:
    """Return the key of an AT503-4K whose buffer holds a content."""
    has_buffer = model.lit_keys and "lit_keys" not in content.extras
    return content.color if has_buffer else None


def kept_beside(
    model: Model, held: Sequence[Message], content: Content
) -> tuple[Message, ...]:
    """Return the messages that stay in the buffers when a content comes, or refuse."""
    if not content.extras.get("queue"):
        return ()
    if model.lit_keys:
        # Each key has a buffer, and a message with no colour has none.
        key = key_of(model, content)
        if not key:
            return ()
        return tuple(
            each for each in held if key_of(model, each.content) not in (None, key)
        )
    if len(held) >= model.buffers:
        raise BufferFullError("queue", buffers=model.buffers)
    return tuple(held)


def test_pattern(address: int) -> list[Block]:
    """Return the blocks that fill all six digits, whichever of them the tag has."""
    data = commands.digits([Cell(digit) for digit in TEST_PATTERN], _DIGITS_IN_BLOCK)
    return [Block(Sub.CLEAR, address), Block(Sub.SHOW, address, data)]


def _check_fields(model: Model, content: Content) -> None:
    """Refuse a field that the model lacks, an unknown choice, or a conflict."""
    has_segments = bool(model.digits) and not model.alphanumeric
    supported = {
        "blink_lamp": bool(model.colors),
        "blink_rate": True,
        "both_arrows": bool(model.arrows),
        "correctable": True,
        "queue": model.buffers > 1,
        "windows": len(model.windows) > 1,
        "blink_digits": has_segments,
        "blink_dim": has_segments,
        **dict.fromkeys(
            ("key_mode", "lit_keys", "swap_time", "allow_more"), model.lit_keys
        ),
    }
    extras = content.extras
    for name, value in extras.items():
        if name not in supported or (value and not supported[name]):
            raise UnsupportedFieldError(name)
    for name, choice, choices in (
        ("color", content.color, model.colors),
        ("arrow", content.arrow, model.arrows),
        ("blink_rate", extras.get("blink_rate"), _RATES),
        ("key_mode", extras.get("key_mode"), KEY_MODES),
        ("swap_time", extras.get("swap_time"), SWAP_TIMES),
    ):
        if choice is not None:
            if not choices:
                raise UnsupportedFieldError(name)
            one_of(name, choice, choices)
    for other in ("key_mode", "queue"):
        if "lit_keys" in extras and extras.get(other):
            raise ConflictingFieldsError("lit_keys", other=other)


def _extra_as_list(content: Content, name: str) -> Sequence[str | int]:
    """Return an extra field that may hold one value, several or none."""
    value = content.extras.get(name, [])
    return value if isinstance(value, list) else [value]


def _cells(model: Model, content: Content) -> list[Cell]:
    """Return each digit of each window from the left, or refuse the content."""

    def fit_window(name: str, text: str, width: int) -> list[Cell]:
        if not model.alphanumeric:
            return fit(name, text, width, SEVEN_SEGMENTS)
        # Words read from the left, and numbers from the right.
        padded = text if text.isdigit() else text.ljust(width)
        return fit(name, padded, width, _PRINTABLE, dots=False)

    if content.quantity is not None:
        if not model.quantity_digits:
            raise UnsupportedFieldError("quantity")
        whole_number("quantity", content.quantity, model.quantities)
    texts = [("windows", str(text)) for text in _extra_as_list(content, "windows")]
    if not texts and content.quantity is None:
        return fit_window("text", content.text, model.digits)
    # The text or the quantity takes the last window, and `windows` those before it.
    last = [("text", content.label)] if content.label else []
    room = len(model.windows) - len(last)
    if len(texts) > room:
        raise TooManyWindowsError("windows", maximum=room)
    blanks = [("windows", "")] * (room - len(texts))
    cells: list[Cell] = []
    for (name, text), width in zip(texts + blanks + last, model.windows, strict=True):
        cells += fit_window(name, text, width)
    return cells


def _blink_period(content: Content) -> Period:
    """Return how fast whatever blinks in a content does so."""
    return _RATES.get(str(content.extras.get("blink_rate")), _USUAL_RATE)


def _lamp_period(content: Content) -> Period:
    blinks = content.blink or content.extras.get("blink_lamp")
    return _blink_period(content) if blinks else Period.STEADY


def _draw_text(address: int, content: Content, cells: list[Cell]) -> Drawing:
    """Draw on an alphanumeric display."""
    period = _blink_period(content) if content.blink else Period.STEADY
    return Drawing(
        content=content,
        cells=cells,
        message=[commands.show_text(address, commands.characters(cells), period)],
        lamp=[
            commands.text_lamp(address, _lamp_period(content))
            if content.color
            else Block(Sub.LAMP_OFF, address)
        ],
    )


def _draw_buffer(
    address: int, content: Content, key: str, cells: list[Cell]
) -> Drawing:
    """Draw into the buffer behind one key of an AT503-4K."""
    extras = content.extras
    data = commands.digits(cells, _DIGITS_IN_BUFFER_BLOCK)
    period = _lamp_period(content)
    if extras.get("key_mode") == "demo":
        swap = SWAP_TIMES.index(str(extras.get("swap_time", "one_second")))
        message = commands.fill_demo(address, key, period, data, swap)
    else:
        message = commands.fill_buffer(
            address,
            key,
            period,
            data,
            automatic=extras.get("key_mode") != "on_demand",
            more=bool(extras.get("allow_more")),
        )
    # This command cannot blink the display, but its digits can blink one by one.
    places = [1, 2, 3] if content.blink else _extra_as_list(content, "blink_digits")
    settings = _digit_settings(address, content, len(cells), places, series_7=False)
    return Drawing(content=content, cells=cells, message=[message], settings=settings)


def _draw_digits(
    address: int, model: Model, content: Content, cells: list[Cell]
) -> Drawing:
    """Draw on a tag with seven-segment digits, a lamp or both."""
    # The blink interval ends at a second. Beyond it, each digit and the lamp are timed.
    one_by_one = _blink_period(content) is Period.TWO_SECONDS
    places = _extra_as_list(content, "blink_digits")
    if one_by_one and content.blink:
        places = range(1, model.digits + 1)
    settings = _digit_settings(
        address, content, model.digits, places, series_7=model.series_7
    )
    if "blink_rate" in content.extras and not one_by_one:
        settings["rate"] = commands.blink_interval(address, _blink_period(content))
    if keys := _extra_as_list(content, "lit_keys"):
        lit = [one_of("lit_keys", str(key), KEY_COLORS) for key in keys]
        periods = dict.fromkeys(lit, _lamp_period(content))
        settings["keys"] = commands.light_keys(address, periods)

    data = _digits_with_arrows(model, content, cells)
    blinks = content.blink and not one_by_one
    message = Block(Sub.SHOW_BLINKING if blinks else Sub.SHOW, address, data)

    color, lamp = [], []
    if model.colors and not model.lit_keys:
        lamp = [_lamp_block(address, content)]
        if content.color and len(model.colors) > 1:
            color = [commands.color(address, content.color)]
    return Drawing(
        content=content,
        cells=cells,
        color=color,
        message=[message] if model.digits or model.keys else [],
        lamp=lamp,
        settings=settings,
    )


def _digits_with_arrows(model: Model, content: Content, cells: list[Cell]) -> bytes:
    """Return a message's six digits, of which the leftmost drive any arrows."""
    # A key reports only while the tag holds a message, even one that nobody sees.
    sent = cells or [Cell("1")]
    lit_arrows = model.arrows if content.extras.get("both_arrows") else (content.arrow,)
    arrows = [Cell("8" if each in lit_arrows else " ") for each in model.arrows]
    gap = [Cell()] * (_DIGITS_IN_BLOCK - len(arrows) - len(sent))
    return commands.digits([*arrows, *gap, *sent], _DIGITS_IN_BLOCK)


def _lamp_block(address: int, content: Content) -> Block:
    """Return the block that darkens, lights or blinks a plain tag's lamp."""
    if not content.color:
        return Block(Sub.LAMP_OFF, address)
    period = _lamp_period(content)
    if period is Period.TWO_SECONDS:
        return commands.configure(address, Option.LAMP_PERIOD, period)
    return Block(Sub.LAMP_ON if period is Period.STEADY else Sub.LAMP_BLINKING, address)


def _digit_settings(
    address: int,
    content: Content,
    digits: int,
    places: Sequence[str | int],
    *,
    series_7: bool,
) -> _Settings:
    """Return the settings that dim, or blink single digits. Place 1 is rightmost."""
    settings: _Settings = {}
    allowed = range(1, digits + 1)
    blinking = {whole_number("blink_digits", int(place), allowed) for place in places}
    if blinking:
        periods = [
            _blink_period(content) if place in blinking else Period.STEADY
            for place in range(_DIGITS_IN_BLOCK, 0, -1)
        ]
        settings["digits"] = commands.digit_periods(address, periods, series_7=series_7)
    if content.extras.get("blink_dim"):
        every_digit = 2**_DIGITS_IN_BLOCK - 1
        settings["dim"] = commands.configure(address, Option.DIMMED_DIGITS, every_digit)
    return settings
