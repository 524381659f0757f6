"""Orders that span controllers, and parts that lie in several bins."""

import pytest

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from homeassistant.setup import async_setup_component

from .orders import Events, ask, get_orders, lines_of, start
from .stockroom import Stockroom
from facility_bus_tools.simulators.mipick import MipickSimulator
from tests.common import until
from tests.systems.common import call, refused, until_state


async def test_one_order_spans_both_makes_and_finishes_once(hass, rooms):
    (east, west), events = rooms, Events(hass)
    answer = await start(hass, "7", (3, "rivets"), (2, "M4 screws"), color="green")
    assert (answer["status"], answer["entity_id"]) == ("open", west["pick_list"])
    await west.shows(1, "3")
    await east.shows(1, "2")
    assert [item["summary"] for item in await east.items()] == ["2 M4 screws"]
    assert [item["summary"] for item in await west.items()] == ["3 Rivets"]

    await west.press(1)
    assert not events.of("order_finished")
    await east.press(1)

    assert events.of("line_picked", "entity_id", "reference") == [
        (west["pick_list"], "7-1"),
        (east["pick_list"], "7-2"),
    ]
    ((complete, lines),) = events.of("order_finished", "complete", "lines")
    assert complete
    assert [line["reference"] for line in lines] == ["7-1", "7-2"]


async def test_the_targets_bins_come_first(hass, rooms):
    east, west = rooms
    await west.start("7", (4, "Washers"), (5, "M4 screws"))
    await west.shows(2, "4")
    await east.shows(1, "5")
    assert east.seen(2) == ("", None)


async def test_a_name_means_what_it_means_on_the_target(hass, rooms):
    east, west = rooms
    both = [east["tag1_display"], west["tag3_display"]]
    await call(hass, "facility_bus.set_bin_names", both, names=["A-1"])
    with refused("order_refused") as caught:
        await start(hass, "7", (1, "A-1"))
    assert "several bins" in str(caught.value)

    await west.start("7", (6, "A-1"))
    await west.shows(3, "6")


async def test_a_default_name_is_no_part(hass, serve):
    for _ in range(2):
        room = await Stockroom.open(hass, serve, "mipick", MipickSimulator([4]), {})
        room.update_device(4, name="mipick tag 4")
    with refused("ambiguous_bin"):
        await ask(hass, "add_pick", text="mipick tag 4")


async def test_one_name_can_run_on_two_targets_but_not_site_wide(hass, rooms):
    east, west = rooms
    await east.start("7", (1, "M4 screws"))
    await west.start("7", (1, "Nuts"))
    with refused("order_open"):
        await start(hass, "7", (1, "Rivets"))

    first, _ = await get_orders(hass)
    await call(hass, "facility_bus.cancel_order", order=first["id"])
    assert [each["status"] for each in await get_orders(hass)] == ["cancelled", "open"]
    await east.start("7", (1, "M4 screws"))
    await call(hass, "facility_bus.cancel_order", order="7")
    assert [each["status"] for each in await get_orders(hass)] == ["cancelled"] * 3


async def test_a_single_pick_goes_to_the_list_that_has_its_part(hass, rooms):
    east, west = rooms
    await east.add("2 nuts")
    answer = await ask(hass, "add_pick", text="3 rivets")

    assert (answer["item"], answer["quantity"], answer["area"]) == ("Rivets", 3, None)
    assert (await east.ticks(), await west.ticks()) == ([], [False, False])
    await start(hass, "7", (1, "Nuts"), hold=True)
    picks = (await ask(hass, "get_picks"))["picks"]
    assert [(each["item"], each["remaining"]) for each in picks] == [
        ("Nuts", 2),
        ("Rivets", 3),
    ]


async def test_a_loose_reading_on_the_list_is_weighed_against_all_bins(rooms):
    east, west = rooms
    east.update_device(9, name_by_user="M6")
    west.update_device(3, name_by_user="M6x20")
    with refused("ambiguous_bin"):
        await east.add("M6 x 20")

    await west.add("washer x4")
    await west.shows(2, "4")


async def test_the_remainder_of_a_shortage_lights_at_the_next_bin(hass, rooms):
    (east, west), events = rooms, Events(hass)
    await west.start("7", (5, "Washers"))
    await west.shows(2, "5")
    await west.press(2, quantity=2)
    await east.shows(2, "3")
    (item,) = await east.items()
    assert item["description"] == "Order 7\nPicked 2 of 5 so far"
    assert await west.items() == []
    with refused("started_pick_line"):
        await east.todo("update_item", item["uid"], rename="5 Nuts")
    await east.press(2)

    assert events.of("line_picked", "device_id", "quantity", "picked", "remaining") == [
        (west.device_id(2), 5, 2, 3),
        (east.device_id(2), 3, 3, None),
    ]
    assert events.of("order_finished", "complete") == [(True,)]


async def test_a_shortage_at_the_last_bin_ends_the_pick(hass, rooms):
    (east, west), events = rooms, Events(hass)
    await start(hass, "7", (5, "Washers"))
    await east.shows(2, "5")
    east.sim.shortage(2)
    await west.shows(2, "5")
    await west.press(2, quantity=4)

    assert await lines_of(hass, "7", "picked", "result") == [(4, "corrected")]
    assert events.of("order_finished", "complete") == [(False,)]


@pytest.mark.parametrize("parts", [(99, 51), (99, 99), (99, 99, 1)])
async def test_a_large_quantity_is_asked_for_in_parts(hass, any_room, parts):
    room, events = any_room, Events(hass)
    await start(hass, "7", (sum(parts), "M4 screws"))
    for part in parts:
        assert not events.of("order_finished")
        await room.shows(1, str(part))
        await room.press(1)

    assert events.of("line_picked", "picked") == [(part,) for part in parts]
    assert await lines_of(hass, "7", "picked", "result") == [(sum(parts), "picked")]


async def test_a_short_part_is_not_followed_by_another_at_that_bin(hass, any_room):
    await start(hass, "7", (150, "M4 screws"))
    await any_room.shows(1, "99")
    await any_room.press(1, quantity=40)

    assert await lines_of(hass, "7", "picked", "result") == [(40, "corrected")]


async def test_a_pick_takes_a_bin_that_answers(hass, rooms):
    east, west = rooms
    await east.set_alive(2, False)
    await east.start("7", (4, "Washers"))
    await west.shows(2, "4")

    await east.set_alive(2, True)
    assert await west.ticks() == [False]
    async with west.outage():
        await east.shows(2, "4")
    await west.shows(2, "")


async def test_a_pick_that_arrives_does_not_displace_the_lit_one(hass, rooms):
    east, west = rooms
    await east.start("A", (4, "Washers"))
    await west.start("B", (5, "Washers"))
    await west.shows(2, "5")
    await east.set_alive(2, False)

    await west.press(2)
    assert await lines_of(hass, "B", "picked") == [(5,)]
    await west.shows(2, "4")


async def test_a_pick_on_a_dead_tag_is_marked_and_can_be_ticked(hass, rooms):
    east, west = rooms
    await west.set_alive(3, False)
    lines = (2, "M4 screws"), (3, "Nuts")
    with refused("order_refused"):
        await start(hass, "7", *lines)
    answer = await start(hass, "7", *lines, allow_unavailable=True)

    assert [line["problem"] for line in answer["lines"]] == [None, "tag_down"]
    assert "The tag is down" in (await west.items())[0]["description"]
    await east.shows(1, "2")
    await west.todo("update_item", "3 Nuts", status="completed")
    assert await lines_of(hass, "7", "picked", "problem") == [(0, None), (3, None)]


async def test_a_pick_for_a_controller_that_does_not_run_lights_later(hass, rooms):
    _, west = rooms
    async with west.unloaded():
        with refused("not_connected"):
            await start(hass, "7", (3, "Nuts"))
        await start(hass, "7", (3, "Nuts"), allow_unavailable=True)

    await west.shows(3, "3")
    assert (await west.items())[0]["description"] == "Order 7"


async def test_a_reload_moves_and_loses_nothing(hass, rooms):
    (east, west), events = rooms, Events(hass)
    await east.start("7", (4, "Washers"), (3, "Nuts"))
    await west.shows(3, "3")
    async with east.unloaded():
        await west.press(3)
        assert await west.ticks() == [True]
        assert not events.of("order_finished")

    await east.shows(2, "4")
    await east.press(2)
    assert events.of("order_finished", "complete") == [(True,)]


@pytest.mark.parametrize("how", ["remove", "disable"])
async def test_the_picks_of_an_entry_that_goes_are_not_lost(hass, rooms, how):
    (east, west), events = rooms, Events(hass)
    await east.start("7", (1, "Spare"), (4, "Washers"), (2, "M4 screws"), (3, "Nuts"))
    await east.todo("update_item", "1 Spare", status="completed")
    entries, entry_id = hass.config_entries, east.entry.entry_id
    if how == "remove":
        await entries.async_remove(entry_id)
    else:
        await entries.async_set_disabled_by(entry_id, ConfigEntryDisabler.USER)

    await west.shows(2, "4")
    await west.press(2)
    await west.press(3)
    assert not events.of("order_finished")
    (orphan,) = [each for each in await west.items() if each["summary"][0] == "2"]
    assert "No bin holds M4 screws" in orphan["description"]
    await west.todo("update_item", "2 M4 screws", status="completed")
    assert events.of("order_finished", "entity_id", "complete") == [
        (west["pick_list"], True)
    ]
    assert events.of("line_picked", "entity_id")[-1] == (west["pick_list"],)


async def test_a_controller_that_fails_to_start_hands_its_picks_on(hass, rooms):
    east, west = rooms
    await east.start("7", (4, "Washers"), (2, "M4 screws"))
    await hass.config_entries.async_unload(east.entry.entry_id)
    await east.port.unplug()
    await hass.config_entries.async_setup(east.entry.entry_id)

    await west.shows(2, "4")
    assert west.seen(1) == ("", None)
    await west.todo("update_item", "2 M4 screws", status="completed")
    assert await lines_of(hass, "7", "picked") == [(0,), (2,)]


async def test_the_sensors_add_up_to_the_site(hass, rooms):
    east, west = rooms

    def counts(point):
        return [room.state(point).state for room in rooms]

    await start(hass, "A", (1, "M4 screws"), (2, "Nuts"))
    await start(hass, "B", (3, "Rivets"), hold=True)
    assert counts("open_orders") == ["1", "0"]
    await west.todo("update_item", "2 Nuts", status="completed")
    await east.todo("update_item", "1 M4 screws", status="completed")
    assert (counts("open_orders"), counts("lines_picked")) == (["0", "0"], ["1", "1"])

    await west.todo("update_item", "2 Nuts", status="needs_action")
    await east.todo("remove_completed_items")
    async with east.unloaded(), west.unloaded():
        pass
    assert (counts("open_orders"), counts("lines_picked")) == (["1", "0"], ["1", "0"])
    assert east.state("open_orders").attributes["state_class"] == "measurement"
    assert east.state("lines_picked").attributes["state_class"] == "total"


async def test_an_automation_may_change_the_book_from_within_a_change(hass, rooms):
    (east, west), events = rooms, Events(hass)
    tick = {"item": "2 Nuts", "status": "completed", "entity_id": west["pick_list"]}
    automation = {
        "triggers": {"trigger": "state", "entity_id": east["pick_list"], "to": "0"},
        "actions": {"action": "todo.update_item", "data": tick},
    }
    await start(hass, "7", (1, "M4 screws"), (2, "Nuts"))
    assert await async_setup_component(hass, "automation", {"automation": automation})
    await east.shows(1, "1")
    await east.press(1)

    await until(lambda: events.of("order_finished"))
    assert [each.get("item") for each in events] == ["M4 screws", "Nuts", None]
    await until_state(hass, west["pick_list"], "0")


async def test_a_read_only_user_cannot_locate(hass, rooms, hass_read_only_user):
    with pytest.raises(Unauthorized):
        await ask(hass, "locate", Context(user_id=hass_read_only_user.id), item="Nuts")


async def test_a_user_needs_the_right_to_each_list(hass, rooms, hass_read_only_user):
    east, _ = rooms
    own = {east["pick_list"]: {"read": True, POLICY_CONTROL: True}}
    hass_read_only_user.mock_policy({"entities": {"entity_ids": own}})
    user = Context(user_id=hass_read_only_user.id)
    await start(hass, "A", (1, "Nuts"), hold=True)
    await start(hass, "B", (1, "M4 screws"), context=user)

    for action, data in (
        ("start_pick", {"order": "C", "lines": [{"item": "Nuts"}]}),
        ("add_pick", {"text": "Nuts"}),
        ("release_order", {"order": "A"}),
        ("cancel_order", {"order": "A"}),
    ):
        with pytest.raises(Unauthorized):
            await hass.services.async_call("facility_bus", action, data, True, user)
    assert [each["order"] for each in await get_orders(hass, context=user)] == ["B"]
