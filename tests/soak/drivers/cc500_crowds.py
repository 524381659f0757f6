"""Switches a whole gateway at once, and checks who waits and what is undone."""

import asyncio
from types import SimpleNamespace

from .cc500 import PATTERNS, meaning
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from tests.soak.clock import now
from tests.soak.driver import Driver, on_off
from tests.systems.common import call, change_options

LAMPS = {f"lt{m}_do{n}": (m, n) for m in range(1, 7) for n in range(1, 9)}
GROUPS = {1: [(1, 1), (1, 2), (3, 8)], 2: [(1, 2), (2, 5), (3, 7)]}
BELL = "lt7_do1"
# The request in flight, one read that completes it, and the bell's own write.
LONGEST_DOOR_WAIT = 0.5
# While commands fill the line, a poll waits 3 s, after a pause of up to 0.7 s.
LONGEST_POLL_GAP = 4.2
# A write that the gateway has confirmed may take so long to show.
SETTLING = 3.5

_READ_COILS = 1


class CC500Crowds(Driver):
    """Each operation is a scene without faults, whose outcome is known exactly.

    All lamps go on or off. Meanwhile come taps, groups, patterns, a wall switch and
    a momentary relay. The lamps must end as if each had been carried out at once.
    """

    system = "cc500"
    answers = {"groups": "1-2", "patterns": "1-2"}  # noqa: RUF012

    def __init__(self, *args):
        super().__init__(*args)
        self.name = "cc500 crowds"

    def build(self):
        self.modules = {number: Module() for number in range(1, 8)}
        self.gateway = Gateway(self.modules, GROUPS, PATTERNS)
        self.gateway.writes = SimpleNamespace(append=self._note_write)
        self.gateway.reads = SimpleNamespace(append=self._note_read)
        self._written_at = {}
        """When each point last took each value."""
        self._last_read_at = None
        self._output_reads = []
        return CC500Simulator(self.gateway, strict=True)

    async def prepare(self):
        forms = {"points": [BELL]}, {"kind": "button"}, {}
        await change_options(self.hass, self.entry, "points", *forms)

    def command(self):
        """Do nothing: `run` gives the commands."""

    def change(self):
        """Do nothing: `run` works the wall switches."""

    def set_alive(self, unit, alive):
        """Do nothing: this line has no faults."""

    def state_changed(self, point, state):
        """Leave the states to `settle`."""

    def truth(self):
        return {
            point: on_off(output in self.modules[module].outputs)
            for point, (module, output) in LAMPS.items()
        }

    async def run(self, operations):
        # A scene has about as many commands as there are lamps.
        for _ in range(0, operations, len(LAMPS)):
            self.choose_readings(self.gateway, {"lag": (0.0, 0.0, 0.3)})
            await self._scene()
            await self.settle()
            self.raise_violation()
            self._journal.clear()
            self.counts["crowds"] += 1

    async def _scene(self):
        """Switch all lamps, do other things meanwhile, and check the outcome."""
        random = self.random
        state = random.choice(("on", "off"))
        self._contrary = set(
            random.sample(list(LAMPS), random.choice((3, 3, len(LAMPS))))
        )
        for point in LAMPS:
            self._switch_at_wall(point, (state == "on") != (point in self._contrary))
        await asyncio.sleep(SETTLING)
        self._last_read_at = began = now()
        self._expected = dict.fromkeys(LAMPS, state)
        self._touched = set()
        """The lamps that something has been done to since the crowd's command."""
        self._output_reads.clear()
        self._at_wall = {}
        """When a lamp was switched at its wall, unless a command has come since."""
        async with asyncio.TaskGroup() as self._tasks:
            self._give(f"light.turn_{state}", *LAMPS)
            for _ in range(4):
                await asyncio.sleep(random.uniform(0.3, 0.8))
                random.choice((self._tap, self._group, self._wall, self._ring))()
        self._check_polls()
        await asyncio.sleep(SETTLING)
        self._check_lamps(state, began)

    def _give(self, action, *points):
        self.log("ask", action, points)
        self.counts["commands"] += len(points)
        ids = [self.ids[point] for point in points]
        return self._tasks.create_task(self._call(action, ids))

    async def _call(self, action, ids):
        try:
            async with asyncio.timeout(30):
                await call(self.hass, action, ids)
        except TimeoutError:
            self.fail(f"a command starves: {action}")

    def _expect(self, outputs, on):
        for module, output in outputs:
            point = f"lt{module}_do{output}"
            self._expected[point] = on_off(on)
            self._touched.add(point)
            self._at_wall.pop(point, None)

    def _tap(self):
        point, on = self.random.choice(list(LAMPS)), self.random.random() < 0.5
        self._expect([LAMPS[point]], on)
        self._give(f"light.turn_{on_off(on)}", point)

    def _group(self):
        number, on = self.random.choice((1, 2)), self.random.choice((True, False, None))
        if on is None:
            for output, value in PATTERNS[number].items():
                self._expect([output], value)
            self._give("scene.turn_on", f"pattern{number}")
        else:
            self._expect(GROUPS[number], on)
            self._give(f"light.turn_{on_off(on)}", f"group{number}")

    def _wall(self):
        # These are in no group or pattern, which would be sent over the change.
        point = self.random.choice(("lt2_do8", "lt3_do4", "lt3_do5", "lt3_do6"))
        if point in self._touched or point in self._contrary:
            # Its write changes something, so it goes out without a read before it.
            return
        on = self.truth()[point] == "off"
        self._switch_at_wall(point, on)
        self._expect([LAMPS[point]], on)
        self._at_wall[point] = now()
        self.log("wall", point, on)

    def _ring(self):
        began = now()

        def check(_):
            if now() - began > LONGEST_DOOR_WAIT:
                self.violate(f"a door waits behind lights for {now() - began:.1f} s")

        self._give("button.press", BELL).add_done_callback(check)

    def _switch_at_wall(self, point, on):
        module, output = LAMPS[point]
        self.modules[module].switch(output, on)

    def _note_write(self, write):
        self.counts["writes"] += 1
        if written := meaning(*write):
            self._written_at[written] = now()

    def _note_read(self, read):
        if read.function == _READ_COILS:
            self._output_reads.append(now())
        if self._last_read_at is not None:
            self._check_polls()
            self._last_read_at = now()

    def _check_polls(self):
        if now() - self._last_read_at > LONGEST_POLL_GAP:
            self.violate("the polls starve")

    def _check_lamps(self, state, began):
        """Check each lamp against the last thing that was done to it."""
        for point, actual in self.truth().items():
            written_at = self._written_at.get((point, actual), 0.0)
            if actual != self._expected[point] and not self._was_unseen(
                point, written_at
            ):
                self.violate(f"an earlier command undoes a later change: {point}")
            is_sent = self._written_at.get((point, state), 0.0) >= began
            if point not in self._touched and not is_sent:
                self.violate(f"a write is skipped: {point}")

    def _was_unseen(self, point, written_at):
        """Tell whether a lamp's write came before a read could show its wall switch."""
        if point not in self._at_wall:
            return False
        delay = written_at - self._at_wall[point]
        return -self.gateway.lag <= delay and not any(
            self._at_wall[point] < at < written_at for at in self._output_reads
        )
