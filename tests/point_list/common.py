"""Files as a spreadsheet saves them."""

from io import BytesIO
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
import xlwt

from custom_components.facility_bus.point_list.table import read_table

_ODS_NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


class Formatted(NamedTuple):
    """A cell's value with its number format."""

    value: object
    format: str


def workbook(*merged, **sheets):
    """Return an xlsx file with these rows on each sheet, and these merged ranges."""
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row, start=1):
                cell = sheet.cell(number, column)
                if isinstance(value, Formatted):
                    cell.value, cell.number_format = value
                else:
                    cell.value = value
        for cells in merged:
            sheet.merge_cells(cells)
    return _saved(book)


def old_workbook(rows, *merged):
    """Return an xls file. A merged range is its first and last row and column."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Points")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            if isinstance(value, Formatted):
                style = xlwt.easyxf(num_format_str=value.format)
                sheet.write(number, column, value.value, style)
            elif value == "#N/A":
                sheet.row(number).set_cell_error(column, 0x2A)
            elif value is not None:
                sheet.write(number, column, value)
    for cells in merged:
        sheet.merge(*cells)
    return _saved(book)


def open_workbook(*rows, prolog=""):
    """Return an ods file with these rows, each as XML."""
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        archive.writestr(
            "content.xml",
            f"{prolog}<office:document-content {_ODS_NAMESPACES}>"
            f'<table:table table:name="Points">{"".join(rows)}</table:table>'
            "</office:document-content>",
        )
    return content.getvalue()


def open_row(*cells, repeated=1):
    """Return an ods row. A cell is its text, or else its XML."""
    xml = "".join(each if each[:1] == "<" else open_cell(each) for each in cells)
    return (
        f'<table:table-row table:number-rows-repeated="{repeated}">'
        f"{xml}</table:table-row>"
    )


def open_cell(text, attributes=""):
    paragraph = f"<text:p>{text}</text:p>" if text else ""
    return f"<table:table-cell {attributes}>{paragraph}</table:table-cell>"


def _saved(book):
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def rows_of(data, **answers):
    table = read_table(data, **answers)
    assert not table.problems
    return [dict(row.cells) for row in table.rows]


def repacked(book, change, part="sheet1.xml"):
    """Return a workbook whose parts with this ending went through a function."""
    content = BytesIO()
    with ZipFile(BytesIO(book)) as old, ZipFile(content, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            xml = old.read(name)
            new.writestr(name, change(xml) if name.endswith(part) else xml)
    return content.getvalue()
