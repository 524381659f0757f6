"""Turns what one tag is to hold into blocks, and knows the settings that it has."""

from collections.abc import Mapping
from typing import Any

from ..tags import SHORTAGE, Content
from ..tags.state import Update
from . import commands
from .commands import FACTORY_MODE, Mode
from .drawing import Drawing, draw, plain_settings
from .frames import Block, Sub
from .models import Model

# The down key either reports a shortage or lowers the quantity.
_DOWN_KEY_BITS = Mode.SHORTAGE_KEY | Mode.CORRECTION_KEYS


class Screen:
    """One tag's encoder.

    A setting outlasts the message that it came with. So once a content has had a
    `blink_rate`, every later drawing sends a rate too: its own, or the usual one.
    """

    def __init__(self, address: int, model: Model, correctable: bool | None) -> None:
        """Start as from the factory. `correctable` is the default for contents."""
        self.address = address
        self.model = model
        self.mode = FACTORY_MODE
        """The tag's own mode, which a content can depart from."""
        self.shortage_locked = False
        """The user has locked the shortage key, which no content then releases."""
        self.has_borrowed_key_codes = False
        """It reports its keys while dark, though its own mode does not say so."""
        self._correctable = correctable
        self._changed_settings: dict[str, None] = {}
        """The names of the settings that contents have changed, in their order."""

    def with_content(self, content: Content) -> Drawing | None:
        """Return how the tag looks with a content, None for darkness, or refuse it."""
        return draw(self.address, self.model, content)

    def blocks(self, update: Update) -> list[Block]:
        """Return the blocks that carry out an update."""
        if not self.model.has_display_or_lamp:
            return []
        drawings = list(filter(None, map(self.with_content, update.contents)))
        first = drawings[0] if drawings else None
        messages = [block for each in drawings[update.kept :] for block in each.message]
        if update.kept is not None and not update.pressed:
            return messages
        blocks = []
        # A tag that answers as a plain one may have buffers, and would queue a message.
        if update.kept is None and (messages or first is None):
            blocks.append(Block(Sub.CLEAR, self.address))
        blocks += self._settings(first)
        if first is None:
            return [*blocks, *self._lamp_off()]
        return [*blocks, *first.color, *messages, *first.lamp]

    def learn_mode(self, mode: Mode, *, restarted: bool) -> None:
        """Take the mode that the tag reports, except what we did to it for a while."""
        if restarted:
            self._changed_settings.clear()
            self.shortage_locked = self.has_borrowed_key_codes = False
        if self.has_borrowed_key_codes and Mode.KEY_CODES not in self.mode:
            mode = Mode(mode & ~int(Mode.KEY_CODES))
        if "mode" in self._changed_settings:
            own_down_key = self.mode & _DOWN_KEY_BITS
            mode = Mode((mode & ~int(_DOWN_KEY_BITS)) | own_down_key)
        self.mode = mode

    def memory(self) -> dict[str, Any]:
        """Return what a later run needs to undo the settings that contents made."""
        return {
            "touched": list(self._changed_settings),
            "mode": int(self.mode),
            "shortage_locked": self.shortage_locked,
            "borrowed_key_codes": self.has_borrowed_key_codes,
        }

    def recall(self, memory: Mapping[str, Any]) -> None:
        """Take over from an earlier run, since the tag may report a content's mode."""
        known = {"mode", *plain_settings(self.address, self.model)}
        self._changed_settings = {
            name: None for name in memory["touched"] if name in known
        }
        self.shortage_locked = memory["shortage_locked"] and (
            "mode" in self._changed_settings or not self.mode & Mode.SHORTAGE_KEY
        )
        self.has_borrowed_key_codes = memory.get("borrowed_key_codes", False)
        reported = self.mode
        self.mode = Mode(memory["mode"])
        self.learn_mode(reported, restarted=False)

    def _mode_block(self, mode: Mode) -> Block:
        """Return the block that sets a temporary mode, with any borrowed key codes."""
        if self.has_borrowed_key_codes:
            mode |= Mode.KEY_CODES
        return commands.mode(self.address, mode)

    def _lamp_off(self) -> list[Block]:
        """Return the block that darkens the lamp, if the model has a plain one."""
        has_lamp = self.model.colors and not self.model.lit_keys
        return [Block(Sub.LAMP_OFF, self.address)] if has_lamp else []

    def _settings(self, drawing: Drawing | None) -> list[Block]:
        """Return a message's settings, and undo those that earlier ones made."""
        wanted = dict(drawing.settings) if drawing else {}
        if drawing and self.model.digits and SHORTAGE in self.model.keys:
            correctable = drawing.content.extras.get("correctable", self._correctable)
            if correctable is not None:
                mode = self._mode_with_down_key(correctable=bool(correctable))
                wanted["mode"] = self._mode_block(mode)
        # They are undone every time, because any one block may have been dropped.
        self._changed_settings |= dict.fromkeys(wanted)
        if not self._changed_settings:
            return []
        plain = plain_settings(self.address, self.model)
        plain["mode"] = self._mode_block(self.mode)
        return [wanted.get(name, plain[name]) for name in self._changed_settings]

    def _mode_with_down_key(self, *, correctable: bool) -> Mode:
        """Return the mode in which the down key corrects, or reports a shortage."""
        mode = Mode(self.mode & ~int(_DOWN_KEY_BITS))
        if correctable:
            return mode | Mode.CORRECTION_KEYS
        # It may have been locked by other means, which only its own mode tells.
        locked = self.shortage_locked or not self.mode & _DOWN_KEY_BITS
        return mode if locked else mode | Mode.SHORTAGE_KEY
