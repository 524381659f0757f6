"""A gateway with lights, groups, patterns, levels, inputs and pulses."""

import asyncio
from collections import deque
from struct import iter_unpack, unpack
from types import SimpleNamespace

from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from facility_bus_tools.simulators.faults import Fault
from tests.soak.clock import now
from tests.soak.driver import Driver, on_off, spy
from tests.soak.ledger import PULSE, Press
from tests.systems.common import set_points

CHANNELS = range(1, 5)
GROUPS = {1: [(1, 1), (1, 2)], 2: [(1, 3), (2, 1)]}
PATTERNS = {1: {(1, 1): True, (2, 2): False}, 2: {(1, 4): True, (2, 2): True}}
BUTTON_INPUT = 5
PUSH_BUTTON = f"lt2_di{BUTTON_INPUT}"
# A connection that is half open takes this long to be noticed and replaced.
AFTERMATH = 20.0

_BOTH = (False, True)
READINGS_AT_SET_UP = {
    "capacity": (16, 64),
    "always_full_alive_map": _BOTH,
    "reads_across_tables": _BOTH,
    "pads_with_zeros": _BOTH,
}
READINGS = {
    "flags_host_patterns": _BOTH,
    "group_is_on": ("as switched", "any member", "all members"),
    "knows_what_exists": _BOTH,
    "applies_limits": _BOTH,
    "pulse_time": (0.0, 0.5),
    "miscounts_status": _BOTH,
    "input_bits": (8, 16),
    "several_registers": ("taken", "taken", "taken", "ignored", "refused"),
    "lag": (0.0, 0.0, 0.3),
}

_BUTTON_LATCHES = 0x061
_CLEAR_BUTTON = (_BUTTON_LATCHES, 0xFFEF)
_CLEAR_PATTERNS = 0x0A4
_FIRST_LEVEL = 0x200
# Coils: the groups, then the patterns, then the outputs, then their pulses.
_FIRST_PATTERN = 0x040
_FIRST_OUTPUT = 0x100
_FIRST_PULSE = 0x200

# Modbus functions.
_READ_REGISTERS = 3
_WRITE_COIL = 5
_WRITE_REGISTERS = 16
_ECHOED_BY_REPLY = (_WRITE_COIL, 6)


class CC500(Driver):
    """Works every kind of point, from Home Assistant and at the modules."""

    system = "cc500"
    units = (1, 2, 3, 4, "gateway")
    answers = {  # noqa: RUF012
        "groups": "1-2",
        "patterns": "1-2",
        "module_1": "lt2504",
        "module_2": "lt4514",
        "module_3": "lt3506",
        "module_4": "lt4500",
    }

    def succeeded(self, request):
        # An overdue confirmation is the same bytes as that of a repeated write.
        settled = request.met or self.requests.is_replaced(request)
        if not settled and now() < self.overdue_until:
            self.counts["commands without effect among overdue replies"] += 1
        else:
            super().succeeded(request)

    async def start(self, stack):
        stack.callback(self._cancel_history_timers)
        await super().start(stack)

    def _cancel_history_timers(self):
        for timer in self._history_timers:
            timer.cancel()

    def build(self):
        models = (self.answers[f"module_{n}"].upper() for n in CHANNELS)
        self.modules = dict(enumerate(map(Module, models), 1))
        self.gateway = Gateway(self.modules, GROUPS, PATTERNS)
        self.gateway.writes = SimpleNamespace(append=self._check_write)
        self.gateway.reads = SimpleNamespace(append=self._note_read)
        self._latch_read_as_clear = False
        self._history_timers = deque(maxlen=1000)
        self._earlier_fault_spans = []
        self._event_times = []
        self._echo_shown = False
        self.choose_readings(self.gateway, READINGS_AT_SET_UP)
        simulator = CC500Simulator(self.gateway, strict=True)
        spy(simulator, "_answer_write", self._note_message)
        return simulator

    def vary_readings(self):
        self.choose_readings(self.gateway, READINGS)
        self.choose_readings(
            self.port.faults, {"header": (b"", self.random.randbytes(6))}
        )

    def fault_kinds(self):
        return [*super().fault_kinds(), "busy"]

    async def busy(self, seconds):
        """Have the gateway be busy for a while. This is one of the faults."""
        self.simulator.is_busy = lambda _: True
        await asyncio.sleep(seconds)
        self.simulator.is_busy = lambda _: False

    async def prepare(self):
        await set_points(self.hass, self.entry, PUSH_BUTTON, kind="button")
        spy(self.port.wire, "from_host", self._note_sent)

    def command(self):
        pick = self.random.choice
        on = pick(("on", "off"))
        match pick(("output", "output", "group", "pattern", "level", "pulse")):
            case "output":
                self.ask(f"lt{pick((1, 2))}_do{pick(CHANNELS)}", on, f"light.turn_{on}")
            case "group":
                self.ask(f"group{pick((1, 2))}", on, f"light.turn_{on}")
            case "pattern":
                self.ask(f"pattern{pick((1, 2))}", "on", "scene.turn_on")
            case "level":
                level = self.random.randrange(101)
                point = f"lt{pick((2, 4))}_ao{pick((1, 2))}"
                self.ask(point, str(level), "number.set_value", value=level)
            case "pulse":
                self.ask(f"lt3_do{pick(CHANNELS)}_pulse", PULSE, "button.press")

    def change(self):
        pick = self.random.choice
        on, channel = pick((True, False)), pick(CHANNELS)
        match pick(("switch", "switch", "group", "pattern", "input", "level", "press")):
            case "switch":
                self.modules[pick((1, 2))].switch(channel, on)
            case "group":
                self.gateway.switch_group(pick((1, 2)), on)
            case "pattern":
                self.gateway.activate_pattern(pick((1, 2)))
            case "input":
                self.modules[2].set_input(channel, on)
            case "level":
                self.modules[4].analog_inputs[channel] = self.random.randrange(101)
            case "press":
                self.modules[2].press(BUTTON_INPUT)
                self.presses.append(
                    Press(PUSH_BUTTON, None, now(), owed=self._latch_read_as_clear)
                )
                self._latch_read_as_clear = False

    def set_alive(self, unit, alive):
        self.modules.get(unit, self.gateway).alive = alive

    def truth(self):
        modules = self.modules
        groups_on = self.gateway.reported_groups
        states = {f"group{n}": on_off(n in groups_on) for n in GROUPS}
        for n in CHANNELS:
            states |= {
                f"lt1_do{n}": on_off(n in modules[1].outputs),
                f"lt2_do{n}": on_off(n in modules[2].outputs),
                f"lt2_di{n}": on_off(n in modules[2].inputs),
                f"lt2_ao{n}": str(modules[2].analog_outputs.get(n, 0)),
                f"lt4_ao{n}": str(modules[4].analog_outputs.get(n, 0)),
                f"lt4_ai{n}": str(modules[4].analog_inputs.get(n, 0)),
            }
        return states

    def fired(self, point, quantity, *, available):
        super().fired(point, quantity, available=available)
        self._event_times.append(now())

    def check_presses(self):
        """Excuse the presses that lie near a fault, and check the others."""
        for press in self.presses:
            press.owed &= not any(
                began - AFTERMATH < press.time < ended + AFTERMATH
                for began, ended in (*self._earlier_fault_spans, *self.fault_spans)
            )
            seen = any(0 <= at - press.time < AFTERMATH for at in self._event_times)
            if press.owed and not seen:
                self.violate(f"a lost press: {press}")
        self._earlier_fault_spans = list(self.fault_spans)
        self._event_times.clear()
        super().check_presses()

    def _note_read(self, read):
        """Note what a read of the push button's latch has found."""
        # A latch shows a press only if it has been read as clear since the last one.
        if (
            read.function == _READ_REGISTERS
            and 0 <= _BUTTON_LATCHES - read.address < read.value
        ):
            self._latch_read_as_clear = BUTTON_INPUT not in self.modules[2].latches

    def _check_write(self, write):
        """Check a write, and note the states at each moment when it has an effect."""
        self.history.note(self.truth())
        # It takes effect after the gateway's lag, and a pulse ends later still.
        for delay in {0, self.gateway.lag, self.gateway.lag + self.gateway.pulse_time}:
            self._history_timers.append(
                self.hass.loop.call_later(
                    delay + 1e-4, lambda: self.history.note(self.truth())
                )
            )
        values = [write.value]
        if write.function == _WRITE_REGISTERS:
            # The gateway logs only the first.
            values = [word for (word,) in iter_unpack(">H", self._message[7:])]
        for address, value in enumerate(values, write.address):
            if written := meaning(write.function, address, value):
                self.wrote(*written)

    def _note_message(self, gateway, request, message):
        self._message = message

    def _note_sent(self, frame):
        """Excuse a write whose echo Home Assistant must take for its confirmation."""
        # A write's echo equals its confirmation, until a read has shown the echo.
        if Fault.ECHO not in self.port.faults:
            self._echo_shown = False
        elif frame[1] not in _ECHOED_BY_REPLY:
            self._echo_shown = True
        elif not self._echo_shown and (written := meaning(*unpack(">xBHHxx", frame))):
            self.history.allow(*written)
            for request in self.requests.open(written[0]):
                request.met = True


def meaning(function, address, value):
    """Return a write's point and value, or None if it only clears a flag."""
    if function != _WRITE_COIL:
        if _FIRST_LEVEL <= address < _FIRST_LEVEL + 0x100:
            module, channel = divmod(address - _FIRST_LEVEL, 4)
            return f"lt{module + 1}_ao{channel + 1}", str(value)
        if address == _CLEAR_PATTERNS or (address, value) == _CLEAR_BUTTON:
            return None
        return f"register {address:#x}", value
    if address < _FIRST_PATTERN:
        return f"group{address}", on_off(value)
    if address < _FIRST_OUTPUT:
        return f"pattern{address - _FIRST_PATTERN + 1}", "on"
    module, channel = divmod(address & 0xFF, 8)
    output = f"lt{module + 1}_do{channel + 1}"
    if address < _FIRST_PULSE:
        return output, on_off(value)
    return f"{output}_pulse", PULSE
