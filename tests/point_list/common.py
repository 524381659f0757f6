"""Files as a spreadsheet saves them."""

from io import BytesIO

from openpyxl import Workbook


def workbook(**sheets):
    """Return an xlsx file with these rows on each sheet."""
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = BytesIO()
    book.save(content)
    return content.getvalue()
