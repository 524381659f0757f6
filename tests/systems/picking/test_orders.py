"""Whole orders."""

from pytest_homeassistant_custom_component.common import async_capture_events

from tests.common import until
from tests.systems.common import call, logged, refused
from tests.systems.picking.stockroom import Stockroom

FINISHED = "facility_bus_order_finished"


async def test_an_order_ends_with_what_was_asked_and_picked(hass, room):
    events = async_capture_events(hass, FINISHED)
    await room.start(
        1042, (3, "m4 screws"), (2, "M5 screws"), (1, "10 mm washers"), color="amber"
    )
    await room.shows(1, "3")
    await room.shows(2, "2")
    assert room.seen(2) == ("2", "amber")
    assert (await room.items())[0]["description"] == "Order 1042"

    await room.press(1)
    await room.todo("remove_completed_items")
    await room.todo("remove_item", "1 10 mm washers")
    assert not events
    await room.press(2)

    (event,) = events
    assert {**event.data, "lines": None} == {
        "entity_id": room["pick_list"],
        "order": "1042",
        "color": "amber",
        "complete": False,
        "lines": None,
    }
    assert [tuple(line.values()) for line in event.data["lines"]] == [
        ("M4 screws", 1, 3, 3, "picked"),
        ("M5 screws", 2, 2, 2, "picked"),
        ("10 mm washers", 3, 1, 0, "deleted"),
    ]


async def test_orders_run_side_by_side_and_take_turns_at_a_bin(hass, room):
    events = async_capture_events(hass, FINISHED)
    await room.start("A", (1, "M4 screws"), color="red")
    await room.start("B", (2, "M4 screws"), (3, "M5 screws"), color="green")
    await room.shows(1, "1")
    await room.shows(2, "3")
    assert (room.seen(1), room.seen(2)) == (("1", "red"), ("3", "green"))

    await room.press(2)
    await room.press(1)
    await room.shows(1, "2")
    assert room.seen(1) == ("2", "green")
    await room.press(1)

    assert [(e.data["order"], e.data["complete"]) for e in events] == [
        ("A", True),
        ("B", True),
    ]


async def test_an_order_with_bad_lines_lists_them_all_and_loads_none(hass, room):
    both = [room["tag1_display"], room["tag2_display"]]
    await call(hass, "facility_bus.set_bin_names", both, names=["screws"])

    with refused("order_refused") as caught:
        await room.start(
            "7",
            (1, "M4 screws"),
            (1, "10 mm wahsers"),
            (1, "Screws"),
            (10**9, "M5 screws"),
            (0.5, "M5 screws"),
        )

    _, unknown, ambiguous, too_many, half = str(caught.value).splitlines()
    assert unknown.startswith(
        "2. No bin is called “10 mm wahsers”. Nearest names: 10 mm washers"
    )
    assert ambiguous.startswith("3. “Screws” can mean several bins: M4 screws (1), M5")
    assert too_many.startswith("4. M5 screws: quantity must be a whole number from 1")
    assert half.endswith("not 0.5.")
    await room.display(3, text="1")
    assert await room.items() == []
    assert room.seen(1) == ("", None)


async def test_the_list_of_bad_lines_is_bounded(any_room):
    with refused("order_refused") as caught:
        await any_room.start("7", *[(1, "nails")] * 60)
    assert len(str(caught.value).splitlines()) == 1 + 50


async def test_a_colour_that_a_bin_lacks_refuses_the_order(room):
    with refused("order_refused") as caught:
        await room.start("7", (1, "M4 screws"), color="black")
    assert "M4 screws: color must be one of" in str(caught.value)


async def test_an_open_order_cannot_be_started_twice(hass, any_room):
    room, events = any_room, async_capture_events(hass, FINISHED)
    await room.start("7", (1, "M4 screws"))
    with refused("order_open"):
        await room.start("7", (1, "M4 screws"))
    await room.todo("update_item", "1 M4 screws", status="completed")
    await room.start("7", (2, "M4 screws"))
    await room.todo("update_item", "2 M4 screws", status="completed")

    assert [len(event.data["lines"]) for event in events] == [1, 1]


async def test_a_deleted_order_is_not_finished(hass, any_room):
    events = async_capture_events(hass, FINISHED)
    await any_room.start("7", (1, "M4 screws"), (2, "M5 screws"))
    await any_room.todo("remove_item", ["1 M4 screws", "2 M5 screws"])

    assert await any_room.items() == []
    assert not events


async def test_an_order_goes_to_one_list(hass, serve, any_room):
    other = await Stockroom.open(hass, serve, "ablepick")
    with refused("one_pick_list"):
        await call(
            hass,
            "facility_bus.start_pick",
            [any_room["pick_list"], other["pick_list"]],
            order="7",
            lines=[{"item": "M4 screws"}],
        )


async def test_the_indicator_signals_the_end_also_after_a_reload(room):
    with refused("not_an_indicator"):
        await room.start("7", (1, "M4 screws"), indicator=room["pick_list"])
    await room.start("7", (1, "M4 screws"), indicator=room["tag3_lamp"])
    async with room.unloaded():
        assert room.seen(3) == ("", None)
    await room.shows(1, "1")
    await room.press(1)

    await until(lambda: room.sim.tags[3].color and room.sim.tags[3].blinking)
    await room.skip(6)
    await until(lambda: room.seen(3) == ("", None))


async def test_an_order_ends_without_its_indicator(hass, serve, any_room, caplog):
    events = async_capture_events(hass, FINISHED)
    other = await Stockroom.open(hass, serve, "ablepick")
    await any_room.start("7", (1, "M4 screws"), indicator=other["tag1_lamp"])
    await hass.config_entries.async_unload(other.entry.entry_id)
    await any_room.todo("update_item", "1 M4 screws", status="completed")

    assert len(events) == 1
    assert "the completion indicator failed" in logged(caplog)[-1]
