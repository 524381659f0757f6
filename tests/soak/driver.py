"""What the soak test does to any line, and what it needs to know of each system."""

from abc import ABC, abstractmethod
import asyncio
from collections import Counter, deque
from contextlib import AsyncExitStack, contextmanager
import random
import socket

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.exceptions import HomeAssistantError

from .clock import now
from .ledger import History, Requests
from .troubles import Troubles
from facility_bus_tools.simulators.ports import HOST, SerialPort, TcpPort
from tests.systems.common import add_entry, call, entity_ids

ROUND = 200
"""Operations between two checks of every state."""
MEAN_GAP = 0.2
"""Seconds between two operations."""
FAULT_SHARES = (0.0, 0.03, 0.06, 0.12)
"""Each round takes one of these."""
BLIND_SHARE = 0.25
"""The share of rounds with faults that the protocol cannot notice."""
FAULT_OR_COMMAND_SHARE = 0.6
"""The other operations are changes at a device."""
# Home Assistant waits up to 80 s before it tries a failed set-up again.
LONGEST_RECOVERY = 100.0
LONGEST_COMMAND = 30.0
STEADY = 2.0
"""Seconds for which all must stay right, to count as settled."""

# These say nothing about a device, so they cannot be untrue.
_NO_CLAIM = (STATE_UNAVAILABLE, STATE_UNKNOWN)
# A bounded queue of one of these sizes is taken for a simulator's log.
_LOG_SIZES = (1000, 10_000)


def on_off(on):
    """Return the state of an entity that is on or not."""
    return "on" if on else "off"


def spy(owner, name, before):
    """Have a simulator's method call `before` first, with the same arguments."""
    method = getattr(owner, name)

    def spied(*args, **kwargs):
        before(*args, **kwargs)
        return method(*args, **kwargs)

    setattr(owner, name, spied)


class Driver(Troubles, ABC):
    """One entry and its simulated line.

    A round is 200 random operations: commands, changes at a device, and faults.
    Take "turn relay 1 on". `ask` notes it in `requests` and calls the action. The
    simulator passes the write to `wrote`, which checks that a command asked for it.
    `state_changed` checks the entity's new state against `history`. After the round,
    `settle` waits until every entity agrees with `truth`.
    """

    system: str
    answers = {}  # noqa: RUF012 - never changed
    """For the set-up flow."""
    units = ()
    restores = False
    """Home Assistant owns what the devices show, and may send it again."""

    def __init__(self, hass, connection, seed, folder):
        super().__init__()
        self.hass = hass
        self.connection = connection
        self.name = f"{self.system} {connection}"
        self.random = random.Random(f"{seed} {self.name}")
        self._journal = []
        self.simulator = self.build()
        self.requests = Requests(restores=self.restores)
        self.history = History()
        self.presses = []
        self.counts = Counter()
        """Figures for the report."""
        self.events = Counter()
        """This round's events that had a press, by the press's key."""
        self.violation = None
        self.slowest_recovery = 0.0
        self._folder = folder
        self._tasks = None
        self._deceived = False
        """The fuzzer has changed what the devices send."""

    @abstractmethod
    def build(self):
        """Return the simulator. Each write that it takes must go to `wrote`."""

    @abstractmethod
    def command(self):
        """Pick a command, and pass it to `ask`."""

    @abstractmethod
    def change(self):
        """Do something at a device."""

    @abstractmethod
    def set_alive(self, unit, alive):
        """Cut or restore one unit's power."""

    @abstractmethod
    def truth(self):
        """Return the state that each point has at its device."""

    def vary_readings(self):
        """Choose anew those readings of the manual that need no new set-up."""

    def choose_readings(self, device, readings):
        """Give each of a simulated device's switches one of its positions."""
        for name, positions in readings.items():
            setattr(device, name, self.random.choice(positions))
        self.log("readings", {name: getattr(device, name) for name in readings})

    @contextmanager
    def changing_devices(self):
        """Note the devices' states before and after a block, so both count as true."""
        self.history.note(self.truth())
        yield
        self.history.note(self.truth())

    def command_instead(self):
        """Give a command in place of a change, where there is nothing to change."""
        self.counts["changes"] -= 1
        self.counts["commands"] += 1
        self.command()

    def shown(self, point):
        """Return the state that Home Assistant has for a point."""
        state = self.hass.states.get(self.ids[point])
        return state.state if state else STATE_UNAVAILABLE

    def unfinished(self):
        """Return what the devices should have come to, and have not."""
        return []

    async def prepare(self):
        """Finish the set-up."""

    async def resend(self):
        """Do what a user must do after a fault that the protocol cannot notice."""

    async def start(self, stack: AsyncExitStack):
        """Serve the simulator, add its entry, and wait until all states are true."""
        if self.connection == "serial":
            port = SerialPort(self.simulator, self._folder / self.system, timed=True)
        else:
            # This keeps the number ours while the port is unplugged.
            keeper = stack.enter_context(socket.socket())
            keeper.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            keeper.bind((HOST, 0))
            port = TcpPort(self.simulator, keeper.getsockname()[1], timed=True)
        self.port = await stack.enter_async_context(port)
        if self.simulator.baudrate is None:
            # With no serial line behind it, nothing crosses into the next connection.
            spy(self.simulator, "client_connected", port.wire.clear)
        self.entry = await add_entry(
            self.hass, self.system, port, self.connection, **self.answers
        )
        stack.push_async_callback(
            self.hass.config_entries.async_unload, self.entry.entry_id
        )
        await self.prepare()
        self.ids = entity_ids(self.hass, self.entry)
        spy(self.simulator, "receive", lambda data: self.log("  host:", data))
        self.watch_link()
        stack.callback(self.entry.async_on_state_change(self.entry_changed))
        await self.settle()

    def watch_link(self):
        """Listen to the link of the entry as it is loaded now."""
        link = self.entry.runtime_data.line.link
        link.on_data.add(self.host_received)
        link.on_lost.add(self.link_lost)

    def host_received(self, data):
        """Note bytes that have reached Home Assistant's end of the link."""
        self.log("  device:", data)

    def link_lost(self):
        """Note that Home Assistant has lost its connection."""
        self.log("  the link is lost")

    async def run(self, operations):
        """Do so many operations, in rounds that each end with every state true."""
        for done in range(0, operations, ROUND):
            self.blind = bool(self.blind_faults) and self.random.random() < BLIND_SHARE
            self.log("a blind round" if self.blind else "a round")
            self.vary_readings()
            fault_share = self.random.choice(FAULT_SHARES)
            async with asyncio.TaskGroup() as self._tasks:
                for _ in range(min(ROUND, operations - done)):
                    await self._operate(fault_share)
            await self.settle()
            self.check_presses()
            self.counts["rounds"] += 1
            if self.blind:
                self.counts["blind rounds"] += 1
            self.raise_violation()
            for past in (self.presses, self.events, self.fault_spans, self._journal):
                past.clear()
            self.history.forget()

    async def run_deceived(self, operations):
        """Do so many operations, while the fuzzer changes what the devices send."""
        self._deceived = True
        self._journal.clear()
        self.presses.clear()
        async with asyncio.TaskGroup() as self._tasks:
            for _ in range(operations):
                await self._operate(0.0)

    async def recover_from_deceit(self):
        """Wait until all is true again, with the help that a blind round gets."""
        self.blind = True
        await self.settle()

    def ask(self, point, value, action, target=None, /, **data):
        """Start a command whose effect is to give a point this value."""
        self._tasks.create_task(self.perform(point, value, action, target, **data))

    async def perform(self, point, value, action, target=None, /, **data):
        """Call an action on `target`, or else on the point, and check how it ends."""
        target = target or point
        # Home Assistant passes over an unavailable entity without an error.
        offered = Driver.shown(self, target) != STATE_UNAVAILABLE
        request = self.requests.begin(point, value)
        self.log("ask", point, value, data, offered)
        self.began(request, data)
        error = None if offered else "unavailable"
        try:
            async with asyncio.timeout(LONGEST_COMMAND):
                await call(self.hass, action, self.ids[target], **data)
        except TimeoutError:
            self.fail(f"the command {point} = {value} hangs")
        except HomeAssistantError as refusal:
            error = refusal.translation_key
            if error is None:
                self.fail(f"an error is not translated: {refusal!r}")
        self.log("answered", point, value, error or "ok")
        self.counts["commands that failed"] += bool(error)
        if not error:
            self.succeeded(request)
        self.requests.end(request, succeeded=not error)

    def began(self, request, fields):
        """Note a command that is about to be given."""

    def succeeded(self, request):
        """Check that a command which raised no error has had its effect."""
        if self.restores or self.blind:
            return
        if not (request.met or self.requests.is_replaced(request)):
            self.violate(f"{request.point} = {request.value} succeeded with no effect")

    def wrote(self, point, value):
        """Check a write that a device has taken."""
        self.counts["writes"] += 1
        self.history.allow(point, value)
        if not self.requests.explain(point, value):
            self.violate(f"unasked or repeated write: {point} = {value}")

    def state_changed(self, point, state):
        """Check a state that Home Assistant shows, also in the middle of a fault."""
        self.log("  state:", point, state)
        if self.restores or self.blind or state in _NO_CLAIM:
            return
        self.history.note(self.truth())
        if not self.history.was_true(point, state):
            self.violate(f"a state that was not true: {point} = {state}")

    def fired(self, point, quantity, *, available):
        """Check that an event has a press of its own."""
        self.log("  event:", point, quantity)
        self.counts["events"] += 1
        if not available:
            self.violate(f"an event that no automation sees: {point} is unavailable")
        key = point, quantity
        if self.events[key] < sum(press.key == key for press in self.presses):
            self.events[key] += 1
        elif self.blind:
            self.counts["false events in blind rounds"] += 1
        else:
            self.violate(f"a doubled or invented press: {key}")

    def check_presses(self):
        """Check, after a round, that each press which arrived has fired."""
        owed = Counter(press.key for press in self.presses if press.owed)
        lost = owed - self.events
        self.counts["presses"] += len(self.presses)
        self.counts["presses owed"] += owed.total()
        if self.blind:
            self.counts["presses lost in blind rounds"] += lost.total()
        elif lost:
            self.violate(f"a lost press: {list(lost)}")

    def clear_logs(self):
        """Empty the simulator's logs, which would pass for growing memory."""
        for owner in (self.port.wire, self.simulator, getattr(self, "gateway", self)):
            for log in vars(owner).values():
                if isinstance(log, deque) and log.maxlen in _LOG_SIZES:
                    log.clear()

    def log(self, *words):
        """Add to the round's journal, which is written out on a violation."""
        self._journal.append((now(), words))

    def violate(self, text):
        """Fail, unless the peer lies so well that no client could know better."""
        if not self._deceived:
            self.fail(text)

    def fail(self, text):
        """Keep the first violation, and write the round's journal to a file."""
        if self.violation is None:
            path = self._folder / f"{self.name}.log".replace(" ", "-")
            with path.open("w") as file:
                for time, words in self._journal:
                    print(f"{time:.3f}", *map(_journal_text, words), file=file)
            self.violation = f"{self.name} at {now():.3f}: {text}; see {path}"

    def raise_violation(self):
        """Raise what `fail` has kept. A callback could not raise it to the test."""
        if self.violation is not None:
            raise AssertionError(self.violation)

    async def _operate(self, fault_share):
        """Wait a moment, then start one fault, command or change."""
        # A third follow at once, as the commands of a scene do.
        gap = self.random.expovariate(1 / MEAN_GAP) * self.random.choice((0, 1, 2))
        await asyncio.sleep(gap)
        self.raise_violation()
        choice = self.random.random()
        with self.changing_devices():
            if choice < fault_share:
                self.counts["faults"] += 1
                self._tasks.create_task(self.strike())
            elif choice < FAULT_OR_COMMAND_SHARE:
                self.counts["commands"] += 1
                self.command()
            else:
                self.counts["changes"] += 1
                self.change()

    def entry_changed(self):
        """Follow the entry through a reload, which gives it a new link."""
        self.log("  entry:", self.entry.state)
        if self.entry.state is ConfigEntryState.LOADED:
            self.watch_link()

    def _wrong_states(self):
        """Describe all that is not yet as it should be once the faults are over."""
        if self.entry.state is not ConfigEntryState.LOADED:
            return [f"the entry is {self.entry.state}"]
        return self.unfinished() + [
            f"{point} is {state} and shows {self.shown(point)}"
            for point, state in self.truth().items()
            if self.shown(point) != state
        ]

    def _unavailable_points(self):
        return [
            f"{point} is unavailable"
            for point in self.truth()
            if self.shown(point) == STATE_UNAVAILABLE
        ]

    async def settle(self):
        """Wait until every state is true and stays so, and note how long it took."""
        self.log("the faults have ended")
        if self.blind:
            await self._until_none(self._unavailable_points, steady=5 * STEADY)
            await self.resend()
        recovery = await self._until_none(self._wrong_states, steady=STEADY)
        self.slowest_recovery = max(self.slowest_recovery, recovery)

    async def _until_none(self, problems, *, steady):
        """Wait for `steady` seconds without problems; return how long they lasted."""
        began = last_problem = now()
        while now() - last_problem < steady:
            if found := problems():
                last_problem = now()
                if now() - began > LONGEST_RECOVERY:
                    self.fail(f"not true after the faults: {found[:5]}")
            self.raise_violation()
            await asyncio.sleep(0.25)
        return last_problem - began


def _journal_text(word):
    return word.hex(" ") if isinstance(word, bytes) else str(word)
