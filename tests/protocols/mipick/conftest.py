"""A running client on a simulated unit."""

import asyncio
from contextlib import AsyncExitStack, closing
from dataclasses import dataclass, field

import pytest

from .common import impatient, patient  # noqa: F401
from custom_components.facility_bus.protocols.bus import Bus
from custom_components.facility_bus.protocols.mipick.client import MipickClient
from custom_components.facility_bus.protocols.mipick.process_image import Layout
from custom_components.facility_bus.protocols.mipick.profibus import ProfibusTransport
from custom_components.facility_bus.protocols.mipick.transport import EthernetTransport
from facility_bus_tools.simulators.mipick import MipickProfibusSimulator
from tests.common import link_to


@dataclass
class Rig:
    unit: object
    port: object
    link: object
    client: MipickClient
    presses: list = field(default_factory=list)
    reachable: list = field(default_factory=list)
    tag_changes: list = field(default_factory=list)


@pytest.fixture
async def connect(serve):
    """Return a function that serves a unit and gives a client for it."""

    async def stop(task):
        task.cancel()
        await asyncio.wait([task])

    async with AsyncExitStack() as stack:

        async def start(unit, *, discover=True, run=True, timed=False, **layout):
            port = await serve(unit, timed=timed)
            link = link_to(port)
            stack.push_async_callback(link.close)
            if isinstance(unit, MipickProfibusSimulator):
                bus = Bus(link)
                stack.push_async_callback(bus.close)
                transport = ProfibusTransport(bus, Layout(**layout))
            else:
                transport = EthernetTransport(link)
            client = stack.enter_context(closing(MipickClient(transport)))
            rig = Rig(unit, port, link, client)
            client.on_press.add(rig.presses.append)
            client.on_reachable.add(rig.reachable.append)
            if discover:
                await client.discover()
                client.on_tag.add(rig.tag_changes.append)
                if run:
                    stack.push_async_callback(stop, asyncio.create_task(client.run()))
            return rig

        yield start
