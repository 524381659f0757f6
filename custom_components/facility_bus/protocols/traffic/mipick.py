"""A mipick unit's commands and status messages."""

from collections.abc import Iterator
from typing import override

from ..mipick import commands
from ..mipick.commands import BROADCAST, Code
from ..mipick.control import MODEL, Control
from ..mipick.messages import MEMBER_BLOCKS, Confirmation, Event, Keys, Members, parse
from ..mipick.transport import PAUSE
from ..segments import Cell, unfold
from .questions import Questions
from .records import Decoder, Outcome, Phrase, Record, Value, say, say_numbers

# The address and the length come before the code.
_HEAD_SIZE = 2
_DOT_BIT = 0x80
# A control command has four digits, and then the lamps' options.
_LAMPS_INDEX = 4
_COLOR_MASK = 0b00111000
_COLORS = {
    Control(color=color).command().parameters[_LAMPS_INDEX]: color
    for color in MODEL.colors
}
_ORDERS = {
    commands.SHOW_ADDRESS: "show_address",
    commands.DELETE: "clear",
    commands.START_LAMP_TEST: "mipick_start_test",
    commands.STOP_LAMP_TEST: "mipick_stop_test",
}
_TOPICS: dict[int, str] = {
    Code.QUERY_VALUE: "mipick_value",
    Code.QUERY_VERSION: "version",
    Code.QUERY_INPUTS: "mipick_keys",
}
_MEMBER_CODES = (Code.ALL_MEMBERS, *MEMBER_BLOCKS)


class MipickDecoder(Decoder):
    """Joins each command with its tag's confirmation."""

    def __init__(self, patience: float) -> None:
        """Let a confirmation take so many seconds."""
        self._questions = Questions(patience)
        self._partial = b""
        """The start of a message whose end has yet to arrive."""
        self._heard_at = 0.0

    @override
    def sent(self, data: bytes, now: float) -> list[Record]:
        records = []
        for frame in _split(data):
            if len(frame) <= _HEAD_SIZE:
                records.append(Record(now, Outcome.SENT, [say("unknown")], frame))
                continue
            address, code = frame[0], frame[_HEAD_SIZE]
            phrase = _describe(address, code, frame[_HEAD_SIZE + 1 :])
            if address == BROADCAST and code not in _MEMBER_CODES:
                records.append(Record(now, Outcome.SENT, [phrase], frame))
            else:
                # A unit with only 64 addresses may answer neither of these.
                is_optional = code in (Code.ALL_MEMBERS, Code.HIGH_MEMBERS)
                # Asked for all, it answers with the lower addresses first.
                key = (address, Code.LOW_MEMBERS if code == Code.ALL_MEMBERS else code)
                self._questions.ask(key, frame, phrase, now, is_optional=is_optional)
        return records

    @override
    def received(self, data: bytes, now: float) -> list[Record]:
        data, self._partial, self._heard_at = self._partial + data, b"", now
        records: list[Record] = []
        noise = bytearray()
        start = 0
        while start < len(data):
            frame = _frame_at(data, start)
            messages, size, can_start = parse(frame)
            if messages:
                records += _unreadable(bytes(noise), now)
                noise.clear()
                records.append(self._read(messages[0], frame, now))
                start += size
            elif can_start:
                self._partial = frame
                break
            else:
                noise.append(data[start])
                start += 1
        return records + _unreadable(bytes(noise), now)

    @override
    def expire(self, now: float) -> list[Record]:
        records = self._questions.expire(now)
        if now - self._heard_at > PAUSE:
            records += _unreadable(self._partial, self._heard_at)
            self._partial = b""
        return records

    def _read(
        self, message: Confirmation | Event | Members, frame: bytes, now: float
    ) -> Record:
        """Return the record that a message makes, alone or with its command."""
        if isinstance(message, Event):
            return _read_event(message, frame, now)
        if isinstance(message, Members):
            block = say_numbers(MEMBER_BLOCKS[message.code])
            phrase = say("present", among=block, tags=say_numbers(message.present))
            return self._questions.answer((BROADCAST, message.code), frame, phrase, now)
        key = (message.address, message.code)
        if message.code in _TOPICS:
            topic = say(_TOPICS[message.code])
            what = say("equals", point=topic, value=_answer_in(message))
            phrase = say("tag", address=message.address, what=what)
            return self._questions.answer(key, frame, phrase, now)
        phrase = say("tag", address=message.address, what=say("mipick_confirms"))
        alone = Record(now, Outcome.REPORTED, [phrase], received=frame)
        return self._questions.confirm(key, frame, now) or alone


def _frame_at(data: bytes, start: int) -> bytes:
    """Return as much as there is of the frame that would begin here."""
    length = data[start + 1] if start + 1 < len(data) else 0
    return data[start : start + _HEAD_SIZE + length]


def _split(data: bytes) -> Iterator[bytes]:
    """Yield the commands of one write."""
    start = 0
    while frame := _frame_at(data, start):
        yield frame
        start += len(frame)


def _unreadable(data: bytes, now: float) -> list[Record]:
    """Return a record of bytes that are no message, if there are any."""
    return [Record(now, Outcome.UNREADABLE, received=data)] if data else []


def _describe(address: int, code: int, parameters: bytes) -> Phrase:
    """Say what a command asks of whom."""
    if code in _MEMBER_CODES:
        return say("read", what=say("tag_list"))
    what = [say("unknown")]
    if code == Code.CONTROL and len(parameters) > _LAMPS_INDEX:
        what = _describe_control(parameters)
    elif code in _TOPICS:
        what = [say("read", what=say(_TOPICS[code]))]
    elif code in Code:
        what = [say(_ORDERS.get(commands.Command(Code(code), parameters), "unknown"))]
    if address == BROADCAST:
        return say("all_tags", what=what)
    return say("tag", address=address, what=what)


def _describe_control(parameters: bytes) -> list[Phrase]:
    """Name the value, the text and the colour that a control command shows."""
    cells = [Cell(chr(byte & ~_DOT_BIT), bool(byte & _DOT_BIT)) for byte in parameters]
    text, value = unfold(cells[:2]), unfold(cells[2:_LAMPS_INDEX])
    phrases = [say("show", text=each) for each in (value, text) if each]
    if color := _COLORS.get(parameters[_LAMPS_INDEX] & _COLOR_MASK):
        phrases.append(say("lamp_color", color=say(color)))
    return phrases or [say("mipick_no_digits")]


def _answer_in(confirmation: Confirmation) -> Value:
    """Return what a query has brought."""
    if confirmation.code == Code.QUERY_VALUE:
        return confirmation.value
    if confirmation.code == Code.QUERY_VERSION:
        return confirmation.version
    return _name_keys(confirmation.keys) or say("none")


def _read_event(event: Event, frame: bytes, now: float) -> Record:
    """Return the record of a press, a release or a display's fault."""
    what = [say("is", point=say("mipick_value"), value=event.value)]
    if event.changed:
        keys = _name_keys(event.keys)
        what.insert(0, say("pressed", key=keys) if keys else say("mipick_released"))
    if event.display_error:
        what.append(say("malfunction"))
    outcome = Outcome.TROUBLE if event.display_error else Outcome.REPORTED
    phrase = say("tag", address=event.address, what=what)
    return Record(now, outcome, [phrase], received=frame)


def _name_keys(keys: Keys) -> list[Phrase]:
    """Name the closed contacts."""
    return [say(f"mipick_{key.name}".lower()) for key in keys]
