"""Lists of format 1 become orders, and stored orders open whole."""

from copy import deepcopy
import json
from pathlib import Path

from .orders import Events, get_orders, lines_of, start
from tests.systems.common import call

FIXTURE = Path(__file__).parents[2] / "fixtures" / "orders_1" / "stockroom.json"
DONE = "2026-12-01T08:00:00+00:00"


def row(uid, address, item, quantity, order=None, **changes):
    """Return a pick as format 1 stored it."""
    return {
        "uid": uid,
        "summary": f"{quantity} {item}",
        "note": "",
        "address": address,
        "item": item,
        "quantity": quantity,
        "color": None,
        "order": order,
        "order_id": order and f"{uid[0]}-{order}",
        "indicator_entry_id": None,
        "indicator_address": None,
        "result": None,
        "picked": None,
        "completed": DONE if "result" in changes else None,
        "listed": True,
    } | changes


def old_list(room, *rows):
    key = f"facility_bus.{room.entry.entry_id}.pick_list"
    return {key: {"version": 1, "key": key, "data": {"lines": list(rows)}}}


async def test_lists_of_format_1_are_taken_over_whole_and_once(
    hass, rooms, hass_storage
):
    (east, west), events = rooms, Events(hass)
    shared = {
        "color": "amber",
        "indicator_entry_id": west.entry.entry_id,
        "indicator_address": 1,
    }
    old = old_list(
        east,
        row("e1", 1, "M4 screws", 5, "7", result="shortage", picked=2, **shared),
        row(
            "e2", 9, "Spare", 1, "7", result="deleted", picked=0, listed=False, **shared
        ),
        row("e3", 2, "Washers", 4, "7", note="Black ones", **shared),
        row("e4", 2, "Washers", 6, summary="six washers"),
        row("e5", 9, "Spare", 1, "6", result="ticked", picked=1),
    ) | old_list(west, row("w1", 3, "Nuts", 8, "7"))
    # The second time is after a crash that came before the old files were deleted.
    for _ in range(2):
        async with east.unloaded(), west.unloaded():
            hass_storage.update(deepcopy(old))
        assert not old.keys() & hass_storage.keys()

    assert [
        (item["uid"], item["summary"], item.get("description"), item.get("completed"))
        for item in await east.items()
    ] == [
        ("e1", "5 M4 screws", "Order 7\nShortage: picked 2 of 5", DONE),
        ("e3", "4 Washers", "Order 7\nBlack ones", None),
        ("e4", "six washers", None, None),
        ("e5", "1 Spare", "Order 6", DONE),
    ]
    assert [(o["order"], o["status"], o["ended"]) for o in await get_orders(hass)] == [
        ("7", "open", None),
        ("6", "finished", DONE),
        ("7", "open", None),
    ]
    await west.shows(3, "8")
    await east.shows(2, "4")
    assert (east.seen(2), events) == (("4", "amber"), [])

    await east.press(2)
    ((target, lines),) = events.of("order_finished", "entity_id", "lines")
    assert target == east["pick_list"]
    assert [(line["picked"], line["result"]) for line in lines] == [
        (2, "shortage"),
        (0, "deleted"),
        (4, "picked"),
    ]
    await west.press(1)
    await east.todo("update_item", "e1", status="needs_action")
    assert events.of("line_reopened", "picked") == [(-2,)]


async def test_what_version_1_stored_opens_whole(hass, rooms, hass_storage):
    east, west = rooms
    text = await hass.async_add_executor_job(FIXTURE.read_text)
    text = text.replace("EAST", east.entry.entry_id).replace(
        "WEST", west.entry.entry_id
    )
    async with east.unloaded(), west.unloaded():
        hass_storage.update(json.loads(text))

    assert [(each["order"], each["status"]) for each in await get_orders(hass)] == [
        ("dropped", "cancelled"),
        ("running", "open"),
        ("waiting", "held"),
    ]
    assert await lines_of(hass, "running", "reference", "picked", "result") == [
        ("running-1", 2, "ticked"),
        ("running-2", 99, None),
    ]
    repeated = await start(hass, "running", (1, "Nuts"), request_id="r1")
    assert [line["picked"] for line in repeated["lines"]] == [0, 0]
    assert east.state("lines_picked").state == "1"
    await west.shows(3, "51")
    await east.shows(9, "7")
    await call(hass, "facility_bus.release_order", order="TOTE")
    await west.shows(1, "4")
