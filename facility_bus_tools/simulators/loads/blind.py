"""A motor with limit switches, on two outputs."""

import time
from typing import override

from ..widgets import Alert, Button, Card, Lamp, Opening, Row
from .load import Clock, Load, Output


class Blind(Load):
    """It stands still while both outputs are on, and remembers that they were."""

    def __init__(
        self,
        title: str,
        *,
        up: Output,
        down: Output,
        seconds: float,
        clock: Clock = time.monotonic,
    ) -> None:
        """Wire it up, closed."""
        super().__init__(title, up, down, seconds=seconds, clock=clock)
        self.clashes = 0
        """How often both outputs have been on together, however briefly."""
        self._up, self._down = up, down
        self._up_left = self._down_left = 0.0
        """How long each output had left at the last update."""
        self.update()

    @property
    def is_powered(self) -> bool:
        """Tell whether an output is on, also against a limit switch."""
        self.update()
        return bool(self._up_left or self._down_left)

    def place(self, position: float) -> None:
        """Put it at a position, without a run."""
        self.update()
        self._position = position

    def forget_clashes(self) -> None:
        """Take the warning away, unless both outputs are still on."""
        self.update()
        self.clashes = int(self._both_on)

    @override
    def card(self) -> Card:
        self.update()
        direction = bool(self._up_left) - bool(self._down_left)
        motion = self._describe_motion(direction)
        lamps = [
            Lamp("Up", "amber" if self._up_left else None),
            Lamp("Down", "amber" if self._down_left else None),
        ]
        rows = [
            Row("", [Opening(self.title, "blind", round(self._position), motion)]),
            Row("Motor", lamps),
        ]
        if self.clashes:
            tense = "are" if self._both_on else "were"
            alert = Alert(f"Both outputs {tense} on together. That can ruin a motor.")
            rows.append(Row("Fault", [alert, Button("Clear", self.forget_clashes)]))
        return Card(self.title, rows, subtitle=f"Travel {self.seconds:g} s")

    @property
    def _both_on(self) -> bool:
        """Tell whether the last update found the motor driven both ways."""
        return bool(self._up_left and self._down_left)

    @override
    def _advance(self, passed: float) -> None:
        # The time in which both were on cancels out.
        self._travel(min(passed, self._up_left) - min(passed, self._down_left))
        were_both_on = self._both_on
        self._up_left = self._up.seconds_left()
        self._down_left = self._down.seconds_left()
        if self._both_on and not were_both_on:
            self.clashes += 1
