"""One pick display, as chapter 7 of its manual describes it."""

from enum import IntEnum

from .readings import Readings

VERSION = b"HL123-V1.00 "

BUTTON, SECOND_INPUT, MINUS, PLUS = "button", "second input", "-", "+"

_COLORS = (None, "blue", "green", "cyan", "red", "magenta", "amber", "white")
_EVENT_BITS = {BUTTON: 0x01, SECOND_INPUT: 0x02, MINUS: 0x10, PLUS: 0x20}
_INPUT_BITS = {BUTTON: 0x01, SECOND_INPUT: 0x02, PLUS: 0x04, MINUS: 0x08}
_BLANK = b"  "
_DOT = 0x80

# The first data byte of an event.
_EVENT = 0x00


class _Code(IntEnum):
    """The first data byte of a command."""

    SHOW_ADDRESS = 0x01
    DELETE = 0x02
    LAMP_TEST = 0x04
    QUERY_VALUE = 0x05
    QUERY_VERSION = 0x06
    QUERY_INPUTS = 0x07
    CONTROL = 0x80


# The control command's fields: two bytes of text, two of value, and three of options.
_TEXT, _VALUE, _OPTIONS = slice(0, 2), slice(2, 4), slice(4, 7)
_CONTROL_FIELDS = 7

# The places of the manual's "options 1" to "options 3" in `Display.options`.
_LEDS, _DIGITS, _COUNTING = range(3)
# The bits of options 1.
_TOP_LED_ON = 0x01
_TOP_LED_BLINKS = 0x06
_COLOR_SHIFT = 3
_LAMP_BLINKS = 0xC0
# The bits of options 2.
_ARROW_UP = 0x01
_ARROW_DOWN = 0x02
_ARROWS = _ARROW_UP | _ARROW_DOWN
_DIGITS_BLINK = 0x0C
_CLEARS_LEDS = 0x10
_CLEARS_DIGITS = 0x20
# The bits of options 3.
_LEADING_ZEROS = 0x01
_KEYS_LOCKED = 0x02
_COUNTS_UNLIMITED = 0x04
_REPORTS_KEYS = 0x20
_RESERVED = 0xC0


class Display:
    """Two digits, two LEDs, two arrows and four contacts."""

    def __init__(self, address: int, readings: Readings | None = None) -> None:
        """Start dark."""
        self.readings = readings or Readings()
        self.address = address
        self.alive = True
        self.faulty = False
        """Its events carry the error flag."""
        self.closed: set[str] = set()
        """The contacts that are closed now."""
        self.restart()

    def restart(self) -> None:
        """Forget everything, as after a power cut."""
        self.testing = False
        """The lamp test runs."""
        self._delete()

    @property
    def cells(self) -> list[str]:
        """Return the two digits. Where a value and a text take turns, the value."""
        if self.testing:
            return ["8.", "8."]
        if self._shows_address:
            return _cells(self._address_digits)
        if self.value is None:
            return _cells(self.label)
        digits = (
            f"{self.value:02}"
            if self.options[_COUNTING] & _LEADING_ZEROS
            else f"{self.value:2}"
        )
        dotted = zip(digits, self._dots, strict=True)
        return [digit + ("." if dot else "") for digit, dot in dotted]

    @property
    def text(self) -> str:
        """Return what the digits show."""
        return "".join(self.cells).strip()

    @property
    def alternate_text(self) -> str:
        """Return the text that takes turns with the value."""
        return "" if self.value is None else "".join(_cells(self.label)).strip()

    @property
    def color(self) -> str | None:
        """Return the colour of the lower LED."""
        return (
            "white"
            if self.testing
            else _COLORS[self.options[_LEDS] >> _COLOR_SHIFT & 0b111]
        )

    @property
    def top_led(self) -> bool:
        """Tell whether the upper, red LED is lit."""
        return self.testing or bool(self.options[_LEDS] & _TOP_LED_ON)

    @property
    def top_led_blinking(self) -> bool:
        """Tell whether the upper LED is set to blink."""
        return bool(self.options[_LEDS] & _TOP_LED_BLINKS)

    @property
    def arrows(self) -> tuple[bool, bool]:
        """Tell whether the up and the down arrow are lit."""
        bits = _ARROWS if self.testing else self.options[_DIGITS]
        return bool(bits & _ARROW_UP), bool(bits & _ARROW_DOWN)

    @property
    def lamp_blinking(self) -> bool:
        """Tell whether the lower LED blinks."""
        return bool(self.color and self.options[_LEDS] & _LAMP_BLINKS)

    @property
    def digits_blinking(self) -> bool:
        """Tell whether the digits blink."""
        return bool(self.text and self.options[_DIGITS] & _DIGITS_BLINK)

    @property
    def blinking(self) -> bool:
        """Tell whether the digits or the lower LED blink."""
        return self.lamp_blinking or self.digits_blinking

    def execute(self, data: bytes) -> bytes | None:
        """Return a command's confirmation data, or None if it is no valid command."""
        match list(data):
            case [_Code.CONTROL, *_] if _is_valid_control(data[1:]):
                self._apply_control(data[1:])
            case [_Code.SHOW_ADDRESS]:
                self._delete()
                self.label = self._address_digits
                self._shows_address = True
            case [_Code.DELETE]:
                self._delete()
            case [_Code.LAMP_TEST, 0 | 1 as start]:
                self.testing = bool(start)
            case [_Code.QUERY_VALUE]:
                return data + bytes([self._reported_value])
            case [_Code.QUERY_VERSION]:
                return data + VERSION.strip() + self.readings.version_padding
            case [_Code.QUERY_INPUTS]:
                return data + bytes([sum(_INPUT_BITS[key] for key in self.closed)])
            case _:
                return None
        return data[:1]

    def set_contact(self, key: str, closed: bool) -> bytes | None:
        """Close or open a contact, and return the event's data if it is reported."""
        if closed == (key in self.closed):
            return None
        if closed:
            self.closed.add(key)
        else:
            self.closed.remove(key)
        if closed and key in (PLUS, MINUS):
            self._count(1 if key == PLUS else -1)
        reported = (
            key in (BUTTON, SECOND_INPUT) or self.options[_COUNTING] & _REPORTS_KEYS
        )
        if self.readings.clears_before_reporting:
            self._clear_automatically()
        event = self.event(changed=True) if reported else None
        self._clear_automatically()
        return event

    def event(self, *, changed: bool) -> bytes:
        """Return the data of an event message for the present state."""
        status = (
            sum(_EVENT_BITS[key] for key in self.closed)
            | (self.options[_DIGITS] & _ARROWS) << 2
            | self.faulty << 6
            | changed << 7
        )
        return bytes([_EVENT, status, self._reported_value])

    @property
    def _address_digits(self) -> bytes:
        """Return the last two digits of its address."""
        return b"%2d" % (self.address % 100)

    @property
    def _reported_value(self) -> int:
        return self.readings.blank_value if self.value is None else self.value

    def _delete(self) -> None:
        """Go dark. A lamp test goes on."""
        self._shows_address = False
        self.label = _BLANK
        """The control command's text field."""
        self.value: int | None = None
        self.options = bytearray(3)
        self._preset_value = 0
        """The value as it was sent, above which limited counting does not go."""
        self._dots = [False, False]

    def _apply_control(self, fields: bytes) -> None:
        digits = bytes(byte & ~_DOT for byte in fields[_VALUE]).strip()
        self.label = fields[_TEXT]
        self.value = int(digits) if digits else None
        self.options = bytearray(fields[_OPTIONS])
        self._preset_value = self.value or 0
        dot = _DOT if self.readings.value_takes_points else 0
        self._dots = [bool(byte & dot) for byte in fields[_VALUE]]
        if self.readings.control_ends_address:
            self._shows_address = False
        if self.readings.held_input_keeps_clearing:
            self._clear_automatically()

    def _count(self, step: int) -> None:
        """Change the value for a press on plus or minus, as far as that is allowed."""
        if self.value is not None and not self.options[_COUNTING] & _KEYS_LOCKED:
            highest = (
                99
                if self.options[_COUNTING] & _COUNTS_UNLIMITED
                else self._preset_value
            )
            self.value = min(max(self.value + step, 0), highest)

    def _clear_automatically(self) -> None:
        """Clear what the options say, if the button or the second input is closed."""
        # The manual says "if an input is set", so a held one clears new content too.
        if not self.closed & {BUTTON, SECOND_INPUT}:
            return
        if self.options[_DIGITS] & _CLEARS_LEDS:
            self.options[_LEDS] = 0
        if self.options[_DIGITS] & _CLEARS_DIGITS:
            self.label = _BLANK
            self.value = None
            if self.readings.clears_arrows_with_digits:
                self.options[_DIGITS] &= ~_ARROWS


def _cells(characters: bytes) -> list[str]:
    """Return each character, followed by a point if its top bit is set."""
    return [chr(byte & ~_DOT) + ("." if byte & _DOT else "") for byte in characters]


def _is_valid_control(fields: bytes) -> bool:
    """Tell whether a display would accept these fields of a control command."""
    return (
        len(fields) == _CONTROL_FIELDS
        and all(byte & ~_DOT >= ord(" ") for byte in fields[_TEXT])
        and all(byte & ~_DOT in b" 0123456789" for byte in fields[_VALUE])
        and not fields[_OPTIONS][_COUNTING] & _RESERVED
    )
