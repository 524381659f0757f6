"""Applies an Excel number format, so that 4711 under `000000` is `004711`.

This covers the formats that make a label of a number. Any other is a doubt.
"""

from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
import re

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import from_excel

from ..doubts import Doubt
from ..sheets import Cell

_KEPT_DIGITS = 15
_MOST_PLACES = 10
_LONGEST_FORMAT = 255
_GENERAL = "General"
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:General)|.', re.DOTALL)
_DIGITS = frozenset("0#?")
# Fractions, exponents, percentages, conditions, currencies and Chinese numerals.
_UNSUPPORTED = re.compile(r"[/Ee%]|\[(?:[<>=]|\$[^-]|DBNum).*")


def number_cell(value: float, number_format: str, epoch: datetime) -> Cell:
    """Return the cell that shows a number. A date counts days from the epoch."""
    plain = f"{value:.{_KEPT_DIGITS}g}"
    if abs(value) >= 10**_KEPT_DIGITS:
        return Cell(plain, Doubt.LOST_DIGITS)
    if is_date_format(number_format[:_LONGEST_FORMAT]):
        return Cell(_date_text(value, epoch), Doubt.DATE)
    # The sections are for positive numbers, negative ones, zero and text.
    sections = _sections(number_format)
    wanted = 1 if value < 0 else 2 if value == 0 else 0
    has_section = wanted < len(sections) and "@" not in sections[wanted]
    sign = "-" if value < 0 and not has_section else ""
    shown = _show(plain.removeprefix("-"), sections[wanted if has_section else 0])
    if shown is None:
        return Cell(plain, Doubt.NUMBER_FORMAT, plain)
    return Cell(sign + shown, number=plain)


def text_cell(text: str, number_format: str) -> Cell:
    """Return the cell that shows a text, which a format such as `"Room "@` adds to."""
    tokens = _sections(number_format)[-1]
    if tokens.count("@") != 1:
        return Cell(text)
    return Cell("".join(text if each == "@" else _literal(each) for each in tokens))


def _date_text(days: float, epoch: datetime) -> str:
    """Return a date in a form that lets the user recognise its cell."""
    try:
        return str(from_excel(days, epoch)).removesuffix(" 00:00:00")
    except OverflowError, ValueError:
        return str(days)


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[list[str]]:
    """Split a format at its semicolons, and each section into its tokens."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format[:_LONGEST_FORMAT] or _GENERAL):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(_GENERAL if token.title() == _GENERAL else token)
    return sections


def _show(number: str, tokens: list[str]) -> str | None:
    """Return a number without a sign as one section shows it, if that is certain."""
    if any(map(_UNSUPPORTED.fullmatch, tokens)):
        return None
    if not _DIGITS.intersection(tokens):
        return "".join(
            number if each in (_GENERAL, "@") else _literal(each) for each in tokens
        )
    # Whether thousands get a comma or a point is up to the reader's computer.
    if "," in tokens and (float(number) >= 1000 or tokens[-1] == ","):
        return None
    tokens = [each for each in tokens if each != ","]
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    places = sum(each in _DIGITS for each in after)
    if "." in after or places > _MOST_PLACES or not _DIGITS.intersection(before):
        return None
    rounded = Decimal(number).quantize(Decimal(10) ** -places, ROUND_HALF_UP)
    whole, _, fraction = f"{rounded:f}".partition(".")
    # The whole part fills its places from the right.
    left = reversed(_fill(whole.lstrip("0")[::-1], before[::-1]))
    right = _fill(fraction.rstrip("0"), after)
    return "".join((*left, *tokens[point : point + 1], *right))


def _fill(digits: str, tokens: list[str]) -> list[str]:
    """Put one digit in each place. Those that are left over follow the last place."""
    pieces, places = [], sum(each in _DIGITS for each in tokens)
    for token in tokens:
        if token not in _DIGITS:
            pieces.append(_literal(token))
            continue
        places -= 1
        taken, digits = (digits[:1], digits[1:]) if places else (digits, "")
        pieces += taken or ("0" if token == "0" else "")
    return pieces


def _literal(token: str) -> str:
    """Return the text of a token that is no digit. Colours and padding have none."""
    if token[0] in "[_*":
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')
