"""One pick display, as chapter 7 of its manual describes it."""

from .readings import Readings

VERSION = b"HL123-V1.00 "

BUTTON, SECOND_INPUT, MINUS, PLUS = "button", "second input", "-", "+"

_COLORS = (None, "blue", "green", "cyan", "red", "magenta", "amber", "white")
_EVENT_BITS = {BUTTON: 0x01, SECOND_INPUT: 0x02, MINUS: 0x10, PLUS: 0x20}
_INPUT_BITS = {BUTTON: 0x01, SECOND_INPUT: 0x02, PLUS: 0x04, MINUS: 0x08}
_BLANK = b"  "
_DOT = 0x80


class Display:
    """Two digits, two LEDs, two arrows and four contacts."""

    def __init__(self, address: int, readings: Readings | None = None) -> None:
        """Start dark."""
        self.readings = readings or Readings()
        self.address = address
        self.alive = True
        self.faulty = False
        self.closed: set[str] = set()
        self.restart()

    def restart(self) -> None:
        """Forget everything, as after a power cut."""
        self.testing = False
        self._delete()

    @property
    def cells(self) -> list[str]:
        """Return the two digits. Where a value and a text take turns, the value."""
        if self.testing:
            return ["8.", "8."]
        if self._shows_address:
            return _cells(b"%2d" % (self.address % 100))
        if self.value is None:
            return _cells(self.label)
        digits = f"{self.value:02}" if self.options[2] & 0x01 else f"{self.value:2}"
        dotted = zip(digits, self._dots, strict=True)
        return [digit + "." * dot for digit, dot in dotted]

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
        return "white" if self.testing else _COLORS[self.options[0] >> 3 & 0b111]

    @property
    def top_led(self) -> bool:
        """Tell whether the upper, red LED is lit."""
        return self.testing or bool(self.options[0] & 0x01)

    @property
    def arrows(self) -> tuple[bool, bool]:
        """Tell whether the up and the down arrow are lit."""
        bits = 0x03 if self.testing else self.options[1]
        return bool(bits & 0x01), bool(bits & 0x02)

    @property
    def lamp_blinking(self) -> bool:
        """Tell whether the lower LED blinks."""
        return bool(self.color and self.options[0] & 0xC0)

    @property
    def digits_blinking(self) -> bool:
        """Tell whether the digits blink."""
        return bool(self.text and self.options[1] & 0x0C)

    @property
    def blinking(self) -> bool:
        """Tell whether the digits or the lower LED blink."""
        return self.lamp_blinking or self.digits_blinking

    def execute(self, data: bytes) -> bytes | None:
        """Return a command's confirmation data, or None if it is no valid command."""
        match list(data):
            case [0x80, *fields] if len(fields) == 7 and _is_valid(data[1:]):
                self._control(data[1:])
            case [0x01]:
                self._delete()
                self.label = b"%2d" % (self.address % 100)
                self._shows_address = True
            case [0x02]:
                self._delete()
            case [0x04, 0 | 1 as start]:
                self.testing = bool(start)
            case [0x05]:
                return data + bytes([self._reported_value])
            case [0x06]:
                return data + VERSION.strip() + self.readings.version_padding
            case [0x07]:
                return data + bytes([sum(_INPUT_BITS[key] for key in self.closed)])
            case _:
                return None
        return data[:1]

    def set_contact(self, key: str, closed: bool) -> bytes | None:
        """Close or open a contact, and return the event's data if it is reported."""
        if closed == (key in self.closed):
            return None
        self.closed ^= {key}
        if closed and key in (PLUS, MINUS):
            self._count(1 if key == PLUS else -1)
        reported = key in (BUTTON, SECOND_INPUT) or self.options[2] & 0x20
        if self.readings.clears_before_reporting:
            self._clear_automatically()
        event = self.event(changed=True) if reported else None
        self._clear_automatically()
        return event

    def event(self, *, changed: bool) -> bytes:
        """Return the data of an event message for the present state."""
        status = (
            sum(_EVENT_BITS[key] for key in self.closed)
            | (self.options[1] & 0x03) << 2
            | self.faulty << 6
            | changed << 7
        )
        return bytes([0x00, status, self._reported_value])

    @property
    def _reported_value(self) -> int:
        return self.readings.blank_value if self.value is None else self.value

    def _delete(self) -> None:
        self._shows_address = False
        self.label = _BLANK
        self.value: int | None = None
        self.options = bytearray(3)
        self._preset = 0
        self._dots = [False, False]

    def _control(self, fields: bytes) -> None:
        digits = bytes(byte & ~_DOT for byte in fields[2:4]).strip()
        self.label = fields[:2]
        self.value = int(digits) if digits else None
        self.options = bytearray(fields[4:])
        self._preset = self.value or 0
        dot = _DOT * self.readings.value_takes_points
        self._dots = [bool(byte & dot) for byte in fields[2:4]]
        self._shows_address &= not self.readings.control_ends_address
        if self.readings.held_input_keeps_clearing:
            self._clear_automatically()

    def _count(self, step: int) -> None:
        if self.value is not None and not self.options[2] & 0x02:
            highest = 99 if self.options[2] & 0x04 else self._preset
            self.value = min(max(self.value + step, 0), highest)

    def _clear_automatically(self) -> None:
        # The manual says "if an input is set", so a held one clears new content too.
        if not self.closed & {BUTTON, SECOND_INPUT}:
            return
        if self.options[1] & 0x10:
            self.options[0] = 0
        if self.options[1] & 0x20:
            self.label, self.value = _BLANK, None
            if self.readings.clears_arrows_with_digits:
                self.options[1] &= ~0x03


def _cells(characters: bytes) -> list[str]:
    return [chr(byte & ~_DOT) + "." * bool(byte & _DOT) for byte in characters]


def _is_valid(fields: bytes) -> bool:
    return (
        all(byte & ~_DOT >= 0x20 for byte in fields[:2])
        and all(byte & ~_DOT in b" 0123456789" for byte in fields[2:4])
        and not fields[6] & 0xC0
    )
