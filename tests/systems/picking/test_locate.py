"""Locating bins, and who gets a tag that several want."""

from homeassistant.helpers import area_registry as ar, floor_registry as fr

from facility_bus_tools.simulators.ablepick import AblePickSimulator
from tests.common import until
from tests.systems.common import call, refused
from tests.systems.picking.stockroom import Stockroom


async def test_locate_blinks_the_matching_bins_and_says_where_they_are(hass, room):
    floor = fr.async_get(hass).async_create("Basement")
    area = ar.async_get(hass).async_create("Aisle 2", floor_id=floor.floor_id)
    room.update_device(1, area_id=area.id)

    first, second = await room.locate("screw", color="amber")

    assert first == {
        "name": "M4 screws",
        "area": "Aisle 2",
        "floor": "Basement",
        "controller": room.entry.title,
        "address": 1,
        "device_id": room.device_id(1),
        "lit": True,
    }
    assert (second["name"], second["area"]) == ("M5 screws", None)
    assert [room.sim.tags[n].color for n in (1, 2, 3)] == ["amber", "amber", None]
    assert room.sim.tags[1].blinking
    await room.skip(31)
    await until(lambda: room.seen(1) == room.seen(2) == ("", None))


async def test_locate_searches_every_controller(hass, serve):
    one = await Stockroom.open(hass, serve, "ablepick")
    other = await Stockroom.open(hass, serve, "mipick")

    with refused("unknown_choice"):
        await one.locate("M4 screws", color="mauve")
    assert one.seen(1) == other.seen(1) == ("", None)

    assert len(await one.locate("M4 screws", color="red")) == 2
    assert one.seen(1) == other.seen(1) == ("", "red")


async def test_an_unknown_name_gets_the_nearest(any_room):
    with refused("unknown_bin") as caught:
        await any_room.locate("wahsers")
    assert "10 mm washers" in str(caught.value)


async def test_locate_fails_only_if_no_bin_lights(room):
    async with room.unloaded():
        room.sim.set_alive(2, False)

    assert [each["lit"] for each in await room.locate("screws")] == [True, False]
    with refused("tag_absent"):
        await room.locate("M5 screws")


async def test_a_tag_without_the_colour_takes_its_own(hass, serve):
    simulator = AblePickSimulator({1: "AT705", 2: "AT70C", 3: "AT705"})
    room = await Stockroom.open(hass, serve, "ablepick", simulator)

    await room.locate("M5 screws", color="green")
    assert room.sim.tags[2].color == "red"
    assert [each["lit"] for each in await room.locate("screws", color="green")] == [
        True,
        True,
    ]
    assert [room.sim.tags[n].color for n in (1, 2)] == ["green", "red"]
    with refused("unknown_choice"):
        await room.locate("washers", color="mauve")


async def test_a_bin_that_cannot_light_is_refused_with_its_place(hass, room):
    floor = fr.async_get(hass).async_create("Basement")
    area = ar.async_get(hass).async_create("Aisle 2", floor_id=floor.floor_id)
    room.update_device(1, area_id=area.id)

    async with room.unloaded():
        room.sim.set_alive(1, False)
        room.sim.set_alive(2, False)
        with refused("not_connected") as caught:
            await room.locate("M4 screws", color="red")
        assert "M4 screws (Aisle 2, Basement)" in str(caught.value)

    with refused("tag_absent") as caught:
        await room.locate("screws")
    assert str(caught.value).startswith(
        f"M4 screws (Aisle 2, Basement), M5 screws ({room.entry.title}): tag 1, 2 "
    )


async def test_a_controller_that_is_not_loaded_has_its_bins_listed(hass, serve):
    one = await Stockroom.open(hass, serve, "ablepick")
    other = await Stockroom.open(hass, serve, "mipick")

    async with one.unloaded():
        found = await other.locate("M4 screws")

    assert [(each["controller"], each["lit"]) for each in found] == [
        (one.entry.title, False),
        (other.entry.title, True),
    ]


async def test_what_was_beneath_returns(room):
    await room.display(1, text="1.1", color="green")
    await room.add("2 M5 screws")
    await room.shows(2, "2")
    await room.locate("screws", duration=600, color="red")
    assert room.seen(1) == room.seen(2) == ("", "red")

    await room.skip(601)

    await room.shows(1, "1.1")
    await room.shows(2, "2")
    assert room.seen(1) == ("1.1", "green")
    assert not room.sim.tags[1].blinking


async def test_each_press_takes_off_one_layer_and_only_the_last_is_a_pick(room):
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    await room.display(1, quantity=3, color="amber")
    await room.locate("M4 screws", duration=600, color="red")

    await room.press(1)
    await room.shows(1, "3")
    assert room.seen(1) == ("3", "amber")
    await room.press(1)
    await room.shows(1, "3")
    assert await room.ticks() == [False]
    await room.press(1)
    assert await room.ticks() == [True]


async def test_a_line_waits_beneath_a_display_and_outlasts_clear_display(room):
    await room.display(1, text="9")
    await room.add("3 M4 screws")
    await room.display(2, text="2")
    assert room.sim.tags[1].text == "9"

    await room.clear(1)
    await room.shows(1, "3")
    await room.clear(1)
    assert room.sim.tags[1].text == "3"


async def test_a_display_ends_a_locate_for_good(hass, room):
    await room.locate("M4 screws", duration=600, color="red")
    await call(hass, "text.set_value", room["tag1_display"], value="5")
    assert not room.sim.tags[1].blinking
    await room.skip(601)
    await room.display(2, text="2")

    assert room.seen(1) == ("5", "red")


async def test_a_covered_display_runs_out_in_its_own_time(room):
    await room.display(1, text="1", duration=600)
    await room.locate("M4 screws", duration=1200, color="red")
    await room.skip(601)
    await room.display(2, text="2")
    assert room.seen(1) == ("", "red")

    await room.skip(1201)
    await until(lambda: room.seen(1) == ("", None))


async def test_all_layers_survive_a_reload(room):
    await room.display(1, text="1", color="green", blink_lamp=True)
    await room.locate("M4 screws", duration=600, color="red")
    async with room.unloaded():
        room.sim.power_cycle()

    await until(lambda: room.seen(1) == ("", "red"))
    await room.skip(601)
    await until(lambda: room.seen(1) == ("1", "green"))
