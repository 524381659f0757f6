"""What a warehouse system can rely on: repeats, events, results and triggers."""

import asyncio
from datetime import timedelta
from unittest.mock import Mock

import pytest

from homeassistant.components.recorder.db_schema import MAX_EVENT_DATA_BYTES
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.storage import Store
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from homeassistant.util.file import WriteError

from .orders import Events, ask, get_orders, lines_of, start
from custom_components.facility_bus.systems.picking.orders import book
from custom_components.facility_bus.systems.picking.stockroom import file, stockroom
from tests.common import until
from tests.systems.common import call, refused


async def tick(room, item):
    await room.todo("update_item", item, status="completed")


async def names(hass, **filters):
    return [order["order"] for order in await get_orders(hass, **filters)]


async def test_a_repeated_request_gets_the_first_answer(hass, any_room):
    room, line = any_room, (3, "M4 screws")
    with refused("order_refused"):
        await start(hass, "7", (3, "nails"), request_id="r1")
    first, twin = await asyncio.gather(
        *(start(hass, "7", line, request_id="r1") for _ in range(2))
    )
    assert twin == first
    await tick(room, "3 M4 screws")
    await room.todo("remove_completed_items")
    target = room["pick_list"]
    async with room.unloaded():
        assert await start(hass, "7", line, request_id="r1", entity_id=target) == first

    assert await start(hass, "8", (1, "nails"), request_id="r1") == first
    assert (first["status"], await names(hass, status="finished")) == ("open", ["7"])
    assert await room.items() == []


async def test_a_warehouse_systems_line_cannot_become_another(hass, any_room):
    await start(hass, "7", (5, "M4 screws"))
    with refused("requested_pick_line"):
        await any_room.todo("update_item", "5 M4 screws", rename="1 M5 screws")


async def test_a_note_that_follows_our_sentence_does_not_keep_it(any_room):
    room = any_room
    await room.add("250 M4 screws")
    await room.shows(1, "99")
    await room.press(1)
    note = "Picked 99 of 250 so far top shelf"
    await room.todo("update_item", "250 M4 screws", description=note)
    await room.shows(1, "99")
    await room.press(1)

    (item,) = await room.items()
    assert item["description"] == "Picked 198 of 250 so far\ntop shelf"


async def test_a_press_works_on_its_own_pick_alone(hass, any_room, monkeypatch):
    await start(hass, "7", *[(n, "M4 screws") for n in range(1, 51)])
    await any_room.shows(1, "1")
    changes, route = [], Mock(wraps=stockroom.route)
    any_room.entry.runtime_data.stockroom.on_change.add(changes.append)
    monkeypatch.setattr(stockroom, "route", route)
    await any_room.press(1)

    await any_room.shows(1, "2")
    assert [(len(each.picks), each.everything) for each in changes] == [(1, False)]
    assert (route.call_count, any_room.state("pick_list").state) == (0, "49")


async def test_null_stands_for_a_field_that_is_left_out(hass, any_room):
    nulls = dict.fromkeys(("color", "barcode", "request_id"))
    for name in "AB":
        lines = [{"item": "M4 screws", "reference": None}]
        await ask(hass, "start_pick", order=name, lines=lines, **nulls)

    assert await names(hass) == ["A", "B"]


async def test_the_events_add_up_when_a_pick_is_unticked(hass, any_room):
    room, events = any_room, Events(hass)
    await start(hass, "7", (5, "M4 screws"))
    await room.shows(1, "5")
    await room.press(1, quantity=2)
    await room.todo("update_item", "5 M4 screws", status="needs_action")
    assert (events.booked(), await names(hass, status="open")) == (0, ["7"])
    await room.shows(1, "5")
    await room.press(1)

    assert events.booked() == 5
    assert events.of("line_reopened", "picked", "reference") == [(-2, "7-1")]
    assert await lines_of(hass, "7", "picked") == [(5,)]


async def test_a_tick_counts_only_what_remained(hass, any_room):
    room, events = any_room, Events(hass)
    await room.add("150 M4 screws")
    await room.shows(1, "99")
    await room.press(1)
    await room.todo("update_item", "150 M4 screws", status="needs_action")
    await tick(room, "150 M4 screws")
    assert events.of("line_picked", "picked") == [(99,), (51,)]

    await room.todo("update_item", "150 M4 screws", status="needs_action")
    assert events.booked() == 0


@pytest.mark.parametrize("action", ["tick", "remove"])
async def test_a_name_hits_the_open_pick(hass, any_room, action):
    room = any_room
    await room.add("3 M4 screws")
    await tick(room, "3 M4 screws")
    await start(hass, "held", (3, "M4 screws"), hold=True)
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    if action == "tick":
        await tick(room, "3 M4 screws")
    else:
        await room.todo("remove_item", "3 M4 screws")

    await room.shows(1, "")
    assert await room.ticks() == [False, True, *[True] * (action == "tick")]
    assert await names(hass, status="held") == ["held"]


@pytest.mark.parametrize("reference", ["", "儲" * 200])
async def test_a_large_order_fits_the_recorder(hass, any_room, reference):
    room, events = any_room, Events(hass)
    lines = [{"item": "M4 screws", "reference": f"{reference}{n}"} for n in range(500)]
    answer = await ask(hass, "start_pick", order="7", lines=lines, request_id="r")
    await tick(room, answer["lines"][0]["uid"])
    await room.todo("remove_item", [each["uid"] for each in answer["lines"][1:]])

    event = events[-1]
    assert len(json_bytes(event)) < MAX_EVENT_DATA_BYTES
    assert len(event["lines"]) + event["lines_omitted"] == 500
    assert {line["result"] for line in event["lines"]} == {"deleted"}
    async with room.unloaded():
        references = await lines_of(hass, "7", "reference")
    assert references == [(line["reference"],) for line in lines]


async def test_orders_are_found_by_name_status_and_time(hass, any_room):
    await start(hass, "A", (1, "M4 screws"))
    await start(hass, "B", (2, "M4 screws"), hold=True)
    await start(hass, "C", (3, "M4 screws"))
    await tick(any_room, "1 M4 screws")
    (ended,) = await get_orders(hass, status="finished")

    assert ended["created"] == ended["released"] < ended["ended"] == ended["updated"]
    assert await names(hass, order="B") == ["B"]
    assert await names(hass, status=["held", "open"]) == ["B", "C"]
    assert await names(hass, since=ended["updated"]) == ["A"]
    local = dt_util.as_local(dt_util.parse_datetime(ended["updated"]))
    assert await names(hass, since=local.replace(tzinfo=None).isoformat()) == ["A"]


async def test_ended_orders_are_kept_for_a_month(hass, any_room, monkeypatch):
    async def start_later(name, days):
        with monkeypatch.context() as patch:
            later = dt_util.utcnow() + timedelta(days=days)
            patch.setattr(book.dt_util, "utcnow", lambda: later)
            await start(hass, name, (9, "M4 screws"))

    await start(hass, "gone", (1, "M4 screws"), request_id="r")
    await call(hass, "facility_bus.cancel_order", order="gone")
    await start(hass, "listed", (2, "M4 screws"))
    await tick(any_room, "2 M4 screws")
    await start_later("A", 29)
    assert await names(hass) == ["gone", "listed", "A"]

    await start_later("B", 31)
    async with any_room.unloaded():
        assert await names(hass) == ["listed", "A", "B"]
    assert (await start(hass, "C", (1, "M4 screws"), request_id="r"))["order"] == "C"


async def test_the_oldest_ended_orders_make_room(hass, any_room, monkeypatch):
    monkeypatch.setattr(book, "MAX_KEPT_PICKS", 4)
    for name in "ABCD":
        await start(hass, name, (1, "M4 screws"), (1, "M5 screws"))
        await call(hass, "facility_bus.cancel_order", order=name)

    assert await names(hass) == ["B", "C", "D"]


async def test_a_press_does_not_rewrite_the_other_orders(hass, any_room, hass_storage):
    await start(hass, "7", *[(1, "M4 screws")] * 300)
    everything = hass_storage["facility_bus.orders"]
    await any_room.shows(1, "1")
    await any_room.press(1)

    assert hass_storage["facility_bus.orders"] is everything
    assert len(hass_storage["facility_bus.order_changes"]["data"]["picks"]) == 1


@pytest.mark.parametrize("failing", [("orders",), ("orders", "order_changes")])
async def test_a_write_that_fails_loses_nothing(hass, any_room, monkeypatch, failing):
    write = Store._async_write_data  # noqa: SLF001 - where the disk is mocked

    async def write_or_fail(store, data):
        if store.key.removeprefix("facility_bus.") in failing:
            raise WriteError("No space left on device")
        await write(store, data)

    monkeypatch.setattr(file, "MAX_CHANGED_ROWS", 2)
    with monkeypatch.context() as patch:
        patch.setattr(Store, "_async_write_data", write_or_fail)
        await start(hass, "A", (1, "M4 screws"), (2, "M5 screws"))
        await start(hass, "B", (3, "M4 screws"))
        async with any_room.unloaded():
            pass
    async with any_room.unloaded():
        pass

    assert await names(hass) == ["A", "B"]


async def test_the_named_triggers(hass, rooms):
    east, west = rooms
    fired = []
    hass.bus.async_listen("fired", lambda event: fired.append(event.data["text"]))
    triggers = {
        "short {{ trigger.picked }}": ("shortage", {}),
        "unfilled {{ trigger.picked }}": ("shortage", {"unfilled_only": True}),
        "any {{ trigger.order }}": ("order_finished", {}),
        "complete {{ trigger.order }}": ("order_finished", {"outcome": "complete"}),
        "incomplete {{ trigger.order }}": ("order_finished", {"outcome": "incomplete"}),
    }
    automations = [
        {
            "triggers": {"trigger": f"facility_bus.{name}", "options": options},
            "actions": {"event": "fired", "event_data": {"text": text}},
        }
        for text, (name, options) in triggers.items()
    ]
    assert await async_setup_component(hass, "automation", {"automation": automations})

    await start(hass, "A", (5, "Washers"))
    await east.shows(2, "5")
    east.sim.shortage(2)
    await west.shows(2, "5")
    await west.press(2, quantity=4)
    await until(lambda: "any A" in fired)
    await start(hass, "B", (1, "Nuts"))
    await tick(west, "1 Nuts")
    await hass.async_block_till_done()

    assert sorted(fired) == [
        *("any A", "any B", "complete B", "incomplete A"),
        *("short 0", "short 4", "unfilled 4"),
    ]
