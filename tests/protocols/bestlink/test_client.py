"""The client against the simulator."""

import asyncio
from datetime import UTC, datetime

import pytest

from custom_components.facility_bus.protocols.bestlink import groups
from custom_components.facility_bus.protocols.bestlink.client import BestlinkClient
from custom_components.facility_bus.protocols.errors import LinkError
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from tests.common import link_to, until


def file(text):
    return groups.file(1, text + b"\xff")


async def test_only_the_listed_signs_take_a_packet(serve, connection):
    line = BestlinkSimulator([0, 1, 127])
    async with link_to(await serve(line, connection, timed=True)) as link:
        client = BestlinkClient(link)
        await asyncio.gather(
            client.send([0, 127], file(b"one")), client.send([1], file(b"two"))
        )
        await until(lambda: len(line.packets) == 2)
    assert [sign.texts for sign in line.signs.values()] == [["one"], ["two"], ["one"]]


async def test_a_packet_waits_for_the_one_before_but_not_for_itself(serve):
    loop = asyncio.get_running_loop()
    async with link_to(await serve(BestlinkSimulator())) as link:
        client = BestlinkClient(link)
        start = loop.time()
        await client.send([0], file(b"x" * 107))
        await client.send([0], file(b"x" * 8000))
        assert loop.time() - start >= 120 / 240
        assert client.sending


async def test_a_second_follows_a_clock_packet(serve):
    loop = asyncio.get_running_loop()
    async with link_to(await serve(BestlinkSimulator())) as link:
        client = BestlinkClient(link)
        start = loop.time()
        await client.send([0], groups.clock(datetime.now(UTC), twelve_hours=False))
        await client.send([0], file(b"next"))
        assert loop.time() - start >= 1


async def test_sending_fails_while_the_link_is_down(serve, connection):
    port = await serve(BestlinkSimulator(), connection)
    async with link_to(port) as link:
        await port.unplug()
        await until(lambda: not link.connected)
        with pytest.raises(LinkError):
            await BestlinkClient(link).send([0], file(b"lost"))
