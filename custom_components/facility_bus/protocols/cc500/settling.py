"""Makes sense of reads that lag behind writes."""

from collections.abc import Callable, KeysView
from dataclasses import dataclass, replace

from ..listeners import Listeners
from .tables import Cell

# The gateway confirms a write before its module has obeyed and reported back.
SETTLE_TIME = 3.0

type IsAffected = Callable[[Cell, int], bool]
"""Tells from a cell and its written value whether something may undo that."""


@dataclass(frozen=True, slots=True)
class _Hold:
    value: int
    limited: int
    """What the value becomes if the module keeps it within its limits."""
    written: float
    until: float
    overtook: bool
    """An earlier write has not shown yet, so even an equal report may be old."""
    changes: bool
    """It differs from what was last read."""
    probed: bool = False
    """A read has been made for it, ahead of a write that may undo it."""
    lagged: bool = False
    """A read has still shown another value."""
    ended: bool = False
    """Something else may have changed the cell, so it need never show."""


class Holds:
    """Written values that stand in for reported ones until those catch up."""

    def __init__(self) -> None:
        """Start with none. There is at most one for each cell."""
        self.on_unheeded: Listeners[[Cell]] = Listeners()
        """Gets a cell whose written value never showed."""
        self.lag: float | None = None
        """How long the last late write took to show. None until that is known."""
        self._holds: dict[Cell, _Hold] = {}

    @property
    def cells(self) -> KeysView[Cell]:
        """Return the cells whose writes have not settled."""
        return self._holds.keys()

    def add(
        self,
        cell: Cell,
        value: int,
        now: float,
        *,
        limited: int | None = None,
        changes: bool = False,
    ) -> None:
        """Note a confirmed write, which the module may turn into `limited`."""
        earlier = self._holds.get(cell)
        overtook = earlier is not None and (earlier.overtook or earlier.value != value)
        limited = value if limited is None else limited
        self._holds[cell] = _Hold(
            value, limited, now, now + SETTLE_TIME, overtook, changes
        )

    def to_probe(self, is_affected: IsAffected) -> list[Cell]:
        """Return, once, the cells whose read before their undoing tells the lag."""
        cells = [
            cell
            for cell, hold in self._holds.items()
            if hold.changes and not hold.probed and is_affected(cell, hold.value)
        ]
        for cell in cells:
            self._holds[cell] = replace(self._holds[cell], probed=True)
        return cells

    def end(self, is_affected: IsAffected, now: float) -> None:
        """Believe the reads of each cell whose written value may be gone.

        That is from when the write has had the time to show, or its lamp would bounce.
        """
        for cell, hold in self._holds.items():
            if is_affected(cell, hold.value):
                lag = self.lag or (SETTLE_TIME if hold.probed and hold.lagged else 0.0)
                shown = hold.written + lag
                # Even a read that was asked for before now is made after the cause.
                until = min(hold.until, shown) if shown > now else 0.0
                self._holds[cell] = replace(hold, until=until, ended=True)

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
        if not (settled or asked >= hold.until):
            if not as_written:
                self._holds[cell] = replace(hold, lagged=True)
            return hold.value
        del self._holds[cell]
        if settled and (hold.lagged or hold.probed):
            self.lag = asked - hold.written if hold.lagged else 0.0
        if not (as_written or hold.ended):
            self.on_unheeded.notify(cell)
        return reported
