"""Serial servers and networks that are slow, hang up, speak Telnet or start late."""

import asyncio
from datetime import timedelta
import logging

import pytest

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.util import dt as dt_util

from .site import issues, seconds_until, try_to_add
from custom_components.facility_bus.core import lines
from custom_components.facility_bus.protocols.endpoint import SerialEndpoint
from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.at1616l import At1616lLine
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.mipick import MipickProfibusSimulator
from tests.common import until
from tests.soak.driver import spy
from tests.systems.common import logged, open_flow, reconfigure, submit
from tests.systems.every_system import COMMANDS, INSTALLATIONS, each_system

BEHIND_SERVERS = ["cc500", "at1616l", "bestlink"]


def point_of(site):
    return INSTALLATIONS[site.entry.data["system"]][2]


def is_available(site):
    return site.state(point_of(site)) != "unavailable"


async def check_a_command(site):
    action, data, obeyed = COMMANDS[site.entry.data["system"]]
    await until(lambda: is_available(site))
    await site.call(action, point_of(site), **data)
    await until(lambda: obeyed(site.sim))


def slow_down(port, seconds):
    port.faults.lateness = seconds
    port.faults.add(Fault.LATE)
    return port


@pytest.mark.parametrize("delay", [0.19, 0.35, 0.9])
@each_system
async def test_set_up_copes_with_slow_replies(install, serve, system, delay):
    port = slow_down(await serve(INSTALLATIONS[system][0](), timed=True), delay)
    site = await install(system, port=port)
    await check_a_command(site)
    states = site.record(point_of(site))
    await asyncio.sleep(30)
    assert "unavailable" not in states
    assert site.entry.runtime_data.line.link.counters.timeouts == 0


async def test_profibus_copes_with_slow_replies(install, serve):
    port = slow_down(await serve(MipickProfibusSimulator([4]), timed=True), 0.35)
    await check_a_command(await install("mipick", port=port, way="profibus"))


async def test_a_slow_line_hides_no_module_and_no_board(install, serve):
    gateway = CC500Simulator(Gateway({20: Module()}, capacity=64))
    port = slow_down(await serve(gateway, timed=True), 0.35)
    assert (await install("cc500", port=port)).state("lt20_do1") == "off"

    port = slow_down(await serve(At1616lLine(0, 255), timed=True), 0.35)
    site = await install("at1616l", port=port, addresses="")
    assert site.entry.options["addresses"] == [0, 255]
    await site.until("board255_relay1", "off", within=20)


@pytest.mark.parametrize("system", ["cc500", "at1616l"])
async def test_only_a_slow_line_gets_a_longer_time_out(hass, install, system):
    site = await install(system)
    assert "timeout" not in site.entry.options

    slow_down(site.port, 0.35)
    await reconfigure(hass, site.entry, "network", **connection_fields(site.port))
    assert 700 <= site.entry.options["timeout"] <= 1000
    await check_a_command(site)


@pytest.mark.parametrize("greets_after", [0, 0.3])
@pytest.mark.parametrize("system", BEHIND_SERVERS)
async def test_set_up_names_telnet_mode(hass, serve, system, greets_after):
    port = slow_down(await serve(INSTALLATIONS[system][0](), timed=True), greets_after)
    if greets_after:
        greeting = b"Welcome\r\n\xff\xfd\x18"
        spy(port.simulator, "client_connected", lambda: port.simulator.send(greeting))
    else:
        port.telnet = True
    assert (await try_to_add(hass, system, port))["errors"] == {"base": "telnet_mode"}


@pytest.mark.parametrize("when", ["running", "starting"])
@pytest.mark.parametrize("system", BEHIND_SERVERS)
async def test_a_repair_issue_names_telnet_mode(hass, install, system, when):
    site = await install(system)
    site.port.telnet = True
    site.port.hang_up()
    site.port.wire.heard.clear()
    if when == "starting":
        await hass.config_entries.async_reload(site.entry.entry_id)
    await until(lambda: issues(hass) == {"telnet_mode"} and not is_available(site))
    assert not site.port.received

    site.port.telnet = False
    await until(lambda: not issues(hass))
    await check_a_command(site)


async def test_a_cc500_works_behind_a_server_that_sends_its_mac_address(install, serve):
    port = await serve(INSTALLATIONS["cc500"][0](), timed=True)
    port.faults.header = b"\x01\x03\x02\x01\x83\x06"
    await check_a_command(await install("cc500", port=port))


@pytest.mark.parametrize("system", ["cc500", "at1616l"])
async def test_a_mac_address_hides_no_echo(hass, serve, system):
    port = await serve(INSTALLATIONS[system][0](), timed=True)
    port.faults.header = b"\xd8\xb0L\xc0\x12\x34"
    port.faults.add(Fault.ECHO)
    step = await try_to_add(hass, system, port)
    assert step["errors"] == {"base": "unexpected_echo"}


@pytest.mark.parametrize("away", [0, 0.4, 0.95])
@each_system
async def test_an_outage_that_ends_within_a_second_is_not_shown(
    install, caplog, system, away
):
    site = await install(system)
    await asyncio.sleep(6)
    states = site.record()
    for _ in range(8):
        await site.port.unplug()
        await asyncio.sleep(away)
        await site.port.plug()
        await asyncio.sleep(7 if system == "bestlink" else 2.3)
    assert not states
    assert not logged(caplog)

    site.port.hang_up()
    await asyncio.sleep(0.3)
    await check_a_command(site)


@pytest.mark.parametrize("away", [0.05, 0.9])
@each_system
async def test_a_command_waits_for_the_end_of_a_hang_up(install, system, away):
    site = await install(system)
    await asyncio.sleep(6)
    await site.port.unplug()
    await asyncio.sleep(0.02)
    commanding = asyncio.create_task(check_a_command(site))
    await asyncio.sleep(away)
    await site.port.plug()
    await commanding


@each_system
async def test_a_longer_outage_is_shown(install, system):
    site = await install(system)
    await until(lambda: is_available(site))
    await site.port.unplug()
    assert await seconds_until(lambda: not is_available(site)) < 2


@each_system
async def test_a_server_that_only_accepts_and_closes_is_an_outage(
    install, caplog, system
):
    site = await install(system)
    site.port.faults.add(Fault.DEAF)
    loop = asyncio.get_running_loop()
    spy(site.sim, "client_connected", lambda: loop.call_later(0.2, site.port.hang_up))
    site.port.hang_up()

    assert await seconds_until(lambda: not is_available(site)) < 8
    await asyncio.sleep(30)
    assert len(logged(caplog)) == 1
    await site.port.unplug()
    await asyncio.sleep(1)


@pytest.mark.parametrize("absent", ["server", "device"])
@each_system
async def test_what_is_off_at_the_start_is_back_within_ten_seconds(
    hass, install, caplog, system, absent
):
    site = await install(system)
    await hass.config_entries.async_unload(site.entry.entry_id)
    if absent == "server" or system == "bestlink":
        await site.port.unplug()
    site.port.faults.add(Fault.DEAF)
    caplog.set_level(logging.INFO)
    await hass.config_entries.async_setup(site.entry.entry_id)
    # Home Assistant's own next try is then more than a minute away.
    await asyncio.sleep(220 if absent == "device" else 170)
    assert caplog.text.count("Retrying in") <= 6

    site.port.faults.clear()
    await site.port.plug()
    assert await seconds_until(lambda: is_available(site), patience=400) < 10
    assert not site.port.turned_away


async def test_what_answers_and_cannot_be_set_up_is_not_tried_all_the_time(
    hass, install
):
    site = await install("cc500", CC500Simulator(Gateway({1: Module()}, capacity=64)))
    site.sim.gateways[0].capacity = 16
    await hass.config_entries.async_reload(site.entry.entry_id)
    accepted = site.port.accepted
    await asyncio.sleep(300)
    assert site.entry.state is not ConfigEntryState.LOADED
    assert site.port.accepted - accepted < 16


async def test_an_overdue_pulse_ends_when_a_late_server_returns(
    hass, hass_storage, install
):
    site = await install("at1616l")
    await hass.config_entries.async_unload(site.entry.entry_id)
    await site.port.unplug()
    site.sim.boards[15].set_relay(9, True)
    began = (dt_util.utcnow() - timedelta(hours=1)).isoformat()
    hass_storage[f"facility_bus.{site.entry.entry_id}.pulses"] = {
        "version": 1,
        "data": [{"board": 15, "relay": 9, "seconds": 5, "began": began}],
    }
    await hass.config_entries.async_setup(site.entry.entry_id)
    await asyncio.sleep(170)

    await site.port.plug()
    assert await seconds_until(lambda: not site.sim.boards[15].relays) < 10


@pytest.mark.parametrize("how", ["disable", "remove"])
async def test_an_entry_that_is_given_up_stops_looking(hass, install, how):
    site = await install("at1616l")
    await site.port.unplug()
    await hass.config_entries.async_reload(site.entry.entry_id)
    if how == "remove":
        await hass.config_entries.async_remove(site.entry.entry_id)
    else:
        await hass.config_entries.async_set_disabled_by(
            site.entry.entry_id, ConfigEntryDisabler.USER
        )
    accepted = site.port.accepted
    await site.port.plug()
    await asyncio.sleep(30)
    assert site.port.accepted == accepted


async def test_an_esphome_proxy_that_has_not_loaded_is_named_and_tried_again(
    hass, install, monkeypatch
):
    site = await install("at1616l")
    await hass.config_entries.async_unload(site.entry.entry_id)
    url = "esphome-hass://esphome/0123?port_name=RS485"
    # The `usb` integration stands in for ESPHome until that has loaded.
    step = await submit(hass, await open_flow(hass, "bestlink", "serial"), device=url)
    assert step["errors"] == {"base": "proxy_not_ready"}
    with monkeypatch.context() as patched:
        patched.setattr(lines, "endpoint_of", lambda _: SerialEndpoint(url, 9600))
        await hass.config_entries.async_setup(site.entry.entry_id)
        assert site.entry.error_reason_translation_key == "proxy_not_ready"
    await until(lambda: site.entry.state is ConfigEntryState.LOADED, patience=4)
