"""Covers and locks on simulated relays, watched from the side of their loads."""

import asyncio
from copy import deepcopy
import math

from .site import Site, add_gateway
from facility_bus_tools.simulators.at1616l import At1616lLine, Board
from facility_bus_tools.simulators.cc500 import Module
from facility_bus_tools.simulators.faults import Fault
from tests.soak.clock import now
from tests.systems.common import change_options

TRAVEL = 20
REST = 0.5

# Where a cover can be wired: its system, and its open and close outputs.
WIRINGS = {
    "timers": ("at1616l", "board1_relay1", "board1_relay2"),
    "no timers": ("at1616l", "board1_relay9", "board1_relay10"),
    "two boards": ("at1616l", "board1_relay1", "board2_relay12"),
    "gateway": ("cc500", "lt1_do1", "lt1_do2"),
    "two modules": ("cc500", "lt1_do1", "lt2_do1"),
}


def _place(point):
    """Return the address and the number in a name such as `board1_relay9`."""
    unit, channel = point.split("_")
    return tuple(int("".join(filter(str.isdigit, each))) for each in (unit, channel))


class Relays(Site):
    """An entry of two boards or two modules, with a record of every output's times."""

    def __init__(self, site, disk):
        super().__init__(site.hass, site.entry, site.port)
        self.disk = disk
        self.gateway = getattr(site, "gateway", None)
        self.units = self.gateway.modules if self.gateway else self.sim.boards
        self._spans = {}
        for address, unit in self.units.items():
            name = "switch" if self.gateway else "set_relay"
            self._record_after(address, unit, name)
            self._record_after(address, unit, "power_cycle")
            if not self.gateway:
                self._record_after(address, unit, "answer")
                self._record_after(address, unit, "set_power")

    def spans(self, point):
        """Return when an output went on and off each time. An end may lie ahead."""
        return self._spans.get(_place(point), [])

    def is_on(self, point):
        return any(on <= now() < off for on, off in self.spans(point))

    def switch_at_wall(self, point, on):
        address, number = _place(point)
        unit = self.units[address]
        (unit.switch if self.gateway else unit.set_relay)(number, on)

    def set_input(self, point, closed):
        address, number = _place(point)
        self.units[address].set_input(number, closed)

    def attribute(self, point, name):
        return self.hass.states.get(self[point]).attributes.get(name)

    async def try_to_make(self, point, kind, **settings):
        """Give a point a kind through the options, and return the last step."""
        forms = ({"points": [point]}, {"kind": kind}, settings)
        return await change_options(self.hass, self.entry, "points", *forms)

    async def make(self, point, kind, **settings):
        step = await self.try_to_make(point, kind, **settings)
        assert step["type"] == "create_entry", step["description_placeholders"]
        await asyncio.sleep(1)

    async def reload(self):
        assert await self.hass.config_entries.async_reload(self.entry.entry_id)

    async def crash(self, *, down=0.0):
        """Die with the disk as it is and no further word on the wire, and return."""
        ours = f"facility_bus.{self.entry.entry_id}"
        saved = deepcopy({k: v for k, v in self.disk.items() if k.startswith(ours)})
        self.port.faults.add(Fault.DEAF)
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        await asyncio.sleep(down)
        for key in [key for key in self.disk if key.startswith(ours)]:
            del self.disk[key]
        self.disk.update(saved)
        self.port.faults.clear()
        await self.hass.config_entries.async_setup(self.entry.entry_id)

    def _record_after(self, address, unit, method):
        original = getattr(unit, method)

        def recording(*args, **fields):
            result = original(*args, **fields)
            self._record(address, unit)
            return result

        setattr(unit, method, recording)

    def _record(self, address, unit):
        on = unit.outputs if self.gateway else unit.relays
        for number in on | {each for at, each in self._spans if at == address}:
            spans = self._spans.setdefault((address, number), [])
            was_on = bool(spans) and spans[-1][1] > now() - 1e-6
            if number in on:
                left = math.inf if self.gateway else unit.seconds_left(number)
                began = spans.pop()[0] if was_on else now()
                spans.append((began, now() + left))
            elif was_on:
                spans[-1] = (spans[-1][0], min(now() - 2e-6, spans[-1][1]))


class Blind:
    """A motor with limit switches, on two of those outputs."""

    def __init__(self, relays, up, down):
        self.relays, self.up, self.down = relays, up, down

    @property
    def position(self):
        """Return where it really is. It starts half open."""
        runs = [(*span, 1) for span in self.relays.spans(self.up)]
        runs += [(*span, -1) for span in self.relays.spans(self.down)]
        position = 50
        for on, off, sign in sorted(runs):
            position += sign * (min(off, now()) - on) * 100 / TRAVEL
            position = min(max(position, 0), 100)
        return position

    @property
    def shown(self):
        return self.relays.attribute(self.up, "current_position")

    @property
    def state(self):
        return self.relays.state(self.up)

    @property
    def is_powered(self):
        return self.relays.is_on(self.up) or self.relays.is_on(self.down)

    async def call(self, action, **data):
        await self.relays.call(f"cover.{action}", self.up, **data)

    async def go_to(self, position):
        """Send it to a position, and wait for longer than two full runs."""
        await self.call("set_cover_position", position=position)
        await asyncio.sleep(2.5 * TRAVEL)

    def check_interlock(self):
        for up_on, up_off in self.relays.spans(self.up):
            for down_on, down_off in self.relays.spans(self.down):
                gap = max(down_on - up_off, up_on - down_off)
                assert gap >= 0, f"both outputs were on at {max(up_on, down_on)}"
                assert gap >= REST, f"the motor rested for only {gap:.2f} s"


async def add_relays(install, disk, system, model="LT3100"):
    if system == "cc500":
        site = await add_gateway(install, {1: Module(model), 2: Module("LT3100")})
    else:
        line = At1616lLine(Board(1), Board(2))
        site = await install("at1616l", line, addresses="1-2")
    return Relays(site, disk)


async def add_blind(install, disk, wiring):
    system, up, down = WIRINGS[wiring]
    relays = await add_relays(install, disk, system)
    await relays.make(up, "blind", close_output=down, seconds=TRAVEL)
    return Blind(relays, up, down)
