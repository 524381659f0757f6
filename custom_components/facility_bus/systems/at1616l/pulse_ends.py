"""Tells the end of a pulse from a relay that somebody else switches off."""

from time import monotonic

from ...core.causes import Reason
from .settings import RELAY, point_name

# A board's timer may miss by 1 % of the duration, and by one count of 2 %.
_TIMER_ERROR = 0.03
_ROUNDING_SECONDS = 0.05
# A relay that stays on for longer than this has been switched on for good.
_LONGEST_DELAY = 30.0


class PulseEnds:
    """When each pulsing relay is due to drop."""

    def __init__(self) -> None:
        """Start with none."""
        self._due: dict[str, tuple[float, float]] = {}
        """By point, the earliest and the latest time, given the timer's error."""

    def expect(self, address: int, relay: int, seconds: float) -> None:
        """Note that a relay's pulse ends in so many seconds."""
        end = monotonic() + seconds
        error = abs(seconds) * _TIMER_ERROR + _ROUNDING_SECONDS
        name = point_name(address, RELAY, relay)
        self._due[name] = (end - error, end + error)

    def forget(self, address: int, relay: int) -> None:
        """Note that a newer command has replaced a relay's pulse."""
        self._due.pop(point_name(address, RELAY, relay), None)

    def explain(self, point: str, *, on: bool) -> Reason | None:
        """Take a point's change, and tell if it is the end of a pulse."""
        if point not in self._due:
            return None
        earliest, latest = self._due[point]
        now = monotonic()
        if on and now < latest:
            # This is the pulse's own beginning.
            return None
        del self._due[point]
        on_time = earliest <= now <= latest + _LONGEST_DELAY
        return Reason.PULSE_ENDED if on_time and not on else None
