"""The control command, and how a `Content` becomes one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
import re

from ..errors import InvalidValueError
from ..segments import Cell, UnsupportedFieldError, fit
from ..tags import CONFIRM, Content, Extra, TagModel
from ..values import one_of, whole_number
from .commands import DELETE, VALUES, Code, Command

PLUS = "plus"
MINUS = "minus"
SECOND_INPUT = "second_input"

# The manual's table of characters is unreadable. Seven segments can show these.
CHARACTERS = "0123456789ACEFGHIJLOPSUYbcdhinoqrtu-_=[]"
DIGITS = 2
BRIGHTNESSES = range(1, 5)
BRIGHTEST = BRIGHTNESSES[-1]
DARK = Content()

_COLORS = {
    "green": 0b010,
    "red": 0b100,
    "amber": 0b110,
    "blue": 0b001,
    "magenta": 0b101,
    "cyan": 0b011,
    "white": 0b111,
}
_ARROWS = {"up": 0b01, "down": 0b10}
_RATES = {"steady": 0b00, "slow": 0b01, "fast": 0b10}
_CYCLE_TIMES = {"2": 0b00, "1.5": 0b01, "1.1": 0b10, "0.8": 0b11}
_PLUS_MINUS = {"locked": 0b01, "limited": 0b00, "unlimited": 0b10}
_AUTO_CLEAR = {"all": 0b11, "lamps": 0b01, "display": 0b10, "nothing": 0b00}
_VALUE_POINTS = {"left": (True, False), "right": (False, True), "both": (True, True)}
_FLAG = (False, True)
_NUMBER = re.compile(r"[1-9]?[0-9]")

EXTRA_CHOICES: Mapping[str, tuple[Extra, ...]] = {
    "auto_clear": tuple(_AUTO_CLEAR),
    "blink_lamp": _FLAG,
    "blink_rate": ("slow", "fast"),
    "both_arrows": _FLAG,
    "correctable": _FLAG,
    "cycle_time": tuple(_CYCLE_TIMES),
    "display_blink": tuple(_RATES),
    "display_brightness": tuple(map(str, BRIGHTNESSES)),
    "leading_zeros": _FLAG,
    "plus_minus": tuple(_PLUS_MINUS),
    "report_keys": _FLAG,
    "top_led": tuple(_RATES),
    "value_points": tuple(_VALUE_POINTS),
}
ALTERNATE_TEXT = "alternate_text"
_LAMP_EXTRAS = ("top_led", "blink_lamp")
_DIGIT_EXTRAS = (ALTERNATE_TEXT, "value_points", "leading_zeros", "both_arrows")

MODEL = TagModel(
    key="mp",
    digits=DIGITS,
    quantity_digits=DIGITS,
    colors=tuple(_COLORS),
    arrows=tuple(_ARROWS),
    keys=(CONFIRM, PLUS, MINUS, SECOND_INPUT),
)


class NeedsQuantityError(InvalidValueError):
    """A field that belongs to the value was given without one."""

    key = "mipick_needs_quantity"
    template = "{field} needs a quantity beside it"


@dataclass(frozen=True, slots=True, kw_only=True)
class Control:
    """Every field of the control command. The defaults are its zero bits."""

    text: tuple[Cell, ...] = (Cell(), Cell())
    value: int | None = None
    value_points: tuple[bool, bool] = (False, False)
    top_led: str | None = None
    color: str | None = None
    lamp_blink: str = "steady"
    arrows: tuple[str, ...] = ()
    display_blink: str = "steady"
    auto_clear: str = "nothing"
    brightness: int = BRIGHTEST
    leading_zeros: bool = False
    plus_minus: str = "limited"
    cycle_time: str = "2"
    report_keys: bool = False

    @property
    def adjustable(self) -> bool:
        """Tell whether the picker can change the value."""
        return self.plus_minus != "locked"

    @property
    def dark(self) -> bool:
        """Tell whether nothing is lit."""
        return (
            self.value is None
            and set(self.text) == {Cell()}
            and not (self.top_led or self.color or self.arrows)
        )

    def command(self) -> Command:
        """Return the command."""
        digits = "  " if self.value is None else f"{self.value:02}"
        if not self.leading_zeros:
            digits = digits.removeprefix("0").rjust(DIGITS)
        cells = (*self.text, *map(Cell, digits, self.value_points, strict=True))
        options = (
            (1 | _RATES[self.top_led] << 1 if self.top_led else 0)
            | (_COLORS[self.color] << 3 if self.color else 0)
            | _RATES[self.lamp_blink] << 6,
            sum(_ARROWS[arrow] for arrow in self.arrows)
            | _RATES[self.display_blink] << 2
            | _AUTO_CLEAR[self.auto_clear] << 4
            | (BRIGHTEST - self.brightness) << 6,
            self.leading_zeros
            | _PLUS_MINUS[self.plus_minus] << 1
            | _CYCLE_TIMES[self.cycle_time] << 3
            | self.report_keys << 5,
        )
        characters = (ord(cell.character) | cell.dot << 7 for cell in cells)
        return Command(Code.CONTROL, bytes([*characters, *options]))


def control_for(content: Content, brightness: int = BRIGHTEST) -> Control:
    """Return the fields that show a content, or refuse it by name."""
    for name, extra in content.extras.items():
        if name in EXTRA_CHOICES:
            one_of(name, extra, EXTRA_CHOICES[name])
        elif name != ALTERNATE_TEXT:
            raise UnsupportedFieldError(name)
    extras = content.extras
    words = {name: str(extra) for name, extra in extras.items()}
    value, text = _value_and_text(content)
    rate = words.get("blink_rate", "slow")
    plus_minus = words.get(
        "plus_minus", "limited" if extras.get("correctable") else "locked"
    )
    # The keys count from the value, so with none they stay locked.
    adjustable = plus_minus != "locked" and value is not None
    arrows = (one_of("arrow", content.arrow, _ARROWS),) if content.arrow else ()
    lamp_blinks = content.color and (content.blink or extras.get("blink_lamp"))
    return Control(
        text=text,
        value=value,
        value_points=_VALUE_POINTS.get(words.get("value_points", ""), (False, False)),
        top_led=words.get("top_led"),
        color=content.color and one_of("color", content.color, _COLORS),
        lamp_blink=rate if lamp_blinks else "steady",
        arrows=tuple(_ARROWS) if extras.get("both_arrows") else arrows,
        display_blink=words.get("display_blink", rate if content.blink else "steady"),
        auto_clear=words.get("auto_clear", "all"),
        brightness=int(words.get("display_brightness", brightness)),
        leading_zeros=bool(extras.get("leading_zeros")),
        plus_minus=plus_minus if adjustable else "locked",
        cycle_time=words.get("cycle_time", "2"),
        # Following each correction is how one is told from a power cut.
        report_keys=adjustable or bool(extras.get("report_keys")),
    )


def command_for(control: Control) -> Command:
    """Return the shortest command that has the effect of these fields."""
    return DELETE if control.dark and not control.report_keys else control.command()


def left_after_press(content: Content, value: int) -> Content:
    """Return what automatic clearing leaves of a content whose value is now this."""
    control = control_for(content)
    if control.auto_clear == "nothing":
        return content
    if control.auto_clear == "all":
        return DARK
    if control.auto_clear == "display":
        extras = _without(content, _DIGIT_EXTRAS)
        return replace(content, text="", quantity=None, arrow=None, extras=extras)
    if control.value not in (None, value):
        content = replace(content, text="", quantity=value)
    return replace(content, color=None, extras=_without(content, _LAMP_EXTRAS))


def _without(content: Content, names: tuple[str, ...]) -> dict[str, Extra]:
    return {name: each for name, each in content.extras.items() if name not in names}


def _value_and_text(content: Content) -> tuple[int | None, tuple[Cell, ...]]:
    if content.quantity is not None:
        value = whole_number("quantity", content.quantity, VALUES)
    elif _NUMBER.fullmatch(content.text):
        value = int(content.text)
    else:
        for name in (ALTERNATE_TEXT, "value_points"):
            if content.extras.get(name):
                raise NeedsQuantityError(name)
        return None, tuple(fit("text", content.text, DIGITS, CHARACTERS))
    text = str(content.extras.get(ALTERNATE_TEXT, ""))
    return value, tuple(fit(ALTERNATE_TEXT, text, DIGITS, CHARACTERS))
