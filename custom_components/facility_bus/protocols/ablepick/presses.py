"""Turns what a tag sends into a press."""

from ..segments import Cell, unfold
from ..tags import CONFIRM, COUNT, SHORTAGE, Extra, Press
from .frames import Sub
from .messages import FunctionKey, KeyCode, Returned, cells_of
from .models import FUNCTION_KEY, KEY_CODES, KEY_COMBINATION, LIT_KEYS, Model
from .screen import Screen

_KEYS: dict[int, str] = {Sub.SHORTAGE: SHORTAGE, Sub.COUNTED: COUNT}


def key_press(address: int, model: Model, key: KeyCode | FunctionKey) -> Press | None:
    """Return the press of a key that finishes nothing, if the model has that key."""
    if isinstance(key, KeyCode):
        name = KEY_CODES.get(key.code, KEY_COMBINATION)
        return Press(address=address, key=name, details={"code": key.code})
    if not model.lit_keys:
        return Press(address=address, key=FUNCTION_KEY)
    if key.index < len(LIT_KEYS):
        return Press(address=address, key=LIT_KEYS[key.index])
    return None


def finishing_press(screen: Screen, returned: Returned) -> Press | None:
    """Take a message off the screen and return its press, unless it is garbled."""
    model = screen.model
    if (cells := cells_of(returned.data, dots=not model.alphanumeric)) is None:
        return None
    # The digits to the left of the display, if any, are the arrows'.
    visible = ([Cell()] * model.digits + cells)[len(cells) :]
    number = unfold(visible[model.digits - model.quantity_digits :])
    details: dict[str, Extra] = {}
    if returned.buffer:
        details["color"] = returned.buffer
    if returned.sub == Sub.EDITED:
        details["cycle_edit"] = True
    for arrow, cell in zip(model.arrows, cells, strict=False):
        if cell.character != " ":
            details["arrow"] = arrow
    return Press(
        address=screen.address,
        key=_KEYS.get(returned.sub, CONFIRM),
        text=unfold(visible),
        quantity=int(number) if number.isdigit() else None,
        finished=screen.take(visible, returned.buffer),
        details=details,
    )
