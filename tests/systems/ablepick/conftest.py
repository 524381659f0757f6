"""A controller that is added to Home Assistant."""

from dataclasses import dataclass

import pytest

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.ports import TcpPort
from tests.common import until
from tests.protocols.ablepick.common import commands_heard, poll_quickly
from tests.systems.common import add_entry, call, entity_ids, until_state


@dataclass
class Stockroom:
    hass: HomeAssistant
    sim: AblePickSimulator
    port: TcpPort
    entry: ConfigEntry

    @property
    def ids(self):
        return entity_ids(self.hass, self.entry)

    def state(self, point):
        return self.hass.states.get(self.ids[point])

    def heard(self):
        return commands_heard(self.sim)

    async def until(self, point, state):
        await until(lambda: point in self.ids)
        return await until_state(self.hass, self.ids[point], state)

    async def call(self, action, *points, **data):
        action = action if "." in action else f"facility_bus.{action}"
        await call(self.hass, action, [self.ids[point] for point in points], **data)

    async def ask(self, action, point, **data):
        response = await self.hass.services.async_call(
            "facility_bus",
            action,
            {"entity_id": self.ids[point], **data},
            blocking=True,
            return_response=True,
        )
        return response[self.ids[point]]

    async def enable(self, *points):
        for point in points:
            er.async_get(self.hass).async_update_entity(
                self.ids[point], disabled_by=None
            )
        await self.reload()

    async def reload(self):
        await self.hass.config_entries.async_reload(self.entry.entry_id)
        await self.hass.async_block_till_done()

    async def polls(self, count=3):
        """Wait until the controller has been asked for its status so often."""

        def asked():
            return sum(block[6] == 0x09 for block in self.sim.blocks)

        goal = asked() + count
        await until(lambda: asked() >= goal)

    def events(self, point):
        """Return a list that gets the attributes of each event from now on."""
        entity_id, events = self.ids[point], []
        seen = {self.state(point).state, "unavailable"}

        @callback
        def record(event):
            new = event.data["new_state"]
            if event.data["entity_id"] == entity_id and new and new.state not in seen:
                events.append(new.attributes)

        self.hass.bus.async_listen(EVENT_STATE_CHANGED, record)
        return events


@pytest.fixture(autouse=True)
def quick_polls(monkeypatch):
    poll_quickly(monkeypatch)


@pytest.fixture
def stockroom(hass, serve):
    """Return a function that adds a controller with these tags, or this simulator."""

    async def add(tags=(1, 2), **options):
        sim = tags
        if not isinstance(tags, AblePickSimulator):
            sim = AblePickSimulator(tags, **options)
        port = await serve(sim)
        return Stockroom(hass, sim, port, await add_entry(hass, "ablepick", port))

    return add
