"""Tells a workbook's format by its content, since its file's name can be wrong."""

import warnings

from ..errors import FileError, UnreadableError
from ..sheets import Budget, Sheet
from .archive import Archive
from .ods import CONTENT, read_ods

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Tell whether a file starts as xlsx, ods or xls does."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes) -> list[Sheet]:
    """Return a workbook's sheets. A formula gives its last result."""
    try:
        # openpyxl warns of each feature that it leaves out, such as drop-down lists.
        with warnings.catch_warnings(action="ignore"):
            return _read_sheets(data, Budget())
    except FileError:
        raise
    # A damaged workbook raises whatever its zip, XML or record reader meets.
    except Exception as error:
        raise UnreadableError from error


def _read_sheets(data: bytes, budget: Budget) -> list[Sheet]:
    """Hand a workbook to its format's reader."""
    # Few starts meet a workbook, so they do not pay for these readers' libraries.
    from .xls import read_xls  # noqa: PLC0415
    from .xlsx import read_xlsx  # noqa: PLC0415

    if data.startswith(_COMPOUND_FILE):
        return read_xls(data, budget)
    with Archive(data, budget) as archive:
        read = read_ods if CONTENT in archive.namelist() else read_xlsx
        return read(archive, budget)
