"""The values that somebody watches, kept from reads and confirmed writes."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from ..listeners import Listeners
from ..presence import MISSES_UNTIL_LOST
from .blocks import Block, Traits, plan_blocks
from .flags import CLEAR_TIME, Flags
from .settling import Holds, IsAffected
from .tables import (
    ANALOG_OUTPUTS,
    AUTHORIZED,
    GROUPS,
    LATCHES,
    LOWER_LIMITS,
    OUTPUTS,
    PATTERNS,
    UPPER_LIMITS,
    Cell,
    Table,
)

# The gateway does not tell what is in a group or a pattern, so a change to one of
# these tables may have changed anything in the others.
_AFFECTED_TABLES: Mapping[Table, Collection[Table]] = {
    PATTERNS: (OUTPUTS, GROUPS),
    GROUPS: (OUTPUTS, GROUPS),
    OUTPUTS: (GROUPS,),
}


@dataclass(slots=True, eq=False)
class Polled:
    """A block of the plan, and how its reads have gone."""

    block: Block
    cells: dict[int, list[Cell]]
    """The watched cells, by register."""
    words: Sequence[int] | None = None
    """What its last read returned. None before the first, and once it is unreadable."""
    due: float = 0.0
    """When to read it next, unless it is read in every cycle."""
    misses: int = 0

    @property
    def lost(self) -> bool:
        """Tell whether too many reads of it in a row went unanswered."""
        return self.misses >= MISSES_UNTIL_LOST

    def has(self, cell: Cell) -> bool:
        """Tell whether it speaks for a watched cell."""
        return cell in self.cells.get(cell.register, ())

    def value_of(self, cell: Cell, words: Sequence[int]) -> int:
        """Pick a cell's value out of a read of this block."""
        return cell.value_in(words[cell.register - self.block.registers.start])


class Mirror:
    """Does no I/O. It says which blocks to read, and what their contents mean."""

    def __init__(self, traits: Traits, clear_time: float = CLEAR_TIME) -> None:
        """Start with nothing watched."""
        self.on_values: Listeners[[Mapping[Cell, int | None]]] = Listeners()
        """Gets values that may have changed; None where one cannot be read."""
        self.on_event: Listeners[[Cell]] = Listeners()
        """Gets each activation of a pattern and each press of a push button."""
        self.on_flags_readable: Listeners[[Collection[Cell], bool]] = Listeners()
        """Gets the flags whose events cannot be seen, or can be again."""
        self.on_read: Listeners[[Polled, Sequence[int]]] = Listeners()
        """Gets each block that is read with its registers, changed or not."""
        self._traits = traits
        self._split_status = False
        self._watched: dict[Hashable, Collection[Cell]] = {}
        self._event_cells: set[Cell] = set()
        """The watched flags, which give events and no values."""
        self._plan: list[Polled] | None = None
        """None while it is out of date. It is made when it is next asked for."""
        self._silent_blocks: set[Block] = set()
        """The blocks that go unanswered, so that a new plan need not find that out."""
        self._holds = Holds()
        self._flags = Flags(clear_time)
        self.on_unheeded = self._holds.on_unheeded

    @property
    def plan(self) -> list[Polled]:
        """Return the blocks to read. The first ends with the alive map."""
        if self._plan is None:
            self._plan = self._make_plan()
        return self._plan

    @property
    def lag(self) -> float | None:
        """Return how long the last late write took to show, if that is known."""
        return self._holds.lag

    def watch(
        self, key: Hashable, cells: Collection[Cell], *, events: bool = False
    ) -> None:
        """Have cells read. With `events` they are flags, which get cleared."""
        if self._watched.get(key) != cells:
            self._watched[key] = cells
            self._plan = None
            if events:
                self._event_cells.update(cells)

    def unwatch(self, key: Hashable) -> None:
        """Stop reading what was watched under a key."""
        if (cells := self._watched.pop(key, None)) is not None:
            self._event_cells.difference_update(cells)
            self._flags.forget(cells)
            self._plan = None

    def split_status(self, *, split: bool) -> None:
        """Read the groups, the patterns and the alive map apart, or as usual."""
        if split != self._split_status:
            self._split_status = split
            self._plan = None

    def forget(self) -> None:
        """Take the next reads as they are: what happened meanwhile is no event."""
        self._plan = None
        self._holds.forget()
        self._flags.forget(self._event_cells)

    def forget_presses(self, modules: Collection[int]) -> None:
        """Do the same for the push buttons of modules that have left or returned."""
        self._flags.forget(
            cell
            for cell in self._event_cells
            if cell.table is LATCHES and cell.module in modules
        )

    def raised_flags(self, polled: Polled) -> list[Cell]:
        """Return the flags in a block that must be cleared to show the next event."""
        return list(filter(polled.has, self._flags.to_clear))

    def suggests_wall_panel(self, polled: Polled, words: Sequence[int]) -> bool:
        """Tell whether a new read undoes a write, or has several outputs switched."""
        before, held = polled.words, self._holds.cells
        if polled.block.table is not OUTPUTS or before is None:
            return False
        switched = [
            cell
            for cell in _changed_cells(polled, before, words)
            if cell not in held
            and polled.value_of(cell, before) != polled.value_of(cell, words)
        ]
        return len(switched) > 1 or any(
            polled.value_of(cell, words) != self._holds.value(cell)
            for cell in filter(polled.has, held)
        )

    def note_read(self, polled: Polled, words: Sequence[int], asked: float) -> None:
        """Take the registers that a read made at `asked` returned."""
        before, polled.words = polled.words, words
        if before is None:
            self._silent_blocks.discard(polled.block)
            self.on_flags_readable.notify(self._flags_in(polled), True)
        self.on_read.notify(polled, words)
        # An unchanged read matters too, where a write or a flag waits for time to pass.
        unsettled = (*self._holds.cells, *self._flags.unsettled(self._event_cells))
        cells = {*_changed_cells(polled, before, words), *filter(polled.has, unsettled)}
        if not cells:
            return
        values: dict[Cell, int] = {}
        events: list[Cell] = []
        for cell in cells:
            reported = polled.value_of(cell, words)
            if cell in self._event_cells:
                events += [cell] * self._flags.count_events(cell, reported, asked)
                continue
            switched = before is not None and polled.value_of(cell, before) != reported
            if switched and cell.table is GROUPS and cell not in self._holds.cells:
                # Somebody else has switched the group, perhaps over our writes.
                self._holds.end(_undone_by(cell, reported), asked)
            values[cell] = self._holds.resolve(cell, reported, asked)
        # Read a slower block again as soon as a hold in it runs out.
        for cell in self._holds.cells & values.keys():
            polled.due = min(polled.due, self._holds.until(cell))
        self.on_values.notify(values)
        for cell in sorted(events, key=lambda cell: cell.offset):
            self._holds.end(_undone_by(cell, 1), asked)
            self.on_event.notify(cell)

    def note_unreadable(self, polled: Polled) -> None:
        """Withdraw the values of a block that the gateway does not answer for."""
        polled.words = None
        self._silent_blocks.add(polled.block)
        self._flags.forget(self._flags_in(polled))
        self.on_flags_readable.notify(self._flags_in(polled), False)
        self.on_values.notify(
            {cell: None for cells in polled.cells.values() for cell in cells}
        )

    def note_write(self, cell: Cell, value: int, now: float) -> None:
        """Show a confirmed write at once, unless it clears a flag."""
        self._holds.end(_undone_by(cell, value), now)
        if cell.table is PATTERNS and value:
            self._flags.expect(cell, now)
            self.on_event.notify(cell)
        elif cell.table in (PATTERNS, LATCHES):
            # It can be set again at any moment, so only a read may show it as clear.
            self._flags.note_cleared(cell, now)
        else:
            self._show_written(cell, value, now)
        if cell.table is OUTPUTS:
            # Switching an output ends its authorization.
            self._show_written(Cell(AUTHORIZED, cell.module, cell.channel), 0, now)

    def to_probe(self, cause: Cell, value: int) -> list[Polled]:
        """Return the blocks to read before a write, to see whether earlier ones lag."""
        if self._holds.lag is not None:
            return []
        cells = self._holds.to_probe(_undone_by(cause, value))
        return [polled for polled in self.plan if any(map(polled.has, cells))]

    def last_read(self, cell: Cell) -> int | None:
        """Return what the gateway last reported for a cell, whatever is held."""
        polled = self._block_of(cell)
        if polled is None or polled.words is None:
            return None
        return polled.value_of(cell, polled.words)

    def switched_values(
        self, polled: Polled, words: Sequence[int]
    ) -> dict[Cell, int | None]:
        """Return a read's outputs, groups and levels. An authorized output is None."""
        return {
            cell: None if self._is_authorized(cell) else polled.value_of(cell, words)
            for cells in polled.cells.values()
            for cell in cells
            if cell.table in (OUTPUTS, GROUPS, ANALOG_OUTPUTS)
        }

    def end_hold(self, cell: Cell, now: float) -> None:
        """Believe the reads of a cell again, whatever was last written to it."""
        self._holds.end(lambda held, _: held == cell, now)

    def note_overruled(self, cell: Cell, now: float) -> None:
        """Read a cell soon and believe it, since somebody else has set it."""
        self.end_hold(cell, now)
        if (polled := self._block_of(cell)) is not None:
            polled.due = 0.0

    def _make_plan(self) -> list[Polled]:
        """Plan the blocks for all watched cells, and give each cell to one block."""
        cells = {cell for watched in self._watched.values() for cell in watched}
        traits = self._traits
        if self._split_status:
            traits = replace(traits, joined_status=False)
        plan: list[Polled] = []
        owner_by_register: dict[int, Polled] = {}
        for block in plan_blocks(cells, traits):
            misses = MISSES_UNTIL_LOST if block in self._silent_blocks else 0
            polled = Polled(block, {}, misses=misses)
            plan.append(polled)
            # Where blocks overlap, the later one speaks for a register.
            owner_by_register.update(dict.fromkeys(block.registers, polled))
        for cell in cells:
            owner = owner_by_register[cell.register]
            owner.cells.setdefault(cell.register, []).append(cell)
        return plan

    def _show_written(self, cell: Cell, value: int, now: float) -> None:
        """Show a written value, and hold it against reads that lag behind."""
        polled = self._block_of(cell)
        if polled is not None:
            if polled.block in self._silent_blocks:
                return
            limited = self._within_limits(cell, value)
            changes = self.last_read(cell) != value
            self._holds.add(cell, value, now, limited=limited, changes=changes)
            # Only a read tells whether the limits apply to a level from the host.
            due = self._holds.until(cell) if limited == value else now
            polled.due = min(polled.due, due)
        self.on_values.notify({cell: value})

    def _within_limits(self, cell: Cell, level: int) -> int:
        """Return the nearest level that an analog output's known limits allow."""
        if cell.table is not ANALOG_OUTPUTS or not level:
            return level
        lower = self.last_read(Cell(LOWER_LIMITS, cell.module, cell.channel))
        upper = self.last_read(Cell(UPPER_LIMITS, cell.module, cell.channel))
        # A limit that has not been read, or reads as 0, does not apply.
        if lower:
            level = max(level, lower)
        if upper:
            level = min(level, upper)
        return level

    def _is_authorized(self, cell: Cell) -> bool:
        """Tell whether a cell is an output that was last known as authorized."""
        if cell.table is not OUTPUTS:
            return False
        flag = replace(cell, table=AUTHORIZED)
        return flag in self._holds.cells or bool(self.last_read(flag))

    def _block_of(self, cell: Cell) -> Polled | None:
        """Return the block that speaks for a cell, if the cell is watched."""
        return next((polled for polled in self.plan if polled.has(cell)), None)

    def _flags_in(self, polled: Polled) -> list[Cell]:
        """Return the watched flags that a block speaks for."""
        return list(filter(polled.has, self._event_cells))


def _undone_by(cause: Cell, value: int) -> IsAffected:
    """Return a test for the earlier writes that a switching may undo.

    A pattern may undo any. Otherwise an "on" can undo only an "off", and the reverse.
    """

    def is_affected(held: Cell, held_value: int) -> bool:
        if held == cause or held.table not in _AFFECTED_TABLES.get(cause.table, ()):
            return False
        return cause.table is PATTERNS or held_value != value

    return is_affected


def _changed_cells(
    polled: Polled, before: Sequence[int] | None, words: Sequence[int]
) -> list[Cell]:
    """Return the watched cells in the registers that differ between two reads."""
    if words == before:
        return []
    start = polled.block.registers.start
    return [
        cell
        for register, cells in polled.cells.items()
        if before is None or before[register - start] != words[register - start]
        for cell in cells
    ]
