"""What every load is, and the terminals that it is wired to."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from ..widgets import Card

type Clock = Callable[[], float]

CLOSED = 0.0
OPEN = 100.0


class Device(Protocol):
    """A board or a module."""

    watchers: list[Callable[[], object]]
    """It calls these around each change of its outputs, and before it is read."""

    def seconds_left(self, output: int, /) -> float:
        """Return how long an output will stay on: 0 if off, infinite if untimed."""

    def set_input(self, number: int, closed: bool, /) -> None:
        """Close or open an input's contact."""


@dataclass(frozen=True)
class Output:
    """One relay of a device."""

    device: Device
    number: int

    def seconds_left(self) -> float:
        """Return how long it will stay on."""
        return self.device.seconds_left(self.number)


class Input:
    """One input of a device."""

    def __init__(self, device: Device, number: int) -> None:
        """Wire it to a contact that is off."""
        self.device = device
        self.number = number
        self._on = False

    def drive(self, on: bool) -> None:
        """Pass on a change only, so that the page's switch can fake a bad contact."""
        if on != self._on:
            self._on = on
            self.device.set_input(self.number, on)


class Load(ABC):
    """Has no timer: it catches up whenever a device or a viewer looks at it."""

    def __init__(
        self, title: str, *terminals: Output | Input, seconds: float, clock: Clock
    ) -> None:
        """Start closed. A full travel takes `seconds`."""
        self.title = title
        self.seconds = seconds
        self._clock = clock
        self._position = CLOSED
        self._updated = clock()
        for terminal in terminals:
            if self.update not in terminal.device.watchers:
                terminal.device.watchers.append(self.update)

    @property
    def position(self) -> float:
        """Return how far it is open, from 0 to 100."""
        self.update()
        return self._position

    def update(self) -> None:
        """Catch up with the time, and then with the terminals."""
        now = self._clock()
        passed, self._updated = now - self._updated, now
        self._advance(passed)

    @abstractmethod
    def card(self) -> Card:
        """Return the load as the web page shows it."""

    @abstractmethod
    def _advance(self, passed: float) -> None:
        """Move as the last update left it for some seconds, then read the outputs."""

    def _travel(self, seconds: float) -> None:
        """Open for some seconds, or close for negative ones, and stop at the ends."""
        moved = self._position + seconds / self.seconds * OPEN
        self._position = min(max(moved, CLOSED), OPEN)

    def _describe_motion(self, direction: int) -> str:
        """Return the page's word for being driven open (1), closed (-1) or not (0)."""
        if direction > 0 and self._position < OPEN:
            return "Opening"
        if direction < 0 and self._position > CLOSED:
            return "Closing"
        return {CLOSED: "Closed", OPEN: "Open"}.get(self._position, "Stopped")
