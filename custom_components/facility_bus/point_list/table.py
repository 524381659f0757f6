"""Joins the chosen sheets into one table, and keeps one gateway's rows of it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
import re

from .cells import FORMAT_VERSION, GATEWAY, POINT, key_of, tidy
from .columns import Column, guess_columns
from .errors import (
    AmbiguityError,
    NewerFormatError,
    NoHeaderError,
    Problem,
    TooManyGatewaysError,
)
from .layout import Context, Layout, find_layouts, likely_layouts
from .rows import TOP, Gateway, Row, RowReader, mentions
from .sheets import MAX_ROWS, too_large

# Format 1 has no mark. A later one says "Facility Bus format 2" above its header.
_FORMAT_MARK = re.compile(r"facilitybusformat([0-9]{1,6})")
_MAX_GATEWAYS = 200


@dataclass(slots=True)
class Table:
    """What a file holds below its headers."""

    headings: dict[str, str] = field(default_factory=dict)
    """Each column's heading as it was written, by its key."""
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    gateways: dict[str, Gateway] = field(default_factory=dict)
    """The gateways that the user has still to choose among, by their keys."""
    left_out: list[str] = field(default_factory=list)
    """The sheets and gateways whose rows are not in it."""

    def for_gateways(self, chosen: Collection[str]) -> Table:
        """Return the table without the rows of the other gateways."""
        if not self.gateways:
            return self
        rows = [row for row in self.rows if row.gateway.key in chosen]
        return replace(self, rows=rows, gateways={})


def read_table(
    data: bytes,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    gateway: str | None = None,
) -> Table:
    """Read a file by its headings alone. The keywords answer an `AmbiguityError`."""
    context = Context()
    layouts = likely_layouts(find_layouts(data, context, encoding))
    by_name = {each.sheet.name: each for each in layouts}
    if sheet is None and len(by_name) > 1:
        raise AmbiguityError("sheet", {name: name for name in by_name})
    layout = layouts[0] if sheet is None else by_name[sheet]
    table = make_table([(layout, guess_columns(layout, context))], context)
    if table.gateways and gateway is None:
        choices = {key: each.name for key, each in table.gateways.items()}
        raise AmbiguityError("gateway", choices)
    return table.for_gateways([gateway] if gateway else [])


def make_table(
    sheets: Sequence[tuple[Layout, Sequence[Column]]], context: Context
) -> Table:
    """Read these sheets, each with the roles of its columns."""
    table = Table()
    for layout, columns in sheets:
        _check(layout, columns)
        name = tidy(layout.sheet.name) if len(sheets) > 1 else ""
        reader = RowReader(layout, columns, context, name)
        table.rows += reader.read()
        table.problems += reader.problems
        table.headings = reader.headings | table.headings
    if len(table.rows) > MAX_ROWS:
        raise too_large()

    # A row whose gateway cannot be read could be anyone's.
    table.problems += [
        row.problem(GATEWAY, row.doubts[GATEWAY])
        for row in table.rows
        if GATEWAY in row.doubts
    ]
    table.rows = [row for row in table.rows if GATEWAY not in row.doubts]
    # A heading, a total or a row of one cell changes nothing, so it needs no gateway.
    found = {
        row.gateway.key: row.gateway
        for row in table.rows
        if len(row.cells) > 1 and not (row.section and not row.inherited)
    }
    if sum(not each.is_guess for each in found.values()) > _MAX_GATEWAYS:
        raise TooManyGatewaysError(maximum=_MAX_GATEWAYS)
    # A title such as "Panel 2" is no reason to ask, unless it names another entry.
    if any(
        each.below != TOP or mentions(each.name, context.other_gateways)
        for each in found.values()
    ):
        table.gateways = found
    return table


def _check(layout: Layout, columns: Sequence[Column]) -> None:
    """Refuse a sheet that is of a later format, has no header, or is too long."""
    for _, row in layout.titles():
        text = "".join(cell.text for cell in row.values())
        mark = _FORMAT_MARK.fullmatch(key_of(text))
        if mark and int(mark[1]) > FORMAT_VERSION:
            raise NewerFormatError(version=mark[1], known=FORMAT_VERSION)
    # A heading that ends in a number is the first point of a list without a header.
    if not any(each.role == POINT and not each.key[-1:].isdigit() for each in columns):
        raise NoHeaderError
    if layout.sheet.is_cut:
        raise too_large()
