"""Finds the tables in a file: its delimiter or its sheets, and their headers."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
import re
from typing import NamedTuple

from .cells import POINT, key_of
from .decoding import decode
from .errors import NoHeaderError, UnreadableError
from .formats.text import DELIMITERS, read_csv
from .formats.workbooks import is_workbook, read_workbook
from .headings import meaning_of
from .sheets import MAX_BYTES, Cells, Sheet, too_large

_HEADER_WITHIN = 100
# Some programs export a web page, and call it xls.
_MARKUP = re.compile(r"(?i)\s*<(?:\?xml|!doctype|html|table|meta)")


@dataclass(frozen=True, slots=True)
class Context:
    """What the entry knows that helps to read a file."""

    remembered: Mapping[str, str] = field(default_factory=dict)
    """The roles that the user has given to headings, by the headings' keys."""
    settings: frozenset[str] = frozenset()
    """The keys of the headings that are settings."""
    gateways: frozenset[str] = frozenset()
    """What the entries are called, here or in earlier files, by `name_key`."""
    other_gateways: frozenset[str] = frozenset()
    """Those of them that are not this entry's."""
    channel_sorts: Mapping[str, str] = field(default_factory=dict)
    """By a heading's key, what the user has said that the numbers below it are."""
    has_siblings: bool = False
    """Another entry is of the same system, so a row could be meant for that one."""


class _Score(NamedTuple):
    """How much a row looks like a header. The earlier fields weigh more."""

    has_points: bool = False
    known_headings: int = 0
    says_point: bool = False
    words: int = 0


@dataclass(frozen=True, slots=True)
class Layout:
    """A sheet, and the row that heads its table."""

    sheet: Sheet
    header: int
    has_points: bool
    """A heading says so. Without that, the sheet could hold any list."""

    def body(self) -> list[tuple[int, Cells]]:
        """Return the rows below the header, each with its number."""
        return sorted(each for each in self.sheet.rows.items() if each[0] > self.header)

    def titles(self) -> list[tuple[int, Cells]]:
        """Return the rows above the header, each with its number."""
        return sorted(each for each in self.sheet.rows.items() if each[0] < self.header)


def find_layouts(data: bytes, context: Context, encoding: str | None) -> list[Layout]:
    """Return each sheet that has a table. `encoding` answers an `AmbiguityError`."""
    if len(data) > MAX_BYTES:
        raise too_large()
    if is_workbook(data):
        sheets = read_workbook(data)
    else:
        sheets = [_read_text(decode(data, encoding), context)]
    layouts, has_table = [], False
    for sheet in sheets:
        score, header = _find_header(sheet, context)
        is_table = score.has_points or (score.words > 1 and header < max(sheet.rows))
        has_table |= is_table
        # One without a header cannot be imported, but must not vanish unremarked.
        if is_table or len(sheet.rows.get(header, ())) > 1:
            layouts.append(Layout(sheet, header, score.has_points))
    if not has_table:
        raise NoHeaderError
    return layouts


def likely_layouts(layouts: list[Layout]) -> list[Layout]:
    """Return the tables that are headed as lists of points, or else all of them."""
    return [each for each in layouts if each.has_points] or layouts


def _read_text(text: str, context: Context) -> Sheet:
    """Read a text with the delimiter that gives the best header."""
    scores = {}
    for delimiter in DELIMITERS:
        # A wrong delimiter can make one endless cell of a good file.
        with suppress(UnreadableError):
            start = read_csv(text, delimiter, _HEADER_WITHIN)
            scores[delimiter] = _find_header(start, context)[0]
    if not scores or _MARKUP.match(text):
        raise UnreadableError
    return read_csv(text, max(scores, key=scores.__getitem__))


def _find_header(sheet: Sheet, context: Context) -> tuple[_Score, int]:
    """Return the first of the rows that look most like a header, and its number."""
    numbers = sorted(sheet.rows)[:_HEADER_WITHIN]
    scored = ((_score(sheet.rows[number], context), number) for number in numbers)
    return max(scored, key=lambda each: each[0], default=(_Score(), 0))


def _score(row: Cells, context: Context) -> _Score:
    """Judge a row by the headings that we know, then by its cells without digits."""
    texts = {key_of(cell.text): cell.text for cell in row.values()}
    roles = [
        context.remembered.get(key) or next(iter(meaning_of(text).roles), None)
        for key, text in texts.items()
        # A title block has labels such as "Address:", and cells such as "Panel 2".
        if key == POINT or key in context.remembered or _can_be_heading(text)
    ]
    known = sum(map(bool, roles))
    has_points = POINT in texts or (POINT in roles and known > 1)
    return _Score(
        has_points=has_points,
        known_headings=known if has_points else 0,
        says_point=POINT in texts,
        words=sum(map(_can_be_heading, texts.values())),
    )


def _can_be_heading(text: str) -> bool:
    """Tell whether a text has no digit, and is no label for the cell beside it."""
    return not re.search(r"\d|[:\N{FULLWIDTH COLON}]$", text)
