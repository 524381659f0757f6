"""An ABLEPick controller's blocks."""

from typing import override

from ..ablepick import messages
from ..ablepick.channel import STATUS_TIMEOUT
from ..ablepick.commands import AlarmTopic, Option
from ..ablepick.frames import BROADCAST, Block, Splitter, Sub
from ..ablepick.messages import Message, Notice, Returned
from ..ablepick.models import KEY_CODES, KEY_COMBINATION, SIX_COLORS
from ..segments import unfold
from .questions import Questions
from .records import Decoder, Outcome, Phrase, Record, Value, say, say_numbers

# Only the status is sure to be answered. The others depend on the model.
_TOPICS: dict[int, str] = {
    Sub.STATUS: "tag_list",
    Sub.NAME: "model",
    Sub.DETAILS: "ablepick_details",
    Sub.READ_IO: "ablepick_channels",
    Sub.ALARM: "ablepick_alarm",
}
_CONTROLLER_SUBS = (Sub.STATUS, Sub.POLLING_RANGE, Sub.ALARM)
# The commands that show digits, with the count of bytes that come before those.
_SHOWING: dict[int, tuple[str, int]] = {
    Sub.SHOW: ("show", 0),
    Sub.SHOW_BLINKING: ("ablepick_show_blinking", 0),
    Sub.BUFFER: ("ablepick_buffer", 2),
    Sub.DEMO: ("ablepick_demo", 2),
}
_ORDERS: dict[int, str] = {
    Sub.CLEAR: "clear",
    Sub.SHOW_ADDRESS: "show_address",
    Sub.LAMP_ON: "ablepick_lamp_on",
    Sub.LAMP_OFF: "ablepick_lamp_off",
    Sub.LAMP_BLINKING: "ablepick_lamp_blinking",
    Sub.SOUND_ON: "ablepick_sound_on",
    Sub.SOUND_OFF: "ablepick_sound_off",
    Sub.BLINK_INTERVAL: "ablepick_blink_interval",
    Sub.RESTART: "ablepick_restart",
    Sub.LOCK_SHORTAGE: "ablepick_lock_shortage",
    Sub.UNLOCK_SHORTAGE: "ablepick_unlock_shortage",
    Sub.LOCK_CONFIRM: "ablepick_lock_confirm",
    Sub.UNLOCK_CONFIRM: "ablepick_unlock_confirm",
    Sub.PRESS_CONFIRM: "ablepick_press_confirm",
    Sub.PRESS_SHORTAGE: "ablepick_press_shortage",
    Sub.STOCK_MODE: "ablepick_stock_mode",
    Sub.PICK_MODE: "ablepick_pick_mode",
    Sub.COUNTING_DIGITS: "ablepick_counting_digits",
    Sub.LIGHT_KEYS: "ablepick_light_keys",
    Sub.SET_UP: "ablepick_set_up",
    Sub.ADDRESSING: "ablepick_addressing",
}
_RETURNS: dict[int, str] = {
    Sub.CONFIRMED: "ablepick_confirmed",
    Sub.BUFFER: "ablepick_confirmed",
    Sub.SHORTAGE: "ablepick_shortage",
    Sub.COUNTED: "ablepick_counted",
    Sub.EDITED: "ablepick_edited",
}
_HARMLESS_NOTICES = (Notice.RESTARTED, Notice.BUFFER_EMPTY)
_CHANNELS = range(1, 17)
# An alphanumeric display's text follows a byte of this range.
_TEXT_OPTIONS = range(0x10, 0x20)
# The dot byte of six digits, unlike a barcode's last character, is mostly below this.
_FIRST_PRINTABLE = 0x20


class AblePickDecoder(Decoder):
    """A good command gets no answer, and a failure comes later, as a notice."""

    def __init__(self) -> None:
        """Start at the beginning of a block."""
        self._questions = Questions(STATUS_TIMEOUT)
        self._partial = b""
        """The start of a block whose end has yet to arrive."""
        self._heard_at = 0.0

    @override
    def sent(self, data: bytes, now: float) -> list[Record]:
        blocks, rest, _ = _split(data)
        records = []
        for block, frame in blocks:
            phrase = _addressed(block, _describe(block))
            if block.sub in _TOPICS and block.node != BROADCAST:
                is_optional = block.sub != Sub.STATUS
                key = _key(block)
                self._questions.ask(key, frame, phrase, now, is_optional=is_optional)
            else:
                records.append(Record(now, Outcome.SENT, [phrase], frame))
        if rest:
            records.append(Record(now, Outcome.SENT, [say("unknown")], rest))
        return records

    @override
    def received(self, data: bytes, now: float) -> list[Record]:
        blocks, self._partial, is_derailed = _split(self._partial + data)
        self._heard_at = now
        records = [self._read(block, frame, now) for block, frame in blocks]
        return records + self._give_up_partial() if is_derailed else records

    @override
    def expire(self, now: float) -> list[Record]:
        records = self._questions.expire(now)
        if self._partial and now - self._heard_at > STATUS_TIMEOUT:
            records += self._give_up_partial()
        return records

    def _give_up_partial(self) -> list[Record]:
        """Report the bytes that make no block, and start afresh after them."""
        partial, self._partial = self._partial, b""
        return [Record(self._heard_at, Outcome.UNREADABLE, received=partial)]

    def _read(self, block: Block, frame: bytes, now: float) -> Record:
        """Return the record that a message makes, alone or with its question."""
        if (message := messages.decode(block)) is None:
            return Record(now, Outcome.UNREADABLE, received=frame)
        phrase = _addressed(block, _describe_message(message))
        if block.sub in _TOPICS:
            # An AT520 answers twice: with its inputs, and with its relays.
            part = isinstance(message, messages.Channels) and message.relays
            return self._questions.answer(_key(block), frame, phrase, now, part)
        is_fault = isinstance(message, Notice) and message not in _HARMLESS_NOTICES
        outcome = Outcome.TROUBLE if is_fault else Outcome.REPORTED
        return Record(now, outcome, [phrase], received=frame)


def _split(data: bytes) -> tuple[list[tuple[Block, bytes]], bytes, bool]:
    """Return the blocks with their own bytes, the rest, and whether that is absurd."""
    splitter = Splitter()
    blocks = []
    start = 0
    for block in splitter.feed(data):
        end = start + len(bytes(block))
        blocks.append((block, data[start:end]))
        start = end
    return blocks, data[start:], splitter.derailed


def _key(block: Block) -> tuple[int, int | bytes | None]:
    """Return what a question and its answer share."""
    if block.sub == Sub.ALARM:
        return block.sub, block.data[:1]
    return block.sub, None if block.sub == Sub.STATUS else block.node


def _addressed(block: Block, what: Phrase) -> Phrase:
    """Put the block's tag before a phrase, unless it is the controller's own."""
    if block.node is None or block.sub in _CONTROLLER_SUBS:
        return what
    if block.node == BROADCAST:
        return say("all_tags", what=what)
    return say("tag", address=block.node, what=what)


def _describe(block: Block) -> Phrase:
    """Say what a command asks for."""
    sub, data = block.sub, block.data
    if sub in _SHOWING:
        key, skipped = _SHOWING[sub]
        return say(key, text=_shown_text(data[skipped:]))
    match sub, list(data):
        case Sub.ALARM, [_, 1 | 2]:
            return say("ablepick_set_alarm")
        case Sub.POLLING_RANGE, _:
            return say("ablepick_polling_range", highest=block.node or 0)
        case Sub.SEND_TEXT, _:
            return say("ablepick_send_text", text=data.decode("latin-1"))
        case Sub.WRITE_RELAYS, _:
            return _describe_relays(data[1:])
        case Sub.CONFIGURE, [Option.COLOR, color, *_] if color < len(SIX_COLORS):
            return say("lamp_color", color=say(SIX_COLORS[color]))
        case Sub.CONFIGURE, [option, *_] if option in Option:
            return say("set", what=say(f"ablepick_{Option(option).name.lower()}"))
    if sub in _TOPICS:
        return say("read", what=say(_TOPICS[sub]))
    return say(_ORDERS.get(sub, "unknown"))


def _shown_text(data: bytes) -> str:
    """Return the digits of a command, or an alphanumeric display's text."""
    if data and data[0] in _TEXT_OPTIONS:
        return data[1:].decode("latin-1").strip()
    cells = messages.cells_of(data, dots=True)
    return unfold(cells) if cells else data[:-1].decode("ascii", "replace").strip()


def _describe_relays(digits: bytes) -> Phrase:
    """Name the relays that a write switches. A set bit of the mask spares its relay."""
    try:
        low_mask, low, high_mask, high = bytes.fromhex(digits.decode())
    except ValueError:
        return say("unknown")
    changed, values = ~(high_mask << 8 | low_mask), high << 8 | low
    on, off = _channels(changed & values), _channels(changed & ~values)
    return say("ablepick_write_relays", on=on, off=off)


def _channels(bits: int) -> Value:
    """List the channels whose bits are set."""
    return say_numbers(each for each in _CHANNELS if bits >> (each - 1) & 1)


def _describe_message(message: Message) -> Phrase:
    """Say what the controller or a tag reports."""
    match message:
        case Notice():
            return say(message.value)
        case messages.Status(polling_range, present):
            among = say_numbers(range(1, polling_range + 1))
            return say("present", among=among, tags=say_numbers(present))
        case messages.Details(product, version):
            return say(
                "ablepick_product", product=product or "?", version=version or "?"
            )
        case messages.Name(text):
            return say("is", point=say("model"), value=text)
        case Returned():
            key = _RETURNS.get(message.sub, "ablepick_confirmed")
            return say(key, text=_returned_text(message))
        case messages.KeyCode(code):
            return say("pressed", key=say(KEY_CODES.get(code, KEY_COMBINATION)))
        case messages.FunctionKey(index):
            return say("pressed", key=say("ablepick_function_key", number=index + 1))
        case messages.Channels(relays, bits):
            key = "ablepick_relays" if relays else "ablepick_inputs"
            return say(key, on=_channels(bits))
        case messages.AlarmReply(topic, value):
            point = say(f"ablepick_alarm_{AlarmTopic(topic).name.lower()}")
            return say("equals", point=point, value=value)


def _returned_text(message: Returned) -> str:
    """Return digits without their dot byte, or a text or a barcode whole."""
    has_dots = message.data[-1] < _FIRST_PRINTABLE and message.data[-1] not in b"\r\n"
    cells = messages.cells_of(message.data, dots=True) if has_dots else None
    return unfold(cells) if cells else message.barcode.strip()
