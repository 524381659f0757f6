"""Reads an order's rows from text that was typed, or pasted from a spreadsheet.

Take `1;4711;3` and `2;4712;10`, with bins called 4711 and 4712. The second column
has the most names of bins, so it holds the items. The first only counts the rows,
which leaves the third for the quantities. Every cell stays text.
"""

from collections.abc import Callable
import csv
from io import StringIO
from itertools import zip_longest
import re

ITEM = "item"
QUANTITY = "quantity"
REFERENCE = "reference"

# Not "1,000" or "1.000", which English and German read differently.
WHOLE_NUMBER = re.compile(r"(\d{1,15})(?:[.,]00?)?")

_HEADINGS = {
    ITEM: re.compile(
        r"(item|part|article|product|material)( ?(name|number|no|code))?|name|bin|sku"
        r"|ean|barcode|(artikel|teile?)-?(name|nummer|nr)?|bezeichnung|fach"
        r"|品名|品項|料號|料件|名稱|條碼|儲位"
    ),
    QUANTITY: re.compile(
        r"quantity|qty|count|amount|pcs|pieces|menge|anzahl|stück(zahl)?|stk|數量|個數"
    ),
    REFERENCE: re.compile(r"reference|ref|referenz|參考(編號)?"),
}

type _Column = tuple[str, ...]


def read_rows(text: str, is_bin: Callable[[str], bool]) -> list[dict[str, str]]:
    """Return each row's item, and any quantity and reference that has a column."""
    table = _table(text, is_bin)
    roles = _headings(table[0], is_bin) if table else {}
    if not (body := table[1:] if roles else table):
        return []
    width = max(map(len, table))
    columns = list(zip_longest(*body, fillvalue=""))
    columns += [("",) * len(body)] * (width - len(columns))
    taken = {*roles.get(QUANTITY, ()), *roles.get(REFERENCE, ())}
    free = [index for index in range(width) if index not in taken]
    item = max(
        roles.get(ITEM) or free or [0],
        key=lambda index: _likeness_to_items(columns[index], is_bin),
    )
    others = [index for index in free if index != item and any(columns[index])]
    quantity = max(
        roles.get(QUANTITY) or others,
        key=lambda index: (*_likeness_to_quantities(columns[index]), index > item),
        default=None,
    )

    rows = [{ITEM: cell} for cell in columns[item]]
    for number, row in enumerate(rows):
        if quantity is not None:
            row[QUANTITY] = columns[quantity][number]
        if REFERENCE in roles and (cell := columns[roles[REFERENCE][0]][number]):
            row[REFERENCE] = cell
    return rows


def _table(text: str, is_bin: Callable[[str], bool]) -> list[list[str]]:
    """Split text into cells, and leave out the empty rows."""
    lines = [line.strip() for line in text.splitlines()]
    # A name can have a semicolon in it.
    has_semicolons = any(";" in line and not is_bin(line) for line in lines)
    delimiter = ";" if has_semicolons and "\t" not in text else "\t"
    try:
        rows = list(
            csv.reader(StringIO(text, newline=None), delimiter=delimiter, strict=True)
        )
    except csv.Error:
        # A quotation mark that is never closed belongs to its cell.
        rows = [line.split(delimiter) for line in text.splitlines()]
    table = [[" ".join(cell.split()) for cell in row] for row in rows]
    return [row for row in table if any(row)]


def _headings(row: list[str], is_bin: Callable[[str], bool]) -> dict[str, list[int]]:
    """Return the columns that a header names for each role. Another row names none."""
    roles: dict[str, list[int]] = {}
    for index, cell in enumerate(row):
        if is_bin(cell) or WHOLE_NUMBER.fullmatch(cell):
            return {}
        for role, pattern in _HEADINGS.items():
            if pattern.fullmatch(cell.lower().strip(".:")):
                roles.setdefault(role, []).append(index)
    return roles


def _likeness_to_items(
    column: _Column, is_bin: Callable[[str], bool]
) -> tuple[int, int]:
    """Rank a column by its bins' names, and then by length, as quantities are short."""
    return sum(map(is_bin, column)), sum(map(len, column))


def _likeness_to_quantities(column: _Column) -> tuple[int, bool]:
    """Rank a column by its numbers. One that goes 1, 2, 3 or 10, 20, 30 comes last."""
    counts_rows = any(
        all(cell == str(step * row) for row, cell in enumerate(column, 1))
        for step in (1, 10)
    )
    return sum(bool(WHOLE_NUMBER.fullmatch(cell)) for cell in column), not counts_rows
