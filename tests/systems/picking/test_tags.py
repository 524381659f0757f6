"""The entities and the display actions that both makes share."""

from datetime import timedelta

import pytest
import voluptuous as vol

from homeassistant.helpers import device_registry as dr
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.common import until
from tests.systems.common import call, entity_ids, record_writes, refused, until_state
from tests.systems.picking.stockroom import Stockroom


async def test_display_lights_all_its_targets(room):
    await room.display(1, 2, quantity=12, color="Green", blink=True)

    assert [room.seen(n) for n in (1, 2, 3)] == [("12", "green")] * 2 + [("", None)]
    assert room.sim.tags[1].blinking
    assert room.state("tag1_display").state == "12"
    assert room.state("tag1_lamp").state == "green"

    await room.clear(1)
    assert [room.seen(n) for n in (1, 2)] == [("", None), ("12", "green")]
    assert room.state("tag1_lamp").state == "off"


async def test_the_lamp_takes_the_default_colour_unless_it_is_off(room):
    await room.display(1, text="1.5")
    await room.display(2, text="7", color="off")

    assert room.seen(1) == ("1.5", room.state("tag1_lamp").attributes["options"][1])
    assert room.seen(2) == ("7", None)


async def test_a_device_or_a_lamp_is_a_target_too(hass, room):
    await call(hass, "facility_bus.display", device_id=room.device_id(1), text="1")
    await call(hass, "facility_bus.display", room["tag2_lamp"], text="2")

    assert [room.sim.tags[n].text for n in (1, 2)] == ["1", "2"]


@pytest.mark.parametrize(
    ("data", "key"),
    [
        ({"text": "€"}, "unshowable_text"),
        ({"text": "1234567890123"}, "text_too_long"),
        ({"quantity": 10**9}, "out_of_range"),
        ({"quantity": 1.5}, "out_of_range"),
        ({"quantity": "nan"}, "out_of_range"),
        ({"quantity": 1, "color": "black"}, "unknown_choice"),
        ({"quantity": 1, "text": "1"}, "text_and_quantity"),
    ],
)
async def test_bad_input_is_refused_and_the_tag_keeps_its_display(room, data, key):
    await room.display(1, text="5", color="red")
    with refused(key):
        await room.display(1, **data)
    await room.display(2, text="6")

    assert room.seen(1) == ("5", "red")


@pytest.mark.parametrize("duration", [0, -1, {"days": 400}])
async def test_a_duration_has_limits(any_room, duration):
    with pytest.raises(vol.Invalid, match="duration"):
        await any_room.display(1, text="1", duration=duration)


async def test_one_target_that_cannot_show_it_keeps_all_dark(hass, serve):
    wide = await Stockroom.open(hass, serve, "ablepick")
    narrow = await Stockroom.open(hass, serve, "mipick", bins={1: "Fuses"})
    both = [wide["tag1_display"], narrow["tag1_display"]]

    with refused("out_of_range") as caught:
        await call(hass, "facility_bus.display", both, quantity=100)
    await wide.display(2, text="2")
    assert "Fuses: quantity" in str(caught.value)
    assert wide.seen(1) == narrow.seen(1) == ("", None)

    await call(hass, "facility_bus.display", both, quantity=99, color="amber")
    assert wide.seen(1) == narrow.seen(1) == ("99", "amber")


async def test_the_text_keeps_the_lamp_and_the_lamp_keeps_the_text(hass, room):
    await call(hass, "text.set_value", room["tag1_display"], value="4")
    assert room.seen(1) == ("4", None)
    await call(hass, "select.select_option", room["tag1_lamp"], option="amber")
    assert room.seen(1) == ("4", "amber")
    await call(hass, "text.set_value", room["tag1_display"], value="")
    assert room.seen(1) == ("", "amber")
    await call(hass, "select.select_option", room["tag1_lamp"], option="off")
    assert room.seen(1) == ("", None)


async def test_the_text_entity_gives_our_error(hass, room):
    with refused("text_too_long") as caught:
        await call(hass, "text.set_value", room["tag1_display"], value="1" * 20)
    assert str(caught.value).startswith("M4 screws: text needs 20 digits")


async def test_a_press_is_an_event_with_its_quantity_and_darkens_the_tag(room):
    await room.display(1, quantity=7)
    event = await room.press(1)

    assert event["event_type"] == "confirm"
    assert (event["quantity"], event["text"]) == (7, "7")
    await room.shows(1, "")
    assert room.state("tag1_lamp").state == "off"


async def test_a_change_writes_only_its_own_entity(hass, room):
    await room.display(1, text="1", color="red")
    writes = record_writes(hass)
    await room.display(1, text="2", color="red")

    assert [state.entity_id for state in writes] == [room["tag1_display"]]


async def test_a_duration_ends_only_its_own_display(room):
    await room.display(1, 2, text="1", duration=600)
    await room.display(2, text="2")
    await room.skip(601)

    await room.shows(1, "")
    assert room.sim.tags[2].text == "2"


async def test_a_display_and_its_duration_survive_a_reload(room):
    await room.display(1, text="1", color="amber", duration=600)
    async with room.unloaded():
        room.sim.power_cycle()

    await room.shows(1, "1")
    assert room.seen(1) == ("1", "amber")
    await room.skip(601)
    await room.shows(1, "")


async def test_a_display_that_ran_out_meanwhile_is_cleared(room, hass_storage):
    await room.display(1, text="1", duration=600)
    async with room.unloaded():
        stored = hass_storage[f"facility_bus.{room.entry.entry_id}.tags"]
        past = (dt_util.utcnow() - timedelta(seconds=1)).isoformat()
        stored["data"]["tags"]["1"]["requests"]["manual"]["until"] = past
        assert room.sim.tags[1].text == "1"

    await room.shows(1, "")


async def test_a_tag_that_another_host_lit_is_left_alone(hass, room, hass_storage):
    await room.display(1, text="1")
    async with room.unloaded():
        del hass_storage[f"facility_bus.{room.entry.entry_id}.tags"]
    await room.display(2, text="2")

    assert room.sim.tags[1].text == "1"


async def test_a_new_tag_is_added(hass, room):
    room.sim.add_tag(9)
    await until(lambda: "tag9_display" in entity_ids(hass, room.entry))
    await until_state(hass, room["tag9_display"], "")
    await room.display(9, text="9")

    assert room.sim.tags[9].text == "9"


async def test_only_an_absent_tag_can_be_deleted(hass, room, hass_ws_client):
    assert await async_setup_component(hass, "config", {})
    socket = await hass_ws_client(hass)
    device_id = room.device_id(2)

    async def delete():
        await socket.send_json_auto_id(
            {
                "type": "config/device_registry/remove_config_entry",
                "config_entry_id": room.entry.entry_id,
                "device_id": device_id,
            }
        )
        return (await socket.receive_json())["success"]

    await room.add("4 M5 screws")
    assert not await delete()
    async with room.unloaded():
        room.sim.set_alive(2, False)
    assert await delete()
    async with room.unloaded():
        pass
    assert dr.async_get(hass).async_get(device_id) is None
    assert "tag2_display" not in entity_ids(hass, room.entry)
    assert await room.ticks() == [False]


async def test_update_entity_does_not_hide_an_outage(hass, room):
    assert await async_setup_component(hass, "homeassistant", {})
    async with room.outage():
        await call(hass, "homeassistant.update_entity", room["tag1_display"])
        assert room.state("tag1_display").state == "unavailable"


async def test_removing_the_entry_deletes_what_was_stored(hass, any_room, hass_storage):
    await any_room.add("1 M4 screws")
    async with any_room.unloaded():
        stored = [key for key in hass_storage if key.startswith("facility_bus.")]
        assert [hass_storage[key]["version"] for key in stored] == [1, 1]
    await hass.config_entries.async_remove(any_room.entry.entry_id)

    assert not set(stored) & set(hass_storage)
