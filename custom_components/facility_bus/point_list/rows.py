"""Reads the rows below one header, and finds the gateway that each is for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
import re

from .cells import (
    ALIASES,
    AREA,
    CHANNEL_TYPE,
    FLOOR,
    GATEWAY,
    NAME,
    POINT,
    UNIT,
    heading,
    is_ditto,
    is_placeholder,
    key_of,
    name_key,
    read_aliases,
    tidy,
    write_aliases,
)
from .columns import Column, letter
from .doubts import Doubt
from .errors import Problem
from .headings import ROLES, tells_gateway
from .layout import Context, Layout
from .sheets import Cell, Cells

TOP = 0
"""What the rows stand below that come before any gateway of their sheet."""

_SHOWN_AS_TEXT = frozenset({POINT, UNIT, NAME, AREA, FLOOR, ALIASES, GATEWAY})
# Alone in a row, a cell of these columns heads the rows below it.
_GROUPING = frozenset({POINT, UNIT, CHANNEL_TYPE, AREA, FLOOR, GATEWAY})
_TOTALS = frozenset({"total", "sum", "summe", "gesamt", "合計", "合计", "總計"})


@dataclass(frozen=True, slots=True)
class Gateway:
    """What a file says about the gateway of a row."""

    name: str = ""
    below: int | None = None
    """For a row that names none itself: the earlier row that has `name`."""
    sheet: str = ""
    is_guess: bool = False
    """`name` is a heading such as "East wing", which need not mean a gateway."""

    @property
    def key(self) -> str:
        """Return what tells it from the others in its file."""
        if self.below is None:
            return name_key(self.name)
        return f"{self.sheet}!{self.below}"


@dataclass(frozen=True, slots=True)
class Row:
    """A row's cells that are not empty, by their columns' keys."""

    number: int
    cells: Mapping[str, str]
    headings: Mapping[str, str]
    sheet: str = ""
    doubts: Mapping[str, Doubt] = field(default_factory=dict)
    inherited: frozenset[str] = frozenset()
    """The columns whose cells are merged with those above."""
    section: str | None = None
    """If it can be a heading between rows or a total: the column of that text."""
    gateway: Gateway = Gateway()
    channel_sort: str = ""
    """What the user has said that a plain number is, such as `output`."""
    is_typed: bool = False
    """It comes from a form, so no spreadsheet can have changed it."""

    def problem(self, column: str, cause: str, **details: str) -> Problem:
        """Return a problem with one of its cells."""
        cell = tidy(self.cells.get(column, ""))
        title = self.headings.get(column) or heading(column)
        return Problem(self.number, title, cell, cause, details, self.sheet)


class RowReader:
    """Goes through one sheet's table."""

    def __init__(
        self, layout: Layout, columns: Sequence[Column], context: Context, sheet: str
    ) -> None:
        """Take the columns with their roles, and the sheet's name for messages."""
        self.headings: dict[str, str] = {}
        """Each column's heading as it was written, by its key."""
        self.problems: list[Problem] = []
        self._layout = layout
        self._context = context
        self._sheet = sheet
        self._keys = {each.index: self._add_column(each) for each in columns}
        self._above: dict[str, Cell] = {}
        point_heading = key_of(self.headings[POINT])
        self._channel_sort = context.channel_sorts.get(point_heading, "")

    def read(self) -> list[Row]:
        """Return the rows, and note those that are broken."""
        header = _texts(self._layout.sheet.rows[self._layout.header])
        rows = []
        for number, cells in self._layout.body():
            # A printed schedule repeats its header on each page.
            if _texts(cells) == header or self._continues_header(cells, header):
                continue
            if problem := self._broken_row(number, cells):
                self.problems.append(problem)
            else:
                rows.append(self._row(number, cells))
        return list(self._with_gateways(rows))

    def _add_column(self, column: Column) -> str:
        """Return the key for a column's cells: its role, or else its heading's key."""
        title = column.heading or letter(column.index)
        key = column.role or column.key
        if not column.role and (not key or key in self.headings):
            key, title = f"#{column.index}", letter(column.index)
        elif not column.role and key in ROLES:
            key = f"#{key}"
        self.headings.setdefault(key, title)
        return key

    def _continues_header(self, cells: Cells, header: Mapping[int, str]) -> bool:
        """Tell whether the heading of the points is merged down into a row."""
        return any(
            self._keys[index] == POINT
            and cell.is_inherited
            and cell.text == header.get(index)
            for index, cell in cells.items()
        )

    def _broken_row(self, number: int, cells: Cells) -> Problem | None:
        """Find what shifts a CSV row's cells, or swallows the rows after it."""
        sheet = self._layout.sheet
        if sheet.delimiter is None:
            return None
        width = sheet.widths[self._layout.header]
        for index, cell in cells.items():
            if index >= width:
                return Problem(number, letter(index), tidy(cell.text), "extra_cell")
            first, *further = cell.text.split("\n")
            if further and further[0].count(sheet.delimiter) >= max(width - 1, 1):
                return Problem(number, letter(index), tidy(first), "open_quote")
        return None

    def _row(self, number: int, cells: Cells) -> Row:
        """Put a row's cells under their columns' keys."""
        found: dict[str, Cell] = {}
        for index, cell in sorted(cells.items()):
            key = self._keys[index]
            own = _for_column(key, cell)
            if key in ROLES and is_ditto(cell.text):
                own = self._above.get(key, own)
                # Under an empty cell it is empty. Only a name could be meant as it is.
                if key not in self._above and key != NAME:
                    continue
            found[key] = _join_aliases(found[key], own) if key in found else own
        self._above = found
        return Row(
            number,
            {key: cell.text for key, cell in found.items()},
            self.headings,
            self._sheet,
            doubts={key: cell.doubt for key, cell in found.items() if cell.doubt},
            inherited=frozenset(key for key in found if found[key].is_inherited),
            section=self._section(cells, found),
            channel_sort=self._channel_sort,
        )

    def _section(self, cells: Cells, found: Mapping[str, Cell]) -> str | None:
        """Return the column that makes a row a heading or a total, if it can be one."""
        own = [
            index
            for index, cell in cells.items()
            if not cell.is_inherited and self._keys[index] in found
        ]
        if own and key_of(cells[min(own)].text) in _TOTALS and _has_only_sums(cells):
            return self._keys[min(own)]
        if len(own) != 1:
            return None
        index, key = own[0], self._keys[own[0]]
        if cells[index].is_wide:
            return key
        # A merged room says something about the row's point, so it must be one.
        if found.keys() - {key, UNIT, FLOOR, GATEWAY}:
            return None
        return key if key in _GROUPING or index == min(self._keys) else None

    def _with_gateways(self, rows: list[Row]) -> Iterator[Row]:
        """Give each row the gateway in its own cell, or else the last one above it."""
        headings = [_remark(row) for row in rows]
        has_gateways = GATEWAY in self.headings or any(
            map(self._names_gateway, headings)
        )
        any_heading_could = self._context.has_siblings and not has_gateways
        above = Gateway(self._title(), TOP, self._sheet, is_guess=any_heading_could)
        for row, text in zip(rows, headings, strict=True):
            name = tidy(row.cells.get(GATEWAY, ""))
            if name and name_key(name) != name_key(above.name):
                above = Gateway(name, row.number, self._sheet)
            elif not name and self._names_gateway(text):
                above = Gateway(text, row.number, self._sheet)
            elif any_heading_could and row.section and key_of(text) not in _TOTALS:
                above = Gateway(text, row.number, self._sheet, is_guess=True)
            yield replace(row, gateway=Gateway(name) if name else above)

    def _title(self) -> str:
        """Return the last text above the header that names a gateway, if any does."""
        texts = [" ".join(_texts(row).values()) for _, row in self._layout.titles()]
        return tidy(next(filter(self._names_gateway, reversed(texts)), ""))

    def _names_gateway(self, text: str) -> bool:
        """Tell whether a heading between rows can start another gateway's part."""
        return tells_gateway(text) or mentions(text, self._context.gateways)


def mentions(text: str, names: Iterable[str]) -> bool:
    """Tell whether a text has one of these name keys among its words."""
    key = name_key(text)
    return any(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", key) for name in names)


def _remark(row: Row) -> str:
    """Return the text of a row that need not be about a point, or an empty one."""
    if row.section:
        return tidy(row.cells[row.section])
    return (
        "" if row.cells.keys() & {POINT, UNIT} else tidy(" ".join(row.cells.values()))
    )


def _has_only_sums(cells: Cells) -> bool:
    """Tell whether no more than one of a row's own cells has letters."""
    own = (cell.text for cell in cells.values() if not cell.is_inherited)
    return sum(any(map(str.isalpha, text)) for text in own) <= 1


def _texts(cells: Cells) -> dict[int, str]:
    """Return a row's texts by their columns."""
    return {index: cell.text for index, cell in cells.items()}


def _for_column(key: str, cell: Cell) -> Cell:
    """Return a cell as its column needs it: a label as shown, a setting as a number."""
    # A lookup gives 0 for an empty cell. But 0 is a good floor, address or count.
    if cell.doubt is Doubt.ZERO_RESULT and key not in (NAME, AREA, ALIASES):
        cell = cell._replace(doubt=None)
    if key not in _SHOWN_AS_TEXT and cell.number is not None:
        return cell._replace(text=cell.number, doubt=None)
    return cell


def _join_aliases(first: Cell, second: Cell) -> Cell:
    """Return one cell for two columns of aliases, or the one that is in doubt."""
    if first.doubt or is_placeholder(second.text):
        return first
    if second.doubt or is_placeholder(first.text):
        return second
    return Cell(write_aliases((*read_aliases(first.text), *read_aliases(second.text))))
