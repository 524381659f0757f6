"""Turns what a tag sends into a press."""

from dataclasses import replace
from functools import partial

from ..segments import Cell, unfold
from ..tags import CONFIRM, COUNT, SHORTAGE, Content, Extra, Press
from ..tags.state import Match, TagState
from .drawing import key_of, text_on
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
    """Return the press in a message that a tag sent back, unless it is garbled."""
    model = screen.model
    has_dots = not (model.alphanumeric or returned.is_text)
    cells = cells_of(returned.data, dots=has_dots)
    if cells is None:
        return None
    # The digits to the left of the display, if any, are the arrows'.
    padded = [Cell()] * model.digits + cells
    visible = padded[len(padded) - model.digits :]
    number = unfold(visible[model.digits - model.quantity_digits :])
    details: dict[str, Extra] = {}
    if returned.buffer:
        details["color"] = returned.buffer
    if returned.sub == Sub.EDITED:
        details["cycle_edit"] = True
    pairs = zip(model.arrows, cells, strict=False)
    if arrows := [arrow for arrow, cell in pairs if cell.character != " "]:
        details["arrow"] = arrows[0] if len(arrows) == 1 else "both"
    return Press(
        address=screen.address,
        key=_KEYS.get(returned.sub, CONFIRM),
        text=unfold(visible),
        quantity=int(number) if number.isdigit() else None,
        details=details,
    )


def finish_message(state: TagState, model: Model, press: Press, now: float) -> Press:
    """End the message that a press was for, and name it in the press."""
    message = state.identify(partial(fit, model, press), now, in_order=False)
    if message is None:
        return press
    state.take(message)
    # The manual does not say that these take the message off by themselves.
    if model.alphanumeric or press.key == SHORTAGE:
        state.doubt(even_if_dark=True)
    return replace(press, finished=message.content)


def fit(model: Model, press: Press, content: Content, place: int) -> Match:
    """Tell how well a press fits a content at this place in the tag's buffers."""
    # Only on these can a picker get past the first message.
    reachable = place == 0 or model.alphanumeric or model.lit_keys
    if not reachable:
        return Match.NONE
    pressed_buffer = press.details.get("color")
    if pressed_buffer is not None and pressed_buffer != key_of(model, content):
        return Match.NONE
    text = text_on(model, content)
    if text == press.text:
        return Match.EXACT
    # The keys change a number into a number, and never blank it.
    lost_its_number = content.quantity is not None and press.quantity is None
    if lost_its_number or _is_out_of_reach(press, content):
        return Match.NONE
    return Match.POSSIBLE if text and press.text else Match.NONE


def _is_out_of_reach(press: Press, content: Content) -> bool:
    """Tell whether a press reports more than the keys could have counted up to."""
    may_rise = (
        press.key == COUNT
        or "cycle_edit" in press.details
        or content.extras.get("allow_more")
    )
    if may_rise or content.quantity is None or press.quantity is None:
        return False
    return press.quantity > content.quantity
