"""Reads CSV files and workbooks into rows of text, within limits."""

from collections.abc import Iterable
import csv
from dataclasses import dataclass
from datetime import datetime, time
from io import BytesIO, StringIO
import warnings
from zipfile import ZipFile

from .cells import unguard
from .errors import FileError, TooLargeError, UnreadableError

MAX_MEGABYTES = 5
MAX_UNPACKED_MEGABYTES = 20
MAX_ROWS = 20_000
MAX_BYTES = MAX_MEGABYTES * 2**20
# Empty rows and cells count too, since a few bytes can declare millions of them.
MAX_CELLS = 2_000_000

DELIMITERS = ",;\t|"

type Grid = dict[int, list[str]]
"""The rows that are not empty, by the number that a spreadsheet shows."""


@dataclass
class _Budget:
    """How many more cells a file may have, over all its sheets."""

    cells: int


def too_large() -> TooLargeError:
    """Return the error that states the limits."""
    return TooLargeError(
        megabytes=MAX_MEGABYTES, unpacked=MAX_UNPACKED_MEGABYTES, rows=MAX_ROWS
    )


def is_workbook(data: bytes) -> bool:
    """Tell whether a file is a zip archive, as xlsx is."""
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes) -> dict[str, Grid]:
    """Return each sheet by its name. A formula gives its last result."""
    try:
        with ZipFile(BytesIO(data)) as archive:
            # zipfile never unpacks more than an entry declares.
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > MAX_UNPACKED_MEGABYTES * 2**20:
            raise too_large()
        # openpyxl warns of each feature that it leaves out, such as drop-down lists.
        with warnings.catch_warnings(action="ignore"):
            return _read_sheets(data)
    except FileError:
        raise
    # A damaged workbook raises whatever its zip, XML or openpyxl reader meets.
    except Exception as error:
        raise UnreadableError from error


def read_csv(text: str, delimiter: str) -> Grid:
    """Return a text's rows. An unclosed quote leaves its line breaks in the cell."""
    reader = csv.reader(
        StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
    )
    try:
        return _grid(
            ([unguard(cell) for cell in row] for row in reader), _Budget(MAX_CELLS)
        )
    except csv.Error as error:
        raise UnreadableError from error


def _read_sheets(data: bytes) -> dict[str, Grid]:
    # Few starts meet a workbook, so they do not pay for this import.
    from openpyxl import load_workbook  # noqa: PLC0415

    workbook = load_workbook(
        BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    budget = _Budget(MAX_CELLS)
    grids = {}
    try:
        for sheet in workbook.worksheets:
            # Some programs declare a smaller table than they write.
            sheet.reset_dimensions()
            rows = sheet.iter_rows(values_only=True)
            grids[sheet.title] = _grid(([*map(_text, row)] for row in rows), budget)
    finally:
        workbook.close()
    return grids


def _grid(rows: Iterable[list[str]], budget: _Budget) -> Grid:
    """Keep the rows that are not empty, or refuse a file that is too large."""
    grid: Grid = {}
    for number, row in enumerate(rows, start=1):
        budget.cells -= 1 + len(row)
        if any(cell.strip() for cell in row):
            grid[number] = [cell.strip() for cell in row]
        if budget.cells < 0 or len(grid) > MAX_ROWS:
            raise too_large()
    return grid


def _text(value: object) -> str:
    """Return a workbook's cell as the spreadsheet would show it."""
    match value:
        case None:
            return ""
        case float() if value.is_integer():
            return str(int(value))
        case datetime() if value.time() == time():
            return value.date().isoformat()
        case _:
            return str(value)
