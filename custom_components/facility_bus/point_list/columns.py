"""Gives each column of a table its role, and tells when the user must do that."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

from .cells import (
    ALIASES,
    CHANNEL_TYPE,
    GATEWAY,
    NAME,
    POINT,
    STANDARD_COLUMNS,
    UNIT,
    key_of,
    name_key,
    tidy,
)
from .errors import RepeatedColumnError
from .headings import (
    CHANNEL_WORDS,
    IGNORED,
    OWN_HEADINGS,
    PLAIN_NUMBER,
    Meaning,
    meaning_of,
)
from .layout import Context, Layout

_SAMPLES = 3


@dataclass(frozen=True, slots=True)
class Column:
    """A column that has a heading, or cells."""

    index: int
    heading: str
    samples: tuple[str, ...]
    """Its first few different cells."""
    role: str | None = None
    """None where nothing says what it is for, as for a setting."""
    is_sure: bool = True

    @property
    def key(self) -> str:
        """Return what all spellings of its heading have in common."""
        return key_of(self.heading)


def letter(index: int) -> str:
    """Return a column's name in a spreadsheet: A to Z, then AA and so on."""
    rounds, place = divmod(index, len(ascii_uppercase))
    return (letter(rounds - 1) if rounds else "") + ascii_uppercase[place]


def guess_columns(layout: Layout, context: Context) -> list[Column]:
    """Return a table's columns, with the roles that their headings suggest."""
    header = layout.sheet.rows[layout.header]
    _check_repeats(layout)
    cells: defaultdict[int, dict[str, None]] = defaultdict(dict)
    for _, row in layout.body():
        for index, cell in row.items():
            cells[index][cell.text] = None

    # An export means what it says, whatever its headings meant in another file.
    keys = {key_of(cell.text) for cell in header.values()}
    is_export = POINT in keys and keys <= {*OWN_HEADINGS, *context.settings}
    remembered = {} if is_export else context.remembered
    # What the user has added to an export is remarks, as it was in format 1.
    is_annotated_export = keys.issuperset(STANDARD_COLUMNS)
    meanings: dict[Column, Meaning] = {}
    for index in sorted({*header, *cells}):
        heading = header[index].text if index in header else ""
        samples = tuple(map(tidy, list(cells[index])[:_SAMPLES]))
        column = Column(index, tidy(heading), samples)
        if column.key in remembered:
            meanings[column] = Meaning((remembered[column.key],))
        elif (meaning := meaning_of(heading)).roles:
            counts = column.key in OWN_HEADINGS or meaning == Meaning((GATEWAY,))
            is_remark = is_annotated_export and not counts
            meanings[column] = Meaning() if is_remark else meaning
        elif context.gateways.intersection(map(name_key, cells[index])):
            meanings[column] = Meaning((GATEWAY,), is_sure=False)
        else:
            meanings[column] = Meaning()
    return _share_out(meanings)


def needs_choice(columns: Sequence[Column], context: Context) -> bool:
    """Tell whether the user must say what the columns are for."""
    if POINT not in {each.role for each in columns}:
        return True
    filled = [each for each in columns if each.samples]
    if not all(each.is_sure for each in filled) or _lacks_channel_sort(
        columns, context
    ):
        return True
    used = [each for each in columns if each.role or each.key in context.settings]
    # A list under our own headings is written for us, so the rest of it is remarks.
    # With a second gateway of its kind, one of those could tell whose a row is.
    is_ours = len(used) > 1 and all(each.role in (each.key, None) for each in used)
    is_export = {each.key for each in used}.issuperset(STANDARD_COLUMNS)
    if is_ours and (is_export or not context.has_siblings):
        return False
    return any(each.role is None and each.key and each not in used for each in filled)


def with_roles(columns: Sequence[Column], roles: Mapping[str, str]) -> list[Column]:
    """Return the columns with the user's roles, by letter. The others have none."""
    return [
        replace(each, role=roles.get(letter(each.index), IGNORED), is_sure=True)
        for each in columns
    ]


def _lacks_channel_sort(columns: Sequence[Column], context: Context) -> bool:
    """Tell whether channel 5 of a module could be an output as well as an input."""
    by_role = {each.role: each for each in columns}
    point = by_role[POINT]
    words = {word for words in CHANNEL_WORDS.values() for word in words}
    return (
        UNIT in by_role
        and CHANNEL_TYPE not in by_role
        and point.key not in words | context.channel_sorts.keys()
        and any(map(PLAIN_NUMBER.fullmatch, point.samples))
    )


def _share_out(meanings: Mapping[Column, Meaning]) -> list[Column]:
    """Give each role to one column: our own headings first, then the plainest."""

    def rank(column: Column) -> tuple[bool, bool, int, bool]:
        roles, is_sure = meanings[column]
        # Beside Address, a Point name is more likely the name.
        return column.key not in OWN_HEADINGS, not is_sure, len(roles), NAME in roles

    taken: set[str | None] = set()
    columns = []
    for column in sorted(meanings, key=rank):
        roles, is_sure = meanings[column]
        role = next((each for each in roles if each not in taken), None)
        if role not in (ALIASES, IGNORED):
            taken.add(role)
        is_sure = not role or (is_sure and role == roles[0])
        columns.append(replace(column, role=role, is_sure=is_sure))
    return sorted(columns, key=lambda column: column.index)


def _check_repeats(layout: Layout) -> None:
    """Refuse a header that has one of the standard headings twice."""
    seen = set()
    for cell in layout.sheet.rows[layout.header].values():
        key = key_of(cell.text)
        if key in STANDARD_COLUMNS and key in seen:
            raise RepeatedColumnError(row=layout.header, column=tidy(cell.text))
        seen.add(key)
