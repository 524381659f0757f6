"""The cells of a file in any format, and the limits on their number."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from .cells import tidy, unguard
from .doubts import Doubt, doubt_in_text
from .errors import TooLargeError

MAX_MEGABYTES = 5
MAX_UNPACKED_MEGABYTES = 20
MAX_ROWS = 20_000
MAX_BYTES = MAX_MEGABYTES * 2**20
MAX_CELLS = 500_000
MAX_ELEMENTS = 1_500_000
MAX_SHEETS = 250
LAST_ROW = 2**24
LAST_COLUMN = 2**14


class Cell(NamedTuple):
    """A cell that is not empty."""

    text: str
    """What the spreadsheet shows."""
    doubt: Doubt | None = None
    number: str | None = None
    """A number without its format, which is what a setting needs."""
    is_wide: bool = False
    """It is merged with cells to its right."""
    is_inherited: bool = False
    """It is merged with the cell above, and has that one's text."""


type Cells = dict[int, Cell]
"""A row's cells, by their column's index from 0."""


def too_large() -> TooLargeError:
    """Return the error that states the limits."""
    return TooLargeError(
        megabytes=MAX_MEGABYTES, unpacked=MAX_UNPACKED_MEGABYTES, rows=MAX_ROWS
    )


@dataclass(slots=True)
class Allowance:
    """How much more of something a file may have."""

    left: int

    def spend(self, amount: int = 1) -> None:
        """Take some, or refuse the file."""
        self.left -= amount
        if self.left < 0:
            raise too_large()


class Budget:
    """What one file may cost. A few bytes can declare millions of each of these."""

    def __init__(self) -> None:
        """Start with the limits."""
        self.sheets = Allowance(MAX_SHEETS)
        self.cells = Allowance(MAX_CELLS)
        self.characters = Allowance(MAX_UNPACKED_MEGABYTES * 2**20)
        self.unpacked_bytes = Allowance(MAX_UNPACKED_MEGABYTES * 2**20)
        self.elements = Allowance(MAX_ELEMENTS)


@dataclass(slots=True, eq=False)
class Sheet:
    """Only the filled cells of one sheet, so that a far one costs nothing."""

    name: str
    budget: Budget
    rows: dict[int, Cells] = field(default_factory=dict)
    """By the number that a spreadsheet shows."""
    is_cut: bool = False
    """It has too many rows. That matters only if it is to be imported."""
    delimiter: str | None = None
    widths: dict[int, int] = field(default_factory=dict)
    """In a text file, how many cells each row has, with the empty ones."""

    def __post_init__(self) -> None:
        """Count the sheet."""
        self.budget.sheets.spend()

    def put(self, row: int, column: int, cell: Cell) -> None:
        """Keep a cell, unless it is empty."""
        self.budget.characters.spend(len(cell.text))
        if not tidy(cell.text):
            return
        if row > LAST_ROW or column >= LAST_COLUMN:
            raise too_large()
        if row not in self.rows and len(self.rows) >= MAX_ROWS:
            self.is_cut = True
            return
        self.budget.cells.spend()
        text = unguard(cell.text.strip())
        doubt = cell.doubt or doubt_in_text(text)
        self.rows.setdefault(row, {})[column] = cell._replace(text=text, doubt=doubt)

    def merge(self, ranges: Iterable[tuple[range, range]]) -> None:
        """Let each merged cell, given by its rows and columns, hold for all its rows.

        It stays in its first column: a name merged over the next column is no room.
        """
        numbers = sorted(self.rows)
        for rows, columns in ranges:
            cell = self.rows.get(rows.start, {}).get(columns.start)
            if cell is None:
                continue
            first = bisect_left(numbers, rows.start)
            for number in numbers[first : bisect_left(numbers, rows.stop)]:
                self.budget.cells.spend()
                self.budget.characters.spend(len(cell.text))
                self.rows[number][columns.start] = cell._replace(
                    is_wide=len(columns) > 1, is_inherited=number != rows.start
                )
