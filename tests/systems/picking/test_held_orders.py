"""Holding, releasing and cancelling an order."""

import pytest

from .orders import Events, get_orders, lines_of, start
from .stockroom import Stockroom
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from tests.common import until
from tests.systems.common import call, refused


@pytest.fixture
async def mixed(hass, serve):
    """Two tags with six colours, one that is red only, and a scanner."""
    simulator = AblePickSimulator({1: "AT705", 2: "AT705", 3: "AT50C", 4: "AT530"})
    bins = {1: "Bolts", 2: "Nuts", 3: "Fuses"}
    return await Stockroom.open(hass, serve, "ablepick", simulator, bins)


async def release(hass, order):
    await call(hass, "facility_bus.release_order", order=order)


async def cancel(hass, order):
    await call(hass, "facility_bus.cancel_order", order=order)


async def colors(hass):
    return [order["color"] for order in await get_orders(hass)]


async def test_a_held_order_waits_in_the_dark_and_then_in_turn(hass, room):
    answer = await start(hass, "A", (3, "M4 screws"), (4, "M5 screws"), hold=True)
    assert (answer["status"], answer["released"]) == ("held", None)
    await start(hass, "B", (5, "M4 screws"))
    async with room.unloaded():
        pass
    await room.shows(1, "5")
    assert room.seen(2) == ("", None)
    assert "On hold" in (await room.items())[0]["description"]

    await release(hass, "A")
    await room.shows(2, "4")
    await room.press(1)
    await room.shows(1, "3")
    before = await get_orders(hass, order="A")
    await release(hass, "A")
    assert await get_orders(hass, order="A") == before
    assert before[0]["released"]


async def test_a_scan_releases_its_order_on_any_controller(hass, mixed, any_room):
    await start(hass, "A", (3, "M4 screws"), hold=True, barcode="0047.10")
    await start(hass, "B", (4, "M5 screws"), hold=True, barcode="47.1")
    for text in ("A", "0047.1", "0047.10"):
        mixed.sim.tags[4].port.scan(text)

    await any_room.shows(1, "3")
    assert [order["status"] for order in await get_orders(hass)] == ["open", "held"]
    for _ in range(2):
        await release(hass, "47.1")
    await any_room.shows(2, "4")
    for _ in range(2):
        await cancel(hass, "47.1")
    await any_room.shows(2, "")


async def test_a_barcode_releases_only_one_order(hass, any_room):
    await start(hass, "A", (3, "M4 screws"), hold=True, barcode="TOTE")
    with refused("barcode_in_use"):
        await start(hass, "B", (3, "M4 screws"), hold=True, barcode="TOTE")
    await release(hass, "TOTE")
    await start(hass, "B", (3, "M4 screws"), hold=True, barcode="TOTE")

    assert [order["status"] for order in await get_orders(hass)] == ["open", "held"]


async def test_a_released_order_gets_a_colour_of_its_own(hass, mixed):
    await start(hass, "plain", (1, "Nuts"))
    await start(hass, "green", (1, "Nuts"), color="green")
    for name in "ABCDE":
        await start(hass, name, (2, "Bolts"), hold=True)
        await release(hass, name)

    free = ["amber", "blue", "magenta", "cyan"]
    assert await colors(hass) == [None, "green", *free, None]
    await until(lambda: mixed.seen(1) == ("2", "amber"))


async def test_the_colour_is_one_that_all_its_tags_have_if_that_is_free(hass, mixed):
    await start(hass, "A", (1, "Bolts"), (1, "Fuses"), hold=True)
    await start(hass, "B", (2, "Nuts"), (2, "Fuses"), hold=True)
    await release(hass, "A")
    await release(hass, "B")
    assert await colors(hass) == ["red", "green"]

    await cancel(hass, "A")
    await until(lambda: mixed.seen(2) == ("2", "green"))
    await until(lambda: mixed.seen(3) == ("2", "red"))


async def test_a_cancelled_order_goes_dark_and_keeps_what_was_picked(hass, rooms):
    (east, west), events = rooms, Events(hass)
    await start(hass, "7", (2, "M4 screws"), (150, "Nuts"), (1, "Spare"))
    await east.shows(1, "2")
    await west.shows(3, "99")
    await east.press(1)
    await west.press(3)
    await west.shows(3, "51")
    await cancel(hass, "7")
    await cancel(hass, "7")

    await until(lambda: west.seen(3) == east.seen(9) == ("", None))
    results = [(2, "picked"), (99, "cancelled"), (0, "cancelled")]
    assert await lines_of(hass, "7", "picked", "result") == results
    ((lines,),) = events.of("order_cancelled", "lines")
    assert [(line["picked"], line["result"]) for line in lines] == results
    assert not events.of("order_finished")
    assert (await east.ticks(), await west.ticks()) == ([True], [])
    with refused("cancelled_pick_line"):
        await east.todo("update_item", "2 M4 screws", status="needs_action")


async def test_an_order_that_is_cancelled_while_nothing_runs_goes_dark(hass, any_room):
    await start(hass, "7", (2, "M4 screws"))
    await any_room.shows(1, "2")
    async with any_room.unloaded():
        await cancel(hass, "7")

    await any_room.shows(1, "")
    assert await any_room.items() == []


async def test_deleting_every_pick_cancels_the_order(hass, any_room):
    events = Events(hass)
    await start(hass, "7", (2, "M4 screws"))
    await any_room.todo("remove_item", "2 M4 screws")

    assert [each["event"] for each in events] == ["order_cancelled"]


async def test_only_a_running_order_is_released_or_cancelled(hass, any_room):
    await start(hass, "done", (2, "M4 screws"))
    await any_room.todo("update_item", "2 M4 screws", status="completed")
    await start(hass, "dropped", (2, "M5 screws"), hold=True)
    await cancel(hass, "dropped")

    for action, name, key in (
        (release, "8", "unknown_order"),
        (cancel, "8", "unknown_order"),
        (release, "done", "order_finished"),
        (cancel, "done", "order_finished"),
        (release, "dropped", "order_cancelled"),
    ):
        with refused(key):
            await action(hass, name)
