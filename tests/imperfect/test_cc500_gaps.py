"""A CC500 that lacks part of its map, or whose converter is busy."""

import asyncio
from itertools import count

import pytest

from .site import add_gateway, seconds_until, try_to_add
from custom_components.facility_bus.protocols.cc500 import poller
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from tests.soak.clock import now
from tests.systems.common import logged, refused

# For each table: its function codes and addresses, and one of its points.
TABLES = {
    "outputs": ([(3, 0x000), (1, 0x100)], "lt1_do1"),
    "inputs": ([(3, 0x020), (2, 0x000)], "lt1_di1"),
    "latches": ([(3, 0x060), (2, 0x400)], "lt1_di9"),
    "groups": ([(3, 0x0A0), (1, 0x001)], "group1"),
    "analog inputs": ([(3, 0x100)], "lt2_ai1"),
    "analog outputs": ([(3, 0x200)], "lt1_ao1"),
    "upper limits": ([(3, 0xB00)], "lt1_ao1_upper"),
    "authorized": ([(3, 0xD00)], "lt1_do1_authorized"),
}
POINTS = [point for _, point in TABLES.values()]


def unavailable(site):
    return [point for point in POINTS if site.state(point) == "unavailable"]


@pytest.fixture
async def site(install):
    site = await add_gateway(install, {1: Module("LT4514"), 2: Module("LT4500")})
    await site.set("lt1_di9", kind="button")
    return site


@pytest.mark.parametrize("when", ["start-up", "reconnect", "running"])
@pytest.mark.parametrize("table", TABLES)
async def test_only_a_silent_table_s_points_are_unavailable(hass, site, table, when):
    if when == "reconnect":
        await site.port.unplug()
        await site.until("lt1_do1", "unavailable")
    site.gateway.missing_tables, point = TABLES[table]
    await site.port.plug()
    if when == "start-up":
        assert await hass.config_entries.async_reload(site.entry.entry_id)
    await asyncio.sleep(100 if when == "running" else 10)

    assert unavailable(site) == [point]
    states = site.record()
    await asyncio.sleep(15)
    assert not states

    site.gateway.missing_tables = ()
    await seconds_until(lambda: not unavailable(site), patience=40)


async def test_several_silent_tables_are_no_outage(hass, site):
    silent = ("analog inputs", "analog outputs", "upper limits", "authorized")
    site.gateway.missing_tables = [each for name in silent for each in TABLES[name][0]]
    assert await hass.config_entries.async_reload(site.entry.entry_id)
    await site.call("light.turn_on", "lt1_do1")
    assert unavailable(site) == [TABLES[name][1] for name in silent]


async def test_the_status_tables_are_read_together_again(site, monkeypatch):
    monkeypatch.setattr(poller, "SPLIT_TIME", 20)
    site.gateway.missing_tables = TABLES["groups"][0]
    await site.until("group1", "unavailable", within=10)
    states = site.record()
    await asyncio.sleep(50)
    assert not states

    site.gateway.missing_tables = ()
    await seconds_until(lambda: site.gateway.reads[-1] == (3, 0xA0, 9))


@pytest.mark.parametrize("stored_capacity", [16, 64])
async def test_a_small_gateway_that_answers_for_the_large_alive_map_loads(
    hass, install, stored_capacity
):
    module = Module("LT4500", analog_inputs={4: 62})
    site = await add_gateway(install, Gateway({16: module}, always_full_alive_map=True))
    assert site.entry.data["capacity"] == 16
    data = {**site.entry.data, "capacity": stored_capacity}
    hass.config_entries.async_update_entry(site.entry, data=data)

    assert await hass.config_entries.async_reload(site.entry.entry_id)
    assert (site.state("lt16_ai4"), site.state("lt16_ao4")) == ("62", "0")


@pytest.mark.parametrize("first", range(8))
async def test_a_converter_that_is_busy_twice_hides_no_module(install, first):
    gateway = Gateway({1: Module(), 20: Module()}, capacity=64)
    simulator, numbers = CC500Simulator(gateway), count()
    simulator.is_busy = lambda _: next(numbers) in (first, first + 1)
    site = await install("cc500", simulator)
    assert site.state("lt20_do1") == "off"
    assert site.entry.data["joined_status"]


async def test_a_converter_that_stays_busy_is_named(hass, serve):
    simulator = CC500Simulator(Gateway({20: Module()}, capacity=64))
    simulator.is_busy = lambda request: request.value == 4
    step = await try_to_add(hass, "cc500", await serve(simulator))
    assert step["errors"] == {"base": "peer_busy"}


@pytest.mark.parametrize("seconds", [0.2, 1.5])
async def test_a_busy_moment_fails_nothing(install, caplog, seconds):
    module = Module("LT3506")
    site = await add_gateway(install, {1: module})
    states, end = site.record("lt1_do2"), now() + seconds
    site.sim.is_busy = lambda _: now() < end

    await site.call("button.press", "lt1_do1_pulse")
    await site.call("light.turn_on", "lt1_do2")

    assert (module.pulses, module.outputs, states) == ({1: 1}, {2}, ["on"])
    assert not logged(caplog)
    assert site.port.wire.too_soon == 0


async def test_a_command_that_is_never_taken_fails(site):
    site.sim.is_busy = lambda request: request.function == 5
    with refused("peer_busy"):
        await site.call("light.turn_on", "lt1_do2")
    assert site.state("lt1_do2") == "off"
