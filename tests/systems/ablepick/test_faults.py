"""Faults from the field, as they can strike a controller and its tags."""

import asyncio

import pytest

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from custom_components.facility_bus.protocols.ablepick import channel, client
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.ports import HOST
from tests.common import until
from tests.systems.common import logged, open_flow, record_writes, submit

WITH_RELAYS = {1: "AT705", 2: "AT705", 3: "AT520"}


def counters(room):
    return room.entry.runtime_data.line.link.counters


async def test_a_reply_after_its_time_out_reaches_no_other_point(
    stockroom, monkeypatch
):
    room = await stockroom({1: "AT520", 2: "AT520"})
    room.sim.tags[1].set_input(1, True)
    await room.until("tag1_input1", "on")
    writes = record_writes(room.hass)
    monkeypatch.setattr(channel, "ANSWER_TIMEOUT", 0.05)

    room.port.faults.add(Fault.LATE, times=3)
    await until(lambda: Fault.LATE not in room.port.faults)
    await room.polls()

    assert writes == []


@pytest.mark.parametrize("bytewise", [True, False])
async def test_split_or_joined_events_are_each_handled_once(stockroom, bytewise):
    room = await stockroom()
    presses = room.events("tag1_button")
    if bytewise:
        room.port.faults.add(Fault.SPLIT)

    start = bytes.fromhex("0F 00 60 00 00 00 06 01")
    room.sim.send(b"".join(start + b"%6d\0" % number for number in range(10)))
    await until(lambda: len(presses) >= 10)
    await room.polls()

    assert [each["quantity"] for each in presses] == list(range(10))


@pytest.mark.parametrize(
    "fault", [Fault.NOISE, Fault.CORRUPT, Fault.CUT_OFF, Fault.DROPPED]
)
async def test_a_damaged_reply_causes_no_wrong_value_and_no_flapping(
    stockroom, monkeypatch, caplog, fault
):
    monkeypatch.setattr(client, "DERAILMENT_GRACE", 60)
    # The bit that is flipped is that of address 81.
    room = await stockroom([1, 81])
    await room.call("display", "tag1_display", quantity=3)
    known, writes = room.ids, record_writes(room.hass)
    monkeypatch.setattr(channel, "STATUS_TIMEOUT", 0.5)

    room.port.faults.add(fault, times=1)
    await room.polls(5)

    assert (writes, logged(caplog), room.ids) == ([], [], known)
    room.sim.press(1)
    await room.until("tag1_display", "")


async def test_a_flipped_bit_invents_no_tag(stockroom):
    room = await stockroom()
    known = room.ids

    room.port.faults.add(Fault.CORRUPT, times=1)
    await room.polls()

    assert room.ids == known


async def test_unknown_and_garbled_messages_are_counted_and_skipped(stockroom):
    room = await stockroom()
    presses = room.events("tag1_button")
    await room.call("display", "tag1_display", quantity=3)

    room.sim.tags[1].send(0x77, b"\x01\x02")
    room.sim.tags[1].send(0x06, b"\x01\x60\x00\xff 3\0")
    room.sim.press(1)

    await until(lambda: presses)
    assert [each["quantity"] for each in presses] == [3]
    assert (counters(room).bad_frames, room.port.accepted) == (2, 2)


async def test_a_peer_with_absurd_lengths_is_dropped_and_becomes_unavailable(
    stockroom, monkeypatch
):
    monkeypatch.setattr(client, "DERAILMENT_GRACE", 0.2)
    room = await stockroom()

    room.port.faults.add(Fault.NOISE)
    await room.until("tag1_display", "unavailable")
    assert counters(room).bad_frames

    room.port.faults.clear()
    await room.until("tag1_display", "")


async def test_an_echo_is_not_a_controller(hass, serve, monkeypatch):
    monkeypatch.setattr(channel, "STATUS_TIMEOUT", 0.3)
    port = await serve(AblePickSimulator())
    port.faults.add(Fault.ECHO)
    port.faults.add(Fault.DEAF)

    step = await submit(
        hass, await open_flow(hass, "ablepick"), host=HOST, port=port.port
    )

    assert step["errors"] == {"base": "garbled_reply"}


async def test_one_tag_of_many_dies_and_returns_with_its_display(stockroom, caplog):
    room = await stockroom()
    await room.call("display", "tag2_display", quantity=8, color="green")

    room.sim.set_alive(2, False)
    await room.until("tag2_display", "unavailable")
    await room.call("display", "tag1_display", quantity=1)
    await room.polls()
    room.sim.set_alive(2, True)

    await room.until("tag2_display", "8")
    await until(
        lambda: (room.sim.tags[2].text, room.sim.tags[2].color) == ("8", "green")
    )
    assert logged(caplog) == [
        "ABLEPick: tag2 does not answer",
        "ABLEPick: tag2 is back",
    ]


async def test_a_new_tag_is_added(stockroom):
    room = await stockroom()

    room.sim.add_tag(7, "AT503A")

    await room.until("tag7_lamp", "off")
    assert room.state("tag7_lamp").attributes["options"] == [
        "off",
        "red",
        "green",
        "amber",
    ]


async def test_the_controller_reboots(stockroom):
    room = await stockroom(WITH_RELAYS)
    await room.call("display", "tag1_display", quantity=8)
    await room.call("switch.turn_on", "tag3_relay1")

    await room.port.unplug()
    room.sim.power_cycle()
    await room.until("tag1_display", "unavailable")
    await room.port.plug()

    await room.until("tag1_display", "8")
    await room.until("tag3_relay1", "off")
    await until(lambda: room.sim.tags[1].text == "8")


async def test_the_peer_goes_silent_without_closing(stockroom, monkeypatch):
    assert client.STATUS_INTERVAL + channel.STATUS_TRIES * channel.STATUS_TIMEOUT < 20
    room = await stockroom()
    monkeypatch.setattr(channel, "STATUS_TIMEOUT", 0.2)

    room.port.go_half_open()
    with pytest.raises(HomeAssistantError, match="ABLEPick tag 1"):
        await room.call("display", "tag1_display", quantity=8)
    monkeypatch.setattr(channel, "STATUS_TIMEOUT", 10)

    await room.until("tag1_display", "")
    await room.polls()
    assert counters(room).reconnects
    assert counters(room).timeouts
    assert room.sim.tags[1].text == ""


async def test_a_relay_that_lags_changes_state_once(stockroom):
    room = await stockroom(WITH_RELAYS)
    device = room.sim.tags[3]
    writes = record_writes(room.hass)
    device.relay_lag = 6

    await room.call("switch.turn_on", "tag3_relay1")
    assert room.state("tag3_relay1").state == "off"
    await room.until("tag3_relay1", "on")
    await room.polls()

    assert [state.state for state in writes] == ["on"]


async def test_a_hundred_values_and_then_off(stockroom):
    room = await stockroom()

    await asyncio.gather(
        *(room.call("display", "tag1_display", quantity=each) for each in range(100)),
        room.call("clear_display", "tag1_display"),
    )
    await room.polls()

    assert (room.sim.tags[1].text, room.state("tag1_display").state) == ("", "")
    assert len(room.heard()) < 30


async def test_four_relays_at_once_after_a_local_change(stockroom):
    room = await stockroom(WITH_RELAYS)

    room.sim.tags[3].relays = 0b1001
    await asyncio.gather(
        room.call("switch.turn_on", "tag3_relay2", "tag3_relay3"),
        room.call("switch.turn_off", "tag3_relay4"),
    )

    assert room.sim.tags[3].relays == 0b0111
    await room.until("tag3_relay1", "on")


async def test_a_press_whose_confirmation_is_lost_is_not_repeated(
    stockroom, monkeypatch
):
    room = await stockroom()
    monkeypatch.setattr(channel, "STATUS_TIMEOUT", 0.2)

    room.port.faults.add(Fault.DROPPED)
    with pytest.raises(HomeAssistantError):
        await room.call("press_tag", "tag1_display")
    room.port.faults.clear()
    await room.until("tag1_display", "")

    assert room.heard() == ["08 00 60 00 00 00 17 01"]


async def test_a_command_during_an_outage_fails_and_is_not_kept(stockroom):
    room = await stockroom(WITH_RELAYS)
    await room.port.unplug()
    await room.until("tag1_display", "unavailable")

    with pytest.raises(HomeAssistantError):
        await room.call("display", "tag1_display", quantity=1)
    await room.call("switch.turn_on", "tag3_relay1")
    await room.port.plug()
    await room.until("tag1_display", "")
    await room.polls()

    assert room.heard() == []


async def test_a_restart_or_a_returning_link_writes_and_fires_nothing(stockroom):
    room = await stockroom({**WITH_RELAYS, 4: "AT710M"}, model="AT400")
    await room.call("switch.turn_on", "tag3_relay1")
    await room.call("display", "tag1_display", quantity=1)
    room.sim.press(1)
    await room.until("tag1_display", "")
    presses = room.events("tag1_button")
    room.heard()

    await room.reload()
    await room.port.unplug()
    await room.until("tag3_relay1", "unavailable")
    await room.port.plug()
    await room.until("tag3_relay1", "on")
    await room.polls()

    assert (room.heard(), presses) == ([], [])


async def test_a_long_outage_is_two_log_lines(stockroom, caplog, monkeypatch):
    room = await stockroom()
    monkeypatch.setattr(channel, "STATUS_TIMEOUT", 0.05)

    room.port.faults.add(Fault.DEAF)
    await until(lambda: counters(room).reconnects >= 2)
    monkeypatch.setattr(channel, "STATUS_TIMEOUT", 2)
    room.port.faults.clear()
    await room.until("tag1_display", "")

    assert logged(caplog) == [
        "ABLEPick is unavailable: the connection is down",
        "ABLEPick is back",
    ]


async def test_a_thousand_unchanged_polls_write_no_state(stockroom, monkeypatch):
    room = await stockroom(WITH_RELAYS, model="AT400")
    await room.call("display", "tag1_display", quantity=1)
    writes = record_writes(room.hass)
    monkeypatch.setattr(client, "STATUS_INTERVAL", 0)

    for _ in range(10):
        room.sim.blocks.clear()
        await room.polls(100)

    assert writes == []


async def test_silent_tags_are_all_asked_before_any_is_waited_for(
    stockroom, monkeypatch
):
    monkeypatch.setattr(channel, "ANSWER_TIMEOUT", 0.3)
    sim = AblePickSimulator(range(1, 17))
    for address in range(1, 5):
        sim.tags[address].old = True
        sim.set_alive(address + 4, False)

    room = await stockroom(sim)

    asked = [block[7] for block in sim.blocks if block[6] == 0xFC]
    assert asked[:12] == [*range(1, 5), *range(9, 17)]
    assert not {5, 6, 7, 8} & set(asked)
    assert room.state("tag1_lamp").state == "off"


@pytest.mark.parametrize("text", ["Größe", "ok 👍", "a\nb", "\x1b@"])
async def test_accents_emoji_and_control_bytes_never_reach_a_tag(stockroom, text):
    room = await stockroom({1: "AT70C", 2: "AT730"})

    with pytest.raises(ServiceValidationError):
        await room.call("display", "tag1_display", text=text)
    with pytest.raises(ServiceValidationError):
        await room.call("send_to_port", "tag2_scanner", text=text)

    assert room.heard() == []
