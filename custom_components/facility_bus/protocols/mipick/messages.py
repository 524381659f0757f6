"""The status messages, and how to find them in a stream with no checksum."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from enum import Flag, auto

from .commands import ADDRESSES, BROADCAST, VALUES, Code

MEMBER_BLOCKS = {Code.LOW_MEMBERS: range(64), Code.HIGH_MEMBERS: range(64, 128)}

_EVENT = 0x00
_HEAD_SIZE = 2
_MEMBERS_SIZE = 11
_BYTES = range(256)
# The manual does not say what a tag with no value reports. This or 0 stands for none.
_BLANK = 0xFF
_REPORTED_VALUES = {*VALUES, _BLANK}
# The version has eleven characters in twelve bytes, so NUL may fill the last.
_VERSION_BYTES = {0, *range(0x20, 0x7F)}

# For each first data byte, what each of the following bytes can be.
type _Shapes = Mapping[int, tuple[Container[int], ...]]
_TAG_SHAPES: _Shapes = {
    _EVENT: (_BYTES, _REPORTED_VALUES),
    Code.SHOW_ADDRESS: (),
    Code.DELETE: (),
    Code.LAMP_TEST: (),
    Code.QUERY_VALUE: (_REPORTED_VALUES,),
    Code.QUERY_VERSION: (_VERSION_BYTES,) * 12,
    Code.QUERY_INPUTS: (range(16),),
    Code.CONTROL: (),
}
_UNIT_SHAPES: _Shapes = dict.fromkeys(MEMBER_BLOCKS, (_BYTES,) * 8)


class Keys(Flag):
    """The contacts of a tag that are closed."""

    NONE = 0
    BUTTON = auto()
    SECOND_INPUT = auto()
    PLUS = auto()
    MINUS = auto()


# Plus and minus have other places, and the other order, in the two messages.
_EVENT_KEYS = {0: Keys.BUTTON, 1: Keys.SECOND_INPUT, 4: Keys.MINUS, 5: Keys.PLUS}
_QUERIED_KEYS = {0: Keys.BUTTON, 1: Keys.SECOND_INPUT, 2: Keys.PLUS, 3: Keys.MINUS}


@dataclass(frozen=True, slots=True)
class Confirmation:
    """A tag's answer to a command."""

    address: int
    code: Code
    data: bytes = b""

    @property
    def value(self) -> int:
        """Return the answer to `QUERY_VALUE`."""
        return _value(self.data[0])

    @property
    def version(self) -> str:
        """Return the answer to `QUERY_VERSION`."""
        return self.data.replace(b"\0", b" ").decode("ascii").strip()

    @property
    def keys(self) -> Keys:
        """Return the answer to `QUERY_INPUTS`."""
        return _keys(self.data[0], _QUERIED_KEYS)


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """What a tag reports by itself."""

    address: int
    keys: Keys
    value: int
    changed: bool = True
    """One of the keys has changed since its last event."""
    arrow_up: bool = False
    arrow_down: bool = False
    display_error: bool = False


@dataclass(frozen=True, slots=True)
class Members:
    """Which of 64 addresses answer the unit's polls."""

    code: Code
    present: frozenset[int]


type Message = Confirmation | Event | Members


@dataclass(frozen=True, slots=True)
class Reading:
    """What a piece of the stream held."""

    messages: tuple[Message, ...] = ()
    damaged: bool = False
    """Bytes were passed over."""


def parse(data: bytes) -> tuple[list[Message], int, bool]:
    """Return the leading messages, their size, and whether the rest can start one."""
    messages: list[Message] = []
    start = 0
    while start < len(data):
        size = _HEAD_SIZE + (data[start + 1] if start + 1 < len(data) else 0)
        frame = data[start : start + max(size, _HEAD_SIZE + 1)]
        if not _can_start(frame):
            return messages, start, False
        if len(frame) < max(size, _HEAD_SIZE + 1):
            break
        messages.append(_decode(frame))
        start += size
    return messages, start, True


class Decoder:
    """Splits the stream, and finds its place again after damage.

    Stray bytes may look like a press, so from damage until the next pause, an event
    counts only if the same tag's next event is its release. The decoder holds less
    than one message, and one such event for each address.
    """

    def __init__(self) -> None:
        """Start at the beginning of a message."""
        self._rest = b""
        self._lost = False
        self._doubted: dict[int, Event] = {}

    @property
    def unsettled(self) -> bool:
        """Tell whether a pause in the stream would mean something."""
        return bool(self._rest) or self._lost

    def feed(self, data: bytes) -> Reading:
        """Take bytes, in pieces of any size."""
        data = self._rest + data
        found: list[Message] = []
        damaged = False
        while True:
            messages, size, sound = parse(data)
            if sound:
                found += self._vetted(messages)
                self._rest = data[size:]
                return Reading(tuple(found), damaged)
            # The message before the damage may have been cut off, and then have
            # taken its end from the next one.
            found += self._vetted(messages[:-1])
            self._lost = damaged = True
            if messages and isinstance(messages[-1], Members):
                size -= _MEMBERS_SIZE
            else:
                found += self._vetted(messages[-1:])
            data = data[size + 1 :]

    def settle(self) -> Reading:
        """Note a pause, which always lies between two messages."""
        cut_off = bool(self._rest)
        self._rest, self._lost = b"", False
        return Reading(damaged=cut_off)

    def _vetted(self, messages: list[Message]) -> list[Message]:
        vetted: list[Message] = []
        for message in messages:
            if not isinstance(message, Event):
                vetted.append(message)
                continue
            doubted = self._doubted.pop(message.address, None)
            if doubted is not None and _releases(message, doubted):
                vetted += [doubted, message]
            elif self._lost:
                self._doubted[message.address] = message
            else:
                vetted.append(message)
        return vetted


def _releases(event: Event, press: Event) -> bool:
    # A tag that clears itself may report the release with no value.
    return (
        press.changed
        and event.changed
        and bool(press.keys & ~event.keys)
        and event.value in (press.value, 0)
    )


def _can_start(frame: bytes) -> bool:
    if frame[0] != BROADCAST and frame[0] not in ADDRESSES:
        return False
    shapes = _UNIT_SHAPES if frame[0] == BROADCAST else _TAG_SHAPES
    return len(frame) == 1 or any(
        frame[1] == 1 + len(shape)
        and frame[2:3] in (b"", bytes([code]))
        and all(
            byte in allowed for byte, allowed in zip(frame[3:], shape, strict=False)
        )
        for code, shape in shapes.items()
    )


def _decode(frame: bytes) -> Message:
    address, _, code = frame[:3]
    data = frame[3:]
    if address == BROADCAST:
        bits = int.from_bytes(data, "little")
        block = MEMBER_BLOCKS[Code(code)]
        return Members(
            Code(code), frozenset(each for each in block if bits >> each % 64 & 1)
        )
    if code != _EVENT:
        return Confirmation(address, Code(code), data)
    status, value = data
    return Event(
        address=address,
        keys=_keys(status, _EVENT_KEYS),
        value=_value(value),
        changed=bool(status & 0x80),
        arrow_up=bool(status & 0x04),
        arrow_down=bool(status & 0x08),
        display_error=bool(status & 0x40),
    )


def _value(byte: int) -> int:
    return 0 if byte == _BLANK else byte


def _keys(byte: int, places: Mapping[int, Keys]) -> Keys:
    return Keys(sum(key.value for bit, key in places.items() if byte >> bit & 1))
