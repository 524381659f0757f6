"""The values that somebody watches, kept from reads and confirmed writes."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass

from ..listeners import Listeners
from ..presence import MISSES_UNTIL_LOST
from .blocks import Block, Traits, plan_blocks
from .settling import Flags, Holds
from .tables import AUTHORIZED, OUTPUTS, PATTERNS, Cell


@dataclass(slots=True, eq=False)
class Polled:
    """A block of the plan, and how its reads have gone."""

    block: Block
    cells: dict[int, list[Cell]]
    """The watched cells, by register."""
    words: Sequence[int] | None = None
    due: float = 0.0
    misses: int = 0

    @property
    def lost(self) -> bool:
        """Tell whether too many reads of it in a row went unanswered."""
        return self.misses >= MISSES_UNTIL_LOST


class Mirror:
    """Does no I/O. It says which blocks to read, and what their contents mean."""

    def __init__(self, traits: Traits) -> None:
        """Start with nothing watched."""
        self.on_values: Listeners[[Mapping[Cell, int | None]]] = Listeners()
        """Gets values that may have changed; None where one cannot be read."""
        self.on_event: Listeners[[Cell]] = Listeners()
        """Gets each activation of a pattern and each press of a push button."""
        self._traits = traits
        self._watched: dict[Hashable, Collection[Cell]] = {}
        self._event_cells: set[Cell] = set()
        self._plan: list[Polled] | None = None
        self._holds = Holds()
        self._flags = Flags()

    @property
    def plan(self) -> list[Polled]:
        """Return the blocks to read. The first ends with the alive map."""
        if self._plan is None:
            cells = {cell for each in self._watched.values() for cell in each}
            blocks = plan_blocks(cells, self._traits)
            self._plan = [Polled(block, {}) for block in blocks]
            # Where blocks overlap, only one speaks for a register.
            owners = {at: each for each in self._plan for at in each.block.registers}
            for cell in cells:
                owners[cell.register].cells.setdefault(cell.register, []).append(cell)
        return self._plan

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
            self._plan = None

    def forget(self) -> None:
        """Take the next reads as they are: what happened meanwhile is no event."""
        self._plan = None
        self._holds = Holds()
        self._flags = Flags()

    def raised_flags(self, polled: Polled) -> list[Cell]:
        """Return the flags in a block that must be cleared to show the next event."""
        return [
            cell
            for cell in self._flags.raised
            if cell.register in polled.cells and cell in self._event_cells
        ]

    def note_read(self, polled: Polled, words: Sequence[int], asked: float) -> None:
        """Take the registers that a read made at `asked` returned."""
        before, polled.words = polled.words, words
        unsettled = [
            cell
            for cell in (*self._holds.cells, *self._flags.expected)
            if cell in polled.cells.get(cell.register, ())
        ]
        if words == before and not unsettled:
            return
        start = polled.block.registers.start
        changed = (
            cell
            for register, cells in polled.cells.items()
            if before is None or before[register - start] != words[register - start]
            for cell in cells
        )
        values: dict[Cell, int] = {}
        events = []
        for cell in {*changed, *unsettled}:
            reported = cell.value_in(words[cell.register - start])
            if cell not in self._event_cells:
                values[cell] = self._holds.resolve(cell, reported, asked)
            elif self._flags.rises(cell, reported, asked):
                events.append(cell)
        for cell in self._holds.cells & values.keys():
            polled.due = min(polled.due, self._holds.until(cell))
        self.on_values.notify(values)
        for cell in sorted(events, key=lambda cell: cell.offset):
            self.on_event.notify(cell)

    def note_unreadable(self, polled: Polled) -> None:
        """Withdraw the values of a block that the gateway does not answer for."""
        polled.words = None
        self.on_values.notify(
            {cell: None for cells in polled.cells.values() for cell in cells}
        )

    def note_write(self, cell: Cell, value: int, now: float) -> None:
        """Show a confirmed write at once."""
        if cell.table is PATTERNS and value:
            self._flags.expect(cell, now)
            self.on_event.notify(cell)
        elif cell not in self._event_cells:
            for polled in self.plan:
                if cell in polled.cells.get(cell.register, ()):
                    self._holds.add(cell, value, now)
                    polled.due = min(polled.due, self._holds.until(cell))
            self.on_values.notify({cell: value})
        if cell.table is OUTPUTS:
            self.note_write(Cell(AUTHORIZED, cell.module, cell.channel), 0, now)
