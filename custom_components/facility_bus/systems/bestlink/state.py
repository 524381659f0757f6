"""What Home Assistant holds for one sign, and the rules for sharing it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Self

from ...protocols.bestlink import groups
from ...protocols.bestlink.content import Frame, Frames, Part, Style, encode_frames
from ...protocols.bestlink.groups import Dots, TooLongError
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
    expires: datetime | None = None


@dataclass(frozen=True, slots=True)
class Program:
    """What a sign shows beneath all messages: stored files, or nothing."""

    files: tuple[int, ...] = ()
    slot: int | None = None
    group: bytes = b""
    """The playlist or schedule in that slot, which starts it again."""


@dataclass(frozen=True)
class SignState:
    """Immutable, so that signs which were told the same share one."""

    messages: tuple[Message, ...] = ()
    style: Style = field(default_factory=Style)
    program: Program | None = None
    """None until Home Assistant first changes what the sign shows."""
    files: Mapping[int, Frames] = field(default_factory=dict)
    graphics: Mapping[str, Dots] = field(default_factory=dict)

    @cached_property
    def priority(self) -> int:
        """Return the priority of what shows."""
        return max((message.priority for message in self.messages), default=0)

    @cached_property
    def live(self) -> bytes:
        """Return the encoded frames of the messages that show; empty with none."""
        return encode_frames(self._frames_at(self.priority), self.style)

    @cached_property
    def shown(self) -> Frames:
        """Return the frames that show, as far as they are known."""
        frames = self._frames_at(self.priority) or self._program_frames()
        return tuple(frame.styled(self.style) for frame in frames)

    def display_groups(self, live_file: int) -> tuple[bytes, ...]:
        """Return the data groups that make the sign show this state."""
        if self.live:
            return (groups.file(live_file, self.live),)
        if self.program and self.program.group:
            return groups.file(live_file, encode_frames(_BLANK)), self.program.group
        # Only writing a file shows it. A copy leaves the user's own untouched.
        return (
            groups.file(live_file, encode_frames(self._program_frames() or _BLANK)),
        )

    def uses_file(self, number: int) -> bool:
        """Tell whether the user is known to keep something in a file."""
        return number in (*self.files, *(self.program.files if self.program else ()))

    def with_message(self, message: Message) -> Self:
        """Add a message, in the place of the one with its key."""
        messages = {each.key: each for each in self.messages} | {message.key: message}
        if len(messages) > MAX_MESSAGES:
            weakest = min(self.messages, key=lambda each: each.priority)
            if weakest.priority >= message.priority:
                raise SignFullError(limit=MAX_MESSAGES)
            del messages[weakest.key]
        state = replace(
            self, messages=tuple(messages.values()), program=self.program or Program()
        )
        state.check_fit(message.priority)
        return state

    def check_fit(self, priority: int) -> None:
        """Refuse now what could not be sent once it comes to the top."""
        try:
            groups.file(1, encode_frames(self._frames_at(priority), self.style))
        except TooLongError as error:
            raise TurnsTooLongError(
                error.field, size=error.details["size"], limit=groups.MAX_GROUP_SIZE
            ) from error

    def without_message(self, key: str | None) -> Self:
        """Remove the message with a key, or all."""
        kept = tuple(each for each in self.messages if key not in (None, each.key))
        return replace(self, messages=kept)

    def without_expired(self, now: datetime) -> Self:
        """Remove the messages whose time is up."""
        kept = tuple(
            each for each in self.messages if each.expires is None or each.expires > now
        )
        return self if len(kept) == len(self.messages) else replace(self, messages=kept)

    def with_style(self, **names: str) -> Self:
        """Change the default colour, mode or font."""
        return replace(self, style=replace(self.style, **names))

    def with_file(self, number: int, frames: Frames) -> Self:
        """Note a stored file, which the sign shows from then on."""
        files = {**self.files, number: frames}
        return replace(self, files=files, program=Program((number,)))

    def with_program(self, program: Program) -> Self:
        """Note a playlist or a schedule."""
        return replace(self, program=program)

    def without_slot(self, slot: int) -> Self:
        """Note that a playlist or a schedule is gone."""
        playing = self.program and self.program.slot == slot
        return replace(self, program=Program()) if playing else self

    def with_graphic(self, name: str, dots: Dots) -> Self:
        """Note a custom graphic."""
        return replace(self, graphics={**self.graphics, name: dots})

    def without_files(self) -> Self:
        """Note that the sign's memory was erased."""
        return replace(self, files={}, program=Program())

    def _frames_at(self, priority: int) -> Frames:
        return tuple(
            frame
            for message in self.messages
            if message.priority == priority
            for frame in message.frames
        )

    def _program_frames(self) -> Frames:
        numbers = dict.fromkeys(self.program.files if self.program else ())
        return tuple(frame for each in numbers for frame in self.files.get(each, ()))
