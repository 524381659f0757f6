"""A pick follows its part when bins are renamed."""

import pytest

from homeassistant.helpers import device_registry as dr

from .orders import Events, lines_of, start
from .stockroom import Stockroom
from custom_components.facility_bus.systems.picking.orders.spelling import is_respelling
from facility_bus_tools.simulators.mipick import MipickSimulator
from tests.systems.common import call


async def name(room, address, new):
    room.update_device(address, name_by_user=new)
    await room.hass.async_block_till_done()


async def alias(room, address, *names):
    target = room[f"tag{address}_display"]
    await call(room.hass, "facility_bus.set_bin_names", target, names=list(names))
    await room.hass.async_block_till_done()


@pytest.mark.parametrize("asked", ["M4 screws", "4711"])
async def test_a_pick_follows_its_part(hass, rooms, asked):
    (east, _), events = rooms, Events(hass)
    await alias(east, 1, "4711")
    await start(hass, "7", (3, asked))
    await east.shows(1, "3")

    await name(east, 1, "Rivets")
    await east.shows(1, "")
    assert "No bin holds M4 screws " in (await east.items())[0]["description"]
    assert await lines_of(hass, "7", "problem") == [("no_bin",)]
    await name(east, 9, "M4 screws")
    await east.shows(9, "3")
    await east.press(9)

    assert events.of("line_picked", "item", "address") == [("M4 screws", 9)]


async def test_a_part_moves_to_another_controller(hass, rooms):
    east, west = rooms
    await east.add("3 M4 screws")
    await name(west, 3, "M4 screws")
    await east.shows(1, "3")
    await name(east, 1, "Nuts")

    await west.shows(3, "3")
    await east.shows(1, "")


async def test_a_bin_is_renamed_while_its_entry_is_unloaded(hass, any_room):
    await any_room.add("3 M4 screws")
    ids = any_room.device_id(1), any_room.device_id(2)
    async with any_room.unloaded():
        for device_id, new in zip(ids, ("M5 screws", "M4 screws"), strict=True):
            dr.async_get(hass).async_update_device(device_id, name_by_user=new)

    await any_room.shows(2, "3")
    await any_room.shows(1, "")


async def test_a_corrected_spelling_keeps_the_pick_lit(hass, any_room):
    room, events = any_room, Events(hass)
    await name(room, 1, "M4 scerws")
    await room.add("3 M4 scerws")
    await room.shows(1, "3")
    await name(room, 1, "M4 screws")

    assert [item["summary"] for item in await room.items()] == ["3 M4 screws"]
    await room.press(1)
    assert events.of("line_picked", "item") == [("M4 screws",)]


async def test_what_only_looked_like_a_correction_is_put_right(hass, any_room):
    room = any_room
    await name(room, 1, "Springs")
    await start(hass, "7", (3, "Springs"))
    await name(room, 1, "Strings")
    await name(room, 2, "Springs")

    await room.shows(2, "3")
    assert await lines_of(hass, "7", "item", "address") == [("Springs", 2)]


async def test_an_old_name_that_is_kept_as_an_alias_keeps_the_pick(hass, any_room):
    await start(hass, "7", (3, "M4 screws"))
    await alias(any_room, 1, "M4 screws")
    await name(any_room, 1, "Cheese heads")

    assert await lines_of(hass, "7", "item", "problem") == [("Cheese heads", None)]


async def test_a_tag_that_is_named_for_the_first_time_keeps_its_pick(hass, serve):
    room = await Stockroom.open(hass, serve, "mipick", MipickSimulator([4]), bins={})
    await start(hass, "7", (3, "mipick tag 4"))
    await name(room, 4, "Nuts")
    assert await lines_of(hass, "7", "item", "problem") == [("Nuts", None)]

    await name(room, 4, "Rivets")
    assert await lines_of(hass, "7", "item", "problem") == [("Nuts", "no_bin")]


async def test_a_pick_follows_a_part_number_between_shelves(hass, rooms):
    east, west = rooms
    await name(east, 1, "A-01")
    await name(west, 3, "B-07")
    await alias(east, 1, "4711")
    await start(hass, "7", (3, "4711"))
    await east.shows(1, "3")

    await alias(east, 1, "4712")
    await east.shows(1, "")
    await alias(west, 3, "4711")
    await west.shows(3, "3")
    assert [item["summary"] for item in await west.items()] == ["3 B-07"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("M4 scerws", "M4 screws"),
        ("M4 scews", "M4 screws"),
        ("M4screws", "M4 screws"),
        ("M4-Skrew", "M4 screw"),
        ("Hex nut", "Hex nuts"),
        ("Rivits", "Rivets"),
        ("Duebel 6,5", "Dübel 6.5"),
        ("Holz Schrauben", "Holzschrauben"),
        ("M5螺丝", "M5 螺絲"),
    ],
)
def test_a_slip_is_a_respelling(old, new):
    assert is_respelling(old, new)
    assert is_respelling(new, old)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("M4 screws", "M5 screws"),
        ("M4 screws", "M40 screws"),
        ("M4 screws", "M4 nuts"),
        ("M4 screws", "M4 screws black"),
        ("Bolts", "Belts"),
        ("Sockets", "Rockets"),
        ("Gloves XXL", "Gloves XXXL"),
        ("Type A", "Type B"),
        ("Plug male", "Plug female"),
        ("Cable 1.5", "Cable 15"),
        ("Cable 1 5", "Cable 15"),
        ("Clamp +", "Clamp -"),
        ("M5螺絲", "M5螺母"),
        ("🔩", "🔧"),
    ],
)
def test_another_part_is_no_respelling(old, new):
    assert not is_respelling(old, new)
    assert not is_respelling(new, old)
