"""Faults from the field, as far as they can touch a device that never answers."""

import asyncio
import socket

import pytest

from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component

from custom_components.facility_bus.protocols import link
from custom_components.facility_bus.systems.bestlink import coordinator
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.common import call, logged, record_writes

# Half a minute on the wire, so whatever follows has to wait.
LONG = "x" * 7200


@pytest.fixture
def quick_retries(monkeypatch):
    monkeypatch.setattr(link, "RECONNECT_DELAYS", (0.01,))


async def test_an_echo_or_noise_changes_nothing(hass, line):
    line.port.faults.add(Fault.ECHO)
    await line.notify("sign0", "Hello")
    writes = record_writes(hass)
    line.port.simulator.send(bytes(range(256)) * 100)

    assert len(await line.packets()) == 1
    assert writes == []


async def test_a_cut_off_packet_does_not_spoil_the_next(line):
    line.port.simulator.receive(b"\x00\xff\xff\x00\x0b\x00\xff\x0199\x02Half")
    await line.notify("sign0", "Whole")
    await line.shows(0, "Whole")


async def test_one_dead_sign_holds_up_no_other_and_gets_the_refresh(line):
    line.signs[0].set_power(False)
    await line.set_options(refresh="15", automatic_clock=False)
    await line.act("show_message", "sign0", "sign1", message="Hello")
    await line.shows(1, "Hello")

    line.signs[0].set_power(True)
    line.skip(minutes=16)
    await line.shows(0, "Hello")


@pytest.mark.parametrize("way_in", ["network", "serial"])
async def test_the_converter_reboots_or_the_adapter_is_replugged(line):
    await line.show("sign0", "Ours")
    await line.act("store_file", "sign1", file=1, message="The sign's own")
    await line.packets()
    await line.unplug()
    line.signs[0].power_cycle()
    await line.plug()

    assert [each.signs for each in await line.packets()] == [{0}]
    assert line.signs[0].texts == ["Ours"]


@pytest.mark.skipif(not hasattr(socket, "TCP_USER_TIMEOUT"), reason="Linux only")
async def test_a_silent_peer_is_left_to_tcp_keep_alive(line):
    # Loopback always acknowledges, so only the setting itself can be checked.
    transport = await line.entry.runtime_data.line.link.endpoint.connect(
        asyncio.Protocol()
    )
    option = transport.get_extra_info("socket").getsockopt
    assert option(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
    assert 0 < option(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT) <= 20_000
    transport.close()


async def test_a_message_lost_in_a_half_open_connection_is_sent_again(line):
    client = line.port.client
    line.port.go_half_open()
    await line.show("sign0", "Alarm")
    client.transport.abort()
    await line.shows(0, "Alarm")


async def test_a_hundred_messages_then_a_clear_leave_nothing_stale(line):
    await line.show("sign0", "Before")
    burst = [line.show("sign0", f"Level {level}") for level in range(100)]
    await asyncio.gather(*burst, line.act("clear_message", "sign0"))

    assert len(await line.packets()) == 2
    assert line.signs[0].texts == []


async def test_a_command_during_an_outage_fails_and_is_not_sent_later(hass, line):
    assert await async_setup_component(hass, "homeassistant", {})
    await line.unplug()
    with pytest.raises(HomeAssistantError, match="unavailable"):
        await line.show("sign0", "Too late")
    await call(hass, "homeassistant.update_entity", line.ids["sign0"])
    assert line.state("sign0").state == "unavailable"
    await line.plug()

    assert await line.packets() == []


async def test_what_waits_when_the_link_is_lost_fails_and_is_forgotten(hass, line):
    await line.show("sign1", LONG)
    waiting = asyncio.gather(
        line.show("sign0", "Waiting"),
        line.act("clear_message", "sign1"),
        line.act("erase_sign", "sign1"),
        return_exceptions=True,
    )
    await line.unplug()
    assert [each.translation_key for each in await waiting] == ["not_connected"] * 3

    await line.plug()
    assert line.state("sign0").attributes["keys"] == []
    assert line.state("sign1").attributes["keys"] == ["message"]


async def test_an_unload_fails_what_waits(hass, line, monkeypatch):
    monkeypatch.setattr(coordinator, "DRAIN_TIMEOUT", 0)
    await line.show("sign1", LONG)
    waiting = asyncio.gather(line.show("sign0", "Waiting"), return_exceptions=True)
    await asyncio.sleep(0)
    await line.unload()
    assert (await waiting)[0].translation_key == "not_connected"


async def test_a_removal_that_may_be_cut_off_is_repeated(line):
    await line.act("store_file", "sign0", file=1, message="x" * 200)
    await line.show("sign0", "Alarm")
    await line.shows(0, "Alarm")
    line.port.go_half_open()
    await line.act("clear_message", "sign0")
    line.entry.runtime_data.line.link.drop("the cable is pulled")
    await line.shows(0, "x" * 200)


async def test_a_removal_into_a_dead_connection_is_repeated(line):
    await line.show("sign0", "Alarm")
    await line.shows(0, "Alarm")
    line.port.go_half_open()
    await line.act("clear_message", "sign0")
    await line.show("sign1", "The next packet")
    await line.unplug()
    await line.plug()
    await line.shows(0)


async def test_a_removal_that_is_cut_off_during_an_unload_is_repeated(line):
    await line.act("store_file", "sign0", file=1, message="x" * 200)
    await line.show("sign0", "Alarm")
    await line.shows(0, "Alarm")
    coordinator = line.entry.runtime_data
    line.port.go_half_open()
    await line.act("clear_message", "sign0")

    unloading = line.hass.async_create_task(line.unload())
    await until(lambda: not coordinator.dispatcher.online)
    coordinator.line.link.drop("the cable is pulled")
    await unloading
    await line.load()

    await line.shows(0, "x" * 200)


async def test_a_message_that_expires_during_an_outage_is_removed_after_it(line):
    await line.show("sign0", "Brief", duration=60)
    await line.shows(0, "Brief")
    await line.unplug()
    line.skip(seconds=61)
    await line.plug()
    assert len(await line.packets()) == 2
    assert line.signs[0].texts == []


async def test_a_restart_sends_nothing_that_is_not_a_live_message(line):
    await line.show("sign0", "Gone")
    await line.act("clear_message", "sign0")
    await line.act("store_file", "sign1", file=1, message="Stored")
    await line.press("sign1_set_clock")
    await line.packets()
    await line.unload()
    await line.load()
    assert await line.packets() == []


async def test_a_long_outage_logs_one_line_each_way(line, caplog, quick_retries):
    await line.unplug()
    await until(lambda: caplog.text.count("Cannot reopen") > 10)
    await line.plug()
    assert logged(caplog) == [
        "Bestlink is unavailable: the connection is down",
        "Bestlink is back",
    ]


async def test_a_converter_that_keeps_accepting_and_closing(
    line, caplog, monkeypatch, quick_retries
):
    await line.show("sign0", "Hello")
    await line.packets()
    connection = line.entry.runtime_data.line.link
    monkeypatch.setattr(coordinator, "PROVING_TIME", 60)
    for count in range(1, 5):
        line.port.hang_up()
        await until(lambda count=count: connection.counters.reconnects == count)
    monkeypatch.setattr(coordinator, "PROVING_TIME", 0.05)
    line.port.hang_up()
    await line.plug()

    await until(lambda: line.port.simulator.packets)
    assert not logged(caplog)
    assert len(await line.packets()) == 1


async def test_a_message_writes_only_the_states_that_it_changes(hass, line):
    writes = record_writes(hass)
    for _ in range(50):
        await line.show("sign0", "Same")
    assert sorted(each.entity_id for each in writes) == [
        line.ids["sign0_preview"],
        line.ids["sign0"],
    ]


async def test_accents_emoji_line_breaks_and_control_bytes(line):
    await line.notify("sign0", "Café\n🔥\x00\x01\xff{x}", title="Łódź")
    assert len(await line.packets()) == 1
    assert line.signs[0].texts == ["Lódz: Café ?ÿ{x}"]


async def test_an_alarm_and_routine_messages_compete(line):
    await line.show("sign0", "Gas", key="gas", priority=9)
    await line.show("sign0", "Fire", key="fire", priority=9)
    await line.packets()
    await line.notify("sign0", "Lunch")
    await line.show("sign0", "Brief", key="brief", duration=5)
    line.skip(seconds=6)
    assert await line.packets() == []

    await line.act("clear_message", "sign0", key="gas")
    await line.shows(0, "Fire")
    await line.act("clear_message", "sign0", key="fire")
    await line.shows(0, "Lunch")
