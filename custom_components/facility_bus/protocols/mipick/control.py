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

# The bits of each choice, before they are shifted to their place in an option byte.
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
_BLINK_RATES = {"steady": 0b00, "slow": 0b01, "fast": 0b10}
_CYCLE_TIMES = {"2": 0b00, "1.5": 0b01, "1.1": 0b10, "0.8": 0b11}
_PLUS_MINUS = {"locked": 0b01, "limited": 0b00, "unlimited": 0b10}
_AUTO_CLEAR = {"all": 0b11, "lamps": 0b01, "display": 0b10, "nothing": 0b00}
_VALUE_POINTS = {"left": (True, False), "right": (False, True), "both": (True, True)}
_BOOLEANS = (False, True)
_DOT_BIT = 0x80
# A text like this is sent as a value, so that the tag reports it with a press.
_PLAIN_NUMBER = re.compile(r"[1-9]?[0-9]")

EXTRA_CHOICES: Mapping[str, tuple[Extra, ...]] = {
    "auto_clear": tuple(_AUTO_CLEAR),
    "blink_lamp": _BOOLEANS,
    "blink_rate": ("slow", "fast"),
    "both_arrows": _BOOLEANS,
    "correctable": _BOOLEANS,
    "cycle_time": tuple(_CYCLE_TIMES),
    "display_blink": tuple(_BLINK_RATES),
    "display_brightness": tuple(map(str, BRIGHTNESSES)),
    "leading_zeros": _BOOLEANS,
    "plus_minus": tuple(_PLUS_MINUS),
    "report_keys": _BOOLEANS,
    "top_led": tuple(_BLINK_RATES),
    "value_points": tuple(_VALUE_POINTS),
}
ALTERNATE_TEXT = "alternate_text"
# The extras that automatic clearing ends with the lamps, and with the digits.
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
        """Return the command: two bytes of text, two of value, and three of options."""
        cells = (*self.text, *self._value_cells())
        characters = [
            ord(cell.character) | (_DOT_BIT if cell.dot else 0) for cell in cells
        ]
        options = [self._lamp_options(), self._display_options(), self._value_options()]
        return Command(Code.CONTROL, bytes(characters + options))

    def _value_cells(self) -> list[Cell]:
        """Return the value's two digits, which are spaces if there is none."""
        digits = "  " if self.value is None else f"{self.value:02}"
        if not self.leading_zeros:
            digits = digits.removeprefix("0").rjust(DIGITS)
        return list(map(Cell, digits, self.value_points, strict=True))

    def _lamp_options(self) -> int:
        """Return the manual's "options 1": the upper and the lower LED."""
        top_led = (1 | _BLINK_RATES[self.top_led] << 1) if self.top_led else 0
        color = _COLORS[self.color] if self.color else 0
        return top_led | color << 3 | _BLINK_RATES[self.lamp_blink] << 6

    def _display_options(self) -> int:
        """Return "options 2": arrows, blinking, automatic clearing and dimming."""
        return (
            sum(_ARROWS[arrow] for arrow in self.arrows)
            | _BLINK_RATES[self.display_blink] << 2
            | _AUTO_CLEAR[self.auto_clear] << 4
            | (BRIGHTEST - self.brightness) << 6
        )

    def _value_options(self) -> int:
        """Return "options 3": how the value is shown, and what plus and minus do."""
        return (
            self.leading_zeros
            | _PLUS_MINUS[self.plus_minus] << 1
            | _CYCLE_TIMES[self.cycle_time] << 3
            | self.report_keys << 5
        )


def control_for(content: Content, brightness: int = BRIGHTEST) -> Control:
    """Return the fields that show a content, or refuse it by name."""
    _check_extras(content)
    extras = content.extras
    choices = {name: str(extra) for name, extra in extras.items()}
    value, text = _value_and_text(content)
    blink_rate = choices.get("blink_rate", "slow")
    default_plus_minus = "limited" if extras.get("correctable") else "locked"
    plus_minus = choices.get("plus_minus", default_plus_minus)
    # The keys count from the value, so with none they stay locked.
    adjustable = plus_minus != "locked" and value is not None
    arrows = (one_of("arrow", content.arrow, _ARROWS),) if content.arrow else ()
    lamp_blinks = content.color and (content.blink or extras.get("blink_lamp"))
    return Control(
        text=text,
        value=value,
        value_points=_VALUE_POINTS.get(choices.get("value_points", ""), (False, False)),
        top_led=choices.get("top_led"),
        color=content.color and one_of("color", content.color, _COLORS),
        lamp_blink=blink_rate if lamp_blinks else "steady",
        arrows=tuple(_ARROWS) if extras.get("both_arrows") else arrows,
        display_blink=choices.get(
            "display_blink", blink_rate if content.blink else "steady"
        ),
        auto_clear=choices.get("auto_clear", "all"),
        brightness=int(choices.get("display_brightness", brightness)),
        leading_zeros=bool(extras.get("leading_zeros")),
        plus_minus=plus_minus if adjustable else "locked",
        cycle_time=choices.get("cycle_time", "2"),
        # Unless each correction is reported, a changed value looks like a power cut.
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
        extras = _extras_without(content, _DIGIT_EXTRAS)
        return replace(content, text="", quantity=None, arrow=None, extras=extras)
    # Only the lamps are cleared. The digits stay as the picker corrected them.
    if control.value not in (None, value):
        content = replace(content, text="", quantity=value)
    return replace(content, color=None, extras=_extras_without(content, _LAMP_EXTRAS))


def _check_extras(content: Content) -> None:
    """Refuse an extra that these tags lack, or a choice that it does not have."""
    for name, extra in content.extras.items():
        if name in EXTRA_CHOICES:
            one_of(name, extra, EXTRA_CHOICES[name])
        elif name != ALTERNATE_TEXT:
            raise UnsupportedFieldError(name)


def _extras_without(content: Content, names: tuple[str, ...]) -> dict[str, Extra]:
    return {name: each for name, each in content.extras.items() if name not in names}


def _value_and_text(content: Content) -> tuple[int | None, tuple[Cell, ...]]:
    """Split a content into the command's value and its text. The two alternate."""
    if content.quantity is not None:
        value = whole_number("quantity", content.quantity, VALUES)
    elif _PLAIN_NUMBER.fullmatch(content.text):
        value = int(content.text)
    else:
        for name in (ALTERNATE_TEXT, "value_points"):
            if content.extras.get(name):
                raise NeedsQuantityError(name)
        return None, tuple(fit("text", content.text, DIGITS, CHARACTERS))
    text = str(content.extras.get(ALTERNATE_TEXT, ""))
    return value, tuple(fit(ALTERNATE_TEXT, text, DIGITS, CHARACTERS))
