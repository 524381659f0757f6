"""What a system declares about its outputs, so that any entity can drive them."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any

from .points import Point, PointType


@dataclass(frozen=True, kw_only=True, eq=False)
class OutputType[C = Any, H = Any](PointType[C, H]):
    """Points that are switched. A point's value is true while it is on.

    Each command returns once the device has taken it, or raises a `BusError`.
    """

    switch: Callable[[C, Point, bool], Awaitable[None]]
    read: Callable[[C, Point], Awaitable[bool]] | None = None
    """Asks the device whether the output is on now. A cover needs this."""
    lag: float = 0.0
    """The most seconds from a command's confirmation to its effect."""
    pulse: Callable[[C, Point, float], Awaitable[None]] | None = None
    """Switches on, in one try, and sees to the end after so many seconds."""
    has_timer: Callable[[Point], bool] = lambda point: False
    """Tells whether the device itself ends that pulse. A lock needs this."""
    has_impulse: Callable[[C, Point], bool] = lambda coordinator, point: False
    impulse: Callable[[C, Point], Awaitable[None]] | None = None
    """Sends a short pulse whose length the device decides, where `has_impulse`."""

    def is_readable(self, coordinator: C, point: Point) -> bool:
        """Tell whether a read can prove that an output is off."""
        return self.read is not None and not self.is_assumed(coordinator, point)


def output_type(point: Point) -> OutputType:
    """Return the type of a point that is known to be an output."""
    assert isinstance(point.type, OutputType)
    return point.type
