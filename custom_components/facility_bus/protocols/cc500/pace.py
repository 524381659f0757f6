"""Decides when the next round of polls begins and what it leaves out, without I/O.

A command has to wait for the read in flight, and one tap is often followed by more.
So for a while after a write the rounds come less often, and every other one leaves
out the status: the groups, the patterns and the alive map. With the default interval:

    0.0  round: status, outputs
    0.4  a tap's write ends, and a series begins
    0.7  round: outputs
    1.0  the next tap finds the line free, and the series lasts until 3.1
    1.4  round: outputs, status, so that the outputs keep their rhythm

Shorter gaps carry the writes that seem to change nothing. Dimmers that are due take
the status's place, also outside a series: on top, they would delay every wall switch.
"""

from dataclasses import dataclass
import math

from .flags import CLEAR_TIME

SERIES_TIME = 2.0
# With one read and one write on top, a wall switch still shows within a second.
_LONGEST_SERIES_INTERVAL = 0.7
# Whoever sets a very short interval wants no long gaps.
_MOST_STRETCH = 3
# Three requests. Were two longer rounds to share a status, it would come too late.
_SHORT_ROUND = 0.45
# Three writes. The longer after a read one goes, the likelier it undoes a wall switch.
_SPARE_WRITES_TIME = 0.3


@dataclass(frozen=True, slots=True, kw_only=True)
class Intervals:
    """The least seconds between two reads of a block."""

    fast: float = 0.25
    """Outputs, groups, patterns, inputs and the alive map."""
    dimmer: float = 0.6
    """The analog outputs that are dimmers."""
    analog: float = 5.0
    slow: float = 30.0
    """Limits and authorization."""
    clear: float = CLEAR_TIME
    """From clearing a flag to the read that may take it for set again."""


class Pace:
    """The rhythm of one gateway's rounds."""

    def __init__(self, intervals: Intervals) -> None:
        """Start outside a series."""
        self.reads_status_last = False
        """It holds for the rest of a series: a swap would put the outputs off."""
        self._is_frequent = 2 * intervals.fast <= intervals.dimmer
        self._interval = intervals.fast
        self._series_interval = min(
            _MOST_STRETCH * intervals.fast, _LONGEST_SERIES_INTERVAL
        )
        self._round_began = -math.inf
        self._round_ended = -math.inf
        self._round_time = 0.0
        self._has_spare_writes = False
        self._series_until = -math.inf
        self._is_hurried = False
        self._needs_status = True

    @property
    def next_round(self) -> float:
        """Return the time at which the next round is due."""
        usual = self._round_began + self._interval
        if self._is_hurried:
            return usual
        stretched = self._round_began + self._series_interval
        if self._has_spare_writes:
            stretched = min(stretched, self._round_ended + _SPARE_WRITES_TIME)
        return max(usual, min(stretched, self._series_until))

    @property
    def shares_status_place(self) -> bool:
        """Tell whether every other round can do without the status."""
        return self._is_frequent and self._round_time <= _SHORT_ROUND

    @property
    def is_in_series(self) -> bool:
        """Tell whether the present round began while further writes were expected."""
        return self._round_began < self._series_until

    def begin_round(self, now: float) -> None:
        """Note that a round begins."""
        self._round_began = now
        self._is_hurried = False
        self.reads_status_last = self.is_in_series and (
            self.reads_status_last or self.shares_status_place
        )

    def end_round(self, now: float) -> None:
        """Note that its fast blocks have been read."""
        self._round_ended = now
        self._round_time = now - self._round_began

    def leave_out_status(self, *, dimmers_are_due: bool) -> bool:
        """Decide whether the round that has begun does without the status."""
        has_reason = dimmers_are_due or self.is_in_series
        leaves_out = self.shares_status_place and has_reason and not self._needs_status
        self._needs_status = leaves_out
        return leaves_out

    def note_write(self, now: float, *, has_spare_writes: bool) -> None:
        """Expect more commands."""
        self._has_spare_writes = has_spare_writes
        self._series_until = now + SERIES_TIME

    def hurry(self) -> None:
        """Have a whole round come soon, since a group or a pattern may be at work."""
        self._is_hurried = self._needs_status = True
