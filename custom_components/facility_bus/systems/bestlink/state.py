"""What Home Assistant holds for one sign, and the rules for sharing it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from ...protocols.bestlink import groups
from ...protocols.bestlink.content import (
    PACE,
    Frame,
    Frames,
    Part,
    Style,
    encode_frames,
    pace_set_by,
)
from ...protocols.bestlink.groups import Dots, Group, TooLongError
from ...protocols.errors import BusError, InvalidValueError

MAX_MESSAGES = 20

_BLANK = (Frame((Part(" "),), mode="immediate"),)


class SignFullError(BusError):
    """A sign has no room for another message of this priority."""

    key = "sign_full"
    template = "the sign holds {limit} messages of this priority or higher"


class TurnsTooLongError(TooLongError):
    """Messages that take turns share one file, and together exceed it."""

    key = "sign_turns_too_long"
    template = "the messages of this priority need {size} bytes, of at most {limit}"


class LiveFileError(InvalidValueError):
    """A stored file would be the one that live messages are written to."""

    key = "sign_live_file"
    template = "{field} cannot be {value}, which holds the live messages"


@dataclass(frozen=True, slots=True)
class Message:
    """One writer's claim on a sign."""

    key: str
    frames: Frames
    priority: int = 0
    duration: float | None = None
    """In seconds."""
    ends: float | None = None
    """On the loop's clock, which never jumps. None until the duration has begun."""

    def begins_after(self, moment: float) -> bool:
        """Tell whether its duration is set to begin later than a moment."""
        if not self.ends or not self.duration:
            return False
        return self.ends - self.duration > moment


@dataclass(frozen=True, slots=True)
class Program:
    """A playlist or a schedule."""

    files: tuple[int, ...]
    group: bytes
    """The data group that stores and starts it."""

    @property
    def is_schedule(self) -> bool:
        """Tell whether it runs only on some days, for some hours."""
        return self.group[0] == Group.SPECIAL_FILE


@dataclass(frozen=True)
class SignState:
    """Immutable, so that signs which were told the same share one.

    Messages cover all else. Beneath them shows `shown_file`, or without one the
    schedules in their hours and the newest playlist outside them.

    Only the messages of the highest priority show, and they take turns. With "A"
    and "B" at priority 0 and "Fire" at 9, the sign shows "Fire". Once that is
    removed, it shows "A" and "B" in turn.
    """

    messages: tuple[Message, ...] = ()
    style: Style = field(default_factory=Style)
    taken_over: bool = False
    """Home Assistant has changed what it shows, so that is no longer its own."""
    shown_file: int | None = None
    slots: Mapping[int, Program] = field(default_factory=dict)
    """In the order in which they were set."""
    files: Mapping[int, Frames] = field(default_factory=dict)
    graphics: Mapping[str, Dots] = field(default_factory=dict)
    settings: Mapping[int, bytes] = field(default_factory=dict)
    """The data groups of the on and off times and the time alarm, by leading code."""
    clock_set: bool = False
    changed_pace: frozenset[str] = frozenset()
    """Which of speed and pause it was ever sent, and may have kept."""

    @cached_property
    def priority(self) -> int:
        """Return the priority of what shows."""
        return max((message.priority for message in self.messages), default=0)

    @cached_property
    def live(self) -> bytes:
        """Return the encoded frames of the messages that show; empty with none."""
        frames = self._frames_at(self.priority)
        return encode_frames(frames, self.style, inherited=self.changed_pace)

    @cached_property
    def shown(self) -> Frames:
        """Return the frames that show, as far as they are known."""
        frames = self._frames_at(self.priority) or self._program_frames()
        return tuple(frame.styled(self.style) for frame in frames)

    @property
    def plays_all_day(self) -> bool:
        """Tell whether a stored file or a playlist shows beneath the messages."""
        has_playlist = any(not each.is_schedule for each in self.slots.values())
        return has_playlist or self.shown_file is not None

    def display_groups(self, live_file: int) -> tuple[bytes, ...]:
        """Return the data groups that make the sign show this state."""
        if self.live:
            return (groups.file(live_file, self.live),)
        if self.shown_file is not None:
            # Only writing a file shows it. A copy leaves the user's own untouched.
            return (stored_file(live_file, self.files[self.shown_file]),)
        blank = groups.file(live_file, encode_frames(_BLANK))
        return blank, *(each.group for each in self._running_programs())

    def uses_file(self, number: int) -> bool:
        """Tell whether the user is known to keep something in a file."""
        in_a_slot = any(number in each.files for each in self.slots.values())
        return in_a_slot or number in self.files

    def runs_file(self, number: int) -> bool:
        """Tell whether a file is part of a schedule, or of the playlist that shows."""
        return any(number in each.files for each in self._running_programs())

    def with_message(self, message: Message) -> Self:
        """Add a message, in the place of the one with its key.

        A full sign drops its oldest message of the lowest priority, if that is lower.
        """
        messages = {each.key: each for each in self.messages} | {message.key: message}
        if len(messages) > MAX_MESSAGES:
            weakest = min(self.messages, key=lambda each: each.priority)
            if weakest.priority >= message.priority:
                raise SignFullError(limit=MAX_MESSAGES)
            del messages[weakest.key]
        state = replace(
            self,
            messages=tuple(messages.values()),
            taken_over=True,
            changed_pace=self.changed_pace | pace_set_by(message.frames),
        )
        state.check_fit(message.priority)
        return state

    def check_fit(self, priority: int) -> None:
        """Refuse messages of a priority that would not fit a file when they show."""
        try:
            groups.file(
                groups.FILES[0], encode_frames(self._frames_at(priority), self.style)
            )
        except TooLongError as error:
            raise TurnsTooLongError(
                error.field, size=error.details["size"], limit=groups.MAX_GROUP_SIZE
            ) from error

    def without_message(self, key: str | None) -> Self:
        """Remove the message with a key, or all."""
        if key is None:
            return replace(self, messages=())
        kept = tuple(each for each in self.messages if each.key != key)
        return replace(self, messages=kept)

    def cleared(self) -> Self:
        """Remove all messages, and whatever the sign showed of its own."""
        return replace(self, messages=(), taken_over=True)

    def with_durations_begun(self, messages: Collection[Message], now: float) -> Self:
        """Let the time of these very messages run, unless it does already."""
        # By identity: an equal message that came in later has not been sent yet.
        begun = {
            id(each): replace(each, ends=now + each.duration)
            for each in messages
            if each.duration is not None and each.ends is None
        }
        if not begun:
            return self
        held = tuple(begun.get(id(each), each) for each in self.messages)
        return replace(self, messages=held)

    def with_durations_unbegun(self, now: float) -> Self:
        """Stop the time of the messages that were to begin only after now."""
        held = tuple(
            replace(each, ends=None) if each.begins_after(now) else each
            for each in self.messages
        )
        return self if held == self.messages else replace(self, messages=held)

    def without_expired(self, now: float) -> Self:
        """Remove the messages whose time is up."""
        kept = tuple(
            each for each in self.messages if each.ends is None or each.ends > now
        )
        return self if len(kept) == len(self.messages) else replace(self, messages=kept)

    def with_style(self, **names: str) -> Self:
        """Change the default colour, mode or font."""
        return replace(self, style=replace(self.style, **names))

    def with_file(self, number: int, frames: Frames) -> Self:
        """Note a stored file. It shows alone, unless a program goes on with it."""
        return replace(
            self,
            files={**self.files, number: frames},
            shown_file=None if self.runs_file(number) else number,
            taken_over=True,
            changed_pace=self.changed_pace | pace_set_by(frames),
        )

    def with_program(self, slot: int, program: Program) -> Self:
        """Note a playlist or a schedule, which takes over from a stored file."""
        slots = {**self.without_slot(slot).slots, slot: program}
        return replace(self, slots=slots, shown_file=None, taken_over=True)

    def without_slot(self, slot: int) -> Self:
        """Note that a playlist or a schedule is gone."""
        kept = {number: each for number, each in self.slots.items() if number != slot}
        return replace(self, slots=kept)

    def with_graphic(self, name: str, dots: Dots) -> Self:
        """Note a custom graphic."""
        return replace(self, graphics={**self.graphics, name: dots})

    def with_settings(self, *data: bytes) -> Self:
        """Note data groups that the sign keeps, each in place of the last such."""
        settings = {**self.settings, **{group[0]: group for group in data}}
        return replace(self, settings=settings)

    def with_clock_set(self) -> Self:
        """Note that the sign has its time from Home Assistant."""
        return replace(self, clock_set=True)

    def without_files(self) -> Self:
        """Note that the sign's memory was erased."""
        return replace(self, files={}, slots={}, shown_file=None, taken_over=True)

    def _frames_at(self, priority: int) -> Frames:
        """Return the frames of all messages of one priority, in their order."""
        return tuple(
            frame
            for message in self.messages
            if message.priority == priority
            for frame in message.frames
        )

    def _running_programs(self) -> list[Program]:
        """Return every schedule, and the newest playlist unless a file displaced it."""
        programs = self.slots.values()
        playlists = [each for each in programs if not each.is_schedule]
        playing = playlists[-1:] if self.shown_file is None else []
        return [each for each in programs if each.is_schedule or each in playing]

    def _program_frames(self) -> Frames:
        """Return the frames beneath the messages, with a schedule's at any hour."""
        if self.shown_file is not None:
            return self.files[self.shown_file]
        numbers = dict.fromkeys(
            number for each in self._running_programs() for number in each.files
        )
        return tuple(frame for each in numbers for frame in self.files.get(each, ()))


type Change = Callable[[SignState], SignState]
type States = dict[int, SignState]
"""By address."""


def changed(signs: States, addresses: Collection[int], change: Change) -> States:
    """Return the changed states of these addresses.

    Signs that share a state object share the result too, so a change to all 128
    signs is worked out, encoded and stored once.
    """
    distinct = {id(signs[address]): signs[address] for address in addresses}
    results = {identity: change(state) for identity, state in distinct.items()}
    return {address: results[id(signs[address])] for address in addresses}


def stored_file(number: int, frames: Frames) -> bytes:
    """Return the data group of a file that may follow any other in a program."""
    return groups.file(number, encode_frames(frames, inherited=PACE))
