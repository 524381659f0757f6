"""What a file holds: frames of styled parts, and their bytes."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import pairwise
from typing import Self

from ..values import one_of
from . import codes
from .groups import MAX_FILE_SIZE
from .text import encode_text


class Kind(StrEnum):
    """What a part shows."""

    TEXT = "text"
    SYMBOL = "symbol"
    ANIMATION = "animation"
    GRAPHIC = "graphic"
    INSERT = "insert"
    """The sign's own clock or date."""


CHOICES: Mapping[str, Mapping[str, int]] = {
    "mode": codes.MODES,
    "color": codes.COLORS,
    "font": codes.FONTS,
    "speed": codes.SPEEDS,
    "pause": codes.PAUSES,
    "beep": codes.BEEPS,
    Kind.SYMBOL: codes.SYMBOLS,
    Kind.ANIMATION: codes.ANIMATIONS,
    Kind.GRAPHIC: codes.GRAPHICS,
    Kind.INSERT: codes.INSERTS,
}
PACE: Mapping[str, str] = {"speed": codes.DEFAULT_SPEED, "pause": codes.DEFAULT_PAUSE}
"""What a sign may keep from one frame to the next, and its own value of each."""


def check_names(**names: str | None) -> None:
    """Refuse a name that the sign has no code for."""
    for field, name in names.items():
        if name is not None:
            one_of(field, name, CHOICES[field])


@dataclass(frozen=True, slots=True)
class Style:
    """What a frame or a part gets where it names nothing itself."""

    color: str = "red"
    mode: str = "immediate"
    font: str = "7x6"

    def __post_init__(self) -> None:
        """Check the names."""
        check_names(color=self.color, mode=self.mode, font=self.font)


@dataclass(frozen=True, slots=True)
class Part:
    """Text, or the name of something that the sign draws itself."""

    value: str
    kind: Kind = Kind.TEXT
    color: str | None = None
    font: str | None = None

    def __post_init__(self) -> None:
        """Check the names."""
        check_names(color=self.color, font=self.font)
        if self.kind is not Kind.TEXT:
            check_names(**{self.kind.value: self.value})


@dataclass(frozen=True, slots=True)
class Frame:
    """What the sign shows at one time."""

    parts: tuple[Part, ...]
    mode: str | None = None
    speed: str | None = None
    pause: str | None = None
    beep: str | None = None

    def __post_init__(self) -> None:
        """Check the names."""
        check_names(mode=self.mode, speed=self.speed, pause=self.pause, beep=self.beep)

    def styled(self, style: Style) -> Self:
        """Return the frame with nothing left to a style."""
        parts = tuple(
            replace(part, color=part.color or style.color, font=part.font or style.font)
            for part in self.parts
        )
        return replace(self, parts=parts, mode=self.mode or style.mode)


type Frames = tuple[Frame, ...]


def pace_set_by(frames: Iterable[Frame]) -> frozenset[str]:
    """Return which of speed and pause any of the frames sets."""
    return frozenset(
        field for frame in frames for field in PACE if getattr(frame, field)
    )


def encode_frames(
    frames: Iterable[Frame],
    style: Style | None = None,
    *,
    inherited: Collection[str] = (),
) -> bytes:
    """Return frames as a file holds them. Their size is the same in every style.

    A sign may keep a speed or a pause for the next frame, so that frame sets it
    back. The first frame follows the last, and also whatever showed before this
    file: `inherited` names what that may have set.

    So of two frames of which only the second sets speed 8, the first is sent with
    the sign's own speed, 3.
    """
    frames = tuple(frames)
    if not frames:
        return b""
    first = frames[0]
    others = b"".join(
        _encode_frame(frame, style, pace_set_by([before]))
        for before, frame in pairwise(frames)
    )
    left_over = pace_set_by(frames[-1:]).union(inherited) - pace_set_by([first])
    resets = b"".join(_property(each, PACE[each]) for each in PACE if each in left_over)
    data = _encode_frame(first, style, (), resets) + others
    # A file that is full to the last bytes is still shown, at whatever pace.
    if len(data) > MAX_FILE_SIZE:
        return _encode_frame(first, style, ()) + others
    return data


def _encode_frame(
    frame: Frame,
    style: Style | None,
    to_reset: Collection[str],
    before_content: bytes = b"",
) -> bytes:
    """Encode one frame.

    `to_reset` names which of speed and pause get the sign's own value, unless the
    frame sets them. `before_content` stands between its style and its first letter.
    """
    mode = frame.mode
    if not mode and style:
        mode = style.mode
    data = bytes([codes.MODES[mode]]) if mode else b""
    for field, default in PACE.items():
        name = getattr(frame, field)
        if not name and field in to_reset:
            name = default
        data += _property(field, name)
    data += _property("beep", frame.beep)
    pieces = list(_encode_parts(frame.parts, style))
    # An empty frame would read as the end of the file.
    if not any(pieces):
        pieces = [b"", b"", b" "]
    color, font, *content = pieces
    return b"".join((data, color, font, before_content, *content, codes.END))


def _encode_parts(parts: Iterable[Part], style: Style | None) -> Iterator[bytes]:
    """Yield the first part's colour and font, then the contents and style changes."""
    color, font = (style.color, style.font) if style else (None, None)
    before: Part | None = None
    for part in parts:
        if before is None or part.color != before.color:
            yield _property("color", part.color or color)
        if before is None or part.font != before.font:
            yield _property("font", part.font or font)
        if part.kind is Kind.TEXT:
            yield encode_text(part.value)
        else:
            yield _property(part.kind, part.value)
        before = part


def _property(field: str, name: str | None) -> bytes:
    """Return the two bytes that select a named value, or nothing without a name."""
    return codes.PROPERTY + bytes([CHOICES[field][name]]) if name else b""
