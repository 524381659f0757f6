"""Reads text whose cells stand between delimiters."""

import csv
from io import StringIO

from ..doubts import doubt_in_csv
from ..errors import UnreadableError
from ..sheets import MAX_ROWS, Budget, Cell, Sheet

DELIMITERS = ",;\t|"


def read_csv(text: str, delimiter: str, rows: int = MAX_ROWS) -> Sheet:
    """Return a text's first rows. An unclosed quote leaves line breaks in its cell."""
    sheet = Sheet("", Budget(), delimiter=delimiter)
    reader = csv.reader(
        StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
    )
    try:
        for number, row in enumerate(reader, start=1):
            for column, cell in enumerate(row):
                if cell:
                    sheet.put(number, column, Cell(cell, doubt_in_csv(cell.strip())))
            if number in sheet.rows:
                sheet.widths[number] = len(row)
            if sheet.is_cut or len(sheet.rows) > rows:
                break
    except csv.Error as error:
        raise UnreadableError from error
    return sheet
