"""The AT1616L's main scenario, under each reading of what its manual leaves open."""

import asyncio
from copy import deepcopy

import pytest

from .site import issues
from facility_bus_tools.simulators.at1616l import At1616lLine, Board
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.common import logged, refused

WORKING_READINGS = [
    {},
    {"checksum_covers_asterisk": True},
    {"io_code": "0F"},
    {"installed_reads_as": 0},
    {"jumpers": {19}},
    {"jumpers": {19}, "installed_reads_as": 0},
    {"j15_reverses": "commands too"},
    {"shared_prescaler": True},
    {"time_base_reply": "0000"},
    {"time_base_register": 0x40},
    {"time_base_register": 0x40, "other_registers": "00"},
    {"time_base_register": 0x40, "other_registers": "3C", "version": "0200"},
    {"version": "1.0D"},
]
# Any byte can be in one, also those of a reply, a command and a status's marks.
MAC_ADDRESSES = [
    b"\x00\x90\xe8\x41\x42\x33",
    b"12AB-*",
    b"J\x00U\x01A7",
    b"\xd8\xb0L\xc0\x12\x34",
]


def board_with(**reading):
    board = Board(15)
    vars(board).update(deepcopy(reading))
    board.power_cycle()
    return board


async def add_board(install, board, **answers):
    site = await install("at1616l", At1616lLine(board), **answers)
    await site.until("board15_relay1", "off")
    return site


async def run_main_scenario(site):
    board = site.sim.boards[15]
    await site.call("switch.turn_on", *(f"board15_relay{n}" for n in (2, 9, 13)))
    await site.call("switch.turn_off", "board15_relay9")
    await site.pulse("board15_relay3", 300)
    await site.pulse("board15_relay4", 1)
    await site.pulse("board15_relay16", 1)
    board.set_input(11, True)
    assert board.relays == {2, 3, 4, 13, 16}
    await asyncio.sleep(1.5)

    assert board.relays == {2, 3, 13}
    assert board.seconds_left(3) == pytest.approx(298, abs=2)
    assert {
        point for point in site.entry.runtime_data.entities if site.state(point) == "on"
    } == {"board15_relay2", "board15_relay3", "board15_relay13", "board15_input11"}
    assert not issues(site.hass)


@pytest.mark.parametrize("reading", WORKING_READINGS, ids=str)
async def test_it_works(install, reading, caplog):
    await run_main_scenario(await add_board(install, board_with(**reading)))
    assert not logged(caplog)


@pytest.mark.parametrize("fault", [None, Fault.SPLIT, Fault.ECHO])
@pytest.mark.parametrize("header", MAC_ADDRESSES, ids=bytes.hex)
async def test_it_works_behind_a_server_that_sends_its_mac_address(
    install, serve, header, fault
):
    port = await serve(At1616lLine(15), timed=True)
    port.faults.header = header
    if fault:
        port.faults.add(fault)
    site = await install("at1616l", port=port, advanced={"echo": fault is Fault.ECHO})
    await site.until("board15_relay1", "off")
    await run_main_scenario(site)


@pytest.mark.parametrize("how", ["switch", "pulse"])
@pytest.mark.parametrize(
    ("reading", "relay"),
    [
        ({"k13_in_lowest_bit": True}, 13),
        ({"k13_in_lowest_bit": True}, 15),
        ({"jumpers": {18, 19, 24}, "j15_reverses": "commands too"}, 1),
        ({"jumpers": {18, 19, 24}, "j15_reverses": "writes only"}, 1),
        ({"jumpers": {18, 19, 24}, "j15_reverses": "writes only"}, 9),
    ],
    ids=str,
)
async def test_a_board_that_counts_otherwise_is_put_back_and_named(
    hass, install, reading, relay, how
):
    board = board_with(**reading)
    site, point = await add_board(install, board), f"board15_relay{relay}"
    states = site.record()

    async def command():
        with refused("at1616l_wrong_relay"):
            if how == "pulse":
                await site.pulse(point, 60)
            else:
                await site.call("switch.turn_on", point)

    await command()
    assert not board.relays
    assert issues(hass) == {"at1616l_wrong_relay"}
    writes = len(site.sim.writes)
    await command()
    assert len(site.sim.writes) == writes
    assert not states

    board.set_jumper(15, True)
    if board.k13_in_lowest_bit:
        await site.set("board15", output_order="last_four_reversed")
    await until(lambda: not issues(hass))
    await run_main_scenario(site)


async def test_a_relay_that_is_on_gives_the_numbering_away_unwritten(install):
    board = board_with(jumpers={19}, j15_reverses="commands too")
    board.set_relay(7, True)
    site = await add_board(install, board)
    with refused("at1616l_wrong_relay"):
        await site.call("switch.turn_off", "board15_relay2")
    assert not site.sim.writes


async def test_j15_pulled_just_now_is_no_wrong_relay(hass, install):
    site = await add_board(install, Board(15))
    site.sim.boards[15].set_jumper(15, False)
    await site.call("switch.turn_on", "board15_relay1")
    assert site.sim.boards[15].relays == {1}
    assert not issues(hass)


async def test_without_j19_the_order_is_named_as_a_guess_and_can_be_set(hass, install):
    board = Board(15, without=(19, 24))
    board.set_input(1, True)
    site = await add_board(install, board)
    assert issues(hass) == {"at1616l_j19_missing"}

    await site.set("board15", input_order="removed")
    await site.until("board15_input1", "on")


async def test_a_register_that_holds_the_power_on_value_for_good_is_named(install):
    board = board_with(time_base_register=0x40, other_registers="64")
    site = await add_board(install, board)
    with refused("at1616l_time_base_not_taken"):
        await site.pulse("board15_relay1", 1)
    assert not board.relays


@pytest.mark.parametrize("version", ["010D", "0200"])
@pytest.mark.parametrize("constant", ["00", "01", "02"])
async def test_a_register_that_is_right_by_chance_is_not_trusted(
    install, constant, version
):
    board = board_with(
        time_base_register=0x40, other_registers=constant, version=version
    )
    site = await add_board(install, board)
    for seconds in (1, 1, 4, 4, 0.5):
        await site.pulse("board15_relay1", seconds)
        assert board.seconds_left(1) == pytest.approx(seconds, abs=0.2)
        await asyncio.sleep(seconds + 1)
        board.power_cycle()


async def test_an_older_timer_on_an_unreadable_time_base_is_named(hass, install):
    board = board_with(time_base_register=0x40, version="0200")
    site = await add_board(install, board)
    await site.pulse("board15_relay1", 60)
    await hass.config_entries.async_reload(site.entry.entry_id)
    with refused("at1616l_time_base_unknown"):
        await site.pulse("board15_relay2", 1)
    assert board.relays == {1}
