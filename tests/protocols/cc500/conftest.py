"""A client on a line to a simulated gateway."""

from contextlib import AsyncExitStack

import pytest

from custom_components.facility_bus.protocols.bus import Bus
from custom_components.facility_bus.protocols.cc500.blocks import Traits
from custom_components.facility_bus.protocols.cc500.channel import Settings
from custom_components.facility_bus.protocols.cc500.client import Client
from custom_components.facility_bus.protocols.modbus import Framing
from facility_bus_tools.simulators.cc500 import CC500Simulator
from tests.common import link_to


@pytest.fixture
async def connect(serve):
    """Return a function that gives a client for a gateway, and the gateway's port."""
    async with AsyncExitStack() as stack:

        async def start(gateway, connection="network", *, simulator=None, **settings):
            tcp = settings.get("framing") is Framing.TCP
            simulator = simulator or CC500Simulator(gateway, modbus_tcp=tcp)
            port = await serve(simulator, connection)
            bus = Bus(await stack.enter_async_context(link_to(port)))
            stack.push_async_callback(bus.close)
            settings = Settings(**{"timeout": 10} | settings)
            return Client(bus, settings, Traits(gateway.capacity)), port

        yield start
