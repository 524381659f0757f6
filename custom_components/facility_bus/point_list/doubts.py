"""The signs that a cell does not hold what its author typed."""

from enum import StrEnum
import re


class Doubt(StrEnum):
    """Why a cell cannot be trusted. Its value names its translation."""

    ERROR = "error_cell"
    NO_RESULT = "formula_without_result"
    ZERO_RESULT = "formula_gives_zero"
    DATE = "became_date"
    LOST_DIGITS = "lost_digits"
    NUMBER_FORMAT = "number_format"


_MONTH = "(?:jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez)"
_IN_ANY_FILE = {
    Doubt.ERROR: re.compile(
        r"#(?:N/A|NV|NAME\?|(?:REF|BEZUG|VALUE|WERT|DIV/0|NUM|ZAHL|NULL|SPILL|CALC)!)"
        r"|#{3,}|(?:Err|Fehler):[0-9]{3}"
    ),
    Doubt.LOST_DIGITS: re.compile(r"(?i)[0-9](?:[.,][0-9]+)?E\+[0-9]{1,3}"),
}
# A workbook says which cells are dates and numbers. In text, only their look does.
_IN_TEXT_FILES = {
    Doubt.DATE: re.compile(
        rf"(?i)[0-9]{{1,2}}(?:-|\. ?){_MONTH}(?:[- ][0-9]{{2,4}})?"
        # A spreadsheet writes Mar-10. MAR-10 is somebody's part number.
        rf"|(?-i:(?=[A-Z][^A-Z])){_MONTH}-[0-9]{{2}}"
        r"|[0-9]{1,2}月[0-9]{1,2}日|[0-9]{1,2}/[0-9]{1,2}/[0-9]{2}"
        r"|(?:[0-3]?[0-9][./][0-3]?[0-9][./](?:19|20)[0-9]{2}"
        r"|(?:19|20)[0-9]{2}[-/][01]?[0-9][-/][0-3]?[0-9])(?: [0-9:]{4,8})?"
    ),
    # A spreadsheet keeps 15 digits, and fills up with zeros.
    Doubt.LOST_DIGITS: re.compile(r"[1-9][0-9]{14}0{2,}"),
}


def doubt_in_text(text: str) -> Doubt | None:
    """Return what a cell's text shows to be wrong with it, in any format."""
    return _first_match(_IN_ANY_FILE, text)


def doubt_in_csv(text: str) -> Doubt | None:
    """Return what a spreadsheet seems to have done to a cell before saving it."""
    return _first_match(_IN_TEXT_FILES, text)


def _first_match(signs: dict[Doubt, re.Pattern[str]], text: str) -> Doubt | None:
    """Return the doubt whose sign is the whole text."""
    return next((doubt for doubt, sign in signs.items() if sign.fullmatch(text)), None)
