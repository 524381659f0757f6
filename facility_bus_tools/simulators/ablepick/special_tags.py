"""Alphanumeric displays, and the tag with four lit keys."""

from collections.abc import Sequence
from functools import partial
import time
from typing import override

from ..widgets import Lamp, Row
from . import codes
from .tag import Message, Tag

KEYS = ("red", "green", "blue", "amber")

_PRINTABLE = range(32, 127)
# Bits of the first byte of a text, or of a key's buffer.
_PERIOD_BITS = 0x07
_SHOWN_WITHOUT_PRESS = 0x08
_CONFIRMABLE = 0x10
# A bit of the second byte of a key's buffer.
_MAY_RISE = 0x10


class TextTag(Tag):
    """An AT50C, AT70C or AT50A-3W-523."""

    takes_digits = False
    """It shows a seven-segment tag's block as text, as one owner's does."""

    @override
    def forget(self) -> None:
        super().forget()
        self.beeps: tuple[int, int] | None = None
        """The period's code and the number of beeps."""

    @override
    def obey(self, sub: int, data: bytes) -> None:
        match sub, list(data):
            case codes.DISPLAY, [control, *text] if len(text) == sum(
                self.hardware.windows
            ):
                period = control & _PERIOD_BITS
                unknown_bits = control & ~(_PERIOD_BITS | _CONFIRMABLE)
                printable = all(code in _PRINTABLE for code in text)
                if unknown_bits or period > codes.HIGHEST_PERIOD or not printable:
                    raise ValueError(data)
                blinks = period > codes.PERIOD_STEADY
                confirmable = bool(control & _CONFIRMABLE)
                self._show(Message(bytes(text), 0, blinks, confirmable))
            case codes.DISPLAY, [*digits, _] if self.takes_digits and len(digits) == 6:
                self._show(Message(bytes(digits).rjust(sum(self.hardware.windows))))
            case codes.LAMP_ON, [] if self.takes_digits:
                self.lamp_period = codes.PERIOD_STEADY
            case codes.LAMP_ON, [0, period] if period <= codes.HIGHEST_PERIOD:
                self.lamp_period = period
            case codes.SOUND_ON, [period, count] if (
                period <= codes.HIGHEST_PERIOD and count
            ):
                self.beeps, self.sounding = (period, count), bool(period)
            case (
                codes.DISPLAY
                | codes.LAMP_ON
                | codes.SOUND_ON
                | codes.DISPLAY_BLINKING
                | codes.LAMP_BLINK,
                _,
            ):
                raise ValueError(sub)
            case _:
                super().obey(sub, data)

    @override
    def finish(self, sub: int) -> None:
        # The lamp and the beeper are the host's to switch.
        message = self.messages[0]
        if self.readings.text_press_removes_message:
            del self.messages[0]
        self.send(sub, message.characters)

    @override
    def press_down(self) -> None:
        if self.hardware.product == codes.PRODUCT_TEXT:
            self.messages = self.messages[1:] + self.messages[:1]
        else:
            super().press_down()

    @override
    def press_up(self) -> None:
        if self.hardware.product == codes.PRODUCT_TEXT:
            self.messages = self.messages[-1:] + self.messages[:-1]
        else:
            super().press_up()


class FourKeyTag(Tag):
    """An AT503-4K."""

    @override
    def forget(self) -> None:
        super().forget()
        self._empty_buffers()

    def _empty_buffers(self) -> None:
        self.buffers: dict[int, Message] = {}
        """By the index of their key in `KEYS`."""
        self.periods = [0] * 4
        self.reporting = 0
        """A bit for each key that reports a press."""
        self.selected: int | None = None
        """The buffer that a press on its key has called up."""
        self.swap_time: float | None = None
        """In demo mode, the seconds for which each buffer shows."""
        self._automatic: set[int] = set()
        """The buffers that show without a press on their key."""

    @property
    def current(self) -> int | None:
        """Return the buffer on the display."""
        if self.swap_time and self.buffers:
            turn = int(time.monotonic() / self.swap_time) % len(self.buffers)
            return list(self.buffers)[turn]
        if self.selected is not None:
            return self.selected
        return next((each for each in self.buffers if each in self._automatic), None)

    @property
    @override
    def shown(self) -> Message | None:
        index = self.current
        return super().shown if index is None else self.buffers[index]

    @property
    def lit_keys(self) -> list[str]:
        """Return the colours of the keys that are lit."""
        return [key for key, period in zip(KEYS, self.periods, strict=True) if period]

    @property
    @override
    def color(self) -> str | None:
        if (index := self.current) is not None:
            return KEYS[index]
        return next(iter(self.lit_keys), None)

    @property
    @override
    def blinking(self) -> bool:
        return self.digits_blink or max(self.periods) > codes.PERIOD_STEADY

    @override
    def obey(self, sub: int, data: bytes) -> None:
        match sub, list(data):
            case codes.KEY_BUFFER | codes.DEMO_BUFFER, [
                first,
                second,
                *digits,
                dots,
            ] if len(digits) == 5:
                self._fill_buffer(first, self.message(digits, dots))
                if sub == codes.DEMO_BUFFER:
                    # The top two bits choose 0.5, 1, 2 or 4 seconds.
                    self.swap_time = 0.5 * 2 ** (second >> 6)
                elif message := self.buffers.get(_key_index(first)):
                    message.may_rise = bool(second & _MAY_RISE)
            case codes.LIGHT_KEYS, [mask, active, low, high]:
                # The mask has the keys that stay as they are.
                for index, period in enumerate((low, low >> 4, high, high >> 4)):
                    if not mask & (1 << index):
                        self.periods[index] = period & _PERIOD_BITS
                self.reporting = (self.reporting & mask) | (active & ~mask)
            case codes.CLEAR, []:
                self._empty_buffers()
                super().obey(sub, data)
            case _:
                super().obey(sub, data)

    def press_key(self, color: str) -> None:
        """Press one of the four lit keys."""
        index = KEYS.index(color)
        if index in self.buffers:
            self.selected = None if self.selected == index else index
        elif self.reporting & (1 << index):
            self.send(codes.SPECIAL, bytes([codes.SPECIAL_FUNCTION_KEY, index]))
        elif (
            self.mode & codes.MODE_KEY_CODES
            and self.shown is None
            and not self.lit_keys
        ):
            self.send(codes.SPECIAL, bytes([codes.SPECIAL_UNLIT_KEY, index]))

    @override
    def finish(self, sub: int) -> None:
        if (index := self.current) is None:
            super().finish(sub)
            return
        message = self.buffers.pop(index)
        self.periods[index] = codes.PERIOD_OFF
        self.selected = None
        digits = message.characters + bytes([message.dots])
        if sub == codes.CONFIRMED:
            self.send(codes.KEY_BUFFER, bytes([index]) + digits)
        else:
            self.send(sub, b" " + digits)
        if not self.buffers:
            self.send(codes.SPECIAL, bytes([codes.SPECIAL_BUFFER_EMPTY]))

    @override
    def rows(self) -> Sequence[Row]:
        keys = [
            Lamp(
                key.capitalize(),
                key if self.periods[index] else None,
                self.periods[index] > codes.PERIOD_STEADY or index == self.selected,
                partial(self.press_key, key),
            )
            for index, key in enumerate(KEYS)
        ]
        return [*super().rows(), Row("Lit keys", keys)]

    def _fill_buffer(self, first: int, message: Message) -> None:
        """Fill the buffer that a command's first byte names, or empty it if unlit."""
        index, period = _key_index(first), first & _PERIOD_BITS
        if period > codes.HIGHEST_PERIOD:
            raise ValueError(period)
        self.periods[index] = period
        self.overlay = None
        self._automatic.discard(index)
        if first & _SHOWN_WITHOUT_PRESS:
            self._automatic.add(index)
        if period:
            self.buffers[index] = message
        elif index in self.buffers:
            del self.buffers[index]
            if self.selected == index:
                self.selected = None


def _key_index(first: int) -> int:
    """Return the key that the first byte of a buffer's command names."""
    return (first >> 4) & 3
