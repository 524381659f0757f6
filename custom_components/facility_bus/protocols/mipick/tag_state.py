"""What one tag's events say: its keys, its value and its presses."""

from dataclasses import dataclass, replace
import math

from ..segments import unfold
from ..tags import CONFIRM, Content, Press
from ..tags.state import Match, TagState
from .control import (
    BRIGHTEST,
    DARK,
    MINUS,
    PLUS,
    SECOND_INPUT,
    Control,
    control_for,
    left_after_press,
)
from .messages import Event, Keys

# Two reports of a closed button this close together are one press.
BOUNCE_TIME = 0.3

# Either of these sets off the tag's automatic clearing.
_CLEARING_INPUTS = Keys.BUTTON | Keys.SECOND_INPUT
_CORRECTION_KEYS = {Keys.PLUS: PLUS, Keys.MINUS: MINUS}


@dataclass(frozen=True, slots=True)
class Preferences:
    """What lasts for a tag, whatever it shows."""

    brightness: int = BRIGHTEST
    second_input_confirms: bool = False


class Keypad:
    """Follows one tag's keys, and tells its state what they do. It sends nothing.

    Say that the tag shows a quantity of 5 that may be corrected, and the picker
    finds only 4:

        note_shown(5)           `value` is 5
        follow(minus down, 4)   `value` is 4, and `corrected` is true; no press
        follow(minus up, 4)     no press
        follow(button down, 4)  a press with a quantity of 4 that finishes the content
    """

    def __init__(self, address: int, state: TagState, preferences: Preferences) -> None:
        """Start as a dark tag with no key down."""
        self.address = address
        self.state = state
        self.keys = Keys.NONE
        self.display_error = False
        self.value: int | None = None
        """The shown value, after the picker's corrections."""
        self.confirmed_at = 0.0
        """When `note_shown` was last called."""
        self.reported_nothing = False
        """A press came with 0 for a value, as it would if the tag cleared it first."""
        self._preferences = preferences
        self._control = control_for(DARK)
        """What the tag shows, with the value as it was sent."""
        self._keys_changed_at = -math.inf

    @property
    def lit(self) -> bool:
        """Tell whether it has confirmed something visible."""
        return not self._control.dark

    @property
    def corrected(self) -> bool:
        """Tell whether sending the content again would undo the picker's work."""
        return self.value != self._control.value

    def control(self, content: Content, *, may_clear_itself: bool = True) -> Control:
        """Return the fields that show a content on this tag."""
        control = control_for(content, self._preferences.brightness)
        # A closed input would clear it at once. We do so after the next press anyway.
        if self.keys & _CLEARING_INPUTS or not may_clear_itself:
            return replace(control, auto_clear="nothing")
        return control

    def note_shown(self, content: Content, now: float) -> None:
        """Note what the tag has confirmed, or what a press has left of that."""
        self._control = control_for(content)
        self.value = self._control.value
        self.confirmed_at = now

    def holds(self, value: int) -> bool:
        """Tell whether a tag that reports this value can be showing its content."""
        if self.value is None or self.value == value:
            return True
        # A correction may have escaped us. But 0 is what a power cut leaves.
        return value != 0 and self._can_count_to(value)

    def follow(self, event: Event, now: float) -> list[Press]:
        """Take an event, and return the presses in it."""
        self.display_error = event.display_error
        if not event.changed:
            return []
        before = self.keys
        self.keys = event.keys
        newly_closed = self._newly_closed(before, now)
        self._keys_changed_at = now

        counting = any(key in before | event.keys for key in _CORRECTION_KEYS)
        if counting and self._can_count_to(event.value) and not self.state.hidden:
            self.value = event.value
        presses = self._apply_presses(newly_closed, event.value, now)
        if presses:
            self.state.rest(now)
        return presses

    def _newly_closed(self, before: Keys, now: float) -> Keys:
        """Return the keys that have been pressed since the event before this one."""
        closed_again = self.keys == before == Keys.BUTTON
        if closed_again and now - self._keys_changed_at > BOUNCE_TIME:
            # Its release never reached us.
            return Keys.BUTTON
        return self.keys & ~before

    def _apply_presses(self, closed: Keys, value: int, now: float) -> list[Press]:
        """Tell the state what these keys have done, and return their presses."""
        presses = [
            self._build_press(name, value)
            for key, name in _CORRECTION_KEYS.items()
            if key in closed and self.state.shown.extras.get("report_keys")
        ]
        confirming = Keys.BUTTON
        if self._preferences.second_input_confirms:
            confirming |= Keys.SECOND_INPUT
        if closed & confirming:
            presses.append(self._apply_confirm_press(value, now))
        if Keys.SECOND_INPUT in closed & ~confirming:
            presses.append(self._build_press(SECOND_INPUT, value))
            if self._control.auto_clear != "nothing":
                # The tag has cleared itself, although its content is still wanted.
                self.state.doubt()
        return presses

    def _can_count_to(self, value: int) -> bool:
        """Tell whether the picker can count to a value with the keys."""
        control = self._control
        if control.plus_minus == "limited":
            return value <= (control.value or 0)
        return control.adjustable

    def _build_press(self, key: str, value: int) -> Press:
        """Return a press with the text or the value that the picker saw."""
        if self.state.hidden:
            return Press(address=self.address, key=key)
        # A blank value is reported as some number too, presumably 0.
        if self.value is None and (self.lit or not value):
            return Press(address=self.address, key=key, text=unfold(self._control.text))
        return Press(address=self.address, key=key, text=str(value), quantity=value)

    def _apply_confirm_press(self, value: int, now: float) -> Press:
        """End what a confirming press was for, and return that press."""
        press = self._build_press(CONFIRM, value)
        match = Match.EXACT if self.holds(value) else Match.NONE
        message = self.state.identify(lambda *_: match, now, in_order=True)
        if message is None:
            if match is Match.EXACT or self.state.hidden:
                return press
            # It lost power, or the press was for the content before this one.
            if value == 0:
                self.reported_nothing = True
            return replace(press, text=str(value or ""), quantity=value or None)
        pressed = message.content
        left = left_after_press(pressed, value)
        if left is pressed:
            # This content does not clear itself, so the press ends nothing.
            return press
        self.note_shown(left, now)
        # The manual does not say exactly what the tag clears, so it is sent the rest.
        self.state.take(message, left if self.lit else None)
        return press if self.lit else replace(press, finished=pressed)
