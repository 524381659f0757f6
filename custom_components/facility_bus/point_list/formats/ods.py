"""Reads an ods workbook, which stores each cell's text as it is shown.

The libraries for it build the whole document, or every repeat of a row, in memory.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from ..doubts import Doubt
from ..sheets import Budget, Cell, Sheet
from .archive import Archive

CONTENT = "content.xml"

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}
_DOUBTS = {"error": Doubt.ERROR, "date": Doubt.DATE, "time": Doubt.DATE}
_FIRST_INEXACT_NUMBER = 10**15

type _Merged = list[tuple[range, range]]


def read_ods(archive: Archive, budget: Budget) -> list[Sheet]:
    """Return the sheets, holding one row of the document at a time."""
    sheets: list[Sheet] = []
    merged: _Merged = []
    number = 1
    with archive.open(CONTENT) as source:
        for event, element in iterparse(source, ("start", "end")):
            match event, element.tag.removeprefix(_TABLE):
                case "start", "table":
                    sheets.append(Sheet(element.get(f"{_TABLE}name", ""), budget))
                    merged, number = [], 1
                case "end", "table-row":
                    rows = range(number, number + _count(element, "rows-repeated"))
                    _put_row(sheets[-1], rows, element, merged)
                    number = rows.stop
                    element.clear()
                case "end", "table":
                    sheets[-1].merge(merged)
    return sheets


def _put_row(sheet: Sheet, numbers: range, row: Element, merged: _Merged) -> None:
    """Put a row's cells in each of its repeats, and note the merged ones."""
    cells = list(_filled_cells(row))
    for number in numbers if cells else ():
        if sheet.is_cut:
            return
        for columns, element, cell in cells:
            for column in columns:
                sheet.budget.elements.spend()
                sheet.put(number, column, cell)
            down = range(number, number + _count(element, "rows-spanned"))
            across = range(columns[0], columns[0] + _count(element, "columns-spanned"))
            if len(down) > 1 or len(across) > 1:
                merged.append((down, across))


def _filled_cells(row: Element) -> Iterator[tuple[range, Element, Cell]]:
    """Yield each cell that shows something, with the columns that repeat it."""
    column = 0
    for element in row:
        columns = range(column, column + _count(element, "columns-repeated"))
        column = columns.stop
        # A covered cell can keep a text that the merged cell hides.
        if element.tag == f"{_TABLE}table-cell" and (cell := _cell(element)).text:
            yield columns, element, cell


def _cell(element: Element) -> Cell:
    """Return a cell's text, and what speaks against it."""
    number = element.get(f"{_OFFICE}value")
    paragraphs = element.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs)).strip() or number or ""
    formula = element.get(f"{_TABLE}formula")
    kind = element.get(f"{_CALC}value-type") or element.get(f"{_OFFICE}value-type", "")
    if formula and not (paragraphs or kind):
        return Cell(formula.removeprefix("of:"), Doubt.NO_RESULT)
    if formula and number == "0":
        return Cell(text, _DOUBTS.get(kind, Doubt.ZERO_RESULT))
    if number and abs(float(number)) >= _FIRST_INEXACT_NUMBER:
        return Cell(text, Doubt.LOST_DIGITS)
    return Cell(text, _DOUBTS.get(kind), number)


def _text(element: Element) -> str:
    """Return the text of a paragraph, or of a part of one."""
    inner = (_text(child) + (child.tail or "") for child in element)
    return _SPACES.get(element.tag, element.text or "") + "".join(inner)


def _count(element: Element, what: str) -> int:
    """Return how many rows or columns an element is repeated or merged over."""
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)
