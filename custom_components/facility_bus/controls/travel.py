"""Estimates a cover's position from how long its outputs are on. It does no I/O.

A position runs from 0, closed, to 100, open. What is known of it is a span, which
moves with the cover and shrinks at each end. Take a new cover with 20 s of travel:

     0 s  starts to open     0 to 100   unknown
    10 s                    50 to 100   unknown
    20 s                   100 to 100   open
    30 s  starts to close
    42 s  stops             40 to  40   40 %

Had the line been down from 36 s to 42 s, the stop could lie anywhere in that time.
The span would be 40 to 70, and the position unknown until the next end.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

CLOSED = 0
OPEN = 100
# A wider span is not shown as a position.
_WIDEST_KNOWN_SPAN = 10


class Direction(IntEnum):
    """Where a cover is going, as the sign of its position's change."""

    CLOSING = -1
    STILL = 0
    OPENING = 1

    @property
    def opposite(self) -> Direction:
        """Return the other way."""
        return Direction(-self)


@dataclass(frozen=True, slots=True, kw_only=True)
class Travel:
    """What is known of one cover. Each change returns a new value."""

    seconds: float
    """From one end to the other."""
    low: float = CLOSED
    high: float = OPEN
    since: float = 0.0
    """When the span held, and from when `direction` counts."""
    direction: Direction = Direction.STILL
    timer_ends: float | None = None
    """When the device's own timer ends the run, if it does."""
    is_watched: bool = True
    """False from a loss of the outputs' state until they are next seen."""

    def position(self, now: float) -> int | None:
        """Return the position, if it is known well enough."""
        low, high = self._span(now)
        return round((low + high) / 2) if high - low <= _WIDEST_KNOWN_SPAN else None

    def seconds_to(self, target: int, now: float) -> float:
        """Return the run from the middle of the span to a position."""
        low, high = self._span(now)
        return abs(target - (low + high) / 2) * self.seconds / OPEN

    def seconds_left(self, now: float) -> float:
        """Return how long it can still move, before it has surely reached its end."""
        low, high = self._span(now)
        distances = {Direction.OPENING: OPEN - low, Direction.CLOSING: high - CLOSED}
        return distances.get(self.direction, 0) * self.seconds / OPEN

    def seen(self, direction: Direction, now: float) -> Travel:
        """Return what is known once the outputs show this direction."""
        if direction is self.direction:
            return replace(self, is_watched=True)
        travel = self._at(now) if self.is_watched else self._after_gap(direction, now)
        return replace(travel, direction=direction, timer_ends=None, is_watched=True)

    def closed(self, now: float) -> Travel:
        """Return what is known once a contact shows the cover to be closed."""
        return replace(self, low=CLOSED, high=CLOSED, since=now)

    def with_timer(self, ends: float | None) -> Travel:
        """Return the same run, with the time at which its device will end it."""
        return replace(self, timer_ends=ends)

    def unwatched(self, now: float) -> Travel:
        """Return what is known if the outputs are not seen from now on."""
        return replace(self._at(now), is_watched=False) if self.is_watched else self

    def _span(self, now: float) -> tuple[float, float]:
        """Return the lowest and highest position, if the run has gone on until now."""
        step = self._step(self.direction, self._run_until(now) - self.since)
        return _within_ends(self.low + step), _within_ends(self.high + step)

    def _run_until(self, now: float) -> float:
        """Return now, or the end of the timer if that came first."""
        return now if self.timer_ends is None else min(now, self.timer_ends)

    def _step(self, direction: Direction, seconds: float) -> float:
        """Return the change of position in a run of so long."""
        return direction * max(seconds, 0) * OPEN / self.seconds

    def _at(self, now: float) -> Travel:
        """Return the same knowledge, with its span brought forward."""
        low, high = self._span(now)
        return replace(self, low=low, high=high, since=now)

    def _after_gap(self, direction: Direction, now: float) -> Travel:
        """Widen the span by what may have happened while nobody watched."""
        low, high = self._span(now)
        if self.timer_ends is None or self.timer_ends > now:
            # The old run may have stopped as soon as it was out of sight.
            low, high = min(low, self.low), max(high, self.high)
        # And a new one may have begun then.
        step = self._step(direction, now - self.since)
        low, high = min(low, low + step), max(high, high + step)
        return replace(self, low=_within_ends(low), high=_within_ends(high), since=now)


def _within_ends(position: float) -> float:
    return min(max(position, CLOSED), OPEN)
