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

from .settling import SETTLE_TIME
from .tables import Cell

CLEAR_TIME = 0.4
# Further clears get this many times as long, so that a slow gateway shows itself.
_FURTHER_CLEARS = 5
# A flag that is found set after more clears than this is stuck.
_MOST_REPEATS = 3


@dataclass(slots=True)
class _Raised:
    """A flag, from the read that finds it set to the one that finds it clear."""

    fresh: bool
    """It was seen clear before, so it is not left over from an outage."""
    last_seen: float
    cleared: float | None = None
    """When its clear was confirmed. None means that one is due."""
    clears: int = 0
    repeats: int = 0
    """How often it has outlasted a clear."""


class Flags:
    """Does no I/O. It says which flags to clear, and counts their events."""

    def __init__(self, clear_time: float = CLEAR_TIME) -> None:
        """Start knowing nothing. The gateway clears a flag within `clear_time`."""
        self._clear_time = clear_time
        self._clear: set[Cell] = set()
        self._raised: dict[Cell, _Raised] = {}
        self._ours: dict[Cell, float] = {}
        """Until when a flag's next rise is that of our own command."""

    @property
    def to_clear(self) -> list[Cell]:
        """Return the flags that are set, and have no clear under way."""
        return [cell for cell, flag in self._raised.items() if flag.cleared is None]

    def unsettled(self, cells: Set[Cell]) -> Set[Cell]:
        """Return those of the flags for which even an unchanged read is news."""
        return (cells - self._clear) | self._ours.keys()

    def forget(self, cells: Iterable[Cell]) -> None:
        """Take these flags as they are next found, with no event."""
        for cell in cells:
            self._clear.discard(cell)
            self._raised.pop(cell, None)
            self._ours.pop(cell, None)

    def expect(self, cell: Cell, now: float) -> None:
        """Take the flag's next rise, if it comes soon, for our own doing."""
        flag = self._raised.get(cell)
        if cell in self._clear or (flag is not None and flag.cleared is not None):
            self._ours[cell] = now + SETTLE_TIME

    def note_cleared(self, cell: Cell, now: float) -> None:
        """Note that the gateway has confirmed a clear."""
        if flag := self._raised.get(cell):
            flag.cleared = now
            flag.clears += 1

    def count_events(self, cell: Cell, reported: int, asked: float) -> int:
        """Note what a read made at `asked` reported, and return its events."""
        if not reported:
            return self._found_clear(cell, asked)
        if (flag := self._raised.get(cell)) is not None:
            self._found_still_set(cell, flag, asked)
            return 0
        fresh = cell in self._clear
        self._clear.discard(cell)
        self._raised[cell] = _Raised(fresh, asked)
        return int(self._ours.pop(cell, None) is None and fresh)

    def _found_still_set(self, cell: Cell, flag: _Raised, asked: float) -> None:
        flag.last_seen = asked
        patience = self._clear_time * (_FURTHER_CLEARS if flag.clears > 1 else 1)
        if flag.cleared is not None and asked >= flag.cleared + patience:
            flag.cleared = None
            if self._ours.pop(cell, None) is None:
                flag.repeats += 1

    def _found_clear(self, cell: Cell, asked: float) -> int:
        self._clear.add(cell)
        if asked >= self._ours.get(cell, asked):
            self._ours.pop(cell, None)
        flag = self._raised.pop(cell, None)
        if flag is None or not flag.fresh or flag.cleared is None:
            return 0
        prompt = flag.last_seen < flag.cleared + self._clear_time
        return flag.repeats if prompt and flag.repeats <= _MOST_REPEATS else 0
