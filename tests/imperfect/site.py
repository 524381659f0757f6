"""One entry and its simulator, as the tests of imperfect hardware see them."""

import asyncio

from homeassistant.const import EVENT_STATE_CHANGED, EVENT_STATE_REPORTED
from homeassistant.core import callback
from homeassistant.helpers import issue_registry as ir

from custom_components.facility_bus.const import DOMAIN
from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway
from facility_bus_tools.simulators.mipick import MipickProfibusSimulator
from tests.common import until
from tests.soak.clock import now
from tests.systems.common import call, entity_ids, open_flow, set_points, submit
from tests.systems.every_system import INSTALLATIONS
from tests.systems.picking.stockroom import BINS, Stockroom


class Site:
    def __init__(self, hass, entry, port):
        self.hass, self.entry, self.port = hass, entry, port
        self.sim = port.simulator

    def __getitem__(self, point):
        return entity_ids(self.hass, self.entry)[point]

    def state(self, point):
        return self.hass.states.get(self[point]).state

    async def until(self, point, state, *, within=5.0):
        await until(lambda: self.state(point) == state, patience=within)

    async def call(self, action, *points, **data):
        await call(self.hass, action, [self[point] for point in points], **data)

    async def overlap(self, gap, *calls):
        """Start calls such as `("light.toggle", point, {})` so many seconds apart."""
        async with asyncio.TaskGroup() as group:
            for action, point, data in calls:
                group.create_task(self.call(action, point, **data))
                await asyncio.sleep(gap)

    async def pulse(self, point, seconds):
        await self.call("facility_bus.pulse", point, duration=seconds)

    async def set(self, *points, **settings):
        await set_points(self.hass, self.entry, *points, **settings)

    def record(self, point=None, *, repeats=False):
        """Return a list that gets one point's new states, or every point's."""
        wanted = [self[point]] if point else entity_ids(self.hass, self.entry).values()
        states = []

        @callback
        def note(event):
            if event.data["entity_id"] in wanted:
                states.append(event.data["new_state"].state)

        self.hass.bus.async_listen(EVENT_STATE_CHANGED, note)
        if repeats:
            self.hass.bus.async_listen(
                EVENT_STATE_REPORTED, note, callback(lambda _: True)
            )
        return states


def issues(hass):
    """Return the keys of the repair issues that are shown."""
    shown = ir.async_get(hass).issues.values()
    return {each.translation_key for each in shown if each.domain == DOMAIN}


async def try_to_add(hass, system, port, /, **changes):
    """Submit a system's network form, and return the next step."""
    answers = connection_fields(port)
    if "addresses" in INSTALLATIONS[system][1]:
        answers["addresses"] = INSTALLATIONS[system][1]["addresses"]
    return await submit(hass, await open_flow(hass, system), **answers | changes)


async def seconds_until(condition, *, patience=30.0):
    began = now()
    await until(condition, patience=patience)
    return now() - began


async def add_gateway(install, gateway, **answers):
    """Add a CC500 on a strict line, and name its modules' models."""
    if not isinstance(gateway, Gateway):
        gateway = Gateway(gateway)
    models = {f"module_{n}": each.model.lower() for n, each in gateway.modules.items()}
    site = await install(
        "cc500", CC500Simulator(gateway, strict=True), **models | answers
    )
    site.gateway = gateway
    return site


async def open_stockroom(install, simulator, **answers):
    """Add a controller of either make. Its first three tags get the usual names."""
    make = "ablepick" if isinstance(simulator, AblePickSimulator) else "mipick"
    way = "profibus" if isinstance(simulator, MipickProfibusSimulator) else None
    site = await install(make, simulator, way=way, **answers)
    room = Stockroom(site.hass, make, site.port, site.entry)
    for address in BINS.keys() & simulator.tags.keys():
        room.update_device(address, name_by_user=BINS[address])
    return room
