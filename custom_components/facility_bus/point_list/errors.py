"""Why a file, or one of its rows, cannot be imported."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..protocols.errors import InvalidValueError

CONF_FILE = "file"


class FileError(InvalidValueError):
    """The whole file is refused."""

    def __init__(self, **details: object) -> None:
        """Blame the upload field."""
        super().__init__(CONF_FILE, **details)


class MissingUploadError(FileError):
    """An upload can be read only once."""

    key = "upload_missing"
    template = "the upload is gone"


class TooLargeError(FileError):
    """The file, or what it unpacks to, exceeds a limit."""

    key = "file_too_large"
    template = "the limits are {megabytes} MB, {unpacked} MB unpacked and {rows} rows"


class UnreadableError(FileError):
    """The file is neither text nor a workbook that we can read."""

    key = "file_unreadable"
    template = "this is neither a CSV file nor an xlsx, xls or ods workbook"


class NoHeaderError(FileError):
    """No row can be the header of a table of points."""

    key = "no_header"
    template = "no row of headings stands above the points"


class RepeatedColumnError(FileError):
    """Two columns have the same heading."""

    key = "repeated_column"
    template = "row {row} has the heading {column} twice"


class NewerFormatError(FileError):
    """A later release wrote the file."""

    key = "newer_format"
    template = "the file has format {version}, and this release reads up to {known}"


class TooManyGatewaysError(FileError):
    """The gateway's column has more values than a form can offer."""

    key = "too_many_gateways"
    template = "the file names more than {maximum} gateways"


class BadRowsError(FileError):
    """Rows have problems; `problems` words the first of them."""

    key = "bad_rows"
    template = "nothing was changed: {problems}"


@dataclass(frozen=True, slots=True)
class Problem:
    """Why one cell is wrong, or is passed over. `cause` names its translation."""

    row: int
    column: str
    cell: str
    cause: str
    details: Mapping[str, str] = field(default_factory=dict)
    sheet: str = ""
    """Empty unless the table comes from several sheets."""


class AmbiguityError(Exception):
    """The file can be read in several ways, and the user must choose."""

    def __init__(self, question: str, choices: Mapping[str, str]) -> None:
        """Ask for an `encoding`, `sheet` or `gateway`, with each choice's label."""
        super().__init__(question)
        self.question = question
        self.choices = choices
