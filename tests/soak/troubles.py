"""The faults that strike a line."""

import asyncio

from .clock import now
from facility_bus_tools.simulators.faults import Fault

DAMAGE = (Fault.CORRUPT, Fault.CUT_OFF, Fault.DROPPED, Fault.NOISE, Fault.DEAF)
_FAULT_SECONDS = (0.02, 0.3, 1.0, 3.0, 8.0)
# A CC500's time-out and the rest after it, less the gateway's own latency.
_COVERED_LATENESS = 0.5


class Troubles:
    """The part of a `Driver` that breaks things. Different faults can overlap.

    Each fault that is a method takes a duration, which a momentary one ignores.
    """

    faults = (Fault.LATE, Fault.SPLIT, *DAMAGE, Fault.ECHO)
    blind_faults = ()
    """Those that the protocol cannot notice. They strike only in blind rounds."""

    def __init__(self):
        self.blind = False
        """This round may have faults that the protocol cannot notice."""
        self.fault_spans = []
        """When each of this round's faults began and ended."""
        self.overdue_until = 0.0
        """Until then a reply may arrive that the line's rest does not cover."""
        self._active_faults = set()

    def fault_kinds(self):
        """Return this line's faults, each as a `Fault` or as a method's name."""
        kinds = [*self.faults, "dead_unit", "power_cycle", "unplug", "reload"]
        if self.connection != "serial":
            kinds += ["hang_up", "half_open"]
        return kinds

    async def strike(self):
        """Pick a fault that is not active yet, and see it through."""
        possible = [
            each
            for each in self.fault_kinds()
            if each not in self._active_faults
            and (self.blind or each not in self.blind_faults)
        ]
        if not possible:
            return
        kind = self.random.choice(possible)
        seconds = self.random.choice(_FAULT_SECONDS)
        self.log("FAULT", kind, seconds)
        self._active_faults.add(kind)
        began = now()
        if isinstance(kind, Fault):
            await self._damage(kind, seconds)
        else:
            await getattr(self, kind)(seconds)
        self.fault_spans.append((began, now()))
        self._active_faults.discard(kind)
        self.log("FAULT ends", kind)

    async def _damage(self, fault, seconds):
        """Spoil some of the frames on the wire for a while."""
        faults = self.port.faults
        faults.lateness = self.random.choice((0.1, 0.25, 0.45, 0.8, 1.5))
        faults.noise = self.random.randbytes(self.random.randint(1, 6))
        if faults.lateness > _COVERED_LATENESS and (
            fault is Fault.LATE or Fault.LATE in faults
        ):
            self.overdue_until = max(
                self.overdue_until, now() + max(_FAULT_SECONDS) + faults.lateness
            )
        faults.add(fault, times=self.random.choice((1, 1, 2, 3, 10, 100)))
        await asyncio.sleep(seconds)
        faults.clear(fault)

    async def dead_unit(self, seconds):
        """Take the power from one unit for a while."""
        unit = self.random.choice(self.units)
        self.log("unit", unit)
        with self.changing_devices():
            self.set_alive(unit, False)
        await asyncio.sleep(seconds)
        with self.changing_devices():
            self.set_alive(unit, True)
        await asyncio.sleep(0)

    async def power_cycle(self, seconds):
        """Restart every device on the line."""
        if self.simulator.baudrate is None:
            # The device itself holds the connection.
            self.port.hang_up()
            self.port.wire.clear()
        with self.changing_devices():
            self.simulator.power_cycle()

    async def unplug(self, seconds):
        """Take the port away for a while."""
        await self.port.unplug()
        await asyncio.sleep(seconds)
        await self.port.plug()

    async def hang_up(self, seconds):
        """Close the connection from the device's side."""
        self.port.hang_up()

    async def half_open(self, seconds):
        """Let the connection die without a word to Home Assistant."""
        self.port.go_half_open()

    async def reload(self, seconds):
        """Reload the entry in the middle of its work."""
        await self.hass.config_entries.async_reload(self.entry.entry_id)
