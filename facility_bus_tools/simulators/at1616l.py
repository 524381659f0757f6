"""A line of AT1616L relay boards, after the manual for software version 01.0D."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
import math
import random
import re
import time
from typing import Literal, override

from .base import Simulator
from .widgets import Button, Card, Lamp, Note, Row, Toggle, Widget

_RESPONSE_DELAY = 0.00005
_LOG_LENGTH = 10_000
_COMMAND = re.compile(r"[GLR][0-9A-F]{2}|K[1-8ABF][0-9A-F]{2}|[IJUV]")
_LONGEST_COMMAND = 4
_QUERY_COMMAND = re.compile(r"K[1-8]FE")
# The commands with an address, and those that a board without J19 knows.
_SELECTING_LETTERS = "GL"
_OLD_LETTERS = "GLR"
# What `K1` to `K8` take besides a timer's count.
_OFF = 0x00
_QUERY = 0xFE
_ON = 0xFF

# The two ports, of relays and of inputs alike.
_LEFT = range(1, 9)
_RIGHT = range(9, 17)

_RELAY_ORDER_JUMPER = 15
_SLOW_TIME_BASE_JUMPER = 18
_NEW_COMMANDS_JUMPER = 19
_INPUT_ORDER_JUMPER = 24
_MOVABLE_JUMPERS = (
    _RELAY_ORDER_JUMPER,
    _SLOW_TIME_BASE_JUMPER,
    _NEW_COMMANDS_JUMPER,
    _INPUT_ORDER_JUMPER,
)
_BAUD_JUMPERS = {
    115200: (20, 21, 22),
    57600: (20, 21),
    38400: (20, 22, 23),
    28800: (20, 22),
    19200: (20, 23),
    14400: (20,),
    9600: (20, 21, 22, 23),
    4800: (21, 22),
    2400: (21, 23),
    1200: (21,),
    600: (22, 23),
}


class Board:
    """One board. Unlike one from the factory, it has J19 unless told otherwise."""

    def __init__(
        self,
        address: int,
        *,
        without: Iterable[int] = (),
        unit_type: str = "A004",
        labels: Mapping[str, str] | None = None,
    ) -> None:
        """Power it up `without` some jumpers. Labels are by `K1` or `IN1`."""
        self.address = address
        self.jumpers = set(_MOVABLE_JUMPERS) - set(without)
        self.unit_type = unit_type
        self.io_code = "F0"
        self.version = "010D"
        self.installed_reads_as = 1
        """The manual leaves the polarity of the `J` reply open."""
        self.checksum_covers_asterisk = False
        """That would make the 14 characters of which the manual speaks."""
        self.k13_in_lowest_bit = False
        """`KF` takes K13 to K16 as the manual's one sentence says."""
        self.j15_reverses: Literal["bytes", "commands too", "writes only"] = "bytes"
        """Without J15: status, `KA` and `KF`; `K1` to `K8` too; or `KA` and `KF`."""
        self.shared_prescaler = False
        """All timers count on one running clock, so a first count is only a part."""
        self.time_base_register = 0x38
        self.other_registers: str | None = None
        """The two digits that any other register holds; None for changing ones."""
        self.time_base_reply: str | None = None
        """The reply to `KB`, where it does not repeat the value."""
        self.labels = labels or {}
        self.inputs: set[int] = set()
        self.ignores_writes = False
        """It confirms `K` commands, and does nothing."""
        self.clock: Callable[[], float] = time.monotonic
        self.watchers: list[Callable[[], object]] = []
        """The loads on it, which it calls around each command and each switching."""
        self.powered = True
        self.selected = False
        self.time_base = self._power_on_time_base()
        """The length of a timer's count, in hundredths of a second."""
        self._counts: dict[int, float] = {}
        """For each relay that is on, the counts left; infinite without a timer."""
        self._counted_until = self.clock()
        """The time for which `_counts` is right. Timers catch up when looked at."""
        self._count_begun = 0.0
        """The part of a count that the shared prescaler has behind it."""
        self._random = random.Random(address)

    @property
    def relays(self) -> set[int]:
        """Return the numbers of the relays that are on."""
        self._count_down()
        return set(self._counts)

    def seconds_left(self, relay: int) -> float:
        """Return how long a relay will stay on."""
        self._count_down()
        begun = self._count_begun if relay in self._counts else 0.0
        return (self._counts.get(relay, 0) - begun) * self.time_base / 100

    def set_relay(self, relay: int, on: bool, counts: float = math.inf) -> None:
        """Switch a relay, as a command from any host does."""
        self._tell_watchers()
        self._switch(relay, on, counts)
        self._tell_watchers()

    def set_input(self, number: int, closed: bool) -> None:
        """Close or open an input's contact."""
        if closed:
            self.inputs.add(number)
        else:
            self.inputs.discard(number)

    def set_jumper(self, number: int, installed: bool) -> None:
        """Install or remove a jumper."""
        if installed:
            self.jumpers.add(number)
        else:
            self.jumpers.discard(number)

    def set_power(self, on: bool) -> None:
        """Cut or restore the power. A cut drops the relays and the time base."""
        if on != self.powered:
            self.powered = on
            self.selected = False
            self._counts.clear()
            self.time_base = self._power_on_time_base()
            self._tell_watchers()

    def power_cycle(self) -> None:
        """Cut the power for a moment."""
        self.set_power(False)
        self.set_power(True)

    def answer(self, command: str, baud_jumpers: Iterable[int]) -> str:
        """Obey a whole command, and return the reply; none is an empty one."""
        letter, argument = command[0], command[1:]
        if self.powered and letter in _SELECTING_LETTERS:
            self.selected = int(argument, 16) == self.address
        known = letter in _OLD_LETTERS or _NEW_COMMANDS_JUMPER in self.jumpers
        if not self.selected or not known:
            return ""
        replies: dict[str, Callable[[], str]] = {
            "G": self._status,
            "L": lambda: f"{self.address:02X}{self._input_digits()[:2]}",
            "I": self._input_digits,
            "J": lambda: self._jumper_word({*self.jumpers, *baud_jumpers}),
            "U": lambda: self.unit_type,
            "V": lambda: self.version,
            "R": lambda: self._register(int(argument, 16)),
            "K": lambda: self._control(argument[0], int(argument[1:], 16)),
        }
        self._tell_watchers()
        reply = replies[letter]()
        self._tell_watchers()
        return reply

    def card(self) -> Card:
        """Return the board as the web page shows it."""
        relays = self.relays
        lamps = [
            Lamp(self._label(f"K{number}"), "red" if number in relays else None)
            for number in (*_LEFT, *_RIGHT)
        ]
        contacts = [
            Toggle(
                self._label(f"IN{number}"),
                number in self.inputs,
                partial(self.set_input, number),
            )
            for number in (*_LEFT, *_RIGHT)
        ]
        jumpers = [
            Toggle(f"J{each}", each in self.jumpers, partial(self.set_jumper, each))
            for each in _MOVABLE_JUMPERS
        ]
        supply: list[Widget] = [
            Toggle("Power", self.powered, self.set_power),
            Button("Power cut", self.power_cycle),
            Note(f"Time base {self.time_base / 100:g} s"),
        ]
        return Card(
            f"Board {self.address}",
            [
                Row("Relays", lamps),
                Row("Inputs", contacts),
                Row("Jumpers", jumpers),
                Row("Board", supply),
            ],
            subtitle="AT1616L" if self.unit_type == "A004" else self.unit_type,
            wide=True,
            powered=self.powered,
        )

    def _tell_watchers(self) -> None:
        """Let the loads catch up, and set their contacts."""
        for watcher in self.watchers:
            watcher()

    def _switch(self, relay: int, on: bool, counts: float = math.inf) -> None:
        """Switch unseen by the loads, so that a port's relays change as one."""
        self._count_down()
        if on:
            self._counts[relay] = counts
        else:
            self._counts.pop(relay, None)

    def _label(self, terminal: str) -> str:
        """Return a terminal's name, and what is wired to it if that is known."""
        return f"{terminal} {self.labels.get(terminal, '')}".strip()

    def _power_on_time_base(self) -> int:
        return 100 if _SLOW_TIME_BASE_JUMPER in self.jumpers else 10

    def _count_down(self) -> None:
        """Bring the timers up to the present, and drop the relays that ran out."""
        now = self.clock()
        passed = max(now - self._counted_until, 0) * 100 / self.time_base
        self._counted_until = now
        if self.shared_prescaler:
            passed, self._count_begun = divmod(self._count_begun + passed, 1)
        self._counts = {
            relay: left - passed
            for relay, left in self._counts.items()
            if left > passed
        }

    def _written_from_top_bit(self, port: range) -> Sequence[int]:
        """Return the relays that a byte for `KA` or `KF` sets, highest bit first."""
        relays = list(port)
        if port == _RIGHT and self.k13_in_lowest_bit:
            relays[4:] = reversed(relays[4:])
        return relays if _RELAY_ORDER_JUMPER in self.jumpers else relays[::-1]

    def _port_digits(self, active: set[int], *, first_high: bool) -> str:
        """Return sixteen relays or inputs as four digits, the left port first."""
        bits = "".join(
            "1" if number in active else "0"
            for port in (_LEFT, _RIGHT)
            for number in (port if first_high else reversed(port))
        )
        return f"{int(bits, 2):04X}"

    def _input_digits(self) -> str:
        return self._port_digits(
            self.inputs, first_high=_INPUT_ORDER_JUMPER in self.jumpers
        )

    def _status(self) -> str:
        """Return the reply to `G`."""
        first_high = (
            _RELAY_ORDER_JUMPER in self.jumpers or self.j15_reverses == "writes only"
        )
        relays = self._port_digits(self.relays, first_high=first_high)
        text = f"{self.address:02X}{self.io_code}-{relays}{self._input_digits()}"
        summed = f"{text}*" if self.checksum_covers_asterisk else text
        checksum = 0xFF - sum(summed.encode()) % 0x100
        return f"{text}{checksum:02X}*"

    def _jumper_word(self, installed: set[int]) -> str:
        """Return the reply to `J`: J16 to J23, six unused bits, J15 and J24."""

        def bit(jumper: int) -> str:
            return "1" if (jumper in installed) == self.installed_reads_as else "0"

        first_byte = "".join(bit(jumper) for jumper in range(16, 24))
        second_byte = "000000" + bit(_RELAY_ORDER_JUMPER) + bit(_INPUT_ORDER_JUMPER)
        return f"{int(first_byte + second_byte, 2):04X}"

    def _random_byte(self) -> str:
        """Return two digits for a byte that the manual gives no meaning."""
        return f"{self._random.randrange(256):02X}"

    def _register(self, number: int) -> str:
        """Return the reply to `R`: a register and the next."""
        if number == self.time_base_register:
            return f"{self.time_base:02X}{self._random_byte()}"
        return (self.other_registers or self._random_byte()) + self._random_byte()

    def _relay_value(self, relay: int) -> str:
        """Return 00 for off, FF for on, or the counts that a relay's timer has left."""
        left = self._counts.get(relay, 0)
        return "FF" if left == math.inf else f"{math.ceil(left):02X}"

    def _control(self, which: str, data: int) -> str:
        """Obey a `K` command, whose second character is `which`, and reply."""
        self._count_down()
        if self.ignores_writes and data != _QUERY:
            return self._confirmation(data)
        if which == "B":
            return self._set_time_base(data)
        if which == "A":
            return self._set_port(_LEFT, data)
        if which == "F":
            return self._set_port(_RIGHT, data)
        return self._control_relay(int(which), data)

    def _confirmation(self, data: int) -> str:
        """Return the reply that repeats a command's value."""
        return f"{data:02X}{self._random_byte()}"

    def _set_time_base(self, hundredths: int) -> str:
        """Obey `KB`, which takes 0 for 1, and reply."""
        self.time_base = max(hundredths, 1)
        if self.time_base_reply is not None:
            return self.time_base_reply
        return self._confirmation(hundredths)

    def _set_port(self, port: range, data: int) -> str:
        """Obey `KA` or `KF`, and reply."""
        relays = self._written_from_top_bit(port)
        for relay, bit in zip(relays, f"{data:08b}", strict=True):
            self._switch(relay, bit == "1")
        return self._confirmation(data)

    def _control_relay(self, number: int, data: int) -> str:
        """Obey `K1` to `K8`, and reply with the values of that relay and the next."""
        without_j15 = _RELAY_ORDER_JUMPER not in self.jumpers
        counts_backwards = without_j15 and self.j15_reverses == "commands too"
        relay = _LEFT[-number] if counts_backwards else number
        if data != _QUERY:
            self.set_relay(relay, data != _OFF, math.inf if data == _ON else data)
        if relay == _LEFT[-1]:
            return self._relay_value(relay) + self._random_byte()
        return self._relay_value(relay) + self._relay_value(relay + 1)


class At1616lLine(Simulator):
    """Boards that all hear every command."""

    def __init__(self, *boards: Board | int, baudrate: int = 9600) -> None:
        """Wire up these boards; an address stands for an ordinary one."""
        super().__init__()
        self.baudrate = baudrate
        made = (Board(each) if isinstance(each, int) else each for each in boards)
        self.boards = {board.address: board for board in made}
        self.commands: deque[str] = deque(maxlen=_LOG_LENGTH)
        self.writes: deque[tuple[int, str]] = deque(maxlen=_LOG_LENGTH)
        """Each `K` command but a query, with the address of the board that took it."""
        self.before: dict[str, Callable[[], object]] = {}
        """What happens, once, as the next command that starts so arrives."""
        self._baud_jumpers = _BAUD_JUMPERS[baudrate]
        self._pending = ""
        """The characters of a command that is not whole yet."""

    @override
    def receive(self, data: bytes) -> None:
        for character in data.decode("latin-1"):
            # G to Z start a command, wherever the last one had got to.
            start = "" if "G" <= character <= "Z" else self._pending
            # One character too many is kept, so that noise never becomes a command.
            self._pending = (start + character)[: _LONGEST_COMMAND + 1]
            if _COMMAND.fullmatch(self._pending):
                command, self._pending = self._pending, ""
                self._obey(command)

    @override
    def power_cycle(self) -> None:
        self._pending = ""
        for board in self.boards.values():
            if board.powered:
                board.power_cycle()

    @override
    def cards(self) -> Sequence[Card]:
        return [board.card() for board in self.boards.values()]

    def _obey(self, command: str) -> None:
        """Log a whole command, and send the reply of each board that takes it."""
        self.commands.append(command)
        for start in [each for each in self.before if command.startswith(each)]:
            happening = self.before.pop(start)
            happening()
        is_write = command[0] == "K" and not _QUERY_COMMAND.fullmatch(command)
        for board in self.boards.values():
            if not (board.selected or command[0] in _SELECTING_LETTERS):
                continue
            reply = board.answer(command, self._baud_jumpers)
            if reply:
                if is_write:
                    self.writes.append((board.address, command))
                self.send(reply.encode(), delay=_RESPONSE_DELAY)
