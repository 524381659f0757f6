"""Makes sense of reads that lag behind writes, and of flags that stick."""

from collections.abc import KeysView
from dataclasses import dataclass

from .tables import Cell

# The gateway confirms a write before its module has obeyed and reported back.
SETTLE_TIME = 3.0


@dataclass(frozen=True, slots=True)
class _Hold:
    value: int
    until: float
    overtook: bool
    """An earlier write has not shown yet, so even an equal report may be old."""


class Holds:
    """Written values that stand in for reported ones until those catch up."""

    def __init__(self) -> None:
        """Start with none. There is at most one for each cell."""
        self._holds: dict[Cell, _Hold] = {}

    @property
    def cells(self) -> KeysView[Cell]:
        """Return the cells whose writes have not settled."""
        return self._holds.keys()

    def add(self, cell: Cell, value: int, now: float) -> None:
        """Note a confirmed write."""
        earlier = self._holds.get(cell)
        overtook = earlier is not None and (earlier.overtook or earlier.value != value)
        self._holds[cell] = _Hold(value, now + SETTLE_TIME, overtook)

    def until(self, cell: Cell) -> float:
        """Return the time from which a read of a held cell is believed."""
        return self._holds[cell].until

    def resolve(self, cell: Cell, reported: int, asked: float) -> int:
        """Return the value to show, given what a read made at `asked` reported."""
        if (hold := self._holds.get(cell)) is None:
            return reported
        if asked >= hold.until or (reported == hold.value and not hold.overtook):
            del self._holds[cell]
            return reported
        return hold.value


class Flags:
    """Turns pattern flags and push buttons' latches into events.

    Only a flag that was seen clear can rise. So one that is set from the start, or
    that is still reported after it was cleared, is no event.
    """

    def __init__(self) -> None:
        """Start knowing nothing."""
        self.raised: set[Cell] = set()
        self._clear: set[Cell] = set()
        self._ours: dict[Cell, float] = {}

    @property
    def expected(self) -> KeysView[Cell]:
        """Return the flags that our own commands may yet raise."""
        return self._ours.keys()

    def expect(self, cell: Cell, now: float) -> None:
        """Take the flag's next rise, if it comes soon, for our own doing."""
        if cell in self._clear:
            self._ours[cell] = now + SETTLE_TIME

    def rises(self, cell: Cell, reported: int, asked: float) -> bool:
        """Note what a read made at `asked` reported, and tell if that is an event."""
        if not reported:
            self.raised.discard(cell)
            self._clear.add(cell)
            if asked >= self._ours.get(cell, asked):
                self._ours.pop(cell, None)
            return False
        was_clear = cell in self._clear
        self._clear.discard(cell)
        self.raised.add(cell)
        return self._ours.pop(cell, None) is None and was_clear
