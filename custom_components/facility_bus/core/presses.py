"""Turns the readings of one push button into events, without I/O or timers.

Only a reading moves it on, so polls that stall decide nothing. Take a button that is
read every 0.1 s, clicked twice and then held:

    0.0  up    RELEASED
    0.1  down  PRESSED    press_start
    0.2  up    RELEASED   press_end
    0.4  down  PRESSED    press_start
    0.5  up    RELEASED   press_end
    0.9  up    RELEASED   multi_press, with a count of 2
    2.0  down  PRESSED    press_start
    3.0  down  HELD       long_press_start
    3.5  up    RELEASED   press_end, long_press_end

A latch tells that the contact has closed, however briefly. That is the press of a
normally open button, and the release of a normally closed one.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

LONG_PRESS_TIME = 1.0
# A pause of this length ends a run of clicks.
CLICK_PAUSE = 0.4
# Slower rounds miss the clicks of a double press, or the pause between them.
_SLOWEST_ROUND_FOR_CLICKS = 0.1
_SLOWEST_ROUND_FOR_HOLDS = 0.7
# Two readings could as well be two presses.
_FEWEST_READINGS_OF_A_HOLD = 3
# Readings that are two rounds apart, and at least this far, have stalled.
_SHORTEST_STALL = 0.5
# A latch that was set again while it was being cleared is reported this late at most.
_LATEST_LATCH = 4.0


class EventType(StrEnum):
    """The standard types of Home Assistant 2026.12.

    2026.10 lacks the last two, and its names for them are deprecated since. Using
    these on both lets an automation outlast the upgrade.
    """

    PRESS_START = "press_start"
    PRESS_END = "press_end"
    LONG_PRESS_START = "long_press_start"
    LONG_PRESS_END = "long_press_end"
    SINGLE_PRESS = "single_press"
    MULTI_PRESS = "multi_press"


@dataclass(frozen=True, slots=True)
class ButtonEvent:
    """One thing that a button did."""

    type: EventType
    press_count: int | None = None
    """Only for a multi-press."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Sensing:
    """How a button is wired and read, and so what can be told of it."""

    round_time: float | None
    """The usual seconds between two readings of its contact. None if there are none."""
    latched: bool = False
    normally_closed: bool = False

    @property
    def tells_holds(self) -> bool:
        """Tell whether a long press differs from several short ones."""
        return self._is_read_within(_SLOWEST_ROUND_FOR_HOLDS)

    @property
    def tells_clicks(self) -> bool:
        """Tell whether a double press differs from a single one."""
        return not self.latched and self._is_read_within(_SLOWEST_ROUND_FOR_CLICKS)

    @property
    def event_types(self) -> list[EventType]:
        """Return the types whose meaning holds for such a button."""
        types = [EventType.PRESS_START]
        if self.round_time is not None:
            types.append(EventType.PRESS_END)
        if self.tells_holds:
            types += EventType.LONG_PRESS_START, EventType.LONG_PRESS_END
        if self.tells_clicks:
            types += EventType.SINGLE_PRESS, EventType.MULTI_PRESS
        return types

    def _is_read_within(self, seconds: float) -> bool:
        """Tell whether the contact is read at least this often."""
        return self.round_time is not None and self.round_time <= seconds


class _State(Enum):
    """Where the button is, as far as the readings tell."""

    UNKNOWN = auto()
    """The next reading is taken as it is."""
    FOUND_DOWN = auto()
    """Nobody saw it go down, so neither that nor its release is an event."""
    RELEASED = auto()
    PRESSED = auto()
    HELD = auto()
    """It has been down long enough for a long press."""


class PressReader:
    """Follows one button. Each reading returns the events that it proves."""

    def __init__(self, sensing: Sensing) -> None:
        """Start knowing nothing."""
        self._sensing = sensing
        self._stall_time = max(_SHORTEST_STALL, 2 * (sensing.round_time or 0))
        self._state = _State.UNKNOWN
        self._last_read = float("-inf")
        self._since = 0.0
        """From when the readings have been the same, without a stall."""
        self._readings = 0
        """How many there have been since then."""
        self._clicks: int | None = 0
        """The short presses of this run. None if a gap may have hidden some."""
        self._latch_due_until = float("-inf")
        """Until when a latch only repeats a release that has been read already."""

    def note_gap(self) -> None:
        """Note a short loss of contact. A press under way still gets its end."""
        self._last_read = float("-inf")
        if self._state is _State.RELEASED:
            self._state = _State.UNKNOWN

    def forget(self) -> None:
        """Drop what is under way, so that nothing from before gives an event."""
        self.note_gap()
        if self._state in (_State.PRESSED, _State.HELD):
            self._state = _State.FOUND_DOWN

    def read_contact(self, now: float, *, closed: bool) -> list[ButtonEvent]:
        """Take a reading of the contact, changed or not."""
        if now - self._last_read > self._stall_time:
            self._note_stall(now)
        self._last_read = now
        self._readings += 1
        if closed != self._sensing.normally_closed:
            return self._found_down(now)
        return self._found_up(now)

    def read_latch(self, now: float) -> list[ButtonEvent]:
        """Take the news that the contact has closed once more."""
        if self._sensing.round_time is None:
            return [ButtonEvent(EventType.PRESS_START)]
        if not self._sensing.normally_closed:
            # If it still counts as down, its release fell between two readings.
            return self._release(now) + self._press(now)
        if now <= self._latch_due_until:
            self._latch_due_until = float("-inf")
            return []
        if self._state in (_State.UNKNOWN, _State.RELEASED):
            return self._press(now) + self._release(now)
        return self._release(now)

    def _note_stall(self, now: float) -> None:
        """Time a hold afresh and give up the count, since anything may be missed."""
        self._since, self._readings = now, 0
        self._clicks = None

    def _found_down(self, now: float) -> list[ButtonEvent]:
        """Start a press, or make a long press of one that has lasted."""
        sensing = self._sensing
        if self._state is _State.UNKNOWN:
            self._state = _State.FOUND_DOWN
        elif self._state is _State.RELEASED:
            latch_will_tell = sensing.latched and not sensing.normally_closed
            return [] if latch_will_tell else self._press(now)
        elif (
            self._state is _State.PRESSED
            and sensing.tells_holds
            and self._readings >= _FEWEST_READINGS_OF_A_HOLD
            and now - self._since >= LONG_PRESS_TIME
        ):
            self._state = _State.HELD
            self._clicks = 0
            return [ButtonEvent(EventType.LONG_PRESS_START)]
        return []

    def _found_up(self, now: float) -> list[ButtonEvent]:
        """End a press, or a run of clicks whose pause has lasted."""
        if self._state is _State.UNKNOWN:
            self._state = _State.RELEASED
        elif self._state is not _State.RELEASED:
            self._latch_due_until = now + _LATEST_LATCH
            return self._release(now)
        elif now - self._since >= CLICK_PAUSE:
            return self._end_run()
        return []

    def _press(self, now: float) -> list[ButtonEvent]:
        """Start a press."""
        self._state = _State.PRESSED
        self._since, self._readings = now, 1
        return [ButtonEvent(EventType.PRESS_START)]

    def _release(self, now: float) -> list[ButtonEvent]:
        """Take the button as up, and end the press that was reported, if any."""
        before, self._state = self._state, _State.RELEASED
        self._since, self._readings = now, 1
        if before is _State.HELD:
            return [
                ButtonEvent(EventType.PRESS_END),
                ButtonEvent(EventType.LONG_PRESS_END),
            ]
        if before is not _State.PRESSED:
            return []
        if self._clicks is not None:
            self._clicks += 1
        return [ButtonEvent(EventType.PRESS_END)]

    def _end_run(self) -> list[ButtonEvent]:
        """Report how many clicks there were, if that is known."""
        clicks, self._clicks = self._clicks, 0
        if not clicks or not self._sensing.tells_clicks:
            return []
        if clicks == 1:
            return [ButtonEvent(EventType.SINGLE_PRESS)]
        return [ButtonEvent(EventType.MULTI_PRESS, clicks)]
