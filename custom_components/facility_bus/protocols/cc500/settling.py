"""Makes sense of reads that lag behind writes.

A confirmed write is held: its value is shown in place of what reads report, until a
read agrees or `SETTLE_TIME` has passed. Take an output that is switched on:

    0.0  write confirmed   shown as on, and held until 3.0
    0.3  read: off         still shown as on
    0.8  read: on          the hold is over, and the lag is known to be 0.8 s

Had the reads said off until 3.0, it would then be shown as off, and as unheeded.
"""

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
    """One confirmed write, until it has settled."""

    value: int
    limited: int
    """What the value becomes if the module keeps it within its limits."""
    written_at: float
    until: float
    """From this time on, a read is believed whatever it reports."""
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
            value=value,
            limited=limited,
            written_at=now,
            until=now + SETTLE_TIME,
            overtook=overtook,
            changes=changes,
        )

    def to_probe(self, is_affected: IsAffected) -> list[Cell]:
        """Return the cells to read before a write undoes them, to learn the lag.

        Each hold is returned only once.
        """
        cells = [
            cell
            for cell, hold in self._holds.items()
            if hold.changes and not hold.probed and is_affected(cell, hold.value)
        ]
        for cell in cells:
            self._holds[cell] = replace(self._holds[cell], probed=True)
        return cells

    def end(self, is_affected: IsAffected, now: float) -> None:
        """Stop holding each written value that something else may have undone.

        A write still gets the time that it needs to show. Otherwise an old read
        would make its lamp bounce.
        """
        for cell, hold in self._holds.items():
            if is_affected(cell, hold.value):
                shown = hold.written_at + self._expected_lag(hold)
                # Even a read that was asked for before now is made after the cause.
                until = min(hold.until, shown) if shown > now else 0.0
                self._holds[cell] = replace(hold, until=until, ended=True)

    def forget(self) -> None:
        """Drop them all."""
        self._holds.clear()

    def value(self, cell: Cell) -> int:
        """Return the value that was written to a held cell."""
        return self._holds[cell].value

    def until(self, cell: Cell) -> float:
        """Return the time from which a read of a held cell is believed."""
        return self._holds[cell].until

    def resolve(self, cell: Cell, reported: int, asked: float) -> int:
        """Return the value to show, given what a read made at `asked` reported."""
        hold = self._holds.get(cell)
        if hold is None:
            return reported
        as_written = reported in (hold.value, hold.limited)
        settled = as_written and not hold.overtook
        if not settled and asked < hold.until:
            if not as_written:
                self._holds[cell] = replace(hold, lagged=True)
            return hold.value
        del self._holds[cell]
        if settled and hold.lagged:
            self.lag = asked - hold.written_at
        elif settled and hold.probed:
            self.lag = 0.0
        if not as_written and not hold.ended:
            self.on_unheeded.notify(cell)
        return reported

    def _expected_lag(self, hold: _Hold) -> float:
        """Return the seconds that a write is likely to need before reads show it."""
        if self.lag:
            return self.lag
        if hold.probed and hold.lagged:
            # Reads do lag, but by how much is not known yet.
            return SETTLE_TIME
        return 0.0
