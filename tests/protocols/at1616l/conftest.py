"""A client on a simulated line."""

from contextlib import AsyncExitStack

import pytest

from custom_components.facility_bus.protocols.at1616l.client import Client, Timing
from custom_components.facility_bus.protocols.bus import Bus
from tests.common import link_to


@pytest.fixture
async def connect(serve):
    """Return a function that serves a line, and gives its port and a client."""
    async with AsyncExitStack() as stack:

        async def start(line, connection="network", *, timeout=5.0, echo=False):
            port = await serve(line, connection)
            bus = Bus(await stack.enter_async_context(link_to(port)), echo=echo)
            stack.push_async_callback(bus.close)
            return port, Client(bus, Timing(timeout))

        yield start
