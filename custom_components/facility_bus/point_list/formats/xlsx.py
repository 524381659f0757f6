"""Reads an xlsx workbook with openpyxl's parsers.

Its `load_workbook` either builds every cell of a merged range, or gives no merged
ranges and pads each row. And it gives a formula or its result, but never both.
"""

from datetime import datetime
from io import BytesIO
import re
from typing import Any, override
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from ..doubts import Doubt
from ..sheets import Budget, Cell, Sheet
from .archive import Archive
from .number_formats import number_cell, text_cell

_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f])_")
# The built-in formats that openpyxl does not list are East Asian dates.
_UNLISTED_FORMAT = "yyyy-mm-dd"


class _Parser(WorkSheetParser):
    """Notes each cell's formula beside its result."""

    @override
    def parse_cell(self, element: Element) -> dict[str, Any]:
        """Return what openpyxl finds in a cell, and its formula or None."""
        found: dict[str, Any] = super().parse_cell(element)
        return found | {"formula": element.findtext(FORMULA_TAG)}


def read_xlsx(archive: Archive, budget: Budget) -> list[Sheet]:
    """Return the sheets that have cells."""
    # The reader insists on opening a file itself, so it gets an empty one first.
    ZipFile(empty := BytesIO(), "w").close()
    reader: Any = ExcelReader(empty, keep_links=False)
    reader.archive = archive
    reader.read_manifest()
    reader.read_strings()
    reader.read_workbook()
    apply_stylesheet(archive, reader.wb)
    formats = _number_formats(reader.wb)

    sheets = []
    for listed, relation in reader.parser.find_sheets():
        if relation.Type.endswith("/worksheet"):
            sheets.append(sheet := Sheet(listed.name, budget))
            with archive.open(relation.target) as source:
                parser = _Parser(source, reader.shared_strings, data_only=True)
                _fill(sheet, parser, formats, reader.wb.epoch)
    return sheets


def _number_formats(workbook: Any) -> dict[int, str]:
    """Return the number format of each style."""
    own = workbook._number_formats  # noqa: SLF001
    by_id = BUILTIN_FORMATS | dict(enumerate(own, start=BUILTIN_FORMATS_MAX_SIZE))
    return {
        index: by_id.get(style.numFmtId, _UNLISTED_FORMAT)
        for index, style in enumerate(workbook._cell_styles)  # noqa: SLF001
    }


def _fill(sheet: Sheet, parser: Any, formats: dict[int, str], epoch: datetime) -> None:
    """Put in a sheet's cells, up to the most rows that it may have."""
    for number, row in parser.parse():
        for found in row:
            cell = _cell(found, formats.get(found["style_id"], ""), epoch)
            sheet.put(number, found["column"] - 1, cell)
        # It would keep the height of each of a million empty rows.
        parser.row_dimensions.clear()
        if sheet.is_cut:
            return
    sheet.merge(
        (range(each.min_row, each.max_row + 1), range(each.min_col - 1, each.max_col))
        for each in (parser.merged_cells.mergeCell if parser.merged_cells else ())
    )


def _cell(found: dict[str, Any], number_format: str, epoch: datetime) -> Cell:
    """Return a cell as the spreadsheet shows it."""
    formula = found["formula"]
    match found["data_type"], found["value"]:
        # A formula whose result is an empty text has the type "str".
        case data_type, None if formula is not None and data_type != "str":
            return Cell(f"={formula}", Doubt.NO_RESULT)
        case _, None:
            return Cell("")
        case "e", error:
            return Cell(error, Doubt.ERROR)
        case "d", date:
            return Cell(str(date), Doubt.DATE)
        case "n", 0 if formula is not None:
            return Cell("0", Doubt.ZERO_RESULT, "0")
        case "n", number:
            return number_cell(number, number_format, epoch)
        case _, value:
            text = _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), str(value))
            return text_cell(text, number_format)
