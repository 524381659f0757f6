"""Commands that overlap end as if they had been carried out in turn."""

import asyncio

import pytest

from homeassistant.exceptions import HomeAssistantError

from .site import add_gateway
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.cc500 import Module
from facility_bus_tools.simulators.faults import Fault

DIMMER = "lt1_ao1"
ON, OFF = ("light.turn_on", DIMMER, {}), ("light.turn_off", DIMMER, {})
TOGGLE = ("light.toggle", DIMMER, {})


def dim(percent):
    return "light.turn_on", DIMMER, {"brightness_pct": percent}


def step(percent):
    return "light.turn_on", DIMMER, {"brightness_step_pct": percent}


@pytest.fixture
async def site(install):
    site = await add_gateway(install, {1: Module("KT454")})
    await site.set(DIMMER, kind="dimmer")
    return site


def level(site):
    return site.gateway.modules[1].analog_outputs[1]


@pytest.mark.parametrize("gap", [0, 0.02, 0.08, 0.1, 0.15])
@pytest.mark.parametrize(
    ("before", "calls", "expected"),
    [
        ([dim(90), OFF], [dim(30), ON], 30),
        ([dim(90)], [dim(50), dim(30), OFF, ON], 30),
        ([dim(100)], [step(-10)] * 8, 20),
        ([dim(50), OFF], [step(10)] * 3, 30),
        ([dim(20)], [step(-10)] * 3, 0),
        ([dim(60), OFF], [TOGGLE] * 2, 0),
        ([dim(60)], [dim(40), TOGGLE, TOGGLE], 40),
    ],
)
async def test_a_dimmer(site, before, calls, expected, gap):
    for each in before:
        await site.overlap(0, each)
    await site.overlap(gap, *calls)
    assert level(site) == expected


async def test_a_level_that_was_never_sent_is_returned_to(site):
    await site.overlap(0, dim(90), dim(30), OFF)
    await site.overlap(0, ON)
    assert level(site) == 30


async def test_a_level_that_failed_is_neither_shown_nor_built_on(site):
    await site.overlap(0, dim(90))
    await site.overlap(0, OFF)
    states = site.record(DIMMER)
    site.gateway.silent_addresses = {0x200}
    with pytest.raises(HomeAssistantError):
        await site.call("light.turn_on", DIMMER, brightness_pct=30)
    assert not states

    site.gateway.silent_addresses = ()
    await site.overlap(0, TOGGLE)
    assert level(site) == 90


async def test_what_is_on_its_way_is_not_shown(site):
    site.port.faults.add(Fault.LATE)
    site.port.faults.lateness = 0.15
    command = asyncio.create_task(site.overlap(0.02, dim(30), step(10)))
    await asyncio.sleep(0.05)
    site.entry.runtime_data.async_update_listeners()
    assert site.state(DIMMER) == "off"
    await command


@pytest.mark.parametrize("gap", [0, 0.02, 0.08])
@pytest.mark.parametrize("toggles", [2, 3])
@pytest.mark.parametrize(
    ("system", "simulator", "point"),
    [
        ("cc500", None, "lt2_do5"),
        ("cc500", None, "group3"),
        ("at1616l", None, "board15_relay1"),
        ("at1616l", None, "board15_relay9"),
        ("ablepick", lambda: AblePickSimulator({4: "AT520"}), "tag4_relay1"),
        ("ablepick", lambda: AblePickSimulator({4: "AT50C"}), "tag4_siren"),
    ],
)
async def test_toggles(install, system, simulator, point, toggles, gap):
    site = await install(system, simulator and simulator())
    await site.until(point, "off")
    action = f"{site[point].partition('.')[0]}.toggle"
    await site.overlap(gap, *[(action, point, {})] * toggles)
    await asyncio.sleep(4)
    assert site.state(point) == ("on" if toggles % 2 else "off")


@pytest.mark.parametrize(
    ("system", "point"),
    [("ablepick", "tag4_lamp"), ("mipick", "tag4_lamp"), ("bestlink", "sign0_color")],
)
async def test_steps_through_a_list(hass, install, system, point):
    site = await install(system)
    if system == "bestlink":
        await site.call("notify.send_message", "sign0", message="Hello")
    options = hass.states.get(site[point]).attributes["options"]
    expected = options[(options.index(site.state(point)) + 2) % len(options)]
    await site.overlap(0, *[("select.select_next", point, {})] * 2)
    assert site.state(point) == expected


@pytest.mark.parametrize("relay", [1, 9])
@pytest.mark.parametrize("then", ["switch.turn_off", "switch.toggle"])
async def test_a_command_does_not_overtake_a_pulse(install, monkeypatch, relay, then):
    site, point = await install("at1616l"), f"board15_relay{relay}"
    await site.until(point, "off")
    monkeypatch.setattr(
        "homeassistant.helpers.storage.Store.async_save",
        lambda *_: asyncio.sleep(0.05),
    )
    await site.overlap(
        0.01, ("facility_bus.pulse", point, {"duration": 60}), (then, point, {})
    )
    assert not site.sim.boards[15].relays
