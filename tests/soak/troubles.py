"""The faults that strike a line."""

import asyncio

from .clock import now
from facility_bus_tools.simulators.faults import Fault

DAMAGE = (Fault.CORRUPT, Fault.CUT_OFF, Fault.DROPPED, Fault.NOISE, Fault.DEAF)
_OUTAGES = (0.02, 0.3, 1.0, 3.0, 8.0)
# A CC500's time-out and the rest after it, less the gateway's own latency.
_COVERED_LATENESS = 0.5


class Troubles:
    """The part of a `Driver` that breaks things. Different faults can overlap."""

    faults = (Fault.LATE, Fault.SPLIT, *DAMAGE, Fault.ECHO)
    blind_faults = ()
    """Those that the protocol cannot notice. They strike only in blind rounds."""

    def __init__(self):
        self.blind = False
        self.troubled = []
        """When each of this round's faults began and ended."""
        self.overdue_until = 0.0
        """Until then a reply may arrive that the line's rest does not cover."""
        self._striking = set()

    def fault_kinds(self):
        """Return this line's faults, each as a `Fault` or as a method's name."""
        kinds = [*self.faults, "dead_unit", "power_cycle", "unplug", "reload"]
        return (
            kinds if self.connection == "serial" else [*kinds, "hang_up", "half_open"]
        )

    async def strike(self):
        possible = [
            each
            for each in self.fault_kinds()
            if each not in self._striking
            and (self.blind or each not in self.blind_faults)
        ]
        if not possible:
            return
        kind = self.random.choice(possible)
        seconds = self.random.choice(_OUTAGES)
        self.log("FAULT", kind, seconds)
        self._striking.add(kind)
        began = now()
        if isinstance(kind, Fault):
            await self._damage(kind, seconds)
        else:
            await getattr(self, kind)(seconds)
        self.troubled.append((began, now()))
        self._striking.discard(kind)
        self.log("FAULT ends", kind)

    async def _damage(self, fault, seconds):
        faults = self.port.faults
        faults.lateness = self.random.choice((0.1, 0.25, 0.45, 0.8, 1.5))
        faults.noise = self.random.randbytes(self.random.randint(1, 6))
        if faults.lateness > _COVERED_LATENESS and (
            fault is Fault.LATE or Fault.LATE in faults
        ):
            self.overdue_until = max(
                self.overdue_until, now() + max(_OUTAGES) + faults.lateness
            )
        faults.add(fault, times=self.random.choice((1, 1, 2, 3, 10, 100)))
        await asyncio.sleep(seconds)
        faults.clear(fault)

    async def dead_unit(self, seconds):
        unit = self.random.choice(self.units)
        self.log("unit", unit)
        for alive, wait in ((False, seconds), (True, 0)):
            self.history.note(self.truth())
            self.set_alive(unit, alive)
            self.history.note(self.truth())
            await asyncio.sleep(wait)

    async def power_cycle(self, seconds):
        if self.simulator.baudrate is None:
            # The device itself holds the connection.
            self.port.hang_up()
            self.port.wire.clear()
        self.history.note(self.truth())
        self.simulator.power_cycle()
        self.history.note(self.truth())

    async def unplug(self, seconds):
        await self.port.unplug()
        await asyncio.sleep(seconds)
        await self.port.plug()

    async def hang_up(self, seconds):
        self.port.hang_up()

    async def half_open(self, seconds):
        self.port.go_half_open()

    async def reload(self, seconds):
        await self.hass.config_entries.async_reload(self.entry.entry_id)
