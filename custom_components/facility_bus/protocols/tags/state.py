"""Decides what one tag should show, and whose a press is. It does no I/O.

- `locate` goes over a manual display, and a manual display goes over a pick.
- A command replaces the request on its layer, with its duration, and ends any above.
- A command counts only once the tag has taken it. One that fails is just dropped.
- A press or a duration ends one request, and what was beneath it returns.
- A pick lights only on a tag that has been dark and untouched for a moment (its
  rest), so that a press meant for something else cannot complete it.
- A cover is something that is no request, such as the tag's address or a test
  pattern. It hides the content for a while, and a press on it finishes nothing.

Each make's client sends what `begin` returns, and answers with `confirm` or `fail`.
Take a pick of 3 that is pressed just as a `locate` goes out:

1. `set_pick`, `begin`, `confirm`: the tag holds the pick, and is `IN_STEP`.
2. `submit` of the locate, `begin`: the tag drops it, being busy with the press.
3. `identify` gives the press to the pick, which the tag still held. `take` ends the
   pick. An update is under way, so the tag is now `DOUBTED`.
4. `begin`, `confirm`: the second try draws the locate afresh. The tag is `IN_STEP`.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
import math

from .content import Content

REST = 1.0
"""Seconds of darkness before a pick lights."""
# A press may be on its way to us for this long after its message was replaced.
CROSSING_TIME = 1.0
# A refusal this soon after an update may be that update's.
LATEST_REFUSAL = 5.0


class Layer(StrEnum):
    """Who wants the tag, from the top down."""

    LOCATE = "locate"
    MANUAL = "manual"
    PICK = "pick"


class Match(Enum):
    """How well what a press reports fits a content."""

    EXACT = auto()
    POSSIBLE = auto()
    """The picker may have changed it with the keys."""
    NONE = auto()


class _Sync(Enum):
    """How sure it is that the tag holds what it last took."""

    IN_STEP = auto()
    """The tag holds what it last took, or has never been lit by us."""
    PRESSED = auto()
    """It holds that, less what a press took. Its lamp may still be lit for that."""
    DOUBTED = auto()
    """It may hold anything, and has to be drawn afresh."""


@dataclass(eq=False, slots=True)
class Message:
    """One showing of a content.

    Messages compare by identity, so that a press ends the showing that it was for,
    and not a later one of an equal content.
    """

    content: Content
    taken: bool = False
    """A press has ended it, so it is neither wanted nor on the tag."""


type Stack = tuple[Message, ...]
"""What a tag holds, the visible message first. Only one with buffers has several."""


@dataclass(frozen=True, slots=True)
class Request:
    """What one layer wants shown, and until which time."""

    messages: Stack
    until: float | None = None

    @property
    def contents(self) -> tuple[Content, ...]:
        """Return what no press has taken of it."""
        return _contents(self.messages)


@dataclass(frozen=True, eq=False, slots=True)
class Command:
    """A change to one layer, which waits for the tag to take it."""

    layer: Layer
    kept: Stack
    """The layer's messages that stay beside the new one."""
    added: Stack
    """The new message, or none for a clearing."""
    seconds: float | None


@dataclass(frozen=True, slots=True)
class Update:
    """What a make has to send."""

    contents: tuple[Content, ...]
    """What the tag is to hold. None at all is darkness."""
    kept: int | None
    """How many of the first it holds already. None if it has to be cleared first."""
    pressed: bool
    """A press has taken a message since the last update."""


@dataclass(frozen=True, slots=True)
class _Sending:
    """The update between `begin` and its `confirm` or `fail`."""

    messages: Stack
    commands: list[Command]
    """Those that waited when it began. Later ones need another update."""


class TagState:
    """The requests for one tag, and what is known of the tag."""

    def __init__(self) -> None:
        """Start with no request, which leaves the tag alone."""
        self.requests: dict[Layer, Request] = {}
        """Those that count. Waiting commands are not among them."""
        self.commands: list[Command] = []
        self._sync = _Sync.IN_STEP
        self._held: Stack = ()
        """What the tag last confirmed."""
        self._sending: _Sending | None = None
        self._unconfirmed: Stack = ()
        """What is being sent, or was sent in vain. The tag may hold it all the same."""
        self._replaced: Stack = ()
        """What it held before that. A late press may still be for this."""
        self._replaced_at = -math.inf
        self._refused = False
        """The last update may have been dropped, although it was confirmed."""
        self._rest_until: float | None = None
        """No pick lights until then."""
        self._covered_until: float | None = None
        """Until when a cover is wanted, whether or not the tag shows it yet."""
        self._hidden_from: float | None = None
        """From when the tag does show a cover, whether or not it is still wanted."""

    @property
    def shown(self) -> Content:
        """Return the visible content, by what the tag last took."""
        return next(iter(_contents(self._held)), Content())

    @property
    def wanted(self) -> tuple[Content, ...]:
        """Return what the tag should hold, once it has taken the waiting commands."""
        return _contents(self._wanted())

    @property
    def lit(self) -> bool:
        """Tell whether the tag may show something that we sent."""
        return bool(_live(self._held + self._unconfirmed)) or self.in_doubt

    @property
    def in_doubt(self) -> bool:
        """Tell whether the tag has to be sent its content again."""
        return self._sync is not _Sync.IN_STEP

    @property
    def covered(self) -> bool:
        """Tell whether the tag is to show its address, a test or a notice instead."""
        return self._covered_until is not None

    @property
    def hidden(self) -> bool:
        """Tell whether the tag has taken such a cover, and nothing else since."""
        return self._hidden_from is not None

    @property
    def is_behind(self) -> bool:
        """Tell whether there is something to send."""
        differs = self.in_doubt or self._wanted() != _live(self._held)
        return bool(self.commands) or (differs and not self.covered)

    @property
    def deadlines(self) -> set[float]:
        """Return the times at which `pass_time` is due."""
        ends = (request.until for request in self.requests.values())
        times = (*ends, self._rest_until, self._covered_until)
        return {time for time in times if time is not None and time < math.inf}

    def messages(self, layer: Layer) -> Stack:
        """Return what a layer wants, with the waiting commands."""
        request = _applied(self.requests, self.commands, 0.0).get(layer)
        return _live(request.messages) if request else ()

    def submit(self, command: Command) -> None:
        """Add a command. It counts when `confirm` returns it."""
        self.commands.append(command)

    def set_pick(self, content: Content | None) -> None:
        """Give the tag the pick whose turn it is, or none."""
        if content is None:
            self.requests.pop(Layer.PICK, None)
            return
        # By identity, since the next pick may look just like the last one.
        if not any(each.content is content for each in self.messages(Layer.PICK)):
            self.requests[Layer.PICK] = Request((Message(content),))
            self.uncover()

    def restore(self, requests: dict[Layer, Request], *, lit: bool) -> None:
        """Take over from an earlier run."""
        self.requests |= requests
        if lit:
            self._sync = _Sync.DOUBTED

    def discard(self, message: Message) -> None:
        """Give up a message that the tag turns out not to be able to show."""
        message.taken = True
        self.doubt(even_if_dark=True)

    def end_displays(self) -> None:
        """End every request but the pick, and any cover."""
        self.requests.pop(Layer.LOCATE, None)
        self.requests.pop(Layer.MANUAL, None)
        self.uncover()

    def pass_time(self, now: float) -> None:
        """End the durations, the rest and the cover that are over."""
        self.requests = {
            layer: request
            for layer, request in self.requests.items()
            if request.until is None or request.until > now
        }
        if self._rest_until is not None and self._rest_until <= now:
            self._rest_until = None
        if self._covered_until is not None and self._covered_until <= now:
            self.uncover()

    def begin(self) -> Update | None:
        """Return what to send now, if anything. An update under way counts as lost."""
        if self._sending is not None:
            self._sync = _Sync.DOUBTED
        if not self.is_behind:
            return None
        wanted = self._wanted()
        update = Update(
            _contents(wanted),
            kept=self._count_kept(wanted),
            pressed=self._sync is _Sync.PRESSED,
        )
        self._sending = _Sending(wanted, list(self.commands))
        self._unconfirmed = wanted
        self._sync = _Sync.IN_STEP
        self._covered_until = None
        return update

    def confirm(self, now: float) -> list[Command]:
        """Note that the tag has taken the update, and return the commands in it."""
        if self._sending is None:
            return []
        sent, commands = self._sending.messages, self._sending.commands
        self._sending = None
        showed_something = bool(_live(self._held)) or self.hidden
        if showed_something and not sent:
            self.rest(now)
        # A late press on a cover must not go to what was beneath the cover.
        self._replaced = () if self.hidden else self._held
        self._replaced_at = now
        self._refused = False
        self._held = sent
        self._unconfirmed = ()
        self._hidden_from = None
        self.requests = _applied(self.requests, commands, now)
        del self.commands[: len(commands)]
        return commands

    def fail(self) -> list[Command]:
        """Drop and return the update's commands, or all if it could not even begin."""
        commands = list(self.commands)
        if self._sending is not None:
            commands = self._sending.commands
            self._sending = None
            self._sync = _Sync.DOUBTED
        del self.commands[: len(commands)]
        return commands

    def doubt(self, *, even_if_dark: bool = False) -> None:
        """Note that the tag may have lost its messages."""
        if even_if_dark or _live(self._held + self._unconfirmed):
            self._sync = _Sync.DOUBTED

    def note_refusal(self, now: float) -> None:
        """Note a refusal that no command awaited, and that may be the last update's."""
        if now - self._replaced_at < LATEST_REFUSAL:
            self._refused = True
            self.doubt(even_if_dark=bool(_live(self._replaced)))

    def note_blank(self) -> None:
        """Note that the tag has lost its messages, and any cover."""
        self._sync = _Sync.IN_STEP
        self._covered_until = self._hidden_from = None
        self.doubt()

    def note_cleared(self, now: float) -> None:
        """Note that the tag has confirmed a clearing that went to all."""
        self._held = self._unconfirmed = ()
        self._sync = _Sync.IN_STEP
        self._hidden_from = None
        self.rest(now)

    def cover(self, until: float) -> None:
        """Let something else hide the content, until then or until a newer one."""
        self._sync = _Sync.DOUBTED
        self._covered_until = until

    def note_hidden(self, since: float) -> None:
        """Note from when on a press is for the cover, and not for the content."""
        if self._hidden_from is None:
            self._hidden_from = since

    def uncover(self) -> None:
        """Ask for the content back."""
        self._covered_until = None

    def rest(self, now: float) -> None:
        """Keep a pick that is not lit yet dark for a moment, as after any press."""
        self._rest_until = now + REST

    def identify(
        self, fit: Callable[[Content, int], Match], now: float, *, in_order: bool
    ) -> Message | None:
        """Return the message that a press was for. If there is none, doubt the tag.

        `fit` compares the press with a content at a place in the tag's buffers. Where
        presses and confirmations come `in_order`, the last confirmed update decides.
        """
        stacks = self._pressable_stacks(now, in_order=in_order)
        for wanted_match in (Match.EXACT, Match.POSSIBLE):
            for stack in stacks:
                for place, message in enumerate(_live(stack)):
                    if fit(message.content, place) is wanted_match:
                        return message
        self.doubt()
        return None

    def take(self, message: Message, left: Content | None = None) -> None:
        """End a message that was pressed, or leave a part of it showing."""
        undisturbed = message in self._held and self._sending is None
        if left is None:
            message.taken = True
        else:
            message.content = left
        self._sync = (
            _Sync.PRESSED if undisturbed and not self.in_doubt else _Sync.DOUBTED
        )

    def _wanted(self) -> Stack:
        """Return the messages of the top layer that has any and may show them now."""
        if display := self.messages(Layer.LOCATE) or self.messages(Layer.MANUAL):
            return display
        if self.hidden and not self.covered:
            # After a cover the tag goes dark first, so that a pick gets its rest.
            return ()
        pick, held = self.messages(Layer.PICK), _live(self._held)
        rested = not held and self._rest_until is None
        return pick if rested or pick == held else ()

    def _count_kept(self, wanted: Stack) -> int | None:
        """Return `Update.kept` for an update to these messages."""
        held = _live(self._held)
        if self._sync is _Sync.DOUBTED or wanted[: len(held)] != held:
            return None
        if held:
            return len(held)
        # Even a tag that we never lit may show something, so it is cleared unless a
        # press has just emptied it and nothing more is asked of it.
        stays_dark = self._sync is _Sync.PRESSED and not wanted and not self.commands
        return 0 if stays_dark else None

    def _pressable_stacks(self, now: float, *, in_order: bool) -> list[Stack]:
        """Return what the tag may have held when pressed, the likeliest first."""
        if self._hidden_from is not None and self._hidden_from <= now:
            return []
        if in_order:
            return [self._held]
        if self._refused:
            return [self._replaced, self._held, self._unconfirmed]
        if now - self._replaced_at < CROSSING_TIME:
            return [self._held, self._unconfirmed, self._replaced]
        return [self._held, self._unconfirmed]


def _applied(
    requests: dict[Layer, Request], commands: Iterable[Command], now: float
) -> dict[Layer, Request]:
    """Return the requests as these commands leave them. Durations count from now."""
    requests = dict(requests)
    for command in commands:
        before = requests.pop(command.layer, Request(())).messages
        requests.pop(Layer.LOCATE, None)
        kept = tuple(each for each in before if each in command.kept)
        if command.added:
            until = None if command.seconds is None else now + command.seconds
            requests[command.layer] = Request(kept + command.added, until)
    return requests


def _live(stack: Stack) -> Stack:
    """Return the messages that no press has taken."""
    return tuple(message for message in stack if not message.taken)


def _contents(stack: Stack) -> tuple[Content, ...]:
    return tuple(message.content for message in _live(stack))
