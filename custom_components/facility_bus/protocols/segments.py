"""Text on a tag's digits, and the errors that both makes share."""

from collections.abc import Collection
from typing import NamedTuple

from .errors import BusError, InvalidValueError


class TagAbsentError(BusError):
    """No tag answers at the address."""

    key = "tag_absent"
    template = "tag {address} does not answer"


class UnshowableTextError(InvalidValueError):
    """The display has no shape for a character."""

    key = "unshowable_text"
    template = "{field} holds {character}, and the display shows only {allowed}"


class TextTooLongError(InvalidValueError):
    """The text needs more digits than the display has."""

    key = "text_too_long"
    template = "{field} needs {length} digits, and the display has {maximum}"


class UnsupportedFieldError(InvalidValueError):
    """The make or the model has nothing that a field could set."""

    key = "unsupported_field"
    template = "this tag does not support {field}"


class Cell(NamedTuple):
    """One digit, and the decimal point after it."""

    character: str = " "
    dot: bool = False


def fold(text: str) -> list[Cell]:
    """Give each decimal point to the digit before it, or else a blank one.

    So "1.5" takes two digits, and ".5" takes two as well.
    """
    cells: list[Cell] = []
    for character in text:
        if character != ".":
            cells.append(Cell(character))
        elif cells and not cells[-1].dot:
            cells[-1] = cells[-1]._replace(dot=True)
        else:
            cells.append(Cell(dot=True))
    return cells


def unfold(cells: Collection[Cell]) -> str:
    """Return the text that cells show, without the blanks around it."""
    return "".join(cell.character + "." * cell.dot for cell in cells).strip()


def fit(
    field: str, text: str, digits: int, characters: str, *, dots: bool = True
) -> list[Cell]:
    """Return exactly `digits` cells with the text at the right, or refuse it.

    A letter that `characters` has only in the other case takes that case. With
    no `dots` between the digits, a point is a character like any other.
    """
    if text and not digits:
        raise UnsupportedFieldError(field)
    cells = [
        cell._replace(character=_showable(field, cell.character, characters))
        for cell in (fold(text) if dots else map(Cell, text))
    ]
    if len(cells) > digits:
        raise TextTooLongError(field, length=len(cells), maximum=digits)
    return [Cell()] * (digits - len(cells)) + cells


def _showable(field: str, character: str, characters: str) -> str:
    """Return a character in the case that the display has, or refuse it."""
    # Only ASCII changes case, or the Kelvin sign, for one, would pass as a k.
    other_case = character.swapcase() if character.isascii() else character
    for candidate in (character, other_case):
        if candidate == " " or candidate in characters:
            return candidate
    raise UnshowableTextError(
        field,
        character=character if character.isprintable() else f"U+{ord(character):04X}",
        allowed=characters.replace(" ", ""),
    )
