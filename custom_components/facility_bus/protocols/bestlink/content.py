"""What a file holds: frames of styled parts, and their bytes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

from ..values import one_of
from . import codes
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


def encode_frames(frames: Iterable[Frame], style: Style | None = None) -> bytes:
    """Return frames as a file holds them. Their size is the same in every style."""
    data = bytearray()
    speed = pause = None
    for frame in frames:
        if mode := frame.mode or (style and style.mode):
            data.append(codes.MODES[mode])
        # A sign may keep these for the next frame, which can be another message.
        data += _property("speed", frame.speed or (speed and codes.DEFAULT_SPEED))
        data += _property("pause", frame.pause or (pause and codes.DEFAULT_PAUSE))
        speed, pause = frame.speed, frame.pause
        data += _property("beep", frame.beep)
        # An empty frame would read as the end of the file.
        data += b"".join(_encode_parts(frame.parts, style)) or b" "
        data += codes.END
    return bytes(data)


def _encode_parts(parts: Iterable[Part], style: Style | None) -> Iterator[bytes]:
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
    return codes.PROPERTY + bytes([CHOICES[field][name]]) if name else b""
