"""Any text, as letters that a sign has. None of them is a control byte."""

import unicodedata

from text_unidecode import unidecode

_CODE_PAGE = "cp437"
LETTERS = frozenset(
    bytes([*range(0x20, 0x7F), *range(0x80, 0xA9), *range(0xE0, 0xEE)]).decode(
        _CODE_PAGE
    )
)
_UNKNOWN = "?"
_LOOK_ALIKES = {
    "\N{DEGREE SIGN}": "\N{MASCULINE ORDINAL INDICATOR}",
    "\N{GREEK SMALL LETTER MU}": "\N{MICRO SIGN}",
    "\N{EURO SIGN}": "EUR",
    "\N{FRACTION SLASH}": "/",
}
# Controls, joiners, direction marks, loose accents and variation selectors.
_INVISIBLE = frozenset({"Cc", "Cf", "Mn", "Me"})
_SKIN_TONES = range(0x1F3FB, 0x1F400)


def displayable(text: str) -> str:
    """Return the text as a sign shows it."""
    composed = unicodedata.normalize("NFC", text.replace("\r\n", "\n"))
    substitutes = {each: _substitute(each) for each in set(composed)}
    return "".join(substitutes[each] for each in composed)


def encode_text(text: str) -> bytes:
    """Return the bytes that show the text."""
    return (text if LETTERS.issuperset(text) else displayable(text)).encode(_CODE_PAGE)


def _substitute(character: str) -> str:
    if character in LETTERS:
        return character
    if character in _LOOK_ALIKES:
        return _LOOK_ALIKES[character]
    if character.isspace():
        return " "
    if unicodedata.category(character) in _INVISIBLE or ord(character) in _SKIN_TONES:
        return ""
    if (plain := unicodedata.normalize("NFKC", character)) != character:
        return "".join(map(_substitute, plain))
    spelled = unidecode(character).replace("[?]", "")
    letters = "".join(each for each in spelled if each in LETTERS)
    return letters if letters.strip() else _UNKNOWN
