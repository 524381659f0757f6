"""Any text, as letters that a sign has. None of them is a control byte.

A substitute never changes a number or a direction. Where there is no faithful
one, the sign shows a question mark.
"""

from collections.abc import Iterable
from functools import lru_cache
import re
from typing import NamedTuple
import unicodedata

from text_unidecode import unidecode

from .arrows import is_arrow, spell_arrow

_CODE_PAGE = "cp437"
LETTERS = frozenset(
    bytes([*range(0x20, 0x7F), *range(0x80, 0xA9), *range(0xE0, 0xEE)]).decode(
        _CODE_PAGE
    )
)
_UNKNOWN = "?"
_LOOK_ALIKES = {
    character: substitute
    for characters, substitute in {
        "\N{DEGREE SIGN}": "\N{MASCULINE ORDINAL INDICATOR}",
        "\N{GREEK SMALL LETTER MU}": "\N{MICRO SIGN}",
        "\N{EURO SIGN}": "EUR",
        "\N{FRACTION SLASH}\N{DIVISION SLASH}\N{HEAVY DIVISION SIGN}": "/",
        "\N{MINUS SIGN}\N{HEAVY MINUS SIGN}\N{MODIFIER LETTER MINUS SIGN}": "-",
        "\N{COMMERCIAL MINUS SIGN}\N{HYPHEN BULLET}": "-",
        "\N{HEAVY PLUS SIGN}\N{MODIFIER LETTER PLUS SIGN}": "+",
        "\N{MINUS-OR-PLUS SIGN}": "-+",
        "\N{MULTIPLICATION X}\N{HEAVY MULTIPLICATION X}": "x",
        "\N{DOT OPERATOR}\N{BULLET OPERATOR}\N{ASTERISK OPERATOR}": "*",
        "\N{RATIO}": ":",
        "≤≦⩽": "<=",
        "≥≧⩾": ">=",
        "≪": "<<",
        "≫": ">>",
        "≠": "!=",
        "≈≃≅\N{TILDE OPERATOR}": "~",
        "\N{SQUARE ROOT}": "sqrt ",
        "\N{PER MILLE SIGN}": "o/oo",
        "\N{PER TEN THOUSAND SIGN}": "o/ooo",
        "\N{ARABIC DECIMAL SEPARATOR}": ".",
        # Without these, two numbers would run into one.
        "\N{INVISIBLE TIMES}\N{INVISIBLE SEPARATOR}\N{INVISIBLE PLUS}": " ",
        # It crosses out what stands before it.
        "\N{COMBINING LONG SOLIDUS OVERLAY}": _UNKNOWN,
    }.items()
    for character in characters
}
# Controls, joiners, direction marks, loose accents and variation selectors.
_INVISIBLE = frozenset({"Cc", "Cf", "Mn", "Me"})
_SKIN_TONES = range(0x1F3FB, 0x1F400)
_RAISED = "[⁰¹²³⁴-⁹⁺⁻⁼⁽⁾ⁿⁱˣ]"
_LOWERED = "[₀-₉₊₋₌₍₎]"
_DIGIT = r"[\d⁰¹²³⁴-⁹₀-₉]"
_TOKEN = re.compile(
    "(?P<ascii>[ -~]+)"
    # Between digits, this is a decimal point to some and a product to others.
    f"|(?P<unclear>(?<={_DIGIT})\N{MIDDLE DOT}(?={_DIGIT}))"
    f"|(?P<fraction>{_RAISED}+[/\N{FRACTION SLASH}]{_LOWERED}+)"
    f"|(?P<exponent>{_RAISED}+)|(?P<index>{_LOWERED}+)|.",
    re.DOTALL,
)


class _Spelling(NamedTuple):
    """A substitute, and what keeps it apart from a digit on either side.

    "½" is spelled "1/2" with a space after a digit, so "1½" shows as "1 1/2".
    """

    text: str
    after_digit: str = ""
    before_digit: str = ""


def displayable(text: str) -> str:
    """Return the text as a sign shows it."""
    return displayable_pieces([text])[0]


def displayable_pieces(texts: Iterable[str]) -> list[str]:
    """Return texts as a sign shows them when they stand side by side."""
    pieces = []
    before = _Spelling("")
    for text in texts:
        letters = []
        for token in _TOKEN.finditer(_visible(text)):
            spelling = _spell_token(token)
            letters += [_separator(before, spelling), spelling.text]
            before = spelling
        pieces.append("".join(letters))
    return pieces


def encode_text(text: str) -> bytes:
    """Return the bytes that show the text."""
    return (text if LETTERS.issuperset(text) else displayable(text)).encode(_CODE_PAGE)


def _visible(text: str) -> str:
    """Join accents to their letters, and drop what takes no room."""
    composed = unicodedata.normalize("NFC", text.replace("\r\n", "\n"))
    return composed.translate(
        {ord(each): None for each in set(composed) if _is_invisible(each)}
    )


def _is_invisible(character: str) -> bool:
    if character.isspace() or character in _LOOK_ALIKES:
        return False
    category = unicodedata.category(character)
    return category in _INVISIBLE or ord(character) in _SKIN_TONES


def _separator(left: _Spelling, right: _Spelling) -> str:
    """Return what must stand between two spellings, so that no number changes."""
    if left.text[-1:].isdigit() and right.after_digit:
        return right.after_digit
    return left.before_digit if right.text[:1].isdigit() else ""


def _spell_token(token: re.Match[str]) -> _Spelling:
    """Spell one character, or a run of plain, raised or lowered ones."""
    if token.lastgroup == "ascii":
        return _Spelling(token[0])
    if token.lastgroup == "unclear":
        return _Spelling(_UNKNOWN)
    if token.lastgroup is None:
        return _spell_character(token[0])
    plain = displayable(unicodedata.normalize("NFKC", token[0]))
    if token.lastgroup == "exponent":
        return _Spelling(f"^{plain}", before_digit=" ")
    if token.lastgroup == "index":
        return _Spelling(plain, after_digit="_", before_digit=" ")
    # What is left is a fraction.
    return _Spelling(plain, after_digit=" ", before_digit=" ")


@lru_cache(maxsize=1024)
def _spell_character(character: str) -> _Spelling:
    """Return the most faithful spelling of one character."""
    if character in LETTERS:
        return _Spelling(character)
    if character in _LOOK_ALIKES:
        return _Spelling(_LOOK_ALIKES[character])
    if character.isspace():
        return _Spelling(" ")
    if character.isdecimal():
        return _Spelling(str(unicodedata.decimal(character)))
    if is_arrow(character):
        text = spell_arrow(character) or _UNKNOWN
        # Beside a digit, these would read as a power or a minus.
        return _spaced(text, after_digit=text[0] == "^", before_digit=text[-1] in "^-")
    text = _decomposed(character) or _transliterated(character) or _UNKNOWN
    ends_a_number = text.removesuffix(".")[-1:].isdigit()
    return _spaced(text, after_digit=text[0].isdigit(), before_digit=ends_a_number)


def _spaced(text: str, *, after_digit: bool, before_digit: bool) -> _Spelling:
    """Return a spelling that a space keeps apart from a digit, where that is asked."""
    return _Spelling(text, " " if after_digit else "", " " if before_digit else "")


def _decomposed(character: str) -> str:
    """Spell the characters that one stands for, such as a ligature's or a unit's."""
    if (plain := unicodedata.normalize("NFKC", character)) == character:
        return ""
    kind, *codes = unicodedata.decomposition(character).split()
    if kind == "<square>":
        # One level only, so that the power in a square metre stays raised.
        plain = "".join(chr(int(each, 16)) for each in codes)
    return displayable(plain)


def _transliterated(character: str) -> str:
    """Return the nearest Latin letters, or nothing if they would mislead."""
    if unicodedata.category(character).startswith("N"):
        value = unicodedata.numeric(character, None)
        if value is None or not value.is_integer():
            return ""
        return str(int(value))
    spelled = unidecode(character).replace("[?]", "")
    letters = "".join(each for each in spelled if each in LETTERS)
    invents_a_number = any(each.isdigit() for each in letters)
    return letters if letters.strip() and not invents_a_number else ""
