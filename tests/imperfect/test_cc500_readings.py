"""The CC500's main scenario, under each reading of what its manual leaves open."""

import asyncio

import pytest

from homeassistant.exceptions import HomeAssistantError

from .site import add_gateway, try_to_add
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from tests.systems.common import logged, reconfigure, refused

WORKING_READINGS = [
    {},
    {"capacity": 64},
    {"always_full_alive_map": True},
    {"reads_across_tables": False},
    {"reads_across_tables": False, "pads_with_zeros": True},
    {"flags_host_patterns": False},
    {"group_is_on": "any member"},
    {"group_is_on": "all members"},
    {"knows_what_exists": True},
    {"refuses_equal_limits": True},
    {"applies_limits": True},
    {"pulse_time": 1.0},
    {"miscounts_status": True},
    {"miscounts_status": True, "capacity": 64},
    {"input_bits": 8},
    {"lag": 0.3},
]


def building(**reading):
    return Gateway(
        {1: Module("LT3506"), 2: Module("LT4514"), 16: Module("LT3384")},
        groups={1: [(1, 1), (1, 2)], 2: [(2, 1)], 3: [(16, 8)]},
        patterns={7: {(1, 1): False, (2, 2): True}},
        **reading,
    )


async def run_main_scenario(site):
    gateway = site.gateway
    relays, dimmers, last = gateway.modules.values()
    await site.set("lt2_ao1", kind="dimmer")
    await site.set("lt2_di9", kind="button")
    presses, recalls = site.record("lt2_di9"), site.record("pattern7")

    await site.call("light.turn_on", "group1", "lt16_do8")
    await site.call("light.turn_on", "lt2_ao1", brightness_pct=40)
    await site.call("number.set_value", "lt2_ao1_upper", value=90)
    await site.call("button.press", "lt1_do3_pulse")
    await site.call("facility_bus.authorize", "group2")
    await site.until("lt1_do2", "on")
    await site.call("scene.turn_on", "pattern7")
    await asyncio.sleep(4)
    last.switch(1, True)
    last.set_input(16, True)
    dimmers.press(9)
    gateway.activate_pattern(7)
    await asyncio.sleep(6)

    assert (relays.outputs, dimmers.outputs, last.outputs) == ({2}, {2}, {1, 8})
    assert (dimmers.analog_outputs, dimmers.upper_limits[1]) == ({1: 40}, 90)
    assert (relays.pulses, dimmers.authorized) == ({3: 1}, {1})
    assert (len(presses), len(recalls)) == (1, 2)
    shown_on = {
        point for point in site.entry.runtime_data.entities if site.state(point) == "on"
    }
    assert shown_on == {
        *("lt1_do2", "lt2_do2", "lt2_ao1", "lt2_do1_authorized"),
        *("lt16_do1", "lt16_do8", "lt16_di16", "lt16_di16_latched"),
        *(f"group{number}" for number in gateway.reported_groups),
    }
    assert site.port.wire.too_soon == 0


@pytest.mark.parametrize("reading", WORKING_READINGS, ids=str)
async def test_it_works(install, reading, caplog):
    await run_main_scenario(await add_gateway(install, building(**reading)))
    assert not logged(caplog)


async def test_it_works_behind_a_modbus_tcp_converter(install):
    gateway = building()
    site = await install(
        "cc500",
        CC500Simulator(gateway, modbus_tcp=True),
        advanced={"framing": "tcp"},
        module_1="lt3506",
        module_2="lt4514",
        module_16="lt3384",
    )
    site.gateway = gateway
    await run_main_scenario(site)


@pytest.mark.parametrize(
    "simulator",
    [
        lambda: CC500Simulator(building(), modbus_tcp=True),
        lambda: CC500Simulator(building(answers_reads=False, answers_writes=False)),
    ],
    ids=["framing", "no replies"],
)
async def test_a_wrong_advanced_setting_fails_set_up_unwritten(hass, serve, simulator):
    port = await serve(simulator())
    assert (await try_to_add(hass, "cc500", port))["errors"] == {"base": "no_reply"}
    assert not port.simulator.gateways[0].writes


async def test_unanswered_writes_name_the_setting_that_cures_them(hass, install):
    site = await add_gateway(install, building(answers_writes=False))
    with pytest.raises(HomeAssistantError, match=r"no-reply mode.*Reads only"):
        await site.call("light.turn_on", "lt1_do8")
    site.gateway.modules[1].switch(8, False)

    fields = {"host": site.entry.data["host"], "port": site.port.port}
    await reconfigure(
        hass, site.entry, "network", **fields, advanced={"replies": "reads"}
    )
    await run_main_scenario(site)


@pytest.mark.parametrize(
    ("reading", "points"),
    [
        ({"knows_what_exists": True}, ["lt1_do5", "lt1_do6", "lt1_do7"]),
        ({"first_output_coil": 0x200}, ["lt1_do1", "lt1_do2", "lt1_do3"]),
    ],
    ids=str,
)
async def test_a_point_that_the_gateway_lacks_is_named_and_no_outage(
    install, reading, points
):
    site = await add_gateway(install, Gateway({1: Module(fitted_outputs=4)}, **reading))
    states = site.record()
    with refused("cc500_unconfirmed"):
        await site.call("light.turn_on", *points)
    await asyncio.sleep(5)
    assert not states
    assert not site.gateway.modules[1].outputs


async def test_a_confirmed_write_to_a_missing_channel_is_named_once(install, caplog):
    site = await add_gateway(install, {1: Module(fitted_outputs=4)})
    for _ in range(2):
        await site.call("light.turn_on", "lt1_do5")
        await site.until("lt1_do5", "off", within=3.5)
    (warning,) = logged(caplog)
    assert "lt1_do5 was confirmed, but its effect never showed" in warning


@pytest.mark.parametrize("applies", [False, True])
async def test_a_level_beyond_a_limit_soon_shows_what_the_module_made_of_it(
    install, applies
):
    module = Module("LT4514", upper_limits=dict.fromkeys(range(1, 5), 70))
    site = await add_gateway(install, Gateway({1: module}, applies_limits=applies))
    await site.call("number.set_value", "lt1_ao1", value=90)
    await asyncio.sleep(1)
    assert site.state("lt1_ao1") == ("70" if applies else "90")


async def test_a_strict_line_ignores_a_frame_that_comes_too_soon(install, monkeypatch):
    site = await add_gateway(install, {1: Module()})
    await site.call("light.turn_on", *(f"lt1_do{n}" for n in range(1, 9)))
    assert site.port.wire.too_soon == 0

    monkeypatch.setattr(
        "custom_components.facility_bus.protocols.modbus.RTU_GAP", 0.003
    )
    await site.hass.config_entries.async_reload(site.entry.entry_id)
    assert site.port.wire.too_soon
