"""What was asked for and what was true, to hold against what happens."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import count
import math

from .clock import now

PULSE = "pulse"
# Bytes that were written before a command ended may still be on the wire.
ON_THE_WIRE = 1.0
# The CC500 shows a confirmed write for 3 s, and a reply is up to 1.5 s late.
OLDEST_STATE = 5.0


@dataclass(eq=False)
class Request:
    """One command that the test gave, and what has come of it."""

    number: int
    """Higher for a later command."""
    point: str
    value: object
    ended: float = math.inf
    """When it stopped being a reason to write."""
    seconds: float = 0.0
    """The duration of a pulse."""
    written: bool = False
    """A write has been booked to it."""
    may_end: bool = False
    """A press or its duration may have taken it off its tag."""
    met: bool = False
    """The device had this value at some time since."""


class Requests:
    """The commands that can explain a write."""

    def __init__(self, *, restores):
        """With `restores`, the last command that succeeded may be sent again."""
        self.standing = {}
        """For each point, the command that may be sent again at any time."""
        self._restores = restores
        self._numbers = count()
        self._open = defaultdict(list)
        self._newest_written = defaultdict(int)
        """For each point, the number of the newest command that was written."""

    def begin(self, point, value):
        """Note a command that is about to be given, and return its record."""
        request = Request(next(self._numbers), point, value)
        self._open[point] = [*self.open(point), request]
        return request

    def end(self, request, *, succeeded):
        """Note that a command has returned. With `restores`, a success stands."""
        request.ended = now()
        standing = self.standing.get(request.point)
        is_outdated = standing is not None and standing.number > request.number
        if self._restores and succeeded and not is_outdated:
            self.retire(request.point)
            self.standing[request.point] = request
            request.ended = math.inf

    def retire(self, point):
        """End the right to send a point's value again."""
        if request := self.standing.pop(point, None):
            request.ended = now()

    def open(self, point):
        """Return the commands that can explain a write to a point now."""
        return [each for each in self._open[point] if now() - each.ended < ON_THE_WIRE]

    def explain(self, point, value):
        """Tell whether a command asks for this write, and book it to that one."""
        asking = [each for each in self.open(point) if each.value == value]
        for request in asking:
            request.met = True
        for request in asking:
            if self._may_write(request):
                request.written = True
                if value != PULSE:
                    self._newest_written[point] = request.number
                return True
        return False

    def is_replaced(self, request):
        """Tell whether a later command to the point has made this one pointless."""
        return request.value != PULSE and any(
            each.number > request.number for each in self.open(request.point)
        )

    def _may_write(self, request):
        """Allow a pulse once. Without `restores`, allow no value after a newer one."""
        if request.value == PULSE:
            return not request.written
        return self._restores or request.number >= self._newest_written[request.point]


class History:
    """The states that the devices have had."""

    def __init__(self):
        self._states = {}
        self._last_true = {}
        """For a point and a state, when the point last had it."""

    def note(self, states):
        """Take the present states, and remember when the old ones ended."""
        for point, old in self._states.items() - states.items():
            self.allow(point, old)
        self._states = states

    def allow(self, point, state):
        """Count a state as true at this moment."""
        self._last_true[point, state] = now()

    def was_true(self, point, state):
        """Tell whether a point has this state, lately had it, or is not followed."""
        age = now() - self._last_true.get((point, state), -math.inf)
        return self._states.get(point, state) == state or age < OLDEST_STATE

    def forget(self):
        """Drop the past states, which would pass for growing memory."""
        self._last_true.clear()


@dataclass(eq=False)
class Press:
    """One press of a device's button."""

    point: str
    quantity: int | None
    time: float
    frame: bytes = b""
    """The bytes that report it, for as long as they are awaited."""
    owed: bool = False
    """It reached Home Assistant, so an event must follow."""

    @property
    def key(self):
        """Return what its event must carry."""
        return self.point, self.quantity
