"""The traffic of a line of AT1616L boards."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
import re
from typing import override

from ..at1616l import frames
from ..at1616l.bit_orders import OTHER_BIT_ORDERS, reverse_last_four
from ..at1616l.frames import BitOrder, Status
from ..at1616l.identity import MODEL_BY_UNIT_TYPE, Jumpers
from ..at1616l.timers import to_seconds
from .records import Outcome, Phrase, Record, Value, say, say_numbers, say_state
from .turns import Meaning, TurnDecoder, Wire

_COMMAND = re.compile(rb"([GLR]|K[1-8ABF])([0-9A-F]{2})|([IJVU])")
_PORT_SIZE = 8
# For the commands that write a whole port: its place in a status.
_PORTS = {"KA": 0, "KF": 1}
_TOPICS = {
    "G": "at1616l_status",
    "L": "at1616l_left_inputs",
    "I": "at1616l_inputs",
    "J": "at1616l_jumpers",
    "V": "version",
    "U": "model",
}


@dataclass(frozen=True, slots=True)
class BitOrders:
    """How a board numbers its points, by its jumpers or the user's settings."""

    outputs: BitOrder = BitOrder.FIRST_HIGH
    inputs: BitOrder = BitOrder.FIRST_HIGH
    last_four_reversed: bool = False


@dataclass(frozen=True, slots=True)
class _Command:
    """Letters such as `G` or `K3`, and the byte that follows them."""

    name: str
    value: int

    @property
    def relay(self) -> int | None:
        """Return the one of K1 to K8 that it is for, if any."""
        return int(self.name[1:]) if self.name[1:].isdigit() else None

    @property
    def is_write(self) -> bool:
        """Tell a write from a question."""
        is_query = self.relay is not None and self.value == frames.RELAY_QUERY
        return self.name.startswith("K") and not is_query


class At1616lDecoder(TurnDecoder):
    """Follows which board is selected, since most commands carry no address."""

    def __init__(self, wire: Wire, orders_of: Callable[[int], BitOrders]) -> None:
        """Take a function that gives the bit orders of the board at an address."""
        super().__init__(wire)
        self._orders_of = orders_of
        self._selected: int | None = None
        self._statuses: dict[int | None, Status] = {}
        self._answers: dict[tuple[int | None, _Command], Value] = {}

    @override
    def sent(self, data: bytes, now: float) -> list[Record]:
        # This first, since an unanswered request was for the board before.
        records = super().sent(data, now)
        if (command := _parse(data)) and command.name in ("G", "L"):
            self._selected = command.value
        return records

    @override
    def describe(self, frame: bytes) -> Sequence[Phrase]:
        if (command := _parse(frame)) is None:
            return [say("unknown")]
        if command.is_write:
            return self._of_board(self._describe_write(command))
        return self._of_board([say("read", what=_topic(command))])

    @override
    def read_reply(self, frame: bytes, received: bytes) -> Meaning | None:
        if (command := _parse(frame)) is None:
            return None
        if command.name == "G":
            status = frames.find_statuses(received).get(command.value)
            return None if status is None else self._read_status(frame, status)
        word = frames.find_word(received)
        if word is None or word[0] not in _first_bytes(command):
            return None
        if command.is_write:
            return Meaning(Outcome.CONFIRMED, self.describe(frame))
        answer = self._read_word(command, word)
        is_routine = self._answers.get((self._selected, command)) == answer
        self._answers[self._selected, command] = answer
        phrase = say("equals", point=_topic(command), value=answer)
        return Meaning(Outcome.ANSWERED, self._of_board([phrase]), is_routine)

    @property
    def _orders(self) -> BitOrders:
        """Return the bit orders of the selected board."""
        address = self._selected
        return BitOrders() if address is None else self._orders_of(address)

    def _of_board(self, phrases: Sequence[Phrase]) -> list[Phrase]:
        """Put the selected board before some phrases."""
        address = "?" if self._selected is None else self._selected
        return [say("at1616l_board", address=address, what=phrases)]

    def _read_status(self, frame: bytes, status: Status) -> Meaning:
        """Name the points that have changed, or at first all that are on."""
        last = self._statuses.get(status.address)
        self._statuses[status.address] = status
        if status == last:
            return Meaning(Outcome.ANSWERED, self.describe(frame), is_routine=True)
        orders = self._orders
        relays, inputs = (last.relays, last.inputs) if last else (bytes(2), bytes(2))
        changes = [
            *_changes("relay", orders.outputs, relays, status.relays),
            *_changes("input", orders.inputs, inputs, status.inputs),
        ]
        phrases = self._of_board(changes) if changes else self.describe(frame)
        return Meaning(Outcome.ANSWERED, phrases)

    def _describe_write(self, command: _Command) -> list[Phrase]:
        """Say what a `K` command sets."""
        value = command.value
        if command.name in _PORTS:
            return self._describe_port(_PORTS[command.name], value)
        if command.relay is None:
            seconds = say("seconds", value=to_seconds(max(value, 1)))
            return [say("is", point=say("at1616l_time_base"), value=seconds)]
        relay = say("relay", number=command.relay)
        return [say("is", point=relay, value=_relay_value(value))]

    def _describe_port(self, index: int, port: int) -> list[Phrase]:
        """Name the relays that a port's byte changes, or else all that it leaves on."""
        orders = self._orders
        if index == _PORTS["KF"] and orders.last_four_reversed:
            port = reverse_last_four(port)
        first = index * _PORT_SIZE + 1
        if status := self._statuses.get(self._selected):
            before = status.relays[index : index + 1]
            if changes := _changes(
                "relay", orders.outputs, before, bytes([port]), first
            ):
                return changes
        on = _numbers_on(orders.outputs, bytes([port]), first)
        return [say("at1616l_port", first=first, last=first + _PORT_SIZE - 1, on=on)]

    def _read_word(self, command: _Command, word: bytes) -> Value:
        """Return the answer to a question."""
        match command.name:
            case "L":
                return _numbers_on(self._orders.inputs, word[1:])
            case "I":
                return _numbers_on(self._orders.inputs, word)
            case "J":
                return say_numbers(Jumpers.decode(word).installed)
            case "V":
                return word.hex(".").upper()
            case "U":
                return MODEL_BY_UNIT_TYPE.get(int.from_bytes(word), word.hex().upper())
            case "R" if command.value == frames.TIME_BASE_REGISTER:
                return say("seconds", value=to_seconds(max(word[0], 1)))
            case "R":
                return word.hex(" ").upper()
        return _relay_value(word[0])


def _parse(frame: bytes) -> _Command | None:
    """Return the command that a frame is, if it is one."""
    if (match := _COMMAND.fullmatch(frame)) is None:
        return None
    return _Command((match[1] or match[3]).decode(), int(match[2] or b"0", 16))


def _topic(command: _Command) -> Phrase:
    """Name what a question is about."""
    if command.relay is not None:
        return say("relay", number=command.relay)
    if command.name in _TOPICS:
        return say(_TOPICS[command.name])
    if command.value == frames.TIME_BASE_REGISTER:
        return say("at1616l_time_base")
    return say("at1616l_register", number=f"{command.value:02X}")


def _first_bytes(command: _Command) -> Container[int]:
    """Return what the client lets a command's word start with."""
    value = command.value
    if command.name in ("L", "KA"):
        return [value]
    if command.name == "KF":
        return [value, *(reorder(value) for reorder in OTHER_BIT_ORDERS)]
    if command.relay is not None and command.is_write:
        # A timer's first count may have passed already.
        return [value, value - 1]
    return range(256)


def _relay_value(value: int) -> Phrase:
    """Say that one of K1 to K8 is on, off, or timed."""
    if value in (frames.RELAY_OFF, frames.RELAY_ON):
        return say_state(value)
    return say("at1616l_counts", count=value)


def _numbers_on(order: BitOrder, ports: bytes, first: int = 1) -> Value:
    """List the points that are on."""
    points = enumerate(order.unpack(ports), first)
    return say_numbers(number for number, on in points if on)


def _changes(
    kind: str, order: BitOrder, before: bytes, after: bytes, first: int = 1
) -> list[Phrase]:
    """Name each relay or input that differs, with its new state."""
    pairs = zip(order.unpack(before), order.unpack(after), strict=True)
    return [
        say("is", point=say(kind, number=number), value=say_state(is_on))
        for number, (was_on, is_on) in enumerate(pairs, first)
        if was_on != is_on
    ]
