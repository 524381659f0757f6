"""Tags with seven-segment digits, a lamp or both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import override

from ..widgets import Button, Digits, Lamp, Note, Row, Widget
from . import codes
from .device import Device

_SHAPES = frozenset(b"0123456789AbCdEFcHL nohruiytqGSlO[]PU-")
# The bit of the mode that each changes, and whether it sets that bit.
_MODE_COMMANDS = {
    codes.DISABLE_SHORTAGE_KEY: (codes.MODE_SHORTAGE_KEY, False),
    codes.ENABLE_SHORTAGE_KEY: (codes.MODE_SHORTAGE_KEY, True),
    codes.DISABLE_CONFIRM_KEY: (codes.MODE_CONFIRM_KEY, False),
    codes.ENABLE_CONFIRM_KEY: (codes.MODE_CONFIRM_KEY, True),
}
_LAMP_COMMANDS = {
    codes.LAMP_ON: codes.PERIOD_STEADY,
    codes.LAMP_OFF: codes.PERIOD_OFF,
    codes.LAMP_BLINK: codes.PERIOD_HALF_SECOND,
}
# The options that take one byte and are only kept, each with its highest value.
_OPTIONS = {
    codes.OPTION_COUNTING_MASK: 0x1F,
    codes.OPTION_DIMMED_DIGITS: 0x3F,
    codes.OPTION_KEY_DELAY: 0x0F,
    codes.OPTION_MELODY: 0x0B,
    codes.OPTION_VOLUME: 0x0F,
}
_WITHOUT_STOCK_MODE = (codes.PRODUCT_TEXT, codes.PRODUCT_BUFFERED)
_FIRMWARE_VERSION = 0x12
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
        self.stored_mode = codes.FACTORY_MODE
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
        self.lamp_period = codes.PERIOD_OFF
        self.blink_interval = 2
        self.digit_periods = [codes.PERIOD_STEADY] * 6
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
        message = self.shown
        if self.overlay is not None or message is None:
            padded = (self.overlay or "").rjust(width)
            return list(padded[len(padded) - width :])
        cells = []
        # Place 1 is the rightmost digit, and its dot is the lowest bit.
        for place in range(width, 0, -1):
            dot = "." if message.dots & (1 << (place - 1)) else ""
            cells.append(chr(message.characters[-place]) + dot)
        return cells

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
        return self.digits_blink or (
            self.lamp_period > codes.PERIOD_STEADY and bool(self.color)
        )

    @property
    def digits_blink(self) -> bool:
        """Tell whether any digit blinks."""
        message = self.shown
        if message is None or not self.text:
            return False
        return message.blinks or max(self.digit_periods) > codes.PERIOD_STEADY

    @property
    def arrows(self) -> list[str]:
        """Return the arrows that are lit."""
        digits = self.shown.characters if self.shown else b""
        pairs = zip(self.hardware.arrows, digits, strict=False)
        return [arrow for arrow, code in pairs if code != ord(" ")]

    @property
    def arrow(self) -> str | None:
        """Return the first of those."""
        return next(iter(self.arrows), None)

    @override
    def details(self) -> bytes:
        common = [self.hardware.product, _FIRMWARE_VERSION, self.mode, self.functions]
        key_delay = self.options.get(codes.OPTION_KEY_DELAY, 2)
        series_7_only = [self.color_code, 2] if self.series_7 else []
        return bytes([*common, key_delay, *series_7_only])

    @override
    def obey(self, sub: int, data: bytes) -> None:
        match sub, list(data):
            case codes.DISPLAY | codes.DISPLAY_BLINKING, [*digits, dots] if (
                len(digits) == 6
            ):
                message = self.message(
                    digits, dots, blinks=sub == codes.DISPLAY_BLINKING
                )
                if self._takes_messages:
                    self._show(message)
                if self.readings.message_lights_lamp:
                    self.lamp_period = codes.PERIOD_STEADY
            case codes.CLEAR, []:
                self.messages, self.overlay = [], None
            case _, [] if sub in _LAMP_COMMANDS:
                self.lamp_period = _LAMP_COMMANDS[sub]
            case codes.SOUND_ON | codes.SOUND_OFF, [] if self.hardware.sound:
                self.sounding = sub == codes.SOUND_ON
            case codes.SET_BLINK_INTERVAL, [0, interval] if interval <= 0xF0:
                self.blink_interval = interval
            case codes.SHOW_ADDRESS, []:
                self.overlay = f"{self.address:03}"
            case codes.CONFIGURE, [option, *values]:
                self._configure(option, values)
            case _:
                self._obey_key_command(sub, data)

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
            self.send(
                codes.SPECIAL, bytes([codes.SPECIAL_KEY_CODE, codes.KEY_CODE_CONFIRM])
            )
            return
        if quantity is not None and not self._count_to(quantity):
            raise ValueError(f"The keys cannot count to {quantity} now")
        if not self._takes_messages and self.lamp_period:
            self._show(Message(b" " * 6))
        if self.shown is None:
            self._send_key_code(codes.KEY_CODE_CONFIRM)
        elif self.mode & codes.MODE_CONFIRM_KEY and self.shown.confirmable:
            self._confirm()

    def press_down(self) -> None:
        """Press the down key, which is also the shortage key."""
        if self.shown is None:
            self._send_key_code(codes.KEY_CODE_DOWN)
        elif self._keys_count:
            self._count_to(self._quantity - 1)
        elif self.mode & codes.MODE_SHORTAGE_KEY:
            self.finish(codes.SHORTAGE)

    def press_up(self) -> None:
        """Press the up key."""
        if self.shown is None:
            self._send_key_code(codes.KEY_CODE_UP)
        else:
            self._count_to(self._quantity + 1)

    def press_blue(self) -> None:
        """Press the blue function key."""
        self.send(codes.SPECIAL, bytes([codes.SPECIAL_FUNCTION_KEY, 0]))

    def finish(self, sub: int) -> None:
        """Send the visible message back, and show the next."""
        message = self.messages[0]
        if sub != codes.SHORTAGE or self.readings.shortage_removes_message:
            del self.messages[0]
        self.send(sub, message.characters + bytes([message.dots]))
        self.overlay = None
        if not self.messages:
            if self.readings.press_darkens_lamp:
                self.lamp_period = codes.PERIOD_OFF
            if self.functions & codes.FUNCTION_COMPLETION_MARK:
                self.overlay = "-----"
            if self.model == "AT506-3W-123":
                self.send(codes.SPECIAL, bytes([codes.SPECIAL_BUFFER_EMPTY, 0]))

    @override
    def rows(self) -> Sequence[Row]:
        rows = [Row("", self._indicators())]
        if keys := self._buttons():
            rows.append(Row("Keys", keys))
        return rows

    def _indicators(self) -> list[Widget]:
        """Return the widgets for its arrows, digits, lamp, sound and queue."""
        widgets: list[Widget] = [
            Lamp(_GLYPHS[arrow], color if arrow in self.arrows else None)
            for arrow, color in zip(
                self.hardware.arrows, ("red", "green"), strict=False
            )
        ]
        cells = self.cells
        for index, width in enumerate(self.hardware.windows):
            color = "green" if self.model == "AT706-24-3K" and not index else "red"
            is_text = self.hardware.kind == "text"
            widgets.append(Digits("", cells[:width], color, self.digits_blink, is_text))
            cells = cells[width:]
        if self.hardware.colors:
            widgets.append(
                Lamp("Lamp", self.color, self.lamp_period > codes.PERIOD_STEADY)
            )
        if self.hardware.sound:
            widgets.append(
                Lamp("Sound", "amber" if self.sounding else None, blink=True)
            )
        if len(self.messages) > 1:
            widgets.append(Note(f"{len(self.messages) - 1} more"))
        return widgets

    def _buttons(self) -> list[Button]:
        keys = [
            Button("Confirm", self.press),
            Button("Down", self.press_down),
            Button("Up", self.press_up),
        ][: self.hardware.keys]
        if self.hardware.blue_key:
            keys.append(Button("Function", self.press_blue, "blue"))
        return keys

    def _show(self, message: Message) -> None:
        """Queue a message. With no buffer free, it pushes the oldest out."""
        self.overlay = None
        self.messages.append(message)
        if len(self.messages) > self.hardware.buffers:
            del self.messages[0]
            if self.hardware.buffers > 1:
                self.send(codes.SPECIAL, bytes([codes.SPECIAL_BUFFER_FULL, 0]))

    def _obey_key_command(self, sub: int, data: bytes) -> None:
        """Carry out a command about the keys, or leave it to `Device`."""
        match sub, list(data):
            case _, [] if sub in _MODE_COMMANDS:
                bit, on = _MODE_COMMANDS[sub]
                self.mode = _with_bit(self.mode, bit, on=on)
            case codes.EMULATE_CONFIRM, []:
                if self.shown:
                    self._confirm()
            case codes.EMULATE_SHORTAGE, []:
                if self.shown:
                    self.finish(codes.SHORTAGE)
            case codes.STOCK_MODE | codes.PICKING_MODE, [] if (
                self.hardware.product not in _WITHOUT_STOCK_MODE
            ):
                self.functions = _with_bit(
                    self.functions, codes.FUNCTION_STOCK, on=sub == codes.STOCK_MODE
                )
            case codes.SET_COUNTING_DIGITS, [digits] if 1 <= digits <= 6:
                self.counting_digits = digits
            case _:
                super().obey(sub, data)

    def _configure(self, option: int, values: list[int]) -> None:
        """Set an option, or raise `ValueError` for one that the tag would refuse."""
        match option, values:
            case codes.OPTION_COLOR, [code] if code <= (5 if self.series_7 else 3):
                self.color_code = code
            case codes.OPTION_COLOR, [code, codes.STORE] if self.series_7 and code <= 5:
                self.color_code = self.stored_color = code
                self.eeprom_writes += 1
            case codes.OPTION_STORED_MODE, [mode, codes.STORE]:
                self.mode = self.stored_mode = mode
                self.eeprom_writes += 1
            case codes.OPTION_MODE, [mode]:
                self.mode = mode
            case codes.OPTION_LAMP_PERIOD, [period] if period <= codes.HIGHEST_PERIOD:
                self.lamp_period = period
            case codes.OPTION_DIGIT_PERIODS, _ if len(values) == (
                4 if self.series_7 else 3
            ):
                self.digit_periods = []
                for pair in values[-3:]:
                    self.digit_periods += [pair >> 4, pair & 0x0F]
            case codes.OPTION_FUNCTIONS, [functions]:
                self.functions = functions
            case _, [value] if value <= _OPTIONS.get(option, -1):
                self.options[option] = value
            case _:
                raise ValueError(option)

    def _confirm(self) -> None:
        """Send the visible message back, in the way that the modes ask for."""
        if self.functions & codes.FUNCTION_STOCK:
            self.finish(codes.STOCK_COUNTED)
        elif (
            self.functions & codes.FUNCTION_CYCLE_EDIT
            and self.mode & codes.MODE_COUNT_KEYS
        ):
            self.finish(codes.CYCLE_EDITED)
        else:
            self.finish(codes.CONFIRMED)

    def _send_key_code(self, code: int) -> None:
        """Report a key that was pressed with no message, if the mode allows that."""
        if self.mode & codes.MODE_KEY_CODES:
            self.send(codes.SPECIAL, bytes([codes.SPECIAL_KEY_CODE, code]))

    @property
    def _takes_messages(self) -> bool:
        return bool(self.hardware.windows) or self.readings.lamps_take_messages

    @property
    def _keys_count(self) -> bool:
        """Tell whether the up and down keys change the quantity."""
        return bool(
            self.mode & codes.MODE_COUNT_KEYS or self.functions & codes.FUNCTION_STOCK
        )

    @property
    def _quantity_digits(self) -> int:
        return self.hardware.windows[-1] if self.hardware.windows else 0

    @property
    def _quantity(self) -> int:
        """Return the number in the last window, or 0 if it holds none."""
        digits = (
            self.shown.characters[-self._quantity_digits :].strip()
            if self.shown
            else b""
        )
        return int(digits) if digits.isdigit() else 0

    def _count_to(self, quantity: int) -> bool:
        """Change the quantity if the keys can get there, and tell whether they can."""
        message = self.shown
        if message is None or not self._keys_count or not self._quantity_digits:
            return False
        if message.limit is None:
            message.limit = self._quantity
        may_rise = message.may_rise or self.functions & (
            codes.FUNCTION_STOCK | codes.FUNCTION_CYCLE_EDIT
        )
        highest = 10**self._quantity_digits - 1 if may_rise else message.limit
        if not 0 <= quantity <= highest:
            return False
        kept = message.characters[: -self._quantity_digits]
        message.characters = kept + str(quantity).encode().rjust(self._quantity_digits)
        return True


def _with_bit(bits: int, bit: int, *, on: bool) -> int:
    return bits | bit if on else bits & ~bit
