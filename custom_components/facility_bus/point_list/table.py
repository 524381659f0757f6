"""Finds the table in a file: its delimiter or sheet, and its header."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
import re
from string import ascii_uppercase

from ..core.settings import KIND
from .cells import ALIASES, AREA, FORMAT_VERSION, NAME, POINT, key_of, tidy
from .decoding import decode
from .errors import (
    AmbiguityError,
    NewerFormatError,
    NoHeaderError,
    Problem,
    RepeatedColumnError,
    UnreadableError,
)
from .sheets import (
    DELIMITERS,
    MAX_BYTES,
    Grid,
    is_workbook,
    read_csv,
    read_workbook,
    too_large,
)

STANDARD_COLUMNS = (POINT, NAME, AREA, KIND, ALIASES)
# Format 1 has no mark. A later one says "Facility Bus format 2" above its header.
_FORMAT_MARK = re.compile(r"facilitybusformat([0-9]{1,6})")
_HEADER_WITHIN = 100


@dataclass(frozen=True, slots=True)
class Row:
    """A row's cells that are not empty, by their columns' keys."""

    number: int
    cells: Mapping[str, str]


@dataclass(slots=True)
class Table:
    """What a file holds below its header."""

    headings: dict[str, str]
    """Each column's heading as it was written, by its key."""
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def read_table(
    data: bytes, *, encoding: str | None = None, sheet: str | None = None
) -> Table:
    """Read a file. The keywords answer an earlier `AmbiguityError`."""
    if len(data) > MAX_BYTES:
        raise too_large()
    if is_workbook(data):
        return _table(_choose_sheet(read_workbook(data), sheet))

    text = decode(data, encoding)
    grids = {}
    for delimiter in DELIMITERS:
        # A wrong delimiter can make one endless cell of a good file.
        with suppress(UnreadableError):
            grids[delimiter] = read_csv(text, delimiter)
    if not grids:
        raise UnreadableError
    delimiter = max(grids, key=lambda each: _find_header(grids[each])[0])
    return _table(grids[delimiter], delimiter)


def _choose_sheet(grids: Mapping[str, Grid], chosen: str | None) -> Grid:
    """Return the sheet that has a header, or ask if several have."""
    names = [name for name, grid in grids.items() if _find_header(grid)[1]]
    if not names:
        raise NoHeaderError
    if chosen is None and len(names) > 1:
        raise AmbiguityError("sheet", {name: name for name in names})
    return grids[chosen or names[0]]


def _find_header(grid: Grid) -> tuple[tuple[int, int], int | None]:
    """Return how much the best row looks like a header, and its number."""
    best: tuple[tuple[int, int], int | None] = (0, 0), None
    for number in list(grid)[:_HEADER_WITHIN]:
        keys = set(map(key_of, filter(None, grid[number])))
        score = len(keys.intersection(STANDARD_COLUMNS)), len(keys)
        if POINT in keys and score > best[0]:
            best = score, number
    return best


def _table(grid: Grid, delimiter: str | None = None) -> Table:
    """Split a grid into its header and rows. Only a CSV file has a delimiter."""
    if (header := _find_header(grid)[1]) is None:
        raise NoHeaderError
    _check_format([row for number, row in grid.items() if number < header])
    keys = [key_of(cell) for cell in grid[header]]
    table = Table({})
    for key, cell in zip(keys, grid[header], strict=True):
        if key in STANDARD_COLUMNS and key in table.headings:
            raise RepeatedColumnError(row=header, column=tidy(cell))
        if key:
            table.headings[key] = tidy(cell)

    for number, row in grid.items():
        # A printed schedule repeats its header on each page.
        if number <= header or row == grid[header]:
            continue
        if delimiter and (problem := _broken_row(number, row, len(keys), delimiter)):
            table.problems.append(problem)
        else:
            table.rows.append(Row(number, _cells(table, keys, row)))
    return table


def _cells(table: Table, keys: list[str], row: list[str]) -> dict[str, str]:
    """Return a row's cells by column key, and add any nameless column to the table."""
    cells: dict[str, str] = {}
    for index, cell in enumerate(row):
        if not tidy(cell):
            continue
        key = keys[index] if index < len(keys) else ""
        # A column without a heading, or with a repeated one, goes by its letter.
        if not key or keys.index(key) != index:
            key = f"#{index}"
            table.headings[key] = _letter(index)
        cells[key] = cell
    return cells


def _letter(index: int) -> str:
    """Return a column's name in a spreadsheet: A to Z, then AA and so on."""
    rounds, place = divmod(index, len(ascii_uppercase))
    return (_letter(rounds - 1) if rounds else "") + ascii_uppercase[place]


def _broken_row(
    number: int, row: list[str], width: int, delimiter: str
) -> Problem | None:
    """Find what shifts a CSV row's cells, or swallows the rows after it."""
    for index, cell in enumerate(row):
        if index >= width and cell:
            return Problem(number, _letter(index), cell, "extra_cell")
        first, *further = cell.split("\n")
        if further and further[0].count(delimiter) >= max(width - 1, 1):
            return Problem(number, _letter(index), first, "open_quote")
    return None


def _check_format(title_rows: list[list[str]]) -> None:
    """Refuse a file that is marked with a later format than ours."""
    for row in title_rows:
        mark = _FORMAT_MARK.fullmatch(key_of("".join(row)))
        if mark and int(mark[1]) > FORMAT_VERSION:
            raise NewerFormatError(version=mark[1], known=FORMAT_VERSION)
