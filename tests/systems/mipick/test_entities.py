"""The entities and actions, against a simulated unit."""

import pytest

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import device_registry as dr, entity_registry as er

from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.systems.picking.mipick import points
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from tests.common import until
from tests.protocols.mipick.common import SIMULATORS, polls, writes
from tests.systems.common import add_entry, call, entity_ids, set_points, until_state

both_ways = pytest.mark.parametrize("way", SIMULATORS)


async def enable(hass, bench, *points):
    for point in points:
        er.async_get(hass).async_update_entity(bench.ids[point], disabled_by=None)
    await hass.config_entries.async_reload(bench.entry.entry_id)


async def display(hass, bench, address=4, **fields):
    await call(hass, f"{DOMAIN}.display", bench.ids[f"tag{address}_display"], **fields)


@both_ways
async def test_a_display_is_shown_and_confirmed(hass, bench):
    await display(hass, bench, quantity=12, color="blue")
    assert (bench.unit.tags[4].text, bench.unit.tags[4].color) == ("12", "blue")
    assert hass.states.get(bench.ids["tag4_display"]).state == "12"

    bench.unit.press(4)

    await until_state(hass, bench.ids["tag4_lamp"], "off")
    await polls(bench.unit)
    assert bench.presses == [(bench.ids["tag4_button"], "confirm", 12)]
    assert bench.unit.tags[4].text == ""


async def test_a_tag_has_three_enabled_entities_and_its_version(hass, bench):
    enabled = {point for point, each in bench.ids.items() if hass.states.get(each)}
    device = dr.async_get(hass).async_get(
        er.async_get(hass).async_get(bench.ids["tag4_lamp"]).device_id
    )
    catalog = bench.entry.runtime_data.catalog({})

    assert {point for point in enabled if point.startswith("tag4")} == {
        "tag4_display",
        "tag4_lamp",
        "tag4_button",
    }
    assert (device.model, device.sw_version) == ("MP", "HL123-V1.00")
    assert {point for point in bench.ids if "link" not in point} <= catalog.keys()


async def test_every_field_of_display_reaches_the_control_command(hass, bench):
    await display(
        hass,
        bench,
        quantity=5,
        color="cyan",
        blink_lamp=True,
        blink_rate="fast",
        alternate_text="P.C",
        cycle_time=1.1,
        value_points="right",
        leading_zeros=True,
        top_led="slow",
        display_blink="slow",
        both_arrows=True,
        display_brightness=2.0,
        plus_minus="unlimited",
        report_keys=True,
        auto_clear="lamps",
    )
    assert writes(bench.unit) == ["04 08 80 D0 43 30 B5 9B 97 35"]


@pytest.mark.parametrize(
    ("fields", "key", "field"),
    [
        ({"quantity": 100}, "out_of_range", "quantity"),
        ({"text": "123"}, "text_too_long", "text"),
        ({"text": "W"}, "unshowable_text", "text"),
        ({"arrow": "left"}, "unknown_choice", "arrow"),
        ({"cycle_time": 3}, "unknown_choice", "cycle_time"),
        ({"display_brightness": 2.5}, "unknown_choice", "display_brightness"),
        ({"alternate_text": "PC"}, "mipick_needs_quantity", "alternate_text"),
    ],
)
async def test_bad_input_is_refused_by_name(hass, bench, fields, key, field):
    with pytest.raises(ServiceValidationError) as refusal:
        await display(hass, bench, **fields)

    assert refusal.value.translation_key == key
    assert field in str(refusal.value)
    assert "mipick tag 4" in str(refusal.value)
    assert writes(bench.unit) == []


async def test_a_pick_line_can_be_lowered_with_the_keys(hass, bench):
    await call(hass, "todo.add_item", bench.ids["pick_list"], item="3 mipick tag 4")
    await until(lambda: bench.unit.tags[4].text == "3")

    bench.unit.press(4, quantity=1)

    await until_state(hass, bench.ids["pick_list"], "0")
    assert bench.presses == [(bench.ids["tag4_button"], "confirm", 1)]


async def test_plus_and_minus_are_events_when_asked_for(hass, bench):
    await display(hass, bench, quantity=3, plus_minus="unlimited", report_keys=True)

    for count, key in enumerate("+-", 1):
        bench.unit.tap(4, key)
        await until(lambda count=count: len(bench.presses) == count)

    assert [press[1:] for press in bench.presses] == [("plus", 4), ("minus", 3)]


async def test_a_tags_settings_last(hass, bench):
    await set_points(
        hass, bench.entry, "tag4", mipick_brightness="1", mipick_input2_confirms=True
    )
    await display(hass, bench, quantity=3)
    await display(hass, bench, 2, quantity=3)
    assert [bench.unit.tags[each].options[1] >> 6 for each in (4, 2)] == [3, 0]

    bench.unit.tap(4, "second input")

    await until_state(hass, bench.ids["tag4_display"], "")
    assert bench.presses == [(bench.ids["tag4_button"], "confirm", 3)]


async def test_the_second_input_is_read_at_start_and_followed(hass, bench):
    bench.unit.tags[4].closed.add("second input")
    await enable(hass, bench, "tag4_input2")
    assert hass.states.get(bench.ids["tag4_input2"]).state == "on"

    bench.unit.set_contact(4, "second input", False)
    await until_state(hass, bench.ids["tag4_input2"], "off")
    assert bench.presses == []

    bench.unit.set_contact(4, "second input", True)
    await until_state(hass, bench.ids["tag4_input2"], "on")
    assert [press[1] for press in bench.presses] == ["second_input"]


async def test_a_display_error_shows_on_the_tag_and_on_the_unit(hass, bench):
    await enable(hass, bench, "tag2_display_error")

    bench.unit.set_faulty(2, True)
    state = await until_state(hass, bench.ids["display_error"], "on")
    assert state.attributes["tags"] == [2]
    assert hass.states.get(bench.ids["tag2_display_error"]).state == "on"

    bench.unit.set_faulty(2, False)
    await until_state(hass, bench.ids["display_error"], "off")
    assert bench.presses == []


@pytest.mark.parametrize(
    ("point", "frame", "text"),
    [
        ("identify", "FF 01 01", "4"),
        ("tag4_identify", "04 01 01", "4"),
        ("lamp_test", "FF 02 04 01", "8.8."),
        ("tag4_lamp_test", "04 02 04 01", "8.8."),
    ],
)
async def test_a_test_button_covers_the_display_for_a_while(
    hass, bench, monkeypatch, point, frame, text
):
    await enable(hass, bench, point)
    await display(hass, bench, quantity=7)
    await call(hass, "button.press", bench.ids[point])
    assert (writes(bench.unit)[-1], bench.unit.tags[4].text) == (frame, text)

    monkeypatch.setattr(points, "ADDRESS_SECONDS", 0.05)
    monkeypatch.setattr(points, "LAMP_TEST_SECONDS", 0.05)
    await call(hass, "button.press", bench.ids[point])

    await until(lambda: [tag.text for tag in bench.unit.tags.values()] == ["", "", "7"])


async def test_unloading_ends_a_lamp_test_and_frees_the_port(hass, bench):
    await call(hass, "button.press", bench.ids["lamp_test"])

    assert await hass.config_entries.async_unload(bench.entry.entry_id)

    assert not any(tag.testing for tag in bench.unit.tags.values())
    await until(lambda: bench.port.client is None)


@both_ways
async def test_clear_all_is_one_broadcast(hass, bench):
    await display(hass, bench, 1, quantity=1)
    await display(hass, bench, 2, quantity=2)
    bench.unit.commands.clear()

    await call(hass, "button.press", bench.ids["clear_all"])

    await polls(bench.unit)
    assert writes(bench.unit) == ["FF 01 02"]
    assert hass.states.get(bench.ids["tag2_display"]).state == ""


async def test_display_all_is_a_broadcast_that_ends(hass, bench):
    await display(hass, bench, quantity=7)
    action, target = f"{DOMAIN}.display_all", bench.ids["pick_list"]

    await call(hass, action, target, text="--", color="red", blink=True)
    assert writes(bench.unit)[-1] == "FF 08 80 2D 2D 20 20 60 04 02"

    await call(hass, action, target, text="HI", color="off", duration=0.05)
    await until(lambda: [tag.text for tag in bench.unit.tags.values()] == ["", "", "7"])


@both_ways
async def test_query_tag_returns_the_three_answers(hass, bench, way):
    await display(hass, bench, quantity=42)
    bench.unit.set_contact(4, "+", True)
    target = bench.ids["tag4_display"]

    response = await hass.services.async_call(
        DOMAIN, "query_tag", {"entity_id": target}, blocking=True, return_response=True
    )

    assert response == {
        target: {
            "value": 42,
            # The standard Profibus width has no room for it.
            "version": "HL123-V1.00" if way == "network" else None,
            "button": False,
            "second_input": False,
            "plus": True,
            "minus": False,
        }
    }


async def test_a_button_names_the_unit_when_a_tag_is_silent(hass, impatient, bench):
    bench.unit.tags[2].execute = lambda _: None

    with pytest.raises(HomeAssistantError, match="mipick did not answer"):
        await call(hass, "button.press", bench.ids["identify"])

    await until(lambda: bench.unit.tags[4].text == "")


async def test_the_other_make_is_no_target(hass, serve, bench):
    other = await add_entry(hass, "ablepick", await serve(AblePickSimulator([1])))
    targets = [bench.ids["pick_list"], entity_ids(hass, other)["pick_list"]]

    with pytest.raises(ServiceValidationError) as refusal:
        await call(hass, f"{DOMAIN}.display_all", targets, text="1")
    assert refusal.value.translation_key == "wrong_target"
    assert writes(bench.unit) == []

    await call(hass, f"{DOMAIN}.display_all", "all", text="1")
    assert bench.unit.tags[4].text == "1"
