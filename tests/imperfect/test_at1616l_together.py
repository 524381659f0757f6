"""Many relays switched at once: how few frames that takes, and what it leaves alone."""

import asyncio

import pytest

from .relays import add_blind, add_relays
from .site import issues
from .test_at1616l_readings import WORKING_READINGS, add_board, board_with
from facility_bus_tools.simulators.at1616l import At1616lLine, Board
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.common import refused

ALL = range(1, 17)
MISNUMBERED = [
    {"k13_in_lowest_bit": True},
    {"jumpers": {18, 19, 24}, "j15_reverses": "commands too"},
    {"jumpers": {18, 19, 24}, "j15_reverses": "writes only"},
]


def switch(site, value, relays=ALL, boards=(15,)):
    points = [f"board{board}_relay{relay}" for board in boards for relay in relays]
    return asyncio.create_task(site.call(f"switch.turn_{value}", *points))


def written(site):
    return [command for _, command in site.sim.writes]


async def frames_of(site, start):
    """Return what an action sends, when it is given between two polls."""
    site.sim.commands.clear()
    await until(lambda: site.sim.commands)
    await asyncio.sleep(0.04)
    site.sim.commands.clear()
    await start()
    return " ".join(site.sim.commands)


async def add_line(install, count):
    boards = range(1, count + 1)
    site = await install("at1616l", At1616lLine(*boards), addresses=f"1-{count}")
    await site.until(f"board{count}_relay1", "off")
    return site


@pytest.mark.parametrize("reading", WORKING_READINGS + MISNUMBERED, ids=str)
async def test_a_whole_board_takes_five_frames(hass, install, reading):
    board = board_with(**reading)
    site = await add_board(install, board)
    for value, byte, on in (("on", "FF", set(ALL)), ("off", "00", set())):
        frames = await frames_of(site, lambda value=value: switch(site, value))
        assert frames.replace("KF", "KA") == f"G0F KA{byte} G0F KA{byte} G0F"
        assert board.relays == on
        assert {site.state(f"board15_relay{relay}") for relay in ALL} == {value}
    assert not issues(hass)


async def test_a_mixed_scene_also_looks_at_j15(install):
    site = await add_board(install, Board(15))
    frames = await frames_of(site, lambda: switch(site, "on", (1, 2, 7, 9, 16)))
    assert frames.startswith("G0F J G0F K")
    assert len(frames.split()) == 7
    assert sorted(written(site)) == ["KAC2", "KF81"]


async def test_j15_pulled_just_before_a_scene_switches_no_wrong_relay(install):
    board = Board(15)
    site = await add_board(install, board)
    board.set_jumper(15, False)
    await switch(site, "on", (1, 2, 9))
    assert sorted(written(site)) == ["K1FF", "K2FF", "KF01"]
    assert board.relays == {1, 2, 9}


@pytest.mark.parametrize("reading", MISNUMBERED, ids=str)
async def test_a_scene_on_a_board_that_counts_otherwise_is_put_back(install, reading):
    board = board_with(**reading)
    site = await add_board(install, board)
    with refused("at1616l_wrong_relay"):
        await switch(site, "on", (1, 2, 13, 14))
    assert board.relays <= {1, 2, 13, 14}


async def test_a_timer_and_a_change_since_the_last_poll_survive(install):
    board = Board(15)
    site = await add_board(install, board)
    await site.pulse("board15_relay1", 60)

    def start():
        board.set_relay(16, True)
        return switch(site, "on", range(2, 16))

    frames = await frames_of(site, start)
    assert len(frames.split()) == 3 + 2 * 8
    assert board.relays == set(ALL)
    assert board.seconds_left(1) == pytest.approx(60, abs=2)


async def test_switching_on_ends_the_timers_of_the_relays_that_it_names(install):
    board = Board(15)
    site = await add_board(install, board)
    await site.pulse("board15_relay1", 2)
    await site.pulse("board15_relay9", 2)
    await switch(site, "on")
    await asyncio.sleep(5)
    assert board.relays == set(ALL)


async def test_a_strike_and_a_running_blind_survive(install, hass_storage):
    blind = await add_blind(install, hass_storage, "no timers")
    site, board = blind.relays, blind.relays.sim.boards[1]
    await site.make("board1_relay1", "lock", seconds=10)
    await blind.call("open_cover")
    await site.call("lock.unlock", "board1_relay1")
    for value in ("on", "off"):
        await switch(site, value, [*range(2, 9), *range(11, 17)], boards=[1])
    assert board.relays == {1, 9}
    assert board.seconds_left(1) == pytest.approx(10, abs=2)
    assert len(site.spans("board1_relay9")) == 1
    assert not site.spans("board1_relay10")


@pytest.mark.parametrize("relay", [3, 11])
async def test_a_switch_is_not_taken_along_past_a_pulse(install, relay):
    board = Board(15)
    site = await add_board(install, board)
    client = site.entry.runtime_data.boards["board15"]
    await asyncio.gather(
        client.switch(1, on=True),
        client.pulse(3, 60) if relay == 3 else client.begin_pulse(11, lambda: None),
        client.switch(relay, on=False),
    )
    assert board.relays == {1}


async def test_a_later_command_wins_over_one_that_was_taken_along(install):
    site = await add_line(install, 4)
    everything = switch(site, "on", boards=range(1, 5))
    await until(lambda: site.sim.writes)
    await switch(site, "off", [5], boards=range(1, 5))
    await everything
    assert [each.relays for each in site.sim.boards.values()] == [{*ALL} - {5}] * 4


@pytest.mark.parametrize("command", ["KA", "KF"])
async def test_a_lost_confirmation_fails_none(install, command):
    board = Board(15)
    site = await add_board(install, board)
    site.sim.before[command] = lambda: site.port.faults.add(Fault.DROPPED, times=1)
    await switch(site, "on")
    assert board.relays == set(ALL)


async def test_a_write_that_is_not_applied_fails(install):
    site = await add_board(install, board_with(ignores_writes=True))
    with refused("at1616l_not_applied"):
        await switch(site, "on")


async def test_what_is_lit_goes_off_first_and_the_rest_is_still_sent(install):
    site = await add_line(install, 6)
    await switch(site, "on", [4], boards=[6])
    site.sim.writes.clear()
    await switch(site, "off", boards=range(1, 7))
    assert site.sim.writes[0] == (6, "KA00")
    assert sorted(site.sim.writes) == [(board, "KA00") for board in range(1, 7)]


@pytest.mark.parametrize(
    ("kind", "action", "data"),
    [("lock", "lock.unlock", {}), ("switch", "facility_bus.pulse", {"duration": 5})],
)
async def test_a_door_waits_for_one_write_of_the_lights(
    install, hass_storage, kind, action, data
):
    site = await add_relays(install, hass_storage, "at1616l")
    if kind == "lock":
        await site.make("board2_relay1", kind)
    # With a relay that stays on, the others are written one by one.
    await switch(site, "on", [8], boards=[1, 2])
    site.sim.writes.clear()
    lights = switch(site, "on", range(2, 8), boards=[1, 2])
    await until(lambda: site.sim.writes)
    await site.call(action, "board2_relay1", **data)
    await lights
    door = next(n for n, each in enumerate(written(site)) if each[:2] in ("KB", "K1"))
    assert door <= 2
    assert site.sim.boards[2].relays == set(range(1, 9))
