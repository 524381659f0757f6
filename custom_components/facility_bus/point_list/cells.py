"""The text of cells, as people type it and as we write it."""

from collections.abc import Iterable
import re
import unicodedata

from ..core.settings import KIND, Value

FORMAT_VERSION = 1

POINT = "point"
NAME = "name"
AREA = "area"
ALIASES = "aliases"
FLOOR = "floor"
UNIT = "unit"
CHANNEL_TYPE = "channel_type"
GATEWAY = "gateway"
STANDARD_COLUMNS = (POINT, NAME, AREA, KIND, ALIASES)
"""The columns that every export starts with."""

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u2060\ufeff\ufffe\uffff]")
_BETWEEN_NUMBERS = re.compile(r"(?<=[0-9])[\W_]+(?=[0-9])")
_NOT_IN_A_KEY = re.compile(r"[\W_]+|(?<![0-9])0+(?=[0-9])")
# The comma of 1,5 or 1,000 is part of a number. Those of 1,2,3 and 471,472 are not.
_UP_TO_A_COMMA = re.compile(
    r"(?:(?<!\d)(?<!\d,)(?:\d{1,3},\d{1,2}|\d{1,2},\d{3})(?!,?\d)"
    r"|[^,\N{FULLWIDTH COMMA}\N{IDEOGRAPHIC COMMA}])+"
)
_PLACEHOLDER = re.compile(
    r"[-?/._ \N{HYPHEN}-\N{HORIZONTAL BAR}\N{MINUS SIGN}]+"
    r"|n ?[/.] ?a\.?|k\. ?a\.?|n\. ?v\.?|tb[acd]|entfällt|不適用|不适用|待定"
)
CLEAR = "(clear)"
_CLEAR = frozenset({CLEAR, "(leeren)", "(清除)"})
_DITTO = frozenset({'"', "''", "”", "〃", '-"-', "ditto", "dito", "dto.", "同上"}) | {
    *("do.", "same as above", "as above", "s.o.", "s. o.", "wie oben")
}
_GUARDED = re.compile(r"'*[=+\-@]")
# Three decimals could be a thousands separator.
_SECONDS = re.compile(
    r"([0-9]{1,6}(?:[.,][0-9]{1,2})?) ?(?:s|secs?|seconds?|sek\.?|秒)?"
)
NO_PARTNER = frozenset({"none", "keiner", "keine", "kein", "無"})
"""The keys of the words that take a partner away. An empty cell changes nothing."""
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "on", "1", "x", "ja", "wahr", "是"), True),
    **dict.fromkeys(("no", "n", "false", "off", "0", "nein", "falsch", "否"), False),
}


def tidy(text: str) -> str:
    """Drop stray spaces, line breaks and invisible characters."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def key_of(text: str) -> str:
    """Return what `LT2 DO05` and `lt2_do5` have in common. `1-3` never gives `13`."""
    parts = _BETWEEN_NUMBERS.split(name_key(text))
    return "-".join(_NOT_IN_A_KEY.sub("", part) for part in parts)


def name_key(text: str) -> str:
    """Return what a name has in any letter case, width and spacing."""
    return tidy(unicodedata.normalize("NFKC", text).casefold())


def is_placeholder(cell: str) -> bool:
    """Tell whether a cell only says that there is nothing to say, as `n/a` does."""
    return _PLACEHOLDER.fullmatch(name_key(cell)) is not None


def is_clearing(cell: str) -> bool:
    """Tell whether a cell asks for its value to be taken away."""
    return name_key(cell) in _CLEAR


def is_ditto(cell: str) -> bool:
    """Tell whether a cell stands for the one above it."""
    return cell.casefold() in _DITTO


def heading(key: str) -> str:
    """Return a column's heading."""
    return key.replace("_", " ").capitalize()


def write_value(value: Value) -> str:
    """Return a setting's cell."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:g}" if value else ""
    return str(value)


def read_seconds(cell: str) -> float | None:
    """Return the time in a cell such as `5`, `2,5` or `30 s`, if it holds one."""
    match = _SECONDS.fullmatch(unicodedata.normalize("NFKC", tidy(cell)).casefold())
    return float(match[1].replace(",", ".")) if match else None


def read_value(cell: str, choices: Iterable[Value]) -> Value | None:
    """Return the choice that a cell names, if any."""
    key = key_of(cell)
    for choice in choices:
        if isinstance(choice, bool):
            matches = _FLAGS.get(key) is choice
        elif isinstance(choice, int):
            # A key has no signs or points, and would take -4 and 0.4 for 4.
            digits = unicodedata.normalize("NFKC", cell)
            matches = re.fullmatch(rf"0*{choice}([.,]0+)?", digits) is not None
        else:
            matches = key_of(str(choice)) == key
        if matches:
            return choice
    return None


def write_aliases(aliases: Iterable[str]) -> str:
    """Join aliases so that `read_aliases` keeps the commas inside them."""
    cell = "; ".join(aliases)
    return f"{cell};" if "," in cell and ";" not in cell else cell


def read_aliases(cell: str) -> tuple[str, ...]:
    """Split at semicolons, bars or line breaks; without those, at commas."""
    parts = re.split(r"[;|\n\r\N{FULLWIDTH SEMICOLON}]", cell)
    if len(parts) == 1:
        parts = _UP_TO_A_COMMA.findall(cell)
    return tuple(dict.fromkeys(filter(None, map(tidy, parts))))


def guard(cell: str) -> str:
    """Keep a CSV cell from being a formula, with the apostrophe that Excel uses."""
    return f"'{cell}" if _GUARDED.match(cell) else cell


def unguard(cell: str) -> str:
    """Undo `guard`."""
    return cell.removeprefix("'") if _GUARDED.match(cell) else cell
