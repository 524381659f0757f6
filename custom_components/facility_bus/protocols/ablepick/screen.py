"""What one tag should show, and the blocks that make it so."""

from collections.abc import Sequence
from contextlib import suppress
import math
import time

from ..errors import InvalidValueError
from ..segments import Cell, unfold
from ..tags import SHORTAGE, Content
from . import commands
from .commands import FACTORY_MODE, Mode
from .drawing import Drawing, draw, plain_settings
from .errors import BufferFullError
from .frames import Block, Sub
from .models import Model

# A press may be on its way to us for this long while its message is replaced.
CROSSING_TIME = 1.0
LATEST_REFUSAL = 5.0

_DOWN_KEY = Mode.SHORTAGE_KEY | Mode.CORRECTION_KEYS

type Stack = tuple[Drawing, ...]


class Screen:
    """A tag's messages. A tag cannot be asked for them, so this keeps count."""

    def __init__(self, address: int, model: Model, correctable: bool | None) -> None:
        """Start dark. `correctable` holds for contents that do not say."""
        self.address = address
        self.model = model
        self.held: Stack = ()
        """What the tag should hold."""
        self.stale = False
        """The tag may hold anything, and must be drawn afresh."""
        self.mode = FACTORY_MODE
        """The tag's own mode, which a content can depart from."""
        self._correctable = correctable
        self._sent: Stack = ()
        self._replaced: Stack = ()
        self._replaced_at = -math.inf
        self._accepted: Stack = ()
        self._covered = False
        self._touched: dict[str, None] = {}

    def with_content(self, content: Content) -> Stack:
        """Return what the tag would hold after a content, or refuse that."""
        if (drawing := draw(self.address, self.model, content)) is None:
            return ()
        if not drawing.queued:
            return (drawing,)
        if self.model.lit_keys:
            # A message with no colour has no buffer of its own.
            kept = (None, drawing.buffer)
            others = [each for each in self.held if each.buffer not in kept]
            return (*others, drawing) if drawing.buffer else (drawing,)
        if len(self.held) >= self.model.buffers:
            raise BufferFullError("queue", buffers=self.model.buffers)
        return (*self.held, drawing)

    def hold(self, stack: Stack) -> None:
        """Set what the tag should hold."""
        self.held = stack
        # Even a tag that we never lit may show something.
        self.stale |= not stack

    def update(self) -> list[Block]:
        """Return the blocks that bring the tag up to date, and count them as sent."""
        if self.held == self._sent and not self.stale:
            return []
        kept = len(self._sent)
        if kept and not self.stale and self.held[:kept] == self._sent:
            blocks = [block for each in self.held[kept:] for block in each.message]
        else:
            blocks = self._afresh()
        self._replaced, self._replaced_at = self._sent, time.monotonic()
        self._sent, self.stale, self._covered = self.held, False, False
        return blocks

    def accept(self) -> None:
        """Note that the tag has not refused the last update."""
        self._accepted = self._sent

    def withdraw(self, stack: Stack) -> None:
        """Forget the message that made this stack, or the clearing, as it failed."""
        if self.held == stack:
            self.held = self._accepted
        else:
            self.held = tuple(each for each in self.held if each not in stack[-1:])
        self.stale = True

    def inherit(self, old: Screen) -> None:
        """Take over those messages of another model that this one can show."""
        for drawing in old.held:
            with suppress(InvalidValueError):
                self.held = self.with_content(drawing.content)
        self.stale = bool(old.held) and self.model.has_display_or_lamp

    def dropped(self) -> None:
        """Note that the tag did not take a command, which may be the last update."""
        if time.monotonic() - self._replaced_at < LATEST_REFUSAL:
            self._sent, self.stale = self._replaced, True

    def doubt(self) -> None:
        """Note that the tag may have lost its messages."""
        self.stale |= bool(self.held)

    def blanked(self) -> None:
        """Note that the tag has lost its messages."""
        self._sent = self._replaced = ()
        self.doubt()

    def cover(self) -> None:
        """Note that the tag shows its address, until `uncover` or the next update."""
        self._sent = self._replaced = ()
        self._covered = True

    def uncover(self) -> None:
        """Ask for the messages back."""
        self.stale |= self._covered

    def learn_mode(self, mode: Mode, *, restarted: bool) -> None:
        """Take the mode that the tag reports, except what a content did to it."""
        if restarted:
            self._touched.clear()
        if "mode" in self._touched:
            mode = Mode(mode & ~int(_DOWN_KEY) | self.mode & _DOWN_KEY)
        self.mode = mode

    def take(self, cells: Sequence[Cell], buffer: str | None) -> Content | None:
        """Remove the message that a press sent back, and return its content."""
        text = unfold(cells)
        sent = [each for each in self._sent if buffer in (None, each.buffer)]
        # Only on these can a picker get past the first message.
        reachable = sent if self.model.alphanumeric or self.model.lit_keys else sent[:1]
        same = [each for each in reachable if unfold(each.cells) == text]
        crossed = time.monotonic() - self._replaced_at < CROSSING_TIME and any(
            unfold(each.cells) == text and each not in self._sent
            for each in self._replaced
        )
        if not sent or (crossed and not same):
            self.doubt()
            return None
        taken = (same or sent)[0]
        wanted = taken in self.held
        self.held, self._sent, self._accepted, self._replaced = (
            tuple(each for each in stack if each is not taken)
            for stack in (self.held, self._sent, self._accepted, self._replaced)
        )
        return taken.content if wanted else None

    def after_press(self) -> list[Block]:
        """Return the blocks that suit the tag to the message that is next."""
        if not self._sent:
            return self._settings(None)
        first = self._sent[0]
        return [*self._settings(first), *first.color, *first.lamp]

    def _afresh(self) -> list[Block]:
        clear = Block(Sub.CLEAR, self.address)
        if not self.held:
            has_lamp = self.model.colors and not self.model.lit_keys
            lamp = [Block(Sub.LAMP_OFF, self.address)] if has_lamp else []
            return [clear, *lamp, *self._settings(None)]
        first = self.held[0]
        return [
            *([clear] if self.model.buffers > 1 else []),
            *self._settings(first),
            *first.color,
            *(block for each in self.held for block in each.message),
            *first.lamp,
        ]

    def _settings(self, drawing: Drawing | None) -> list[Block]:
        """Return a message's settings, and undo those that earlier ones made."""
        wanted = dict(drawing.settings) if drawing else {}
        if drawing and self.model.digits and SHORTAGE in self.model.keys:
            correctable = drawing.content.extras.get("correctable", self._correctable)
            if correctable is not None:
                key = Mode.CORRECTION_KEYS if correctable else Mode.SHORTAGE_KEY
                mode = Mode(self.mode & ~int(_DOWN_KEY) | key)
                wanted["mode"] = commands.mode(self.address, mode)
        # They are undone every time, because any one block may have been dropped.
        self._touched |= dict.fromkeys(wanted)
        if not self._touched:
            return []
        plain = plain_settings(self.address, self.model)
        plain["mode"] = commands.mode(self.address, self.mode)
        return [wanted.get(name, plain[name]) for name in self._touched]
