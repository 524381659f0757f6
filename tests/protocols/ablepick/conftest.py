"""A running client on a simulated controller."""

import asyncio
from contextlib import AsyncExitStack, closing
from dataclasses import dataclass, field

import pytest

from .common import commands_heard, poll_quickly
from custom_components.facility_bus.protocols.ablepick.client import AblePickClient
from custom_components.facility_bus.protocols.ablepick.models import MODELS
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.ports import TcpPort
from tests.common import link_to, until


@dataclass
class Bench:
    sim: AblePickSimulator
    port: TcpPort
    client: AblePickClient
    presses: list = field(default_factory=list)
    notices: list = field(default_factory=list)

    @property
    def tag(self):
        return self.sim.devices[0]

    def heard(self):
        return commands_heard(self.sim)

    async def next_press(self):
        await until(lambda: self.presses)
        return self.presses.pop(0)


async def _stop(task):
    task.cancel()
    await asyncio.wait([task])


@pytest.fixture
async def connect(serve, monkeypatch):
    """Return a function that runs a client. A model's name is one tag, at address 5."""
    poll_quickly(monkeypatch)
    async with AsyncExitStack() as stack:

        async def start(tags, **options):
            if isinstance(tags, str):
                options["models"] = {5: MODELS[tags.lower()]}
                tags = {5: tags}
            sim = (
                tags if isinstance(tags, AblePickSimulator) else AblePickSimulator(tags)
            )
            port = await serve(sim)
            link = await stack.enter_async_context(link_to(port))
            client = stack.enter_context(closing(AblePickClient(link, **options)))
            bench = Bench(sim, port, client)
            client.on_press.add(bench.presses.append)
            client.on_notice.add(lambda *notice: bench.notices.append(notice))
            await client.discover()
            stack.push_async_callback(_stop, asyncio.create_task(client.run()))
            await asyncio.sleep(0)
            return bench

        yield start
