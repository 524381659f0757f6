"""Reads an xls workbook with xlrd."""

from io import StringIO
from typing import Any

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
import xlrd
from xlrd.biffh import XL_WORKSHEET
from xlrd.compdoc import CompDoc

from ..doubts import Doubt
from ..errors import UnreadableError
from ..sheets import Budget, Cell, Sheet
from .number_formats import number_cell, text_cell


def read_xls(data: bytes, budget: Budget) -> list[Sheet]:
    """Return the sheets that have cells."""
    _check_chains(data)
    with xlrd.open_workbook(
        file_contents=data,
        logfile=StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    ) as book:
        _count_records(book, budget)
        return [_read_sheet(book, index, budget) for index in range(book.nsheets)]


def _check_chains(data: bytes) -> None:
    """Refuse a short stream whose sectors form a ring, which xlrd follows for ever."""
    document: Any = CompDoc(data, logfile=StringIO())
    seen = set()
    for entry in document.dirlist:
        is_short = 0 < entry.tot_size < document.min_size_std_stream
        sector = entry.first_SID if is_short and entry.etype == 2 else -1
        while 0 <= sector < len(document.SSAT):
            if sector in seen:
                raise UnreadableError
            seen.add(sector)
            sector = document.SSAT[sector]


def _count_records(book: Any, budget: Budget) -> None:
    """Pay for each record that is read, since many sheets can share the same ones."""
    read = book.get_record_parts

    def read_counted() -> Any:
        budget.elements.spend()
        return read()

    book.get_record_parts = read_counted


def _read_sheet(book: Any, index: int, budget: Budget) -> Sheet:
    """Load a sheet as xlrd does, but into our own, since it pads rows to far cells."""
    sheet = Sheet(book.sheet_names()[index], budget)

    def put_cell(row: int, column: int, kind: int | None, value: Any, xf: int) -> None:
        budget.elements.spend()
        if value != "" and not sheet.is_cut:
            sheet.put(row + 1, column, _cell(book, kind, value, xf))

    book._position = book._sh_abs_posn[index]  # noqa: SLF001
    book.getbof(XL_WORKSHEET)
    start = book._position  # noqa: SLF001
    source: Any = xlrd.sheet.Sheet(book, start, sheet.name, index)
    source.put_cell = put_cell
    source.read(book)
    sheet.merge(
        (range(top + 1, bottom + 1), range(left, right))
        for top, bottom, left, right in source.merged_cells
    )
    return sheet


def _cell(book: Any, kind: int | None, value: Any, xf: int) -> Cell:
    """Return a cell as the spreadsheet shows it. A number comes without a kind."""
    known = book.format_map.get(book.xf_list[xf].format_key)
    # The built-in formats that have no text in xlrd are East Asian dates.
    number_format = (known.format_str or "yyyy-mm-dd") if known else ""
    match kind:
        case xlrd.XL_CELL_TEXT:
            return text_cell(value, number_format)
        case xlrd.XL_CELL_BOOLEAN:
            return Cell(str(bool(value)))
        case xlrd.XL_CELL_ERROR:
            return Cell(xlrd.error_text_from_code.get(value, "#N/A"), Doubt.ERROR)
        case _:
            epoch = MAC_EPOCH if book.datemode else WINDOWS_EPOCH
            return number_cell(value, number_format, epoch)
