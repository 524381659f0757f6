"""What one tag should show, what it is known to show, and what its events mean."""

from dataclasses import dataclass, replace
import math

from ..segments import unfold
from ..tags import CONFIRM, Content, Press
from .commands import Command
from .control import (
    BRIGHTEST,
    DARK,
    MINUS,
    PLUS,
    SECOND_INPUT,
    Control,
    command_for,
    control_for,
    left_after_press,
)
from .messages import Event, Keys

# Two reports of a closed button this close together are one press.
BOUNCE_TIME = 0.3

_INPUTS = Keys.BUTTON | Keys.SECOND_INPUT
_CORRECTIONS = {Keys.PLUS: PLUS, Keys.MINUS: MINUS}


@dataclass(frozen=True, slots=True)
class Preferences:
    """What lasts for a tag, whatever it shows."""

    brightness: int = BRIGHTEST
    second_input_confirms: bool = False


class TagState:
    """One address. It sends nothing itself."""

    def __init__(self, address: int, preferences: Preferences) -> None:
        """Start as a dark tag that needs no command."""
        self.address = address
        self.preferences = preferences
        self.content = DARK
        """What it should show."""
        self.shown = DARK
        """What it last confirmed, less what presses have taken."""
        self.stale = False
        """It may show something other than `content`."""
        self.covered = False
        """It shows its address, the lamp test or a notice, for a while."""
        self.testing = False
        self.keys = Keys.NONE
        self.display_error = False
        self.value: int | None = None
        """The shown value, after the picker's corrections."""
        self.confirmed_at = 0.0
        self._control = control_for(DARK)
        self._finished: Content | None = None
        self._changed_at = -math.inf

    @property
    def lit(self) -> bool:
        """Tell whether it has confirmed something visible."""
        return not self._control.dark

    @property
    def corrected(self) -> bool:
        """Tell whether sending the content again would undo the picker's work."""
        return self.value != self._control.value

    @property
    def adjustable(self) -> bool:
        """Tell whether the picker can change the shown value."""
        return self._control.adjustable

    def control(self, content: Content) -> Control:
        """Return the fields that show a content on this tag."""
        return control_for(content, self.preferences.brightness)

    def command(self) -> Command:
        """Return the command that shows `content`."""
        control = self.control(self.content)
        if self.keys & _INPUTS:
            # The tag would clear it at once. We do so after the next press anyway.
            control = replace(control, auto_clear="nothing")
        return command_for(control)

    def confirm(self, content: Content, now: float) -> None:
        """Note that the tag has taken a content."""
        # Unless a press finished it while it was being sent again.
        if content is self.content or content is not self._finished:
            self._note_shown(content)
            self.confirmed_at = now

    def holds(self, value: int) -> bool:
        """Tell whether a tag that reports this value can be showing `shown`."""
        return self.value in (None, value) or (self.adjustable and value != 0)

    def follow(self, event: Event, now: float) -> list[Press]:
        """Take an event, and return the presses in it."""
        self.display_error = event.display_error
        if not event.changed:
            return []
        before, self.keys = self.keys, event.keys
        closed = event.keys & ~before
        if event.keys == before == Keys.BUTTON and now - self._changed_at > BOUNCE_TIME:
            # Its release never reached us.
            closed = Keys.BUTTON
        self._changed_at = now

        counting = any(key in before | event.keys for key in _CORRECTIONS)
        if counting and self.adjustable and not self.covered:
            self.value = event.value
        presses = [
            self._press(name, event.value)
            for key, name in _CORRECTIONS.items()
            if key in closed and self.shown.extras.get("report_keys")
        ]
        confirming = _INPUTS if self.preferences.second_input_confirms else Keys.BUTTON
        if closed & confirming:
            presses.append(self._confirm_press(event.value))
        if Keys.SECOND_INPUT in closed & ~confirming:
            presses.append(self._press(SECOND_INPUT, event.value))
            self.stale |= self.lit and self._control.auto_clear != "nothing"
        return presses

    def _press(self, key: str, value: int) -> Press:
        if self.covered:
            return Press(address=self.address, key=key)
        # A blank value is reported as some number too, presumably 0.
        if self.value is None and (self.lit or not value):
            return Press(address=self.address, key=key, text=unfold(self._control.text))
        return Press(address=self.address, key=key, text=str(value), quantity=value)

    def _confirm_press(self, value: int) -> Press:
        press = self._press(CONFIRM, value)
        if self.covered or not self.lit:
            return press
        if not self.holds(value):
            # It lost power, or the press was for the content before this one.
            self.stale = True
            return Press(
                address=self.address,
                key=CONFIRM,
                text=str(value or ""),
                quantity=value or None,
            )
        pressed, left = self.shown, left_after_press(self.shown, value)
        if left is pressed:
            return press
        self._finished = pressed
        self._note_shown(left)
        if self.content is pressed:
            self.content = left
        # The manual does not say exactly what the tag clears, so we tell it.
        self.stale = True
        return press if self.lit else replace(press, finished=pressed)

    def _note_shown(self, content: Content) -> None:
        self.shown = content
        self._control = self.control(content)
        self.value = self._control.value
