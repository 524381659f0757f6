"""Many tags behind a controller or a gateway that takes its time."""

import asyncio

import pytest

from .site import open_stockroom, seconds_until
from facility_bus_tools.simulators.ablepick import AblePickSimulator, Readings
from facility_bus_tools.simulators.mipick import MipickProfibusSimulator
from tests.soak.clock import now
from tests.systems.common import call, logged, refused

ORDERED = range(1, 121)
SPARE = 121


def ordered(room):
    return room.sim.tags.keys() - {SPARE}


async def start_order(room):
    for address in ordered(room):
        room.update_device(address, name_by_user=f"Bin {address}")
    await room.start("big", *((3, f"Bin {address}") for address in ordered(room)))


def is_lit(room):
    return all(room.sim.tags[address].text == "3" for address in ordered(room))


def slow_profibus(addresses):
    unit = MipickProfibusSimulator(addresses)
    unit.one_at_a_time, unit.latency, unit.cycle_time = True, 0.005, 0.005
    return unit


@pytest.mark.parametrize(("block_time", "lines"), [(0.02, 120), (0.3, 30), (1.5, 10)])
async def test_an_order_lights_at_the_controller_s_pace(
    install, caplog, block_time, lines
):
    room = await open_stockroom(install, AblePickSimulator([*ORDERED[:lines], SPARE]))
    sim = room.sim
    sim.readings.block_time = block_time
    await asyncio.sleep(10)
    sim.blocks.clear()
    await start_order(room)
    await asyncio.sleep(2)

    began = now()
    await room.display(SPARE, quantity=7)
    assert now() - began < 1 + 15 * block_time
    assert sim.tags[SPARE].text == "7"
    assert not is_lit(room)

    # Four blocks light a tag, and a status request follows at worst each tag.
    await seconds_until(lambda: is_lit(room), patience=5 + lines * 5.5 * block_time)
    assert [each[6] for each in sim.blocks].count(0x00) == lines + 1
    assert sim.most_waiting <= 20
    assert room.entry.runtime_data.line.link.counters.reconnects == 0
    assert not logged(caplog)


async def test_a_controller_that_slows_down_confirms_nothing_early(install):
    room = await open_stockroom(install, AblePickSimulator([*ORDERED[:30], SPARE]))
    room.sim.readings.block_time = 0.25
    await start_order(room)
    for quantity in range(5):
        await room.display(SPARE, quantity=quantity)
        assert room.sim.tags[SPARE].text == str(quantity)
    await seconds_until(lambda: is_lit(room), patience=200)


@pytest.mark.parametrize("block_time", [0.02, 0.3])
async def test_a_slow_controller_is_set_up_whole(install, block_time):
    models = dict.fromkeys(ORDERED, "AT503A")
    sim = AblePickSimulator(models, readings=Readings(block_time=block_time))
    room = await open_stockroom(install, sim)
    tags = room.entry.runtime_data.tags.values()
    assert [tag.model.name for tag in tags] == list(models.values())


async def test_a_command_passes_an_order_on_profibus(install):
    room = await open_stockroom(install, slow_profibus([*ORDERED, SPARE]))
    await start_order(room)
    began = now()
    await room.display(SPARE, quantity=7)
    assert now() - began < 1
    assert not is_lit(room)
    await seconds_until(lambda: is_lit(room))


@pytest.mark.parametrize("latency", [0.005, 0.05])
async def test_a_broadcast_waits_while_confirmations_come(hass, install, latency):
    room = await open_stockroom(install, slow_profibus(range(1, 101)))
    await asyncio.sleep(30)
    room.sim.latency = latency
    await call(
        hass, "facility_bus.display_all", room["pick_list"], text="Hi", duration=600
    )
    assert {tag.text for tag in room.sim.tags.values()} == {"Hi"}
    await call(hass, "button.press", room["clear_all"])
    assert {tag.text for tag in room.sim.tags.values()} == {""}


async def test_a_broadcast_that_a_tag_misses_still_fails(hass, install):
    room = await open_stockroom(install, slow_profibus(range(1, 101)))
    room.sim.tags[50].execute = lambda _: None
    with refused("no_reply"):
        await call(hass, "button.press", room["clear_all"])


@pytest.mark.parametrize("latency", [0.005, 0.015])
async def test_background_queries_delay_no_command(install, caplog, latency):
    unit = slow_profibus(ORDERED)
    unit.latency = latency
    room = await open_stockroom(install, unit)
    for address in reversed(ORDERED):
        began = now()
        await room.display(address, quantity=3)
        assert now() - began < 0.5
    await asyncio.sleep(30)
    assert is_lit(room)
    assert not room.sim.overrun
    assert not logged(caplog)


async def open_beside_relays(install, block_time, relay_addresses):
    """Return a room of 30 tags and some AT520s, behind a controller of this pace."""
    models = dict.fromkeys(ORDERED[:30], "AT705")
    sim = AblePickSimulator(models | dict.fromkeys(relay_addresses, "AT520"))
    room = await open_stockroom(install, sim)
    sim.readings.block_time = block_time
    return room


def display_on(room, addresses, **fields):
    displays = [room[f"tag{address}_display"] for address in addresses]
    return asyncio.create_task(
        call(room.hass, "facility_bus.display", displays, **fields)
    )


async def test_many_tags_take_four_blocks_each_and_few_status_requests(install):
    room = await open_beside_relays(install, 0.01, ())
    room.sim.blocks.clear()
    await display_on(room, ORDERED[:30], quantity=3, color="green")
    assert {(tag.text, tag.color) for tag in room.sim.tags.values()} == {("3", "green")}
    for_tags = [block for block in room.sim.blocks if len(block) > 7]
    assert len(for_tags) == 4 * 30
    assert len(room.sim.blocks) <= 1.15 * 4 * 30


@pytest.mark.parametrize("delay", [0.1, 0.2, 0.3])
async def test_relays_and_inputs_do_not_wait_behind_tags(hass, install, delay):
    room = await open_beside_relays(install, 0.02, (40, 41))
    lighting = display_on(room, ORDERED[:30], quantity=3)
    await asyncio.sleep(delay)

    def lit():
        return sum(room.sim.tags[address].text == "3" for address in ORDERED[:30])

    before = lit()
    room.sim.tags[40].set_input(1, True)
    await call(hass, "switch.turn_on", [room["tag40_relay1"], room["tag41_relay1"]])
    # The batch in flight, one with the poll that had the AT520's turn, and their own.
    assert lit() - before <= 3 * 4 + 1
    assert hass.states.get(room["tag40_input1"]).state == "on"
    await lighting


async def test_polls_that_fill_every_batch_do_not_starve_a_pick(install):
    room = await open_beside_relays(install, 0.05, range(40, 80))
    await room.start("small", (3, "M4 screws"))
    tags = [room.sim.tags[address] for address in ORDERED[:30]]
    await seconds_until(lambda: any(tag.text == "3" for tag in tags))
