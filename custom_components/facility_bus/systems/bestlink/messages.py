"""Turns an action's fields into frames. Style never comes from the text."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

import voluptuous as vol

from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ...const import ATTR_DURATION
from ...protocols.bestlink import groups
from ...protocols.bestlink.codes import INSERTS
from ...protocols.bestlink.content import (
    Frame,
    Frames,
    Kind,
    Part,
    Style,
    check_names,
    encode_frames,
)
from ...protocols.bestlink.text import displayable, displayable_pieces
from ...protocols.errors import InvalidValueError
from ...protocols.values import whole_number
from .state import Message

NOTIFICATION_KEY = "notification"
DEFAULT_KEY = "message"
MAX_KEY_LENGTH = 255
MAX_DURATION = timedelta(days=366)
PRIORITIES = range(-1_000_000, 1_000_001)
_MAX_TEXT = 255

# Far more than fits a sign even if most of it is invisible.
_MAX_CHARACTERS = 8 * groups.MAX_GROUP_SIZE
_PART_STYLE = ("color", "font")
_FRAME_STYLE = ("mode", "speed", "pause", "beep")
# A part gives these as `kind: value`. The clock and the date are flags instead.
_KINDS_WITH_A_VALUE = (Kind.TEXT, Kind.SYMBOL, Kind.ANIMATION, Kind.GRAPHIC)

type Fields = Mapping[str, Any]


class ExactlyOneError(InvalidValueError):
    """Fields that exclude each other are both given, or neither is."""

    key = "sign_exactly_one"
    template = "{field} needs exactly one of {choices}"


class InvalidKeyError(InvalidValueError):
    """A message's key is empty, too long or unprintable."""

    key = "sign_invalid_key"
    template = "{field} must be 1 to {limit} printable characters"


class InvalidDurationError(InvalidValueError):
    """A message would never show, or practically never end."""

    key = "sign_invalid_duration"
    template = "{field} must be more than zero and at most {days} days"


def _optional_strings(*names: str) -> VolDictType:
    # Names are checked later, because a schema's errors are not translated.
    return {vol.Optional(str(name)): cv.string for name in names}


_PART: VolDictType = {
    **_optional_strings(*_KINDS_WITH_A_VALUE, *_PART_STYLE),
    **{vol.Optional(name): cv.boolean for name in INSERTS},
}
_FRAME: VolDictType = {
    **_optional_strings(*_PART_STYLE, *_FRAME_STYLE),
    vol.Required("parts"): vol.All(cv.ensure_list, [_PART]),
}
CONTENT_FIELDS: VolDictType = {
    **_optional_strings("message", *_PART_STYLE, *_FRAME_STYLE),
    vol.Optional("frames"): vol.All(cv.ensure_list, [_FRAME]),
}
MESSAGE_FIELDS: VolDictType = {
    **CONTENT_FIELDS,
    vol.Optional("key", default=DEFAULT_KEY): cv.string,
    vol.Optional("priority", default=0): vol.Coerce(float),
    vol.Optional(ATTR_DURATION): cv.time_period,
}


def plain_message(text: str, title: str | None) -> Message | None:
    """Return the message for a notification, or None if it has nothing to show."""
    pieces = [each for each in (title, text) if each and not _is_blank(each)]
    if not pieces:
        return None
    return Message(NOTIFICATION_KEY, frames_of({"message": ": ".join(pieces)}))


def text_of(frames: Frames) -> str:
    """Return the start of what frames say, with symbols and the like by name."""
    text = " | ".join(
        "".join(
            part.value if part.kind is Kind.TEXT else f"[{part.value}]"
            for part in frame.parts
        )
        for frame in frames
    )
    return text[:_MAX_TEXT]


def message_of(fields: Fields) -> Message:
    """Return the message that `show_message` describes."""
    key = fields["key"]
    if not 0 < len(key) <= MAX_KEY_LENGTH or not key.isprintable():
        raise InvalidKeyError("key", limit=MAX_KEY_LENGTH)
    duration = fields.get(ATTR_DURATION)
    if duration is not None and not timedelta() < duration <= MAX_DURATION:
        raise InvalidDurationError(ATTR_DURATION, days=MAX_DURATION.days)
    return Message(
        key,
        frames_of(fields),
        whole_number("priority", fields["priority"], PRIORITIES),
        None if duration is None else duration.total_seconds(),
    )


def frames_of(fields: Fields) -> Frames:
    """Return the frames of `message` or `frames`, if they fit a file."""
    if ("message" in fields) == bool(fields.get("frames")):
        raise ExactlyOneError("content", choices="message, frames")
    style = _checked_style(fields)
    first, *others = fields.get("frames") or [{"parts": [{"text": fields["message"]}]}]
    # A message beeps once, not at each of its frames.
    frames = (
        _frame(first, style),
        *(_frame(each, style | {"beep": None}) for each in others),
    )
    # Encoded only to raise if they are too long.
    groups.file(groups.FILES[0], encode_frames(frames, Style()))
    return frames


def _is_blank(text: str) -> bool:
    """Tell whether a text shows nothing. An overlong one is refused later instead."""
    return len(text) <= _MAX_CHARACTERS and not displayable(text).strip()


def _checked_style(fields: Fields) -> dict[str, Any]:
    """Return those of the fields that set a style, if the sign knows their values."""
    style = {key: fields[key] for key in (*_PART_STYLE, *_FRAME_STYLE) if key in fields}
    check_names(**style)
    return style


def _frame(fields: Fields, inherited: dict[str, Any]) -> Frame:
    """Build a frame. Its own style goes before the message's, which it inherits."""
    style = inherited | _checked_style(fields)
    parts = [_part(each, style) for each in fields["parts"] or [{"text": ""}]]
    return Frame(
        _in_sign_letters(parts), **{key: style.get(key) for key in _FRAME_STYLE}
    )


def _in_sign_letters(parts: list[Part]) -> tuple[Part, ...]:
    """Put the texts into the sign's letters. A number may span two parts."""
    texts = displayable_pieces(
        part.value if part.kind is Kind.TEXT else " " for part in parts
    )
    return tuple(
        replace(part, value=text) if part.kind is Kind.TEXT else part
        for part, text in zip(parts, texts, strict=True)
    )


def _part(fields: Fields, inherited: dict[str, Any]) -> Part:
    """Build a part. Its own style goes before the frame's, which it inherits."""
    contents = [(kind, fields[kind]) for kind in _KINDS_WITH_A_VALUE if kind in fields]
    contents += [(Kind.INSERT, name) for name in INSERTS if fields.get(name)]
    if len(contents) != 1:
        raise ExactlyOneError(
            "parts", choices=", ".join((*_KINDS_WITH_A_VALUE, *INSERTS))
        )
    kind, value = contents[0]
    if kind is Kind.TEXT and len(value) > _MAX_CHARACTERS:
        limit = groups.MAX_GROUP_SIZE
        raise groups.TooLongError("message", size=len(value), limit=limit)
    style = inherited | _checked_style(fields)
    return Part(value, kind, style.get("color"), style.get("font"))
