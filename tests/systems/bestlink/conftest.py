"""A line with two listed signs, and one that only all signs reaches."""

from datetime import timedelta

import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from homeassistant.util import dt as dt_util

from custom_components.facility_bus.protocols.bestlink import client
from custom_components.facility_bus.systems.bestlink import coordinator
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from tests.common import until
from tests.systems.common import (
    add_entry,
    call,
    change_options,
    entity_ids,
    until_state,
)


class Line:
    """An entry, its port and its simulated signs."""

    def __init__(self, hass, entry, port):
        self.hass = hass
        self.entry = entry
        self.port = port
        self.signs = port.simulator.signs
        self.ids = entity_ids(hass, entry)

    async def act(self, action, *points, **fields):
        targets = [self.ids[point] for point in points]
        await call(self.hass, f"facility_bus.{action}", targets, **fields)

    async def show(self, point, message, **fields):
        await self.act("show_message", point, message=message, **fields)

    async def notify(self, point, message, **fields):
        await call(
            self.hass, "notify.send_message", self.ids[point], message=message, **fields
        )

    async def press(self, point):
        await call(self.hass, "button.press", self.ids[point])

    async def select(self, point, option):
        await call(self.hass, "select.select_option", self.ids[point], option=option)

    async def set_options(self, **answers):
        return await change_options(
            self.hass, self.entry, "bestlink_signs", {"addresses": "0-1"} | answers
        )

    async def shows(self, address, *texts):
        await until(lambda: self.signs[address].texts == list(texts))

    async def packets(self):
        """Return the packets since the last call.

        A command goes after all that is due already, so it marks the end.
        """
        packets = self.port.simulator.packets
        await self.act("set_repeating_alarm", "sign0", count=0, interval=77)
        await until(lambda: packets and packets[-1].groups == [("alarm", (0, 77))])
        *before, _ = packets
        packets.clear()
        assert not self.port.simulator.discarded
        return before

    async def unplug(self):
        await self.port.unplug()
        await until_state(self.hass, self.ids["sign0"], "unavailable")

    async def plug(self):
        await self.port.plug()
        await until(lambda: self.state("sign0").state != "unavailable")

    async def unload(self):
        assert await self.hass.config_entries.async_unload(self.entry.entry_id)

    async def load(self):
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.hass.async_block_till_done()

    def state(self, point):
        return self.hass.states.get(self.ids[point])

    def skip(self, **period):
        async_fire_time_changed(self.hass, dt_util.utcnow() + timedelta(**period))


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr(coordinator, "PROVING_TIME", 0.05)
    monkeypatch.setattr(client, "CLOCK_PAUSE", 0)
    monkeypatch.setattr(client, "PACKET_PAUSE", 0)


@pytest.fixture
def way_in():
    return "network"


@pytest.fixture
async def line(hass, serve, way_in):
    simulator = BestlinkSimulator([0, 1, 5])
    for sign in simulator.signs.values():
        sign.clock_pause = 0
    port = await serve(simulator, way_in)
    return Line(hass, await add_entry(hass, "bestlink", port, addresses="0-1"), port)
