"""What each kind of hardware is in Home Assistant."""

import pytest

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er, issue_registry as ir

from custom_components.facility_bus.protocols.ablepick import addressing
from custom_components.facility_bus.systems.picking.ablepick import coordinator
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from tests.common import until
from tests.systems.common import logged, set_points

PICKING = {"display", "lamp", "button", "identify"}
CHANNELS = {f"{kind}{number}" for kind in ("input", "relay") for number in range(1, 5)}


def parts(room, address):
    """Return the parts of a tag that are enabled."""
    return {
        point.removeprefix(f"tag{address}_")
        for point in room.ids
        if point.startswith(f"tag{address}_") and room.state(point)
    }


async def test_a_tag_gets_only_the_entities_that_it_has_hardware_for(hass, stockroom):
    expected = {
        "AT705": PICKING,
        "AT503A": PICKING | {"report"},
        "AT70C": PICKING | {"report", "siren"},
        "AT710M": {"lamp", "button", "siren"},
        "AT730": {"scanner"},
        "AT520": CHANNELS | {"scanner"},
    }
    room = await stockroom(dict(enumerate(expected, 1)))
    running = room.entry.runtime_data

    for address, (model, wanted) in enumerate(expected.items(), 1):
        assert parts(room, address) == wanted, model
        assert running.inventory.device(f"tag{address}").model == model
    assert "voltage_low" not in room.ids
    points = running.catalog({}).keys() - running.inventory.units.keys()
    assert points == {point for point in room.ids if not point.startswith("link_")}


async def test_the_user_can_set_the_model(hass, stockroom):
    room = await stockroom({1: "AT706", 2: "AT511", 3: "AT702"})

    await set_points(hass, room.entry, "tag1", kind="at706")
    await set_points(hass, room.entry, "tag2", kind="at511")
    await set_points(hass, room.entry, "tag3", kind="at702")

    assert parts(room, 1) == {"display", "identify"}
    assert parts(room, 2) == {"lamp"}
    assert room.state("tag2_lamp").attributes["options"] == ["off", "amber"]
    with pytest.raises(HomeAssistantError, match="from 0 to 99, not 100"):
        await room.call("display", "tag3_display", quantity=100)

    room.sim.set_alive(2, False)
    await room.reload()
    assert parts(room, 2) == {"lamp"}
    assert room.state("tag2_lamp").state == "unavailable"


async def test_display_and_press(stockroom):
    room = await stockroom()
    presses = room.events("tag1_button")

    await room.call("display", "tag1_display", quantity=12, color="blue")
    assert (room.sim.tags[1].text, room.sim.tags[1].color) == ("12", "blue")
    assert room.state("tag1_display").state == "12"
    room.sim.press(1)

    await room.until("tag1_lamp", "off")
    assert [(each["event_type"], each["quantity"]) for each in presses] == [
        ("confirm", 12)
    ]


async def test_the_down_key_reports_a_shortage_or_corrects(hass, stockroom):
    room = await stockroom()
    await set_points(hass, room.entry, "tag2", down_key="correct")
    short, corrected = room.events("tag1_button"), room.events("tag2_button")
    await room.call("display", "tag1_display", "tag2_display", quantity=5)

    room.sim.shortage(1)
    room.sim.shortage(2)
    room.sim.press(2)

    await until(lambda: short and corrected)
    assert (short[0]["event_type"], short[0]["quantity"]) == ("shortage", 5)
    assert (corrected[0]["event_type"], corrected[0]["quantity"]) == ("confirm", 4)
    assert room.sim.tags[2].eeprom_writes == 0


async def test_the_fields_of_this_make_reach_the_tags(hass, stockroom):
    room = await stockroom({1: "AT506-3W-123", 2: "AT503-4K", 3: "AT705"})
    await set_points(hass, room.entry, "tag1", kind="at506-3w-123")
    reports, keys = room.events("tag1_report"), room.events("tag2_button")
    tags = room.sim.tags

    await room.call("display", "tag1_display", windows=["A", 2], quantity=30)
    await room.call("display", "tag1_display", quantity=4, color="green", queue=True)
    await room.call("display", "tag2_display", text="go", lit_keys=["red", "blue"])
    await room.call("display", "tag3_display", text="123", blink_digits=["1", "3"])
    assert tags[1].text == "A 2 30"
    assert tags[2].lit_keys == ["red", "blue"]
    assert tags[3].digit_periods == [1, 1, 1, 4, 1, 4]

    room.sim.press(1)
    await room.until("tag1_display", "4")
    await until(lambda: tags[1].color == "green")
    room.sim.press(1)
    tags[2].press_key("blue")
    await until(lambda: reports and keys)
    assert [each["event_type"] for each in reports + keys] == [
        "buffer_empty",
        "key_blue",
    ]


async def test_identify_shows_the_address_and_then_the_display(stockroom, monkeypatch):
    monkeypatch.setattr(addressing, "IDENTIFY_TIME", 0.1)
    room = await stockroom()
    await room.call("display", "tag2_display", quantity=9)

    await room.call("button.press", "tag2_identify")

    assert room.sim.tags[2].text == "002"
    await until(lambda: room.sim.tags[2].text == "9")


async def test_restart_forgets_the_mode_and_keeps_the_display(stockroom):
    room = await stockroom()
    await room.enable("tag1_restart")
    await room.call("set_tag_mode", "tag1_display", key_codes=True)
    await room.call("display", "tag1_display", quantity=9)

    await room.call("button.press", "tag1_restart")

    assert room.sim.tags[1].mode == 0x73
    await until(lambda: room.sim.tags[1].text == "9")


async def test_a_melody_indicator_is_a_siren(stockroom):
    room = await stockroom({1: "AT710M"})
    tag = room.sim.tags[1]
    assert len(room.state("tag1_siren").attributes["available_tones"]) == 12

    await room.call("siren.turn_on", "tag1_siren", tone="strauss", volume_level=1)
    assert (tag.sounding, tag.options) == (True, {0x0B: 11, 0x0C: 15})
    assert room.state("tag1_siren").state == "on"

    await room.call("siren.turn_off", "tag1_siren")
    assert not tag.sounding
    assert room.state("tag1_siren").state == "off"


async def test_unloading_ends_a_timed_sound(hass, stockroom):
    room = await stockroom({1: "AT70C"})
    await room.call("siren.turn_on", "tag1_siren", tone="every_second", duration=200)
    assert room.sim.tags[1].beeps == (3, 200)

    await hass.config_entries.async_unload(room.entry.entry_id)

    assert not room.sim.tags[1].sounding


async def test_a_completion_indicator_lights_and_sounds(stockroom, monkeypatch):
    monkeypatch.setattr(coordinator, "COMPLETION_SOUND", 0.1)
    room = await stockroom({1: "AT710M", 2: "AT705"})
    tag = room.sim.tags[1]

    await room.entry.runtime_data.async_signal_completion(2)
    await room.entry.runtime_data.async_signal_completion(1)

    assert (tag.color, tag.sounding, room.sim.tags[2].blinking) == ("green", True, True)
    await until(lambda: not tag.sounding)


async def test_barcodes_are_events_of_their_own_port(stockroom):
    room = await stockroom({1: "AT730", 2: "AT520"}, model="AT400")
    points = ("tag1_scanner", "tag2_scanner", "scanner")
    scans = [room.events(point) for point in points]

    # With its line end this one is as long as a press.
    room.sim.tags[1].port.scan("123456")
    room.sim.tags[2].port.scan("Größe 4")
    room.sim.port.scan("4006381333931")

    await until(lambda: all(scans))
    assert [[each["text"] for each in events] for events in scans] == [
        ["123456"],
        ["Größe 4"],
        ["4006381333931"],
    ]


async def test_inputs_and_relays(hass, stockroom):
    sim = AblePickSimulator({1: "AT520"})
    sim.tags[1].relays = 0b1000
    room = await stockroom(sim)
    await set_points(hass, room.entry, "tag1_input2", kind="door", invert=True)
    assert room.state("tag1_input2").attributes["device_class"] == "door"
    await room.until("tag1_relay4", "on")

    sim.tags[1].set_input(1, True)
    await room.call("switch.turn_on", "tag1_relay2")
    await room.call("switch.turn_off", "tag1_relay4")

    await room.until("tag1_input1", "on")
    await room.until("tag1_relay2", "on")
    assert sim.tags[1].relays == 0b0010
    assert room.state("tag1_input2").state == "on"
    assert "assumed_state" not in room.state("tag1_relay2").attributes


async def test_relays_that_are_never_reported_are_assumed(stockroom):
    sim = AblePickSimulator({1: "AT520"})
    sim.tags[1].tells_relays = False
    room = await stockroom(sim)
    assert room.state("tag1_relay1").state == "unknown"

    await room.call("switch.turn_on", "tag1_relay1")
    assert room.state("tag1_relay1").state == "on"
    assert room.state("tag1_relay1").attributes["assumed_state"]

    sim.power_cycle()
    await room.until("tag1_relay1", "unknown")


async def test_relays_and_sirens_are_hidden_from_voice(hass, stockroom):
    room = await stockroom({1: "AT520", 2: "AT710M"})

    for point in ("tag1_relay1", "tag2_siren"):
        options = er.async_get(hass).async_get(room.ids[point]).options
        assert options["conversation"] == {"should_expose": False}


async def test_an_at400_has_alarms_and_their_settings(stockroom):
    room = await stockroom(model="AT400")
    assert room.state("alarm_report").state == "off"
    assert room.state("alarm_buzzer").state == "on"

    room.sim.set_alarm(0x81, True)
    await room.until("voltage_low", "on")
    assert room.state("system_fault").state == "on"
    assert room.state("voltage_high").state == "off"

    await room.call("switch.turn_on", "alarm_report")
    await room.call("switch.turn_off", "alarm_buzzer")
    assert room.sim.alarm_settings == {1: True, 2: False}
    assert room.state("alarm_report").state == "on"
    assert room.state("alarm_buzzer").state == "off"


async def test_an_at400_that_shows_itself_late_gets_its_entities(stockroom):
    room = await stockroom()
    room.sim.model = "AT400"

    room.port.hang_up()

    await room.until("voltage_low", "off")
    assert room.state("pick_list")


async def test_the_polling_range_brings_tags_into_view(stockroom):
    sim = AblePickSimulator([1, 200])
    sim.polling_range = 120
    room = await stockroom(sim)
    assert room.state("polling_range").state == "120"
    assert "tag200_display" not in room.ids

    await room.call("number.set_value", "polling_range", value=200)

    assert room.heard() == ["0B 00 60 00 00 00 08 C8 00 00 00"]
    assert room.state("polling_range").state == "200"
    await room.until("tag200_lamp", "off")


async def test_a_malfunction_is_a_repair_issue_until_the_tag_restarts(hass, stockroom):
    room = await stockroom()
    issues = ir.async_get(hass).issues

    room.sim.set_faulty(2, True)
    (issue,) = await until(lambda: list(issues.values()))
    assert issue.translation_placeholders["tag"] == "ABLEPick tag 2"

    room.sim.tags[2].power_on()
    await until(lambda: not issues)


async def test_a_late_refusal_is_logged_once_and_reported(stockroom, caplog):
    room = await stockroom()
    await room.enable("tag1_report")
    reports = room.events("tag1_report")

    room.sim.tags[1].send(0x0C)
    room.sim.tags[1].send(0x0C)
    room.sim.tags[1].send(0x0A)

    await until(lambda: len(reports) == 3)
    assert [each["event_type"] for each in reports] == [
        "illegal_command",
        "illegal_command",
        "timeout",
    ]
    await room.polls()
    assert logged(caplog) == ["ABLEPick: tag1 refused a command; check its model"]
