"""A controller with named bins, as its users see it."""

from contextlib import asynccontextmanager
from datetime import timedelta

from pytest_homeassistant_custom_component.common import async_fire_time_changed

from homeassistant.helpers import device_registry as dr
from homeassistant.util import dt as dt_util

from custom_components.facility_bus.const import DOMAIN
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.mipick import MipickSimulator
from tests.common import until
from tests.systems.common import add_entry, call, entity_ids, until_state

MAKES = {"ablepick": AblePickSimulator, "mipick": MipickSimulator}
BINS = {1: "M4 screws", 2: "M5 screws", 3: "10 mm washers"}


class Stockroom:
    def __init__(self, hass, make, port, entry):
        self.hass, self.make, self.port, self.entry = hass, make, port, entry
        self.sim = port.simulator

    @classmethod
    async def open(cls, hass, serve, make, simulator=None, bins=BINS):
        port = await serve(simulator or MAKES[make](list(bins)))
        room = cls(hass, make, port, await add_entry(hass, make, port))
        for address, name in bins.items():
            room.update_device(address, name_by_user=name)
        return room

    def __getitem__(self, point):
        return entity_ids(self.hass, self.entry)[point]

    def state(self, point):
        return self.hass.states.get(self[point])

    def device_id(self, address):
        return self.entry.runtime_data.inventory.device(f"tag{address}").id

    def update_device(self, address, **changes):
        dr.async_get(self.hass).async_update_device(self.device_id(address), **changes)

    def seen(self, address):
        tag = self.sim.tags[address]
        return tag.text, tag.color

    async def shows(self, address, text):
        """Wait until the tag shows a text, and Home Assistant knows it."""
        await until(lambda: self.sim.tags[address].text == text)
        await until_state(self.hass, self[f"tag{address}_display"], text)

    async def display(self, *addresses, **data):
        targets = [self[f"tag{address}_display"] for address in addresses]
        await call(self.hass, f"{DOMAIN}.display", targets, **data)

    async def clear(self, address):
        await call(self.hass, f"{DOMAIN}.clear_display", self[f"tag{address}_display"])

    async def locate(self, item, **data):
        response = await self.hass.services.async_call(
            DOMAIN, "locate", {"item": item, **data}, True, return_response=True
        )
        return response["bins"]

    async def press(self, address, **how):
        """Press a tag, and wait for its event."""
        button = f"tag{address}_button"
        before = self.state(button).state
        self.sim.press(address, **how)
        await until(lambda: self.state(button).state != before)
        return self.state(button).attributes

    async def set_alive(self, address, alive):
        self.sim.set_alive(address, alive)
        await until(
            lambda: (self.state(f"tag{address}_lamp").state != "unavailable") == alive
        )

    async def todo(self, action, item=None, **data):
        if item is not None:
            data["item"] = item
        await call(self.hass, f"todo.{action}", self["pick_list"], **data)

    async def add(self, *items):
        for item in items:
            await self.todo("add_item", item)

    async def start(self, order, *lines, **data):
        await call(
            self.hass,
            f"{DOMAIN}.start_pick",
            self["pick_list"],
            order=order,
            lines=[{"item": item, "quantity": quantity} for quantity, item in lines],
            **data,
        )

    async def items(self):
        target = {"entity_id": self["pick_list"]}
        response = await self.hass.services.async_call(
            "todo", "get_items", target, True, return_response=True
        )
        return response[self["pick_list"]]["items"]

    async def ticks(self):
        return [item["status"] == "completed" for item in await self.items()]

    async def skip(self, seconds):
        """Fire Home Assistant's timers that are due within this time."""
        async_fire_time_changed(
            self.hass, dt_util.utcnow() + timedelta(seconds=seconds)
        )
        await self.hass.async_block_till_done()

    @asynccontextmanager
    async def unloaded(self):
        assert await self.hass.config_entries.async_unload(self.entry.entry_id)
        await until(lambda: self.port.client is None)
        yield
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.hass.async_block_till_done()

    @asynccontextmanager
    async def outage(self):
        await self.port.unplug()
        await until_state(self.hass, self["tag1_display"], "unavailable")
        yield
        await self.port.plug()
        await until(lambda: self.state("tag1_display").state != "unavailable")
