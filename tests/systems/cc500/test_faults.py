"""Faults from the field."""

import asyncio

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir

from custom_components.facility_bus.protocols import exchange, link
from custom_components.facility_bus.protocols.cc500 import poller, settling
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.cc500.common import SHORT, reads_alive_map
from tests.systems.common import call, logged, record_writes

DIMMER = {"lt1_ao1": {"kind": "dimmer"}}


def busy_module():
    """Return a module whose tables all differ, so that a mix-up would show."""
    return Module("LT4514", outputs={1}, inputs={2}, latches={3}, authorized={4})


def counters(site):
    return site.entry.runtime_data.line.link.counters


@pytest.mark.parametrize("after", range(4))
async def test_a_late_reply_reaches_no_other_point(hass, start, after):
    site = await start({1: busy_module()}, timeout=SHORT)
    writes = record_writes(hass)
    # Later even than the rest that follows a time-out: the next request waits.
    site.port.faults.lateness = 0.4
    site.port.faults.add(Fault.LATE, times=1, after=after)

    await until(lambda: counters(site).timeouts)
    await site.cycles()

    assert not writes


async def test_replies_arrive_a_byte_at_a_time(hass, start):
    site = await start({1: Module()})
    site.port.faults.add(Fault.SPLIT)
    writes = record_writes(hass)

    site.gateway.activate_pattern(7)
    await site.call("light.turn_on", "lt1_do1")
    await site.cycles()

    assert site.history(writes, "lt1_do1") == ["on"]
    assert len(site.history(writes, "pattern7")) == 1


async def test_ten_events_in_one_reply_are_each_handled_once(hass, start):
    numbers = range(10, 20)
    site = await start({}, patterns=list(numbers))
    writes = record_writes(hass)
    for number in numbers:
        site.gateway.activate_pattern(number)
    await site.cycles()
    assert [new.entity_id for new in writes] == [
        site.ids[f"pattern{n}"] for n in numbers
    ]


@pytest.mark.parametrize(
    "fault", [Fault.NOISE, Fault.CORRUPT, Fault.CUT_OFF, Fault.DROPPED]
)
async def test_damaged_replies_give_no_wrong_value_and_no_flapping(hass, start, fault):
    site = await start({1: busy_module()}, timeout=SHORT)
    writes = record_writes(hass)
    # A stray byte, then a valid reply of another unit.
    site.port.faults.noise = bytes.fromhex("00 02 03 02 ff ff fd f4")
    site.port.faults.add(fault, times=2)

    await until(lambda: fault not in site.port.faults)
    await site.cycles()
    assert not writes

    site.gateway.modules[1].switch(8, True)
    await site.until("lt1_do8", "on")


async def test_an_echo_from_an_absent_gateway_is_no_confirmation(start, serve):
    gateway = Gateway({1: Module()})
    port = await serve(CC500Simulator(gateway))
    port.faults.add(Fault.ECHO)
    site = await start(gateway, port=port, data={"echo": True}, timeout=SHORT)

    gateway.alive = False
    with pytest.raises(HomeAssistantError, match="module 1"):
        await site.call("light.turn_on", "lt1_do1")
    assert site.state("lt1_do1").state != "on"


async def test_an_adapter_that_starts_to_echo_raises_an_issue(hass, start):
    site = await start({1: Module()}, timeout=SHORT)
    site.port.faults.add(Fault.ECHO)
    await site.until("lt1_do1", "unavailable")
    issues = ir.async_get(hass).issues
    assert [issue.translation_key for issue in issues.values()] == ["unexpected_echo"]

    site.port.faults.clear()
    await site.until("lt1_do1", "off")
    assert not issues


async def test_one_module_of_many_dies(hass, start, caplog):
    dying = Module("LT4500")
    site = await start({1: Module(), 2: dying}, analog_interval=3600)
    writes = record_writes(hass)

    dying.alive = False
    await site.until("lt2_do1", "unavailable")
    await site.cycles()
    assert all("module_2" in new.entity_id for new in writes)
    assert counters(site).timeouts == 0

    dying.outputs, dying.analog_inputs, dying.alive = {1}, {1: 50}, True
    await site.until("lt2_do1", "on")
    assert set(site.history(writes, "lt2_do1")) == {"unavailable", "on"}
    assert set(site.history(writes, "lt2_ai1")) == {"unavailable", "50"}
    assert logged(caplog) == ["CC500: lt2 does not answer", "CC500: lt2 is back"]


async def test_one_gateway_of_two_dies(hass, start, serve, monkeypatch):
    monkeypatch.setattr(poller, "RETRY_DELAYS", (3600,))
    gateways = Gateway({1: Module()}), Gateway({1: Module()}, unit_id=2)
    port = await serve(CC500Simulator(*gateways))
    living = await start(gateways[0], port=port)
    dying = await start(gateways[1], port=port, timeout=SHORT)
    writes = record_writes(hass)

    dying.gateway.alive = False
    await dying.until("lt1_do1", "unavailable")
    timeouts = counters(living).timeouts
    await living.cycles(20)
    await living.call("light.turn_on", "lt1_do1")

    assert living.history(writes, "lt1_do1") == ["on"]
    assert counters(living).timeouts == timeouts


async def test_a_converter_reboots_or_an_adapter_is_replugged(start, serve, connection):
    gateway = Gateway({1: Module(outputs={1})})
    port = await serve(CC500Simulator(gateway), connection)
    site = await start(gateway, port=port, timeout=500)
    coordinator = site.entry.runtime_data

    await port.unplug()
    await site.until("lt1_do1", "unavailable")
    port.simulator.power_cycle()
    await port.plug()

    await site.until("lt1_do1", "off")
    assert site.entry.runtime_data is coordinator
    assert not gateway.writes


async def test_the_peer_goes_silent_without_closing(start, monkeypatch):
    monkeypatch.setattr(exchange, "MAX_SILENCE", 1.0)
    site = await start({1: Module()}, timeout=SHORT)

    site.port.go_half_open()
    site.gateway.modules[1].switch(1, True)

    await site.until("lt1_do1", "unavailable")
    await site.until("lt1_do1", "on")
    assert site.port.accepted == 2


async def test_a_gateway_that_needs_a_pause_is_cured_by_the_option(start, serve):
    gateway = Gateway({1: Module()})
    port = await serve(CC500Simulator(gateway))
    port.faults.needed_pause = 0.03
    site = await start(gateway, port=port, pause=40)

    await site.call("light.turn_on", "lt1_do1", "lt1_do2")
    await site.cycles()

    assert gateway.modules[1].outputs == {1, 2}
    assert counters(site).timeouts == 0


async def test_a_confirmed_write_does_not_bounce_while_reads_lag(
    hass, start, monkeypatch
):
    monkeypatch.setattr(settling, "SETTLE_TIME", 60)
    module = Module("KT454")
    site = await start(Gateway({1: module}, lag=1.2))
    writes = record_writes(hass)

    await site.call("light.turn_on", "lt1_do1", "group1")
    await site.call("number.set_value", "lt1_ao1", value=30)
    await until(lambda: module.analog_outputs)
    await site.cycles()

    assert sorted(new.state for new in writes) == ["30", "on", "on"]


async def test_a_write_that_never_takes_effect_gives_way(hass, start, monkeypatch):
    monkeypatch.setattr(settling, "SETTLE_TIME", 0.2)
    site = await start({1: Module("KT454", stuck=True)}, analog_interval=3600)
    writes = record_writes(hass)

    await site.call("light.turn_on", "lt1_do1")
    await site.call("number.set_value", "lt1_ao1", value=30)

    await site.until("lt1_do1", "off")
    await site.until("lt1_ao1", "0")
    assert site.history(writes, "lt1_do1") == ["on", "off"]
    assert site.history(writes, "lt1_ao1") == ["30", "0"]


async def test_a_slider_sends_a_hundred_levels_then_off(hass, start):
    site = await start({1: Module("KT454")}, points=DIMMER)
    site.port.faults.lateness = 0.2
    site.port.faults.add(Fault.LATE)
    dimmer = site.ids["lt1_ao1"]

    await asyncio.gather(
        *(call(hass, "light.turn_on", dimmer, brightness=n) for n in range(100, 200)),
        call(hass, "light.turn_off", dimmer),
    )
    site.port.faults.clear()
    await site.cycles()

    assert site.state("lt1_ao1").state == "off"
    assert site.gateway.writes[-1].value == 0
    assert len(site.gateway.writes) <= 2


async def test_brightness_never_rounds_to_off_drifts_or_flashes(start):
    site = await start({1: Module("KT454")}, points=DIMMER)
    await site.call("light.turn_on", "lt1_ao1", brightness_step_pct=10)
    await site.call("light.turn_on", "lt1_ao1", brightness=1)
    expected = [10, 1]

    for percent in range(1, 101):
        await site.call("light.turn_on", "lt1_ao1", brightness_pct=percent)
        shown = site.state("lt1_ao1").attributes["brightness"]
        await site.call("light.turn_on", "lt1_ao1", brightness=shown)
        expected += [percent, percent]

    assert [write.value for write in site.gateway.writes] == expected


async def test_four_outputs_are_switched_just_after_a_local_change(start):
    module = Module()
    site = await start({1: module})
    module.switch(8, True)
    await site.call("light.turn_on", "lt1_do1", "lt1_do2", "lt1_do3", "lt1_do4")

    assert module.outputs == {1, 2, 3, 4, 8}
    await site.until("lt1_do8", "on")


async def test_twenty_lights_take_twenty_requests_with_no_poll_between(start):
    site = await start({1: Module()}, groups=list(range(1, 21)))
    site.port.faults.lateness = 0.005
    site.port.faults.add(Fault.LATE)
    site.port.wire.heard.clear()

    await site.call("light.turn_on", *(f"group{number}" for number in range(1, 21)))

    functions = bytes(frame[1] for _, frame in site.port.wire.heard)
    assert functions.strip(b"\x01\x03") == b"\x05" * 20


@pytest.mark.parametrize("point", ["lt1_do1_pulse", "lt1_do1_do2_pulse"])
async def test_a_pulse_whose_confirmation_is_lost_is_not_repeated(start, point):
    module = Module("LT3506")
    site = await start(Gateway({1: module}, answers_writes=False), timeout=SHORT)
    with pytest.raises(HomeAssistantError, match="module 1 did not answer"):
        await site.call("button.press", point)
    await site.cycles()
    assert module.pulses[1] == 1


@pytest.mark.parametrize("outage", ["gateway", "link"])
async def test_a_command_during_an_outage_fails_and_is_not_kept(start, outage):
    site = await start({1: Module("LT3384")}, timeout=SHORT)
    site.gateway.alive = False
    switching = asyncio.create_task(
        site.call("light.turn_on", *(f"lt1_do{number}" for number in range(1, 9)))
    )
    if outage == "link":
        await until(lambda: b"\x01\x05\x01" in site.port.received)
        await site.port.unplug()

    with pytest.raises(HomeAssistantError, match="module 1"):
        await switching
    await site.until("lt1_do1", "unavailable")
    with pytest.raises(HomeAssistantError, match="unavailable"):
        await site.call("facility_bus.authorize", "lt1_do1")

    site.gateway.alive = True
    await site.port.plug()
    await site.until("lt1_do1", "off")
    await site.cycles()
    assert not site.gateway.writes


@pytest.mark.parametrize("interruption", ["reload", "link", "gateway"])
async def test_a_restart_or_a_return_switches_and_fires_nothing(
    hass, start, interruption
):
    module = busy_module()
    points = {"lt1_di9": {"kind": "button"}, **DIMMER}
    site = await start({1: module}, points=points, timeout=SHORT)
    if interruption == "reload":
        await hass.config_entries.async_unload(site.entry.entry_id)
    elif interruption == "link":
        await site.port.unplug()
    else:
        site.gateway.alive = False
    await site.until("pattern7", "unavailable")

    module.press(9)
    site.gateway.activate_pattern(7)
    site.gateway.alive = True
    await site.port.plug()
    if interruption == "reload":
        await site.reload()
    await site.until("lt1_do1", "on")
    await site.cycles()

    assert site.state("pattern7").state == site.state("lt1_di9").state == "unknown"
    assert set(site.gateway.writes) == {(6, 0xA4, 0xFFBF), (6, 0x60, 0xFEFF)}


async def test_a_long_outage_is_two_lines_in_the_log(start, caplog, monkeypatch):
    monkeypatch.setattr(exchange, "MAX_SILENCE", 0.3)
    monkeypatch.setattr(link, "RECONNECT_DELAYS", (0.01,))
    site = await start({1: Module()}, timeout=SHORT)

    site.gateway.alive = False
    await until(lambda: counters(site).reconnects >= 3)
    site.gateway.alive = True
    await site.until("lt1_do1", "off")

    lost, back = logged(caplog)
    assert lost.startswith("CC500 is unavailable")
    assert back == "CC500 is back"


async def test_a_thousand_unchanged_polls_write_no_state(hass, start):
    site = await start({1: busy_module(), 2: Module("iHCU")}, fast_interval=0)
    writes = record_writes(hass)
    site.gateway.reads.clear()

    await until(lambda: len(site.gateway.reads) >= 1000)

    assert any(map(reads_alive_map, site.gateway.reads))
    assert not writes


async def test_set_up_does_not_wait_for_silent_modules(start):
    modules = {number: Module() for number in range(1, 9)}
    site = await start(modules)
    modules[2].alive = modules[7].alive = False

    await site.reload()

    assert site.entry.state is ConfigEntryState.LOADED
    assert counters(site).timeouts == 0
    assert [n for n in modules if site.state(f"lt{n}_do1").state != "off"] == [2, 7]
