"""Tells a forced door and one that is held open. It does no I/O.

Take a door that may stay open for 30 s:

     0 s  released
     3 s  opens              allowed
     5 s  the release ends
    35 s  still open         held
    40 s  closes             no alarm
    60 s  opens
    61 s                     forced, since no release has been seen around 60 s

Only a change that was seen counts. A door that is found open after a restart or an
outage is not forced, and its 30 s begin then.
"""

from dataclasses import dataclass
import math

# A door that was pushed during its release may show as open only after it.
GRACE_SECONDS = 2.0
# The relay and the exit button may be on a board that is polled after the contact's.
VERDICT_DELAY = 1.0
# So long an alarm stays on, even if the door has closed again.
SHORTEST_ALARM = 1.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """A door's points at one moment."""

    is_open: bool
    is_released: bool
    exit_is_pressed: bool = False


class DoorWatch:
    """Give it each reading, and the last one again at `next_check`."""

    def __init__(self, *, exit_seconds: float, held_seconds: float) -> None:
        """Start with no reading, and no alarm."""
        self.is_forced = False
        self.is_held = False
        self._exit_seconds = exit_seconds
        self._held_seconds = held_seconds
        self._last: Reading | None = None
        self._allowed_until = -math.inf
        self._suspect_since: float | None = None
        """When it opened without leave, until the verdict."""
        self._forced_since = -math.inf
        self._held_at: float | None = None
        """When it will count as held, if it stays open."""

    def allow_opening(self, until: float) -> None:
        """Take any opening up to then for lawful, also one that awaits its verdict."""
        self._allowed_until = max(self._allowed_until, until)
        self._suspect_since = None

    def lose_sight(self) -> None:
        """Forget what a gap in the readings makes unsure. An alarm stays as it is."""
        self._last = None
        self._suspect_since = None
        self._held_at = None

    def note(self, reading: Reading, now: float) -> None:
        """Bring both alarms up to date."""
        last = self._last or reading
        self._last = reading
        if reading.is_released or last.is_released:
            self.allow_opening(now + GRACE_SECONDS)
        if reading.exit_is_pressed or last.exit_is_pressed:
            self.allow_opening(now + self._exit_seconds + GRACE_SECONDS)
        has_opened = reading.is_open and not last.is_open
        if has_opened and now > self._allowed_until and self._suspect_since is None:
            self._suspect_since = now
        self._update_forced(reading, now)
        self._update_held(reading, now)

    def next_check(self) -> float | None:
        """Return when an alarm can change without a new reading."""
        times = []
        if self._suspect_since is not None:
            times.append(self._suspect_since + VERDICT_DELAY)
        if self.is_forced and self._last is not None and not self._last.is_open:
            times.append(self._forced_since + SHORTEST_ALARM)
        if self._held_at is not None and not self.is_held:
            times.append(self._held_at)
        return min(times, default=None)

    def _update_forced(self, reading: Reading, now: float) -> None:
        suspect_since = self._suspect_since
        if suspect_since is not None and now >= suspect_since + VERDICT_DELAY:
            self._suspect_since = None
            self._forced_since = now
            self.is_forced = True
        elif not reading.is_open and now >= self._forced_since + SHORTEST_ALARM:
            self.is_forced = False

    def _update_held(self, reading: Reading, now: float) -> None:
        if not reading.is_open:
            self.is_held = False
        if not reading.is_open or reading.is_released:
            self._held_at = None
        elif self._held_at is None:
            self._held_at = now + self._held_seconds
        elif now >= self._held_at:
            self.is_held = True
