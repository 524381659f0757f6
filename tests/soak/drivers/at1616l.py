"""Three boards: one with its bit order reversed, one with another register 38."""

from functools import partial
import math

from facility_bus_tools.simulators.at1616l import At1616lLine, Board
from tests.soak.clock import now
from tests.soak.driver import Driver, on_off
from tests.soak.ledger import ON_THE_WIRE, PULSE

RELAYS = (1, 2, 8, 9, 10, 16)
INPUTS = (1, 7, 12)
UNTIMED = range(9, 17)
DURATIONS = (0.2, 1, 3)
LONG_DURATIONS = (30, 300)
# If the host dies, a relay drops at most this long after its pulse's end.
LATEST_DROP = 7.0
# A board's timer may run this much longer than what is left of its pulse.
TIMER_TOLERANCE = 1.02
READINGS = {
    "checksum_covers_asterisk": (False, True),
    "io_code": ("F0", "0F"),
    "installed_reads_as": (0, 1),
    "shared_prescaler": (False, True),
    "time_base_reply": (None, "0000"),
}


class At1616l(Driver):
    """Switches and pulses relays, and checks that every pulse ends."""

    system = "at1616l"
    units = (1, 2, 15)
    answers = {"addresses": "1-2, 15"}  # noqa: RUF012

    def build(self):
        line = At1616lLine(1, Board(2, without=(15, 24)), 15)
        line.boards[15].time_base_register = 0x40
        line.boards[15].other_registers = self.random.choice((None, "00", "3C"))
        self._pulse_ends = {}
        """For K1 to K8, when the pulse ends: a time for each command it may be from."""
        for board in line.boards.values():
            board.answer = partial(self._answer_and_check, board, board.answer)
        self._may_end = set()
        """The relays that Home Assistant may switch off, to end a pulse."""
        self._must_end = set()
        """The relays among K9 to K16 that a pulse has switched on."""
        return line

    def vary_readings(self):
        for board in self.simulator.boards.values():
            self.choose_readings(board, READINGS)
        self.choose_readings(
            self.port.faults, {"header": (b"", self.random.randbytes(6))}
        )

    def command(self):
        pick = self.random.choice
        relay = pick(RELAYS)
        point = f"board{pick(self.units)}_relay{relay}"
        durations = DURATIONS if relay in UNTIMED else DURATIONS + LONG_DURATIONS
        value = pick(("on", "off", PULSE))
        if value == PULSE:
            self.ask(point, PULSE, "facility_bus.pulse", duration=pick(durations))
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
            request.seconds = fields["duration"]
        elif request.value == "on":
            self._must_end.discard(request.point)

    def succeeded(self, request):
        super().succeeded(request)
        open_values = {each.value for each in self.requests.open(request.point)}
        if PULSE not in open_values:
            self._may_end.discard(request.point)

    def _answer_and_check(self, board, answer, command, baud_jumpers):
        """Let a board answer a command, and check what that did to its relays."""
        before = board.relays
        left = {n: board.seconds_left(n) for n in before}
        reply = answer(command, baud_jumpers)
        if not reply:
            return reply
        prefix = f"board{board.address}_relay"
        # G reads the status. KA and KF write several relays, and K1 to K8 one.
        if command[0] == "G":
            self._note_met(prefix, before)
        elif command[:2] in ("KA", "KF"):
            for relay in board.relays ^ before:
                self._check_switched(f"{prefix}{relay}", on=relay not in before)
            if command[:2] == "KA":
                self._check_rewritten(prefix, before, board.relays)
        elif command[0] == "K" and command[1] != "B" and command[2:] != "FE":
            relay = int(command[1])
            self._check_timed_write(f"{prefix}{relay}", command[2:], left.get(relay, 0))
        if command[0] == "K":
            self._check_timers(board, prefix)
            self.history.note(self.truth())
        return reply

    def _check_timed_write(self, point, data, left):
        """Check a write to one of K1 to K8, whose timer had so many seconds left."""
        value = {"00": "off", "FF": "on"}.get(data, PULSE)
        timed = 0 < left < math.inf
        if self.requests.explain(point, value):
            self.counts["writes"] += 1
            self.history.allow(point, value)
            if value == PULSE:
                asked = [each.seconds for each in self.requests.open(point)]
                self._pulse_ends[point] = [
                    now() + seconds for seconds in asked if seconds
                ]
                # It may only be the old timer, cut for the new pulse's time base.
                for each in self.requests.open(point):
                    each.written &= not (timed and each.value == PULSE)
        elif timed and value == PULSE:
            # `_check_timers` sees to it that this makes no pulse longer.
            self.counts["timers cut for a new time base"] += 1
        elif value == "off" and left < math.inf and self._may_have_ended(point):
            self.counts["timed pulses ended by the host"] += 1
        else:
            self.wrote(point, value)

    def _may_have_ended(self, point):
        """Tell whether a relay's pulse may be over, or nearly."""
        return min(self._pulse_ends.get(point, [math.inf])) < now() + ON_THE_WIRE

    def _check_timers(self, board, prefix):
        """Check that no relay would stay on much too long if the host died now."""
        for relay in board.relays:
            point, left = f"{prefix}{relay}", board.seconds_left(relay)
            # Its own next pulse may have set the time base already.
            if left == math.inf or self._is_asked(point, PULSE) or self.blind:
                continue
            asked_left = max(max(self._pulse_ends[point]) - now(), 0)
            if left > TIMER_TOLERANCE * asked_left + LATEST_DROP:
                self.violate(f"the timer of {point} has been stretched to {left} s")

    def _note_met(self, prefix, relays):
        """Count as met what K9 to K16 show already, since that is not written."""
        for relay in (each for each in RELAYS if each in UNTIMED):
            values = ("on", PULSE) if relay in relays else ("off",)
            for request in self.requests.open(f"{prefix}{relay}"):
                request.met |= request.value in values

    def _check_rewritten(self, prefix, before, after):
        """Check those of K1 to K8 that KA has written as they were."""
        for relay in (each for each in RELAYS if each not in UNTIMED):
            point = f"{prefix}{relay}"
            if relay in before and relay in after:
                # That ends any timer, so somebody must have asked for it.
                self.wrote(point, "on")
            elif relay not in before | after:
                self.requests.explain(point, "off")

    def _is_asked(self, point, value):
        """Tell whether an open command wants this value for a point."""
        return any(each.value == value for each in self.requests.open(point))

    def _check_switched(self, point, *, on):
        """Check a relay that a write to several has switched."""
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
