"""How a duration becomes a time base and a count for one of a board's timers."""

from dataclasses import dataclass
import math

from .errors import DurationError

COUNTS = range(0x01, 0xFE)
TIME_BASES = range(0x01, 0x100)
"""In hundredths of a second."""

# A timer may miss a duration by this share of it.
_TOLERANCE = 0.01
# Just over half of the finest step, so that every duration in range has a setting.
_ROUNDING_SECONDS = 0.0051
# All timers count on one clock, so a pulse's first count can be any part of one.
# With at least so many counts, that costs no more than 2 %.
_ENOUGH_COUNTS = 50
# Seconds and counts are rounded to so many places, to drop floating-point noise.
_DECIMALS = 6


def to_seconds(time_base: int, count: int = 1) -> float:
    """Return how long so many counts take."""
    return time_base * count / 100


@dataclass(frozen=True, slots=True)
class Durations:
    """The pulses that a relay can make, in seconds."""

    shortest: float
    longest: float

    def check(self, relay: int, seconds: float) -> None:
        """Refuse any other."""
        if not self.shortest <= seconds <= self.longest:
            raise DurationError(
                "duration",
                relay=relay,
                value=f"{seconds:g}",
                minimum=f"{self.shortest:g}",
                maximum=f"{self.longest:g}",
            )


TIMER_DURATIONS = Durations(
    to_seconds(TIME_BASES[0]), to_seconds(TIME_BASES[-1], COUNTS[-1])
)


def count_for(seconds: float, time_base: int) -> int | None:
    """Return the count that meets a duration on this time base, if one does."""
    count = round(seconds / to_seconds(time_base))
    error = abs(to_seconds(time_base, count) - seconds)
    close_enough = error <= max(seconds * _TOLERANCE, _ROUNDING_SECONDS)
    return count if count in COUNTS and close_enough else None


def precise_count(seconds: float, time_base: int) -> int | None:
    """Return that count, if it is so high that one more or fewer does not matter."""
    count = count_for(seconds, time_base)
    finest = time_base == TIME_BASES[0]
    return count if count is not None and (count >= _ENOUGH_COUNTS or finest) else None


def outlasting_count(seconds: float, time_base: int) -> int:
    """Return the lowest count that is sure to last so long. It may exceed `COUNTS`."""
    counts = round(max(seconds, 0) / to_seconds(time_base), _DECIMALS)
    # One more, because the first count can be over at once.
    return math.ceil(counts) + 1


def best_time_base(seconds: float, preferred: int) -> int:
    """Return the time base that comes closest: the preferred one, or the finest."""

    def error(time_base: int) -> float:
        # A time base without a precise count misses by the whole duration.
        count = precise_count(seconds, time_base) or 0
        return round(abs(to_seconds(time_base, count) - seconds), _DECIMALS)

    return min((preferred, *TIME_BASES), key=error)
