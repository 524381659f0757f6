"""Decides what a fade writes next, and whether somebody else has taken over.

The level follows from the time, so a slow wire skips levels. A read is the fade's
own if it shows what the read before it showed, or a level that was sent since. Take
a fade from 20 to 60 % in 4 s, on a gateway whose reads lag:

    0.0  read: 20   send 21   the first step always moves
    1.0  read: 20   send 30   unchanged, so 21 has not shown yet
    2.0  read: 21   send 40   its own; from now on, 20 would be somebody else's
    4.3  read: 40   send 60   the wire was busy, so the levels between are left out

Had the last read said 75, the fade would have ended there, without a write.
"""

from collections.abc import Sequence
from dataclasses import dataclass
import math

from .settling import SETTLE_TIME

# A slow fade reads this often between its steps.
WATCH_INTERVAL = 1.0
# A fade is given up once its turns have failed for this long, and this often.
PATIENCE = 5.0
LEAST_FAILURES = 3
# The time that a group or a pattern gets to show, where reads have not lagged.
SHORT_PAUSE = 0.5


@dataclass(frozen=True, slots=True)
class Ramp:
    """A straight line from one level to another. Times are in seconds."""

    start: int
    target: int
    began: float
    duration: float

    def level_at(self, now: float) -> int:
        """Return the level, rounded towards the start: the target only at the end."""
        if now >= self.began + self.duration:
            return self.target
        share = (now - self.began) / self.duration
        return self.start + int((self.target - self.start) * share)

    def time_of(self, level: int) -> float:
        """Return when it reaches a level on its way."""
        share = (level - self.start) / (self.target - self.start)
        return self.began + self.duration * share

    def after(self, level: int) -> int:
        """Return the next level towards the target, or the target."""
        if level == self.target:
            return level
        return level + 1 if level < self.target else level - 1


@dataclass(frozen=True, slots=True)
class Limits:
    """An analog output's limits. One that reads as 0 does not apply."""

    lower: int = 0
    upper: int = 0

    def apply(self, level: int) -> int:
        """Return what a module that keeps to them makes of a level. Off stays off."""
        if not level:
            return level
        level = max(level, self.lower)
        return min(level, self.upper or level)


class Fade:
    """One fade of one analog output. It does no I/O."""

    def __init__(self, ramp: Ramp, seen: int, earlier: Sequence[int] = ()) -> None:
        """Begin with the level last `seen`. The `earlier` writes may still show."""
        self.ramp = ramp
        self.limits = Limits()
        self.finished = False
        """The target is confirmed."""
        self.unconfirmed: int | None = None
        """The last level that was sent, until it is confirmed."""
        self._sent = ramp.start
        self._seen = seen
        self._unseen = list(earlier)
        """The levels that a read may still show, oldest first."""
        self._reads_lag = False
        self._paused_until = -math.inf
        self._failures: list[float] = []
        """When each turn has failed since the last that worked."""
        self.accept_read(seen)

    def first_level(self, now: float) -> int:
        """Return the first step, which does not wait for its time."""
        level = self.level_due(now)
        return self.ramp.after(self._sent) if level is None else level

    def level_due(self, now: float) -> int | None:
        """Return the level to send now, if any. Only a lost target is sent again."""
        if self.finished or now < self._paused_until:
            return None
        if self._sent == self.ramp.target:
            return self._sent
        level = self.ramp.level_at(now)
        is_closer = abs(self.ramp.target - level) < abs(self.ramp.target - self._sent)
        return level if is_closer else None

    def next_turn(self, now: float) -> float:
        """Return when to use the wire again, for a step or only for a read."""
        step_at = now
        if self._sent != self.ramp.target:
            step_at = self.ramp.time_of(self.ramp.after(self._sent))
        return min(max(step_at, self._paused_until), now + WATCH_INTERVAL)

    def note_sent(self, level: int) -> None:
        """Note a level before it is sent: it may arrive without a confirmation."""
        self._sent = self.unconfirmed = level
        self._unseen.append(level)

    def note_confirmed(self) -> None:
        """Note that the last level has arrived."""
        self.unconfirmed = None
        self.finished = self._sent == self.ramp.target

    def accept_read(self, level: int) -> bool:
        """Take a read, or return False if it shows a level of somebody else's."""
        for place, sent in enumerate(self._unseen):
            if level in (sent, self.limits.apply(sent)):
                del self._unseen[: place + 1]
                break
        else:
            if level != self._seen:
                return False
        self._seen = level
        self._reads_lag = self._reads_lag or bool(self._unseen)
        return True

    def pause(self, now: float) -> None:
        """Hold the steps back until a command that may have set the level can show."""
        self._paused_until = now + (SETTLE_TIME if self._reads_lag else SHORT_PAUSE)

    def note_success(self) -> None:
        """Note a turn that went without an error."""
        self._failures.clear()

    def note_failure(self, now: float) -> None:
        """Note a turn that failed."""
        self._failures.append(now)

    @property
    def hopeless(self) -> bool:
        """Tell whether it has failed for so long that its target would be stale."""
        failures = self._failures
        return len(failures) >= LEAST_FAILURES and failures[-1] - failures[0] > PATIENCE
