"""A door with a strike, a contact and an exit button."""

import math
import time
from typing import override

from ..widgets import Button, Card, Lamp, Note, Opening, Row, Widget
from .load import CLOSED, Clock, Input, Load, Output

_SWING_SECONDS = 0.8
# A finger stays on the exit button for long enough that a poll sees it.
PRESS_SECONDS = 1.0


class Door(Load):
    """Its exit button is wired to the strike too, so it needs no relay to open."""

    def __init__(
        self,
        title: str,
        *,
        strike: Output,
        contact: Input,
        exit_button: Input,
        clock: Clock = time.monotonic,
    ) -> None:
        """Wire it up, closed. The contact is on while it is not fully closed."""
        super().__init__(
            title, strike, contact, exit_button, seconds=_SWING_SECONDS, clock=clock
        )
        self._strike, self._contact, self._exit_button = strike, contact, exit_button
        self._direction = -1
        """Where it swings to, or rests: 1 is open, and -1 is closed."""
        self._pressed_until = -math.inf
        self._was_refused = False
        """Somebody has pulled at it in vain, and it has stayed locked since."""

    @property
    def is_released(self) -> bool:
        """Tell whether the relay or the exit button frees the strike."""
        return bool(self._strike.seconds_left()) or self._exit_is_pressed

    def open(self) -> None:
        """Pull at it. That fails while it is closed and locked."""
        if self.position > CLOSED or self.is_released:
            self._direction = 1
        else:
            self._was_refused = True

    def leave(self) -> None:
        """Press the exit button, and push the door open."""
        self._pressed_until = self._clock() + PRESS_SECONDS
        self.open()

    def force(self) -> None:
        """Open it, whatever the strike does."""
        self.update()
        self._direction = 1

    def close(self) -> None:
        """Let it fall shut."""
        self.update()
        self._direction = -1

    @override
    def card(self) -> Card:
        self.update()
        strike = "released" if self.is_released else "locked"
        status = f"{self._describe_motion(self._direction)}, {strike}"
        lamps = [
            Lamp("Strike", "green" if self.is_released else None),
            Lamp("Contact", "amber" if self._position > CLOSED else None),
            Lamp("Exit", "amber" if self._exit_is_pressed else None),
        ]
        keys: list[Widget] = [
            Button("Open", self.open),
            Button("Close", self.close),
            Button("Exit button", self.leave, "green"),
            Button("Force", self.force, "red"),
        ]
        if self._was_refused:
            status = "Locked: it does not open"
            keys.append(Note("Unlock it first, or use the exit button."))
        rows = [
            Row("", [Opening(self.title, "door", round(self._position), status)]),
            Row("Wiring", lamps),
            Row("Door", keys),
        ]
        return Card(self.title, rows, subtitle="Strike")

    @property
    def _exit_is_pressed(self) -> bool:
        """Tell whether the last press of the exit button still lasts."""
        return self._clock() < self._pressed_until

    @override
    def _advance(self, passed: float) -> None:
        self._travel(self._direction * passed)
        self._exit_button.drive(self._exit_is_pressed)
        self._contact.drive(self._position > CLOSED)
        if self.is_released or self._position > CLOSED:
            self._was_refused = False
