"""Makes sense of reads that lag behind writes."""

from collections.abc import Callable, KeysView
from dataclasses import dataclass, replace

from ..listeners import Listeners
from .tables import Cell

# The gateway confirms a write before its module has obeyed and reported back.
SETTLE_TIME = 3.0


@dataclass(frozen=True, slots=True)
class _Hold:
    value: int
    limited: int
    """What the value becomes if the module keeps it within its limits."""
    until: float
    overtook: bool
    """An earlier write has not shown yet, so even an equal report may be old."""
    ended: bool = False
    """Something else may have changed the cell, so the next read is believed."""


class Holds:
    """Written values that stand in for reported ones until those catch up."""

    def __init__(self) -> None:
        """Start with none. There is at most one for each cell."""
        self.on_unheeded: Listeners[[Cell]] = Listeners()
        """Gets a cell whose written value never showed."""
        self._holds: dict[Cell, _Hold] = {}

    @property
    def cells(self) -> KeysView[Cell]:
        """Return the cells whose writes have not settled."""
        return self._holds.keys()

    def add(
        self, cell: Cell, value: int, now: float, *, limited: int | None = None
    ) -> None:
        """Note a confirmed write, which the module may turn into `limited`."""
        earlier = self._holds.get(cell)
        overtook = earlier is not None and (earlier.overtook or earlier.value != value)
        self._holds[cell] = _Hold(
            value, value if limited is None else limited, now + SETTLE_TIME, overtook
        )

    def end(self, is_affected: Callable[[Cell, int], bool], now: float) -> None:
        """Believe the next read of each cell whose written value may be gone."""
        for cell, hold in self._holds.items():
            if is_affected(cell, hold.value):
                self._holds[cell] = replace(hold, until=now, ended=True)

    def forget(self) -> None:
        """Drop them all."""
        self._holds.clear()

    def until(self, cell: Cell) -> float:
        """Return the time from which a read of a held cell is believed."""
        return self._holds[cell].until

    def resolve(self, cell: Cell, reported: int, asked: float) -> int:
        """Return the value to show, given what a read made at `asked` reported."""
        if (hold := self._holds.get(cell)) is None:
            return reported
        as_written = reported in (hold.value, hold.limited)
        settled = as_written and not hold.overtook
        if not (settled or hold.ended or asked >= hold.until):
            return hold.value
        del self._holds[cell]
        if not (as_written or hold.ended):
            self.on_unheeded.notify(cell)
        return reported
