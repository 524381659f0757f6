"""Three boards, one of them with its bit order reversed."""

from functools import partial
import math

from facility_bus_tools.simulators.at1616l import At1616lLine, Board
from tests.soak.driver import Driver, on_off
from tests.soak.ledger import PULSE

RELAYS = (1, 2, 8, 9, 10, 16)
INPUTS = (1, 7, 12)
UNTIMED = range(9, 17)


class At1616l(Driver):
    system = "at1616l"
    units = (1, 2, 15)
    answers = {"addresses": "1-2, 15"}  # noqa: RUF012

    def build(self):
        line = At1616lLine(1, Board(2, without=(15, 24)), 15)
        for board in line.boards.values():
            board.answer = partial(self._answer, board, board.answer)
        self._may_end = set()
        """The relays that Home Assistant may switch off, to end a pulse."""
        self._must_end = set()
        return line

    def command(self):
        pick = self.random.choice
        point = f"board{pick(self.units)}_relay{pick(RELAYS)}"
        if (value := pick(("on", "off", PULSE))) == PULSE:
            self.ask(point, PULSE, "facility_bus.pulse", duration=pick((0.2, 1, 3)))
        else:
            self.ask(point, value, f"switch.turn_{value}")

    def change(self):
        pick = self.random.choice
        board = self.simulator.boards[pick(self.units)]
        board.set_input(pick(INPUTS), pick((True, False)))

    def set_alive(self, unit, alive):
        self.simulator.boards[unit].set_power(alive)

    def truth(self):
        states = {}
        for address, board in self.simulator.boards.items():
            for kind, numbers, on in (
                ("relay", RELAYS, board.relays),
                ("input", INPUTS, board.inputs),
            ):
                states |= {
                    f"board{address}_{kind}{n}": on_off(n in on) for n in numbers
                }
        return states

    def unfinished(self):
        truth = self.truth()
        return [
            f"{each} still pulses" for each in self._must_end if truth[each] == "on"
        ]

    async def resend(self):
        # After a false status, a write to one relay can have switched any other.
        self._must_end.clear()

    def began(self, request, fields):
        if request.value == PULSE:
            self._may_end.add(request.point)
        elif request.value == "on":
            self._must_end.discard(request.point)

    def succeeded(self, request):
        super().succeeded(request)
        open_values = {each.value for each in self.requests.open(request.point)}
        if PULSE not in open_values:
            self._may_end.discard(request.point)

    def _answer(self, board, answer, command, baud_jumpers):
        before, time_base = board.relays, board.time_base
        timed = [n for n in before if board.seconds_left(n) < math.inf]
        if not (reply := answer(command, baud_jumpers)):
            return reply
        name = f"board{board.address}_relay"
        if command[0] == "G":
            self._note_met(name, before)
        elif command[:2] == "KB":
            pulsing = [n for n in timed if not self._is_asked(f"{name}{n}", PULSE)]
            if pulsing and board.time_base != time_base:
                self.violate(f"{command} stretches the pulses of {name} {pulsing}")
        elif command[:2] in ("KA", "KF"):
            for relay in board.relays ^ before:
                self._switched(f"{name}{relay}", on=relay not in before)
        elif command[0] == "K" and command[2:] != "FE":
            value = {"00": "off", "FF": "on"}.get(command[2:], PULSE)
            self.wrote(f"{name}{command[1]}", value)
        if command[0] == "K":
            self.history.note(self.truth())
        return reply

    def _note_met(self, name, relays):
        """K9 to K16 are not written where they are as asked already."""
        for relay in filter(UNTIMED.__contains__, RELAYS):
            values = ("on", PULSE) if relay in relays else ("off",)
            for request in self.requests.open(f"{name}{relay}"):
                request.met |= request.value in values

    def _is_asked(self, point, value):
        return any(each.value == value for each in self.requests.open(point))

    def _switched(self, point, *, on):
        if not on:
            self._must_end.discard(point)
            if self.requests.explain(point, "off") or point in self._may_end:
                self.counts["writes"] += 1
            else:
                self.wrote(point, "off")
        elif self.requests.explain(point, "on"):
            self.counts["writes"] += 1
        else:
            self.wrote(point, PULSE)
            if not self._is_asked(point, "on"):
                self._must_end.add(point)
