"""The to-do list."""

from aiohttp import FormData
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.components import conversation
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component

from custom_components.facility_bus.core import storage
from custom_components.facility_bus.systems.picking import picks
from tests.common import until
from tests.systems.common import call, change_options, refused, set_points
from tests.systems.picking.stockroom import Stockroom


async def test_an_item_lights_its_bin_and_a_press_completes_it(hass, room):
    events = async_capture_events(hass, "facility_bus_line_picked")
    await room.add("3 m4 SCREWS", "10 mm washers")
    await room.shows(1, "3")
    await room.shows(3, "1")
    assert room.sim.tags[1].color
    assert room.state("pick_list").state == "2"

    await room.press(1)

    done, waiting = await room.items()
    assert (done["status"], waiting["status"]) == ("completed", "needs_action")
    assert done["completed"]
    assert room.state("pick_list").state == "1"
    assert [event.data for event in events] == [
        {
            "entity_id": room["pick_list"],
            "device_id": room.device_id(1),
            "uid": done["uid"],
            "order": None,
            "color": None,
            "item": "M4 screws",
            "address": 1,
            "quantity": 3,
            "picked": 3,
            "result": "picked",
        }
    ]


async def test_ticking_or_deleting_clears_the_tag(hass, room):
    events = async_capture_events(hass, "facility_bus_line_picked")
    await room.add("3 M4 screws", "4 M5 screws")
    await room.shows(1, "3")
    await room.shows(2, "4")

    await room.todo("update_item", "3 M4 screws", status="completed")
    await room.todo("remove_item", "4 M5 screws")

    await until(lambda: room.seen(1) == room.seen(2) == ("", None))
    assert await room.ticks() == [True]
    assert [(e.data["result"], e.data["picked"]) for e in events] == [("ticked", 3)]


async def test_unticking_lights_the_line_again(room):
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    await room.press(1)
    await room.todo("update_item", "3 M4 screws", status="needs_action")

    await room.shows(1, "3")
    assert await room.ticks() == [False]


async def test_renaming_moves_the_line_to_another_bin(room):
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    with refused("unknown_bin"):
        await room.todo("update_item", "3 M4 screws", rename="3 nails")
    await room.todo("update_item", "3 M4 screws", rename="5 M5 screws")

    await room.shows(2, "5")
    await room.shows(1, "")
    await room.press(2)
    with refused("completed_pick_line"):
        await room.todo("update_item", "5 M5 screws", rename="6 M5 screws")


async def test_moving_a_line_changes_whose_turn_it_is(hass, room, hass_ws_client):
    socket = await hass_ws_client(hass)

    async def move(**where):
        await socket.send_json_auto_id(
            {"type": "todo/item/move", "entity_id": room["pick_list"], **where}
        )
        return (await socket.receive_json())["success"]

    await room.add("1 M4 screws", "2 M4 screws")
    first, second = (item["uid"] for item in await room.items())
    assert await move(uid=second)
    await room.shows(1, "2")
    assert await move(uid=second, previous_uid=first)
    await room.shows(1, "1")
    assert not await move(uid="gone")


@pytest.mark.parametrize(
    ("item", "key"),
    [
        ("3 M4 scerws", "unknown_bin"),
        ("0 M4 screws", "out_of_range"),
        ("999999999 M4 screws", "out_of_range"),
    ],
)
async def test_a_bad_item_is_refused(room, item, key):
    with refused(key) as caught:
        await room.add(item)

    assert "M4 screws" in str(caught.value)
    assert await room.items() == []


async def test_a_corrected_quantity_is_on_the_item_and_in_the_event(hass, room):
    if room.make == "ablepick":
        await set_points(hass, room.entry, "tag1", down_key="correct")
    events = async_capture_events(hass, "facility_bus_line_picked")
    await room.add("5 M4 screws")
    await room.shows(1, "5")
    await room.press(1, quantity=2)

    (item,) = await room.items()
    assert item["description"] == "Corrected: picked 2 of 5"
    assert [(e.data["result"], e.data["picked"]) for e in events] == [("corrected", 2)]


async def test_a_shortage_is_on_the_item_and_in_the_event(hass, serve):
    room = await Stockroom.open(hass, serve, "ablepick")
    events = async_capture_events(hass, "facility_bus_line_picked")
    await room.add("5 M4 screws")
    await room.shows(1, "5")
    room.sim.shortage(1)
    await until(lambda: events)

    (item,) = await room.items()
    assert item["description"] == "Shortage: picked 0 of 5"
    assert (events[0].data["result"], events[0].data["picked"]) == ("shortage", 0)


async def test_a_note_stands_beside_what_the_list_records(any_room):
    room = any_room
    await room.start("7", (3, "M4 screws"))
    await room.shows(1, "3")
    await room.todo("update_item", "3 M4 screws", description="Order 7\nBlack ones")
    with refused("note_too_long"):
        await room.todo("update_item", "3 M4 screws", description="x" * 501)
    await room.press(1, quantity=1)

    (item,) = await room.items()
    assert item["description"] == "Order 7\nCorrected: picked 1 of 3\nBlack ones"


@pytest.mark.parametrize(
    "sentence",
    [
        "add 3 M4 screws to mipick pick list",
        "add 3 x M4 screws to the pick list",
        "add three M4 screws to my pick list",
    ],
)
async def test_assist_adds_to_the_list(hass, any_room, sentence):
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, "conversation", {})
    er.async_get(hass).async_update_entity(
        any_room["pick_list"], aliases=[er.COMPUTED_NAME, "pick list"]
    )

    await conversation.async_converse(hass, sentence, None, Context())

    assert len(await any_room.items()) == 1
    await any_room.shows(1, "3")


async def test_further_names_are_the_displays_aliases(hass, any_room):
    room, registry = any_room, er.async_get(hass)
    registry.async_update_entity(room["tag1_display"], aliases=["DIN 912"])
    await call(hass, "facility_bus.set_bin_names", room["tag2_lamp"], names=[4006381])
    await room.add("1 din 912", "2 4006381")

    await room.shows(1, "1")
    await room.shows(2, "2")
    aliases = registry.async_get(room["tag2_display"]).aliases
    assert aliases == [er.COMPUTED_NAME, "4006381"]

    await call(hass, "facility_bus.set_bin_names", room["tag2_display"], names=[])
    with refused("unknown_bin"):
        await room.add("2 4006381")


async def test_a_point_list_names_a_bin(hass, any_room, hass_client):
    assert await async_setup_component(hass, "file_upload", {})
    form = FormData()
    form.add_field("file", b"Point,Name,Aliases\ntag2,Nuts,DIN 934\n", filename="a.csv")
    upload = await (await hass_client()).post("/api/file_upload", data=form)
    file = {"file": (await upload.json())["file_id"]}
    await change_options(hass, any_room.entry, "import_points", file, {})
    await any_room.add("2 din 934", "3 nuts")

    await any_room.shows(2, "2")


async def test_only_an_administrator_sets_names(hass, any_room, hass_admin_user):
    user = await hass.auth.async_create_user("Picker", group_ids=["system-users"])
    with pytest.raises(Unauthorized):
        await hass.services.async_call(
            "facility_bus",
            "set_bin_names",
            {"entity_id": any_room["tag1_display"], "names": ["x"]},
            blocking=True,
            context=Context(user_id=user.id),
        )


async def test_a_disabled_device_is_no_bin(any_room):
    any_room.update_device(2, disabled_by=dr.DeviceEntryDisabler.USER)
    with refused("unknown_bin"):
        await any_room.add("1 M5 screws")


async def test_a_full_list_drops_what_is_finished_and_then_refuses(
    any_room, monkeypatch
):
    room = any_room
    monkeypatch.setattr(picks, "MAX_PICKS", 3)
    await room.add("1 M4 screws", "2 M4 screws", "3 M4 screws")
    with refused("pick_list_full"):
        await room.add("4 M4 screws")
    for item in ("2 M4 screws", "3 M4 screws"):
        await room.todo("update_item", item, status="completed")
    await room.add("4 M4 screws")

    assert [item["summary"][0] for item in await room.items()] == ["1", "3", "4"]


async def test_lines_and_presses_reach_the_disk_unasked(room, hass_storage):
    def results():
        stored = hass_storage["facility_bus.order_changes"]
        return [pick["result"] for pick in stored["data"]["picks"].values()]

    await room.add("3 M4 screws")
    assert results() == [None]
    await room.shows(1, "3")
    await room.press(1)

    await until(lambda: results() == ["picked"])


async def test_further_changes_do_not_put_a_write_off(hass, hass_storage):
    store = storage.PromptStore(hass, "entry", "lines")

    def change_until_written():
        store.async_save_soon(dict)
        return store.key in hass_storage

    assert await until(change_until_written)
    assert storage.SAVE_DELAY < 1
    await store.async_remove()


async def test_open_lines_light_again_after_a_reload(room):
    await room.start("7", (3, "M4 screws"), (4, "M5 screws"), color="amber")
    await room.shows(1, "3")
    await room.press(1)
    before = await room.items()
    async with room.unloaded():
        room.sim.power_cycle()

    await room.shows(2, "4")
    assert (room.seen(1), room.seen(2)) == (("", None), ("4", "amber"))
    assert await room.items() == before
    await room.press(2)
    assert await room.ticks() == [True, True]
