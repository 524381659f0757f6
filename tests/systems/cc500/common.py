"""A gateway in Home Assistant, seen from both sides."""

from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from facility_bus_tools.simulators.cc500 import Gateway
from facility_bus_tools.simulators.ports import Port
from tests.common import until
from tests.systems.common import call, entity_ids, until_state

# For tests whose subject is silence, in milliseconds.
SHORT = 150


@dataclass
class Site:
    hass: HomeAssistant
    entry: ConfigEntry
    gateway: Gateway
    port: Port

    @property
    def ids(self):
        return entity_ids(self.hass, self.entry)

    def state(self, point):
        return self.hass.states.get(self.ids[point])

    async def until(self, point, state):
        await until(lambda: point in self.ids)
        return await until_state(self.hass, self.ids[point], state)

    async def call(self, action, *points, **data):
        ids = self.ids
        await call(self.hass, action, [ids[point] for point in points], **data)

    async def cycles(self, count=3):
        """Wait until the alive map has been read so many times more."""
        self.gateway.reads.clear()
        await until(lambda: sum(map(reads_alive_map, self.gateway.reads)) > count)

    async def reload(self):
        assert await self.hass.config_entries.async_reload(self.entry.entry_id)

    def history(self, writes, point):
        """Return a point's states among those that `record_writes` has collected."""
        entity_id = self.ids[point]
        return [new.state for new in writes if new and new.entity_id == entity_id]


def reads_alive_map(read):
    return read.function == 3 and read.address <= 0xA8 < read.address + read.value
