"""The shared rules on tags that have more or less than digits, a lamp and a key."""

import pytest

from facility_bus_tools.simulators.ablepick import AblePickSimulator
from tests.common import until
from tests.systems.common import call, entity_ids, logged, refused, set_points
from tests.systems.picking.stockroom import Stockroom

MODELS = {1: "AT705", 2: "AT70N", 3: "AT706", 4: "AT706-24-3K", 5: "AT520"}
BINS = {1: "Bolts", 2: "Manuals", 3: "Pallets", 4: "Fuses", 5: "Conveyor"}


@pytest.fixture
async def room(hass, serve):
    room = await Stockroom.open(
        hass, serve, "ablepick", AblePickSimulator(MODELS), BINS
    )
    for address in (2, 3, 4):
        await set_points(
            hass, room.entry, f"tag{address}", kind=MODELS[address].lower()
        )
    return room


async def test_a_tag_has_only_the_entities_that_it_has_hardware_for(hass, room):
    points = entity_ids(hass, room.entry)

    assert [
        [part for part in ("display", "lamp", "button") if f"tag{n}_{part}" in points]
        for n in (2, 3, 5)
    ] == [["lamp", "button"], ["display"], []]
    with refused("unknown_bin"):
        await room.locate("Conveyor")


async def test_a_lamp_alone_is_a_target_and_asks_for_one_piece_at_a_time(hass, room):
    lamp, tag = room["tag2_lamp"], room.sim.tags[2]
    with refused("unsupported_field"):
        await call(hass, "facility_bus.display", lamp, quantity=1)
    await call(hass, "facility_bus.display", lamp, color="blue")
    assert tag.color == "blue"
    await call(hass, "facility_bus.clear_display", lamp)

    await call(hass, "facility_bus.set_bin_names", lamp, names=["booklet"])
    await room.add("2 booklet")
    for done in (False, True):
        await until(lambda: tag.color)
        await room.press(2)
        assert await room.ticks() == [done]


async def test_a_display_alone_is_located_by_its_digits(room):
    await room.locate("Pallets")

    assert room.sim.tags[3].text == "------"
    assert room.sim.tags[3].blinking


async def test_queued_displays_return_in_their_order(room):
    for quantity in (1, 2, 3):
        await room.display(4, quantity=quantity, queue=True)
    await room.press(4)
    await room.locate("Fuses", duration=600)
    await room.skip(601)
    await room.shows(4, "2")

    async with room.unloaded():
        pass
    await room.shows(4, "2")
    await room.press(4)
    await room.shows(4, "3")
    await room.press(4)
    await room.shows(4, "")


async def test_a_queued_display_does_not_wait_behind_a_pick_line(room):
    await room.add("7 Fuses")
    await room.shows(4, "7")
    await room.display(4, quantity=1, queue=True)

    assert room.sim.tags[4].text == "1"
    await room.press(4)
    assert await room.ticks() == [False]


async def test_what_another_model_cannot_show_is_not_cut_short(hass, room):
    await room.add("123 Bolts")
    await room.shows(1, "123")
    await set_points(hass, room.entry, "tag1", kind="at702")

    await room.shows(1, "99")
    await room.press(1)
    await room.shows(1, "24")


async def test_a_pick_in_a_colour_that_another_model_lacks_stays_dark(hass, room):
    await room.start("7", (12, "Bolts"), color="blue")
    await room.shows(1, "12")
    await set_points(hass, room.entry, "tag1", kind="at505")

    await room.shows(1, "")
    assert await room.ticks() == [False]
    assert "cannot show" in (await room.items())[0]["description"]


async def test_a_display_that_another_model_cannot_show_is_named(hass, room, caplog):
    await room.display(1, quantity=123)
    await set_points(hass, room.entry, "tag1", kind="at702")

    await room.shows(1, "")
    assert [line for line in logged(caplog) if "stays dark" in line] == [
        "Tag 1 stays dark: quantity must be a whole number from 0 to 99, not 123"
    ]
