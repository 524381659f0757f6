"""Which way an arrow or a pointing hand points, read from its Unicode name."""

import re
import unicodedata

_POINTER = re.compile(r"ARROW|HARPOON|POINTING (BACKHAND )?INDEX")
# Crossed out, turning in a circle, or with a meaning other than a direction.
_NO_DIRECTION = re.compile(r"STROKE|CLOCKWISE|THROUGH|CROSSING|SUBSET|SUPERSET|-THAN")
# These words tell how it is drawn, and not where it points.
_ORNAMENT = re.compile(
    r"BARB (UP|DOWN|LEFT|RIGHT)\w*|\S+-(SHADED|SHADOWED|LIGHTED)|(UPPER|LOWER) \w+"
)
# All of a name up to the word after which the last stretch is described.
_BEND = re.compile(r".*\b(TIP|CORNER|THEN|CURVING)\b")
_DIRECTION = re.compile(r"\b(LEFT|RIGHT|UP|DOWN|NORTH|SOUTH|EAST|WEST)(?:WARDS)?\b")
_SPELLINGS = {
    frozenset(directions.split()): spelling
    for directions, spelling in {
        "LEFT": "<-",
        "RIGHT": "->",
        "UP": "^",
        "DOWN": "v",
        "LEFT RIGHT": "<->",
        "UP DOWN": "^v",
        "NORTH WEST": "<^",
        "NORTH EAST": "^>",
        "SOUTH WEST": "<v",
        "SOUTH EAST": "v>",
    }.items()
}


def is_arrow(character: str) -> bool:
    """Tell whether a character is an arrow or a pointing hand."""
    is_symbol = unicodedata.category(character).startswith("S")
    return is_symbol and bool(_POINTER.search(unicodedata.name(character, "")))


def spell_arrow(character: str) -> str | None:
    """Return an arrow in ASCII, or None if it has no plain direction."""
    name = unicodedata.name(character)
    if _NO_DIRECTION.search(name):
        return None
    name = _ORNAMENT.sub("", name)
    # A bent arrow points where its last stretch does.
    directions = _DIRECTION.findall(_BEND.sub("", name)) or _DIRECTION.findall(name)
    return _SPELLINGS.get(frozenset(directions))
