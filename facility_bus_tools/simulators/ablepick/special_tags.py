"""Alphanumeric displays, and the tag with four lit keys."""

from collections.abc import Sequence
from functools import partial
import time
from typing import override

from ..widgets import Lamp, Row
from .tag import Message, Tag

KEYS = ("red", "green", "blue", "amber")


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
            case 0x00, [control, *text] if len(text) == sum(self.hardware.windows):
                if (
                    control & 0xE8
                    or control & 7 > 5
                    or not 32 <= min(text) <= max(text) < 127
                ):
                    raise ValueError(data)
                blinks, confirmable = control & 7 > 1, bool(control & 0x10)
                self._show(Message(bytes(text), 0, blinks, confirmable))
            case 0x00, [*digits, _] if self.takes_digits and len(digits) == 6:
                self._show(Message(bytes(digits).rjust(sum(self.hardware.windows))))
            case 0x02, [] if self.takes_digits:
                self.lamp_period = 1
            case 0x02, [0, period] if period <= 5:
                self.lamp_period = period
            case 0x04, [period, count] if period <= 5 and count:
                self.beeps, self.sounding = (period, count), bool(period)
            case 0x00 | 0x02 | 0x04 | 0x10 | 0x11, _:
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
        if self.hardware.product == 0x03:
            self.messages = self.messages[1:] + self.messages[:1]
        else:
            super().press_down()

    @override
    def press_up(self) -> None:
        if self.hardware.product == 0x03:
            self.messages = self.messages[-1:] + self.messages[:-1]
        else:
            super().press_up()


class FourKeyTag(Tag):
    """An AT503-4K."""

    @override
    def forget(self) -> None:
        super().forget()
        self._empty()

    def _empty(self) -> None:
        self.buffers: dict[int, Message] = {}
        self.periods = [0] * 4
        self.reporting = 0
        self.selected: int | None = None
        self.swap_time: float | None = None
        self._automatic: set[int] = set()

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
        return super().shown if (index := self.current) is None else self.buffers[index]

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
        return self.digits_blink or max(self.periods) > 1

    @override
    def obey(self, sub: int, data: bytes) -> None:
        match sub, list(data):
            case 0x30 | 0x32, [first, second, *digits, dots] if len(digits) == 5:
                self._fill(first, self.message(digits, dots))
                if sub == 0x32:
                    self.swap_time = 0.5 * 2 ** (second >> 6)
                elif message := self.buffers.get(first >> 4 & 3):
                    message.may_rise = bool(second & 0x10)
            case 0x31, [mask, active, low, high]:
                for index, period in enumerate((low, low >> 4, high, high >> 4)):
                    if not mask >> index & 1:
                        self.periods[index] = period & 7
                self.reporting = self.reporting & mask | active & ~mask
            case 0x01, []:
                self._empty()
                super().obey(sub, data)
            case _:
                super().obey(sub, data)

    def press_key(self, color: str) -> None:
        """Press one of the four lit keys."""
        index = KEYS.index(color)
        if index in self.buffers:
            self.selected = None if self.selected == index else index
        elif self.reporting >> index & 1:
            self.send(0x64, bytes([4, index]))
        elif self.mode & 0x08 and self.shown is None and not self.lit_keys:
            self.send(0x64, bytes([5, index]))

    @override
    def finish(self, sub: int) -> None:
        if (index := self.current) is None:
            super().finish(sub)
            return
        message = self.buffers.pop(index)
        self.periods[index], self.selected = 0, None
        digits = message.characters + bytes([message.dots])
        if sub == 0x06:
            self.send(0x30, bytes([index]) + digits)
        else:
            self.send(sub, b" " + digits)
        if not self.buffers:
            self.send(0x64, b"\x03")

    @override
    def rows(self) -> Sequence[Row]:
        keys = [
            Lamp(
                key.capitalize(),
                key if self.periods[index] else None,
                self.periods[index] > 1 or index == self.selected,
                partial(self.press_key, key),
            )
            for index, key in enumerate(KEYS)
        ]
        return [*super().rows(), Row("Lit keys", keys)]

    def _fill(self, first: int, message: Message) -> None:
        index, period = first >> 4 & 3, first & 7
        if period > 5:
            raise ValueError(period)
        self.periods[index], self.overlay = period, None
        self._automatic.discard(index)
        if first & 0x08:
            self._automatic.add(index)
        if period:
            self.buffers[index] = message
        elif self.buffers.pop(index, None) and self.selected == index:
            self.selected = None
