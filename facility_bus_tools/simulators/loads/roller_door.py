"""A roller door whose drive takes impulses from one relay."""

import time
from typing import override

from ..widgets import Button, Card, Lamp, Opening, Row
from .load import CLOSED, OPEN, Clock, Input, Load, Output


class RollerDoor(Load):
    """Each impulse is the next step of open, stop, close, stop."""

    def __init__(
        self,
        title: str,
        *,
        impulse: Output,
        contact: Input,
        seconds: float,
        clock: Clock = time.monotonic,
    ) -> None:
        """Wire it up, closed. The contact is on while it is not fully closed."""
        super().__init__(title, impulse, contact, seconds=seconds, clock=clock)
        self._impulse, self._contact = impulse, contact
        self._relay_is_on = bool(impulse.seconds_left())
        self._is_moving = False
        self._direction = -1
        """That of the present or the last run: 1 opens, and -1 closes."""

    def press_wall_button(self) -> None:
        """Give an impulse that no relay knows of."""
        self.update()
        self._step()

    @override
    def card(self) -> Card:
        self.update()
        motion = self._describe_motion(self._direction if self._is_moving else 0)
        lamps = [
            Lamp("Impulse", "amber" if self._relay_is_on else None),
            Lamp("Contact", "amber" if self._position > CLOSED else None),
        ]
        rows = [
            Row("", [Opening(self.title, "roller", round(self._position), motion)]),
            Row("Drive", [*lamps, Button("Wall button", self.press_wall_button)]),
        ]
        return Card(self.title, rows, subtitle=f"Travel {self.seconds:g} s")

    @override
    def _advance(self, passed: float) -> None:
        if self._is_moving:
            self._travel(self._direction * passed)
            end = OPEN if self._direction > 0 else CLOSED
            self._is_moving = self._position != end
        self._contact.drive(self._position > CLOSED)
        was_on = self._relay_is_on
        self._relay_is_on = bool(self._impulse.seconds_left())
        if self._relay_is_on and not was_on:
            self._step()

    def _step(self) -> None:
        """Obey an impulse: stop, or else run the other way than the last time."""
        if not self._is_moving:
            self._direction = -self._direction
        self._is_moving = not self._is_moving
