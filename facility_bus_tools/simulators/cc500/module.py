"""One LT module: its relays, inputs and analog channels."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
import math

# The manual's LT Commands table, row by row. All models switch outputs.
MODELS_WITH = {
    "inputs": {"LT3100", "LT3384", "LT4514"},
    "pulses": {"LT3506", "LT3070"},
    "analog_inputs": {"LT4500", "LT4500-2", "LT4602", "iHCU"},
    "analog_outputs": {
        "LT4500",
        "LT4500-2",
        "LT4514",
        "LT4602",
        "KT454",
        "KT462",
        "iHCU",
    },
    "limits": {"LT4514"},
    "authorization": {"LT3384", "LT4514"},
}
MODELS_WITHOUT_OUTPUT_STATUS = {"LT4602"}

OUTPUTS = range(1, 9)
INPUTS = range(1, 17)
ANALOG = range(1, 5)


@dataclass
class Module:
    """Channels count from 1. The sets hold those that are on."""

    model: str = "LT2508"
    alive: bool = True
    stuck: bool = False
    """It stays in the alive map, but obeys no command."""
    outputs: set[int] = field(default_factory=set)
    inputs: set[int] = field(default_factory=set)
    latches: set[int] = field(default_factory=set)
    authorized: set[int] = field(default_factory=set)
    pulses: Counter[int] = field(default_factory=Counter)
    """How often each output has pulsed."""
    analog_inputs: dict[int, int] = field(default_factory=dict)
    analog_outputs: dict[int, int] = field(default_factory=dict)
    upper_limits: dict[int, int] = field(
        default_factory=lambda: dict.fromkeys(ANALOG, 100)
    )
    lower_limits: dict[int, int] = field(
        default_factory=lambda: dict.fromkeys(ANALOG, 6)
    )
    fitted_outputs: int = len(OUTPUTS)
    """How many it has. The manual gives no model's count."""
    wired_outputs: int = len(OUTPUTS)
    """How many the web page shows, like the two counts that follow."""
    wired_inputs: int = len(INPUTS)
    wired_analog: int = len(ANALOG)
    watchers: list[Callable[[], object]] = field(
        default_factory=list, repr=False, compare=False
    )
    """The loads on it."""

    def has(self, feature: str) -> bool:
        """Tell whether the model has one of the features in `MODELS_WITH`."""
        return self.model in MODELS_WITH[feature]

    def obeys(self, feature: str | None = None) -> bool:
        """Tell whether a command for a feature, or for an output, takes effect."""
        return self.alive and not self.stuck and (not feature or self.has(feature))

    def switch(self, output: int, on: bool) -> None:
        """Switch an output, as its wall switch does."""
        if output <= self.fitted_outputs:
            self.outputs = self.outputs | {output} if on else self.outputs - {output}
            self.tell_watchers()

    def seconds_left(self, output: int) -> float:
        """Return how long an output will stay on. A module has no timers."""
        return math.inf if output in self.outputs else 0.0

    def tell_watchers(self) -> None:
        """Let the loads catch up, and set their contacts."""
        for watcher in self.watchers:
            watcher()

    def within_limits(self, channel: int, level: int) -> int:
        """Return the nearest level that a channel's limits allow. Off stays off."""
        if not level or not self.has("limits"):
            return level
        return min(max(level, self.lower_limits[channel]), self.upper_limits[channel])

    def set_input(self, number: int, high: bool) -> None:
        """Close or open an input's contact. Closing it sets its latch."""
        if high and number not in self.inputs:
            self.latches.add(number)
        self.inputs = self.inputs | {number} if high else self.inputs - {number}

    def press(self, number: int) -> None:
        """Close an input for less time than any poll could see."""
        self.set_input(number, True)
        self.set_input(number, False)

    def power_cycle(self) -> None:
        """Drop all that a power cut may lose. The limits are settings, and stay."""
        self.outputs, self.latches, self.authorized = set(), set(), set()
        self.analog_outputs = {}
        self.tell_watchers()
