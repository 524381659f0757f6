"""Turns pattern flags and push buttons' latches into events.

A flag stays set until we clear it, and the gateway may carry out a clear some time
after confirming it. A flag that is still set after that time has been set again.
With a clearing time of 0.4 s:

    0.0  read: set       an event, and the flag is cleared
    0.2  read: set       too early to tell, so nothing is done
    0.7  read: set       set again, it seems; the flag is cleared once more
    0.9  read: clear     so clearing works promptly, and that was a second event

The second event waits for that last read, because a flag that outlasts this clear
too belongs to a gateway that is slow or stuck, and nobody has pressed anything.
"""

from collections.abc import Iterable, Set
from dataclasses import dataclass
from enum import Enum, auto

from .settling import SETTLE_TIME
from .tables import Cell

CLEAR_TIME = 0.4
# Further clears get this many times as long, so that a slow gateway shows itself.
_FURTHER_CLEAR_FACTOR = 5
# A flag that is found set after more clears than this is stuck.
_MOST_REPEATS = 3


class _Clearing(Enum):
    """How far the clear of a flag that is set has got."""

    DUE = auto()
    """None has been confirmed yet, or the flag has outlasted the last."""
    CONFIRMED = auto()
    """The gateway has confirmed one, and may still have to carry it out."""


@dataclass(slots=True)
class _Raised:
    """A flag, from the read that finds it set to the one that finds it clear."""

    fresh: bool
    """It was seen clear before, so it is not left over from an outage."""
    last_seen_set: float
    clearing: _Clearing = _Clearing.DUE
    cleared_at: float = 0.0
    """When its last clear was confirmed."""
    clears: int = 0
    repeats: int = 0
    """How often it has outlasted a clear."""


class Flags:
    """Does no I/O. It says which flags to clear, and counts their events."""

    def __init__(self, clear_time: float = CLEAR_TIME) -> None:
        """Start knowing nothing. The gateway clears a flag within `clear_time`."""
        self._clear_time = clear_time
        self._seen_clear: set[Cell] = set()
        """The flags last read as clear. One neither here nor raised is unknown."""
        self._raised: dict[Cell, _Raised] = {}
        self._own_rise_until: dict[Cell, float] = {}
        """Until when a flag's next rise is that of our own command."""

    @property
    def to_clear(self) -> list[Cell]:
        """Return the flags that are set, and have no clear under way."""
        return [
            cell
            for cell, flag in self._raised.items()
            if flag.clearing is _Clearing.DUE
        ]

    def unsettled(self, cells: Set[Cell]) -> Set[Cell]:
        """Return those of the flags for which even an unchanged read is news."""
        return (cells - self._seen_clear) | self._own_rise_until.keys()

    def forget(self, cells: Iterable[Cell]) -> None:
        """Take these flags as they are next found, with no event."""
        for cell in cells:
            self._seen_clear.discard(cell)
            self._raised.pop(cell, None)
            self._own_rise_until.pop(cell, None)

    def expect(self, cell: Cell, now: float) -> None:
        """Take the flag's next rise, if it comes soon, for our own doing."""
        flag = self._raised.get(cell)
        being_cleared = flag is not None and flag.clearing is _Clearing.CONFIRMED
        if cell in self._seen_clear or being_cleared:
            self._own_rise_until[cell] = now + SETTLE_TIME

    def note_cleared(self, cell: Cell, now: float) -> None:
        """Note that the gateway has confirmed a clear."""
        if flag := self._raised.get(cell):
            flag.clearing = _Clearing.CONFIRMED
            flag.cleared_at = now
            flag.clears += 1

    def count_events(self, cell: Cell, reported: int, asked: float) -> int:
        """Note what a read made at `asked` reported, and return its events."""
        if not reported:
            return self._found_clear(cell, asked)
        if cell in self._raised:
            self._found_still_set(cell, asked)
            return 0
        return self._found_newly_set(cell, asked)

    def _found_newly_set(self, cell: Cell, asked: float) -> int:
        """Return one event, unless the flag is left over or our command raised it."""
        fresh = cell in self._seen_clear
        self._seen_clear.discard(cell)
        self._raised[cell] = _Raised(fresh, last_seen_set=asked)
        if cell in self._own_rise_until:
            del self._own_rise_until[cell]
            return 0
        return 1 if fresh else 0

    def _found_still_set(self, cell: Cell, asked: float) -> None:
        """Have the flag cleared again, if the last clear has had its time."""
        flag = self._raised[cell]
        flag.last_seen_set = asked
        patience = self._clear_time * (_FURTHER_CLEAR_FACTOR if flag.clears > 1 else 1)
        if flag.clearing is _Clearing.DUE or asked < flag.cleared_at + patience:
            return
        flag.clearing = _Clearing.DUE
        if cell in self._own_rise_until:
            del self._own_rise_until[cell]
        else:
            flag.repeats += 1

    def _found_clear(self, cell: Cell, asked: float) -> int:
        """Return the events held back, if the last clear has worked promptly."""
        self._seen_clear.add(cell)
        if cell in self._own_rise_until and asked >= self._own_rise_until[cell]:
            del self._own_rise_until[cell]
        flag = self._raised.pop(cell, None)
        if flag is None or not flag.fresh or flag.clearing is _Clearing.DUE:
            return 0
        prompt = flag.last_seen_set < flag.cleared_at + self._clear_time
        stuck = flag.repeats > _MOST_REPEATS
        return flag.repeats if prompt and not stuck else 0
