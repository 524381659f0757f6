"""Traces changes that show only in later reads back to our own writes.

The gateway does not tell what is in a group or a pattern. So for a few seconds after
a write, each point's first change counts as its effect, if the write can have made it.
"""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from time import monotonic

from homeassistant.core import Context

from ...core.causes import Cause, Credits, Reason
from ...protocols.cc500.pace import Intervals
from ...protocols.cc500.tables import (
    ANALOG_OUTPUTS,
    GROUPS,
    LOWER_LIMITS,
    OUTPUTS,
    PATTERNS,
    UPPER_LIMITS,
    Cell,
    Table,
)

# How long a write may take to show, on top of the interval between two reads.
EFFECT_TIME = 5.0

_MOVED_TABLES: Mapping[Table, tuple[Table, ...]] = {
    PATTERNS: (OUTPUTS, GROUPS, ANALOG_OUTPUTS),
    GROUPS: (OUTPUTS, GROUPS, ANALOG_OUTPUTS),
    OUTPUTS: (GROUPS,),
}


@dataclass(slots=True)
class _Write:
    """One confirmed write, and the action that asked for it."""

    cell: Cell
    value: int
    context: Context
    confirmed_at: float
    is_pulse: bool = False
    changed: set[Cell] = field(default_factory=set)
    """The cells that have changed since. Their further changes are not its effect."""

    def can_bring(self, cell: Cell, value: int) -> bool:
        """Tell whether it can have given a cell this value."""
        if cell in self.changed:
            return False
        if cell != self.cell and cell.table not in _MOVED_TABLES.get(
            self.cell.table, ()
        ):
            return False
        if self.cell.table is PATTERNS:
            return True
        if self.cell.table in (GROUPS, OUTPUTS):
            return bool(value) == bool(self.value)
        return value == self.value


class Effects:
    """One gateway's recent writes, and its running pulses."""

    def __init__(
        self,
        actions: Credits,
        intervals: Intervals,
        value_of: Callable[[Cell], int | None],
    ) -> None:
        """Start with none. `value_of` returns what a cell shows."""
        self._actions = actions
        self._intervals = intervals
        self._value_of = value_of
        self._writes: deque[_Write] = deque()
        """Oldest first."""
        self._pulsing: set[Cell] = set()
        """The outputs, and the groups that follow them, that a pulse holds on."""

    def note_write(self, point: str, cell: Cell, value: int) -> None:
        """Take a confirmed write to a point, before its value is published."""
        self._pulsing.discard(cell)
        # Even with no action to name, its effects did not come from outside.
        context = self._actions.writer(point, value) or Context()
        self._remember(_Write(cell, value, context, monotonic()))

    def note_pulse(self, point: str, cell: Cell) -> None:
        """Take a confirmed pulse of an output, from its own entity or a button."""
        first = cell.channel if cell.channel % 2 else cell.channel - 1
        pair = f"{point.partition('_')[0]}_do{first}_do{first + 1}_pulse"
        writers = (
            self._actions.writer(name, 1) for name in (f"{point}_pulse", pair, point)
        )
        context = next(filter(None, writers), None) or Context()
        self._remember(_Write(cell, 1, context, monotonic(), is_pulse=True))
        if self._value_of(cell):
            self._pulsing.add(cell)

    def explain(self, cell: Cell, value: int | None) -> Cause | None:
        """Take a cell's change, and return its cause if that is a write of ours."""
        was_pulsing = cell in self._pulsing
        self._pulsing.discard(cell)
        if value is None:
            return None
        write = self._take_write_behind(cell, value)
        if write is None:
            return Reason.PULSE_ENDED if was_pulsing and not value else None
        if write.is_pulse:
            self._pulsing.add(cell)
        return write.context

    def _remember(self, write: _Write) -> None:
        """Add a write, and drop those that are too old to explain anything."""
        oldest = write.confirmed_at - self._effect_time(ANALOG_OUTPUTS)
        while self._writes and self._writes[0].confirmed_at < oldest:
            self._writes.popleft()
        self._writes.append(write)

    def _take_write_behind(self, cell: Cell, value: int) -> _Write | None:
        """Return the newest write that explains a change, and note the change."""
        oldest = monotonic() - self._effect_time(cell.table)
        recent = [each for each in self._writes if each.confirmed_at > oldest]
        found = None
        while recent and found is None:
            write = recent.pop()
            if write.can_bring(cell, value) or self._is_limited(write, cell, value):
                found = write
        # Writes that came after the one found may still have to show.
        for write in (*recent, found) if found else self._writes:
            write.changed.add(cell)
        return found

    def _is_limited(self, write: _Write, cell: Cell, level: int) -> bool:
        """Tell whether a module has brought a written level within its limits."""
        if cell != write.cell or cell.table is not ANALOG_OUTPUTS or not write.value:
            return False
        limits = LOWER_LIMITS if level > write.value else UPPER_LIMITS
        return level == self._value_of(limits.cell(cell.channel, module=cell.module))

    def _effect_time(self, table: Table) -> float:
        """Return the seconds for which a write explains changes in a table."""
        intervals = self._intervals
        if table is ANALOG_OUTPUTS:
            return EFFECT_TIME + max(intervals.analog, intervals.fast)
        return EFFECT_TIME + intervals.fast
