"""The faults from the field, on both units."""

import asyncio

import pytest

from homeassistant.exceptions import HomeAssistantError

from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.protocols import exchange
from custom_components.facility_bus.protocols.mipick import client
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.mipick import MipickSimulator
from tests.common import until
from tests.protocols.mipick.common import SIMULATORS, polls, writes
from tests.systems.common import (
    add_entry,
    call,
    entity_ids,
    logged,
    record_writes,
    until_state,
)

both_ways = pytest.mark.parametrize("way", SIMULATORS)


async def show(hass, bench, address, value):
    await call(hass, "text.set_value", bench.ids[f"tag{address}_display"], value=value)


def counters(bench):
    return bench.entry.runtime_data.line.link.counters


@both_ways
async def test_a_late_reply_reaches_no_other_tag(hass, impatient, bench):
    await show(hass, bench, 1, "11")
    await show(hass, bench, 2, "22")
    states = record_writes(hass)
    bench.unit.commands.clear()

    for after in range(3):
        bench.port.faults.add(Fault.LATE, after=after, times=1)
        await until(lambda: Fault.LATE not in bench.port.faults)
        await polls(bench.unit)

    assert counters(bench).timeouts
    assert (states, writes(bench.unit)) == ([], [])


@both_ways
async def test_replies_a_byte_at_a_time(hass, bench):
    bench.port.faults.add(Fault.SPLIT)
    await show(hass, bench, 4, "12")

    bench.unit.press(4)

    await until_state(hass, bench.ids["tag4_display"], "")
    assert bench.presses == [(bench.ids["tag4_button"], "confirm", 12)]


async def test_ten_events_in_one_segment(hass, serve):
    unit = MipickSimulator(range(10))
    ids = entity_ids(hass, await add_entry(hass, "mipick", await serve(unit)))
    states = record_writes(hass)

    unit.send(
        b"".join(
            bytes([each, 3, 0, 0x81, each + 1, each, 3, 0, 0x80, each + 1])
            for each in range(10)
        )
    )

    await polls(unit)
    assert [(state.entity_id, state.attributes["quantity"]) for state in states] == [
        (ids[f"tag{each}_button"], each + 1) for each in range(10)
    ]


@both_ways
@pytest.mark.parametrize(
    "fault", [Fault.NOISE, Fault.CORRUPT, Fault.CUT_OFF, Fault.DROPPED]
)
async def test_a_damaged_frame_gives_no_wrong_value_and_no_flapping(
    hass, impatient, bench, fault
):
    await show(hass, bench, 4, "12")
    states = record_writes(hass)

    for after in range(2):
        bench.port.faults.add(fault, after=after, times=1)
        await until(lambda: fault not in bench.port.faults)
        await polls(bench.unit)
    assert states == []

    bench.unit.press(4)
    await until_state(hass, bench.ids["tag4_display"], "")
    assert bench.presses == [(bench.ids["tag4_button"], "confirm", 12)]


async def test_an_unknown_message_is_counted_and_costs_no_press(hass, bench):
    await show(hass, bench, 4, "12")

    bench.unit.send(bytes.fromhex("02 04 33 81 0C 99"))
    bench.unit.press(4)

    await until_state(hass, bench.ids["tag4_display"], "")
    assert bench.presses == [(bench.ids["tag4_button"], "confirm", 12)]
    assert counters(bench).bad_frames


async def test_a_wrong_member_message_adds_and_removes_no_tag(hass, impatient, bench):
    states = record_writes(hass)

    bench.unit.send(bytes.fromhex("FF 09 C1 20 00 00 00 00 00 00 00"))

    await until(lambda: counters(bench).timeouts)
    await polls(bench.unit)
    assert states == []
    assert entity_ids(hass, bench.entry) == bench.ids


async def test_an_echo_is_no_confirmation(hass, impatient, bench):
    bench.port.faults.add(Fault.ECHO)
    bench.port.faults.add(Fault.DEAF)

    with pytest.raises(HomeAssistantError):
        await show(hass, bench, 4, "12")

    assert bench.presses == []


@both_ways
async def test_one_tag_of_many_dies_and_returns(hass, impatient, bench, caplog):
    await show(hass, bench, 2, "5")
    caplog.clear()

    bench.unit.set_alive(2, False)
    await until_state(hass, bench.ids["tag2_display"], "unavailable")
    await show(hass, bench, 4, "7")

    bench.unit.set_alive(2, True)
    await until_state(hass, bench.ids["tag2_display"], "5")
    await until(lambda: bench.unit.tags[2].text == "5")
    assert len(logged(caplog)) == 2


@both_ways
async def test_a_reboot_with_a_command_during_the_outage(hass, bench, caplog):
    await show(hass, bench, 4, "A")
    caplog.clear()

    await bench.port.unplug()
    bench.unit.power_cycle()
    await until_state(hass, bench.ids["tag4_display"], "unavailable")
    with pytest.raises(HomeAssistantError):
        await call(hass, f"{DOMAIN}.display", bench.ids["tag2_display"], quantity=9)
    # Long enough for several attempts to reconnect, which must not be logged.
    await asyncio.sleep(0.7)
    bench.unit.commands.clear()
    await bench.port.plug()

    await until_state(hass, bench.ids["tag4_display"], "A")
    await polls(bench.unit)
    assert set(writes(bench.unit)) == {"04 08 80 20 41 20 20 00 30 02"}
    assert bench.presses == []
    assert len(logged(caplog)) == 2


@both_ways
async def test_the_peer_goes_silent_without_closing(
    hass, impatient, bench, monkeypatch
):
    monkeypatch.setattr(exchange, "MAX_SILENCE", 1.0)

    bench.port.go_half_open()

    await until(lambda: counters(bench).reconnects)
    await polls(bench.unit)
    await until_state(hass, bench.ids["tag4_display"], "")
    await show(hass, bench, 4, "7")
    assert bench.unit.tags[4].text == "7"


@pytest.mark.parametrize("way", ["profibus"])
async def test_the_profibus_cable_is_pulled(hass, impatient, bench):
    bench.unit.online = False
    await until_state(hass, bench.ids["tag4_display"], "unavailable")

    bench.unit.restart_gateway()
    bench.unit.online = True

    await until_state(hass, bench.ids["tag4_display"], "")


@pytest.mark.parametrize("way", ["profibus"])
async def test_a_press_while_the_gateway_is_unreachable_counts_once(hass, bench):
    await call(hass, "todo.add_item", bench.ids["pick_list"], item="3 mipick tag 4")
    await until(lambda: bench.unit.tags[4].text == "3")
    await polls(bench.unit)
    await bench.port.unplug()
    await until_state(hass, bench.ids["tag4_button"], "unavailable")
    states = record_writes(hass)

    bench.unit.press(4)
    await bench.port.plug()

    await until_state(hass, bench.ids["pick_list"], "0")
    await polls(bench.unit)
    assert bench.presses == [(bench.ids["tag4_button"], "confirm", 3)]
    assert bench.unit.tags[4].text == ""
    # An automation ignores the change from unavailable, so the press comes after it.
    button = [each for each in states if each.entity_id == bench.ids["tag4_button"]]
    assert button[0].state == "unknown"


@both_ways
async def test_a_hundred_values_then_off(hass, bench):
    await asyncio.gather(
        *(show(hass, bench, 4, value) for value in (*map(str, range(100)), ""))
    )

    await polls(bench.unit)
    assert writes(bench.unit)[-1] == "04 01 02"
    assert len(writes(bench.unit)) < 10
    assert hass.states.get(bench.ids["tag4_display"]).state == ""


@both_ways
async def test_a_restart_writes_nothing_and_fires_nothing(hass, bench):
    await hass.config_entries.async_unload(bench.entry.entry_id)
    bench.unit.press(4)
    bench.unit.set_contact(2, "button", True)

    await hass.config_entries.async_setup(bench.entry.entry_id)
    await polls(bench.unit)
    bench.unit.set_contact(2, "button", False)
    await polls(bench.unit)

    assert (bench.presses, writes(bench.unit)) == ([], [])


async def test_a_thousand_unchanged_polls_write_no_state(hass, bench, monkeypatch):
    await show(hass, bench, 4, "12")
    states = record_writes(hass)
    monkeypatch.setattr(client, "MEMBER_INTERVAL", 0)

    await polls(bench.unit, 1000)

    assert states == []
    assert len(writes(bench.unit)) == 1


async def test_a_quarter_of_the_tags_are_silent_at_start_up(hass, serve):
    unit = MipickSimulator(range(16))
    entry = await add_entry(hass, "mipick", await serve(unit))
    await hass.config_entries.async_unload(entry.entry_id)
    for address in range(4):
        unit.set_alive(address, False)
    unit.commands.clear()

    await hass.config_entries.async_setup(entry.entry_id)

    ids = entity_ids(hass, entry)
    assert {command[0] for command in unit.commands} == {*range(4, 16), 255}
    assert hass.states.get(ids["tag3_display"]).state == "unavailable"
    assert hass.states.get(ids["tag4_display"]).state == ""


@pytest.mark.parametrize("text", ["é", "🙂", "1\n", "\x00", "\xff\x01"])
async def test_accents_emoji_and_control_bytes_are_refused(hass, bench, text):
    with pytest.raises(HomeAssistantError) as refusal:
        await show(hass, bench, 4, text)

    assert refusal.value.translation_key == "unshowable_text"
    assert writes(bench.unit) == []
