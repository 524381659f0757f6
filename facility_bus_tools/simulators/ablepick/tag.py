"""Tags with seven-segment digits, a lamp or both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import override

from ..widgets import Button, Digits, Lamp, Note, Row, Widget
from .device import Device

_SHAPES = frozenset(b"0123456789AbCdEFcHL nohruiytqGSlO[]PU-")
_CONFIRM_KEY, _SHORTAGE_KEY, _COUNT_KEYS, _KEY_CODES = 0x01, 0x02, 0x04, 0x08
_STOCK, _COMPLETION_MARK, _CYCLE_EDIT = 0x01, 0x04, 0x10
_MODE_COMMANDS = {
    0x15: (_SHORTAGE_KEY, False),
    0x16: (_SHORTAGE_KEY, True),
    0x1B: (_CONFIRM_KEY, False),
    0x1C: (_CONFIRM_KEY, True),
}
_LAMP_COMMANDS = {0x02: 1, 0x03: 0, 0x11: 4}
# The highest value of each option that takes one byte and needs no more thought.
_OPTIONS = {0x01: 0x1F, 0x06: 0x3F, 0x08: 0x0F, 0x0B: 0x0B, 0x0C: 0x0F}
_GLYPHS = {"up": "▲", "down": "▼", "right": "▶", "left": "◀"}


@dataclass
class Message:
    """One buffer's characters, with what a picker may do to them."""

    characters: bytes
    dots: int = 0
    blinks: bool = False
    confirmable: bool = True
    may_rise: bool = False
    limit: int | None = None
    """The quantity as it was sent, once the keys have changed it."""


class Tag(Device):
    """A picking tag, an order display or an indicator."""

    def __init__(
        self, model: str, address: int, report: Callable[[Device, int, bytes], None]
    ) -> None:
        """Start dark."""
        super().__init__(model, address, report)
        self.stored_mode = 0x73
        self.stored_color = 0
        self.forget()

    @override
    def forget(self) -> None:
        super().forget()
        self.messages: list[Message] = []
        self.overlay: str | None = None
        """Its address or the completion mark, shown instead of any message."""
        self.mode = self.stored_mode
        self.functions = self.readings.factory_functions
        self.color_code = self.stored_color
        self.lamp_period = 0
        self.blink_interval = 2
        self.digit_periods = [1] * 6
        self.counting_digits = 6
        self.options: dict[int, int] = {}
        self.sounding = False

    @property
    def shown(self) -> Message | None:
        """Return the message on the display."""
        return self.messages[0] if self.messages else None

    @property
    def cells(self) -> list[str]:
        """Return each digit with its dot."""
        width = sum(self.hardware.windows)
        if self.overlay is not None or (message := self.shown) is None:
            return list((self.overlay or "").rjust(width)[::-1][:width][::-1])
        return [
            chr(message.characters[-place]) + "." * (message.dots >> place - 1 & 1)
            for place in range(width, 0, -1)
        ]

    @property
    def text(self) -> str:
        """Return what is visible, with its dots."""
        return "".join(self.cells).strip()

    @property
    def color(self) -> str | None:
        """Return the lamp's colour, or None while it is dark."""
        colors = self.hardware.colors
        if not self.lamp_period or not colors:
            return None
        code = self.color_code if len(colors) > 1 else 0
        return colors[code] if code < len(colors) else None

    @property
    def blinking(self) -> bool:
        """Tell whether the digits or the lamp blink."""
        return self.digits_blink or (self.lamp_period > 1 and bool(self.color))

    @property
    def digits_blink(self) -> bool:
        """Tell whether any digit blinks."""
        message = self.shown
        if message is None or not self.text:
            return False
        return message.blinks or max(self.digit_periods) > 1

    @property
    def arrows(self) -> list[str]:
        """Return the arrows that are lit."""
        digits = self.shown.characters if self.shown else b""
        pairs = zip(self.hardware.arrows, digits, strict=False)
        return [arrow for arrow, code in pairs if code != 0x20]

    @property
    def arrow(self) -> str | None:
        """Return the first of those."""
        return next(iter(self.arrows), None)

    @override
    def details(self) -> bytes:
        common = [self.hardware.product, 0x12, self.mode, self.functions]
        delay = self.options.get(0x08, 2)
        return bytes([*common, delay, *([self.color_code, 2] * self.series_7)])

    @override
    def obey(self, sub: int, data: bytes) -> None:
        match sub, list(data):
            case 0x00 | 0x10, [*digits, dots] if len(digits) == 6:
                message = self.message(digits, dots, blinks=sub == 0x10)
                if self._takes_messages:
                    self._show(message)
                if self.readings.message_lights_lamp:
                    self.lamp_period = 1
            case 0x01, []:
                self.messages, self.overlay = [], None
            case _, [] if sub in _LAMP_COMMANDS:
                self.lamp_period = _LAMP_COMMANDS[sub]
            case 0x04 | 0x05, [] if self.hardware.sound:
                self.sounding = sub == 0x04
            case 0x12, [0, interval] if interval <= 0xF0:
                self.blink_interval = interval
            case 0x13, []:
                self.overlay = f"{self.address:03}"
            case 0x1F, [option, *values]:
                self._configure(option, values)
            case _:
                self._obey_keys(sub, data)

    @staticmethod
    def message(digits: Sequence[int], dots: int, *, blinks: bool = False) -> Message:
        """Return a message, if seven segments can show it."""
        if not _SHAPES.issuperset(digits) or dots >> len(digits):
            raise ValueError(digits)
        return Message(bytes(digits), dots, blinks)

    def press(self, quantity: int | None = None) -> None:
        """Press the confirm key, after counting to a quantity if one is given."""
        if self.offered is not None:
            if self.offered:
                self.take_address(self.offered)
            self.offered = None
            self.send(0x64, b"\x00\x16")
            return
        if quantity is not None and not self._count_to(quantity):
            raise ValueError(f"The keys cannot count to {quantity} now")
        if not self._takes_messages and self.lamp_period:
            self._show(Message(b" " * 6))
        if self.shown is None:
            self._key_code(0x16)
        elif self.mode & _CONFIRM_KEY and self.shown.confirmable:
            self._confirm()

    def press_down(self) -> None:
        """Press the down key, which is also the shortage key."""
        if self.shown is None:
            self._key_code(0x43)
        elif self._counts:
            self._count_to(self._quantity - 1)
        elif self.mode & _SHORTAGE_KEY:
            self.finish(0x07)

    def press_up(self) -> None:
        """Press the up key."""
        if self.shown is None:
            self._key_code(0x25)
        else:
            self._count_to(self._quantity + 1)

    def press_blue(self) -> None:
        """Press the blue function key."""
        self.send(0x64, b"\x04\x00")

    def finish(self, sub: int) -> None:
        """Send the visible message back, and show the next."""
        message = self.messages[0]
        if sub != 0x07 or self.readings.shortage_removes_message:
            del self.messages[0]
        self.send(sub, message.characters + bytes([message.dots]))
        self.overlay = None
        if not self.messages:
            if self.readings.press_darkens_lamp:
                self.lamp_period = 0
            if self.functions & _COMPLETION_MARK:
                self.overlay = "-----"
            if self.model == "AT506-3W-123":
                self.send(0x64, b"\x03\x00")

    @override
    def rows(self) -> Sequence[Row]:
        face: list[Widget] = [
            Lamp(_GLYPHS[arrow], color if arrow in self.arrows else None)
            for arrow, color in zip(
                self.hardware.arrows, ("red", "green"), strict=False
            )
        ]
        cells = self.cells
        for index, width in enumerate(self.hardware.windows):
            color = "green" if self.model == "AT706-24-3K" and not index else "red"
            is_text = self.hardware.kind == "text"
            face.append(Digits("", cells[:width], color, self.digits_blink, is_text))
            cells = cells[width:]
        if self.hardware.colors:
            face.append(Lamp("Lamp", self.color, self.lamp_period > 1))
        if self.hardware.sound:
            face.append(Lamp("Sound", "amber" if self.sounding else None, blink=True))
        if len(self.messages) > 1:
            face.append(Note(f"{len(self.messages) - 1} more"))
        keys = [
            Button("Confirm", self.press),
            Button("Down", self.press_down),
            Button("Up", self.press_up),
        ][: self.hardware.keys]
        if self.hardware.blue_key:
            keys.append(Button("Function", self.press_blue, "blue"))
        return [Row("", face), *([Row("Keys", keys)] if keys else [])]

    def _show(self, message: Message) -> None:
        self.overlay = None
        self.messages.append(message)
        if len(self.messages) > self.hardware.buffers:
            del self.messages[0]
            if self.hardware.buffers > 1:
                self.send(0x64, b"\x02\x00")

    def _obey_keys(self, sub: int, data: bytes) -> None:
        match sub, list(data):
            case _, [] if sub in _MODE_COMMANDS:
                bit, on = _MODE_COMMANDS[sub]
                self.mode = self.mode | bit if on else self.mode & ~bit
            case 0x17, []:
                if self.shown:
                    self._confirm()
            case 0x18, []:
                if self.shown:
                    self.finish(0x07)
            case 0x19 | 0x1A, [] if self.hardware.product not in (0x03, 0x05):
                self.functions = self.functions & ~_STOCK | (sub == 0x19)
            case 0x1E, [digits] if 1 <= digits <= 6:
                self.counting_digits = digits
            case _:
                super().obey(sub, data)

    def _configure(self, option: int, values: list[int]) -> None:
        match option, values:
            case 0x00, [code] if code <= (5 if self.series_7 else 3):
                self.color_code = code
            case 0x00, [code, 0x55] if self.series_7 and code <= 5:
                self.color_code = self.stored_color = code
                self.eeprom_writes += 1
            case 0x02, [mode, 0x55]:
                self.mode = self.stored_mode = mode
                self.eeprom_writes += 1
            case 0x03, [mode]:
                self.mode = mode
            case 0x04, [period] if period <= 5:
                self.lamp_period = period
            case 0x05, _ if len(values) == 3 + self.series_7:
                self.digit_periods = [n for v in values[-3:] for n in divmod(v, 16)]
            case 0x0A, [functions]:
                self.functions = functions
            case _, [value] if value <= _OPTIONS.get(option, -1):
                self.options[option] = value
            case _:
                raise ValueError(option)

    def _confirm(self) -> None:
        edited = self.functions & _CYCLE_EDIT and self.mode & _COUNT_KEYS
        self.finish(0x0F if self.functions & _STOCK else 0x24 if edited else 0x06)

    def _key_code(self, code: int) -> None:
        if self.mode & _KEY_CODES:
            self.send(0x64, bytes([0, code]))

    @property
    def _takes_messages(self) -> bool:
        return bool(self.hardware.windows) or self.readings.lamps_take_messages

    @property
    def _counts(self) -> bool:
        return bool(self.mode & _COUNT_KEYS or self.functions & _STOCK)

    @property
    def _width(self) -> int:
        return self.hardware.windows[-1] if self.hardware.windows else 0

    @property
    def _quantity(self) -> int:
        digits = self.shown.characters[-self._width :].strip() if self.shown else b""
        return int(digits) if digits.isdigit() else 0

    def _count_to(self, quantity: int) -> bool:
        if (message := self.shown) is None or not self._counts or not self._width:
            return False
        if message.limit is None:
            message.limit = self._quantity
        free = message.may_rise or self.functions & (_STOCK | _CYCLE_EDIT)
        if not 0 <= quantity <= (10**self._width - 1 if free else message.limit):
            return False
        kept = message.characters[: -self._width]
        message.characters = kept + str(quantity).encode().rjust(self._width)
        return True
