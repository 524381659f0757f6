"""The status messages, and how to find them in a stream with no checksum."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from enum import Flag, auto

from .commands import ADDRESSES, BROADCAST, VALUES, Code

MEMBER_BLOCKS = {Code.LOW_MEMBERS: range(64), Code.HIGH_MEMBERS: range(64, 128)}

_EVENT_CODE = 0x00
# A message is an address, a length, and that many bytes, of which the first is a code.
_HEAD_SIZE = 2
_SHORTEST_SIZE = _HEAD_SIZE + 1
_MEMBERS_SIZE = 11
_ANY_BYTE = range(256)
# The manual does not say what a tag with no value reports. This or 0 stands for none.
_BLANK = 0xFF
_REPORTED_VALUES = {*VALUES, _BLANK}
# The version has eleven characters in twelve bytes, so NUL may fill the last.
_VERSION_BYTES = {0, *range(0x20, 0x7F)}
# The bits of an event's status byte, besides those of the keys.
_ARROW_UP_BIT = 0x04
_ARROW_DOWN_BIT = 0x08
_ERROR_BIT = 0x40
_CHANGED_BIT = 0x80

# For each first data byte, what each of the following bytes can be.
type _Shapes = Mapping[int, tuple[Container[int], ...]]
_TAG_SHAPES: _Shapes = {
    _EVENT_CODE: (_ANY_BYTE, _REPORTED_VALUES),
    Code.SHOW_ADDRESS: (),
    Code.DELETE: (),
    Code.LAMP_TEST: (),
    Code.QUERY_VALUE: (_REPORTED_VALUES,),
    Code.QUERY_VERSION: (_VERSION_BYTES,) * 12,
    Code.QUERY_INPUTS: (range(16),),
    Code.CONTROL: (),
}
_UNIT_SHAPES: _Shapes = dict.fromkeys(MEMBER_BLOCKS, (_ANY_BYTE,) * 8)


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
        return _decode_value(self.data[0])

    @property
    def version(self) -> str:
        """Return the answer to `QUERY_VERSION`."""
        return self.data.replace(b"\0", b" ").decode("ascii").strip()

    @property
    def keys(self) -> Keys:
        """Return the answer to `QUERY_INPUTS`."""
        return _decode_keys(self.data[0], _QUERIED_KEYS)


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
        length = data[start + 1] if start + 1 < len(data) else 0
        size = max(_HEAD_SIZE + length, _SHORTEST_SIZE)
        frame = data[start : start + size]
        if not _can_start(frame):
            return messages, start, False
        if len(frame) < size:
            break
        messages.append(_decode(frame))
        start += size
    return messages, start, True


class Decoder:
    """Splits the stream, and finds its place again after damage.

    Stray bytes may look like a press, so from damage until the next pause, an event
    counts only if the same tag's next event is its release. The decoder holds less
    than one message, and one such event for each address.

    Take `EE`, then `04 03 00 81 0C`, then `04 03 00 80 0C`, with no pause:

    1. No message starts with `EE`, so that byte is passed over as damage.
    2. The next five bytes read as "button down on tag 4, value 12". They are held.
    3. The last five are that button's release, so both events are given out.
    """

    def __init__(self) -> None:
        """Start at the beginning of a message."""
        self._partial = b""
        """The start of a message whose end has yet to arrive."""
        self._after_damage = False
        """There has been damage, and no pause since."""
        self._held_events: dict[int, Event] = {}
        """By address, an event after damage that waits for its release."""

    @property
    def unsettled(self) -> bool:
        """Tell whether a pause in the stream would mean something."""
        return bool(self._partial) or self._after_damage

    def feed(self, data: bytes) -> Reading:
        """Take bytes, in pieces of any size."""
        data = self._partial + data
        found: list[Message] = []
        damaged = False
        while True:
            messages, size, undamaged = parse(data)
            if undamaged:
                found += self._hold_back_doubtful(messages)
                self._partial = data[size:]
                return Reading(tuple(found), damaged)
            # The message before the damage may have been cut off, and then have
            # taken its end from the next one.
            found += self._hold_back_doubtful(messages[:-1])
            self._after_damage = True
            damaged = True
            if messages and isinstance(messages[-1], Members):
                # Any eight bytes pass for its list, so search them again instead.
                size -= _MEMBERS_SIZE
            else:
                found += self._hold_back_doubtful(messages[-1:])
            data = data[size + 1 :]

    def settle(self) -> Reading:
        """Note a pause, which always lies between two messages."""
        cut_off = bool(self._partial)
        self._partial = b""
        self._after_damage = False
        return Reading(damaged=cut_off)

    def _hold_back_doubtful(self, messages: list[Message]) -> list[Message]:
        """Return the messages that count now, and hold the events that may be noise."""
        trusted: list[Message] = []
        for message in messages:
            if not isinstance(message, Event):
                trusted.append(message)
                continue
            held = self._held_events.pop(message.address, None)
            if held is not None and _is_release_of(message, held):
                trusted += [held, message]
            elif self._after_damage:
                self._held_events[message.address] = message
            else:
                trusted.append(message)
        return trusted


def _is_release_of(event: Event, press: Event) -> bool:
    """Tell whether an event opens a key that an earlier one reported closed."""
    # A tag that clears itself may report the release with no value.
    return (
        press.changed
        and event.changed
        and bool(press.keys & ~event.keys)
        and event.value in (press.value, 0)
    )


def _can_start(frame: bytes) -> bool:
    """Tell whether these bytes are a message, or the beginning of one."""
    address = frame[0]
    if address != BROADCAST and address not in ADDRESSES:
        return False
    if len(frame) == 1:
        return True
    length = frame[1]
    shapes = _UNIT_SHAPES if address == BROADCAST else _TAG_SHAPES
    for code, shape in shapes.items():
        if length == 1 + len(shape) and _fits(frame[_HEAD_SIZE:], code, shape):
            return True
    return False


def _fits(data: bytes, code: int, shape: tuple[Container[int], ...]) -> bool:
    """Tell whether the data bytes that have arrived so far suit a code's shape."""
    if not data:
        return True
    return data[0] == code and all(
        byte in allowed for byte, allowed in zip(data[1:], shape, strict=False)
    )


def _decode(frame: bytes) -> Message:
    """Return the message in a whole frame that `_can_start` has accepted."""
    address, _, code = frame[:_SHORTEST_SIZE]
    data = frame[_SHORTEST_SIZE:]
    if address == BROADCAST:
        return _decode_members(Code(code), data)
    if code != _EVENT_CODE:
        return Confirmation(address, Code(code), data)
    status, value = data
    return Event(
        address=address,
        keys=_decode_keys(status, _EVENT_KEYS),
        value=_decode_value(value),
        changed=bool(status & _CHANGED_BIT),
        arrow_up=bool(status & _ARROW_UP_BIT),
        arrow_down=bool(status & _ARROW_DOWN_BIT),
        display_error=bool(status & _ERROR_BIT),
    )


def _decode_members(code: Code, data: bytes) -> Members:
    """Read one bit for each address of a block, the lowest first."""
    bits = int.from_bytes(data, "little")
    block = MEMBER_BLOCKS[code]
    present = (address for bit, address in enumerate(block) if bits >> bit & 1)
    return Members(code, frozenset(present))


def _decode_value(byte: int) -> int:
    return 0 if byte == _BLANK else byte


def _decode_keys(byte: int, keys_by_bit: Mapping[int, Keys]) -> Keys:
    return Keys(sum(key.value for bit, key in keys_by_bit.items() if byte >> bit & 1))
