"""Pulses on K1 to K8, on a board whose timers share one running clock."""

import asyncio
from itertools import permutations
import random

import pytest

from .site import seconds_until
from facility_bus_tools.simulators.at1616l import At1616lLine, Board
from facility_bus_tools.simulators.faults import Fault
from tests.soak.clock import now
from tests.soak.driver import spy
from tests.systems.common import change_options

# What the docs promise for a pulse whose end Home Assistant does not live to see.
LATEST_DROP = 7.0
# The off waits for a poll, a question and a select.
LINE_DELAY = 0.15


@pytest.fixture
async def site(install):
    board = Board(15)
    board.shared_prescaler = True
    site = await install("at1616l", At1616lLine(board))
    site.board = board
    await site.until("board15_relay1", "off")
    return site


async def pulse(site, relay, seconds):
    """Start a pulse, and return when it is to end."""
    await site.pulse(f"board15_relay{relay}", seconds)
    return now() + seconds


async def remaining(site, relay):
    entity_id = site[f"board15_relay{relay}"]
    response = await site.hass.services.async_call(
        "facility_bus",
        "read_timer",
        {"entity_id": entity_id},
        True,
        return_response=True,
    )
    return response[entity_id]["remaining"]


@pytest.mark.parametrize("seconds", [0.5, 1, 3, 10, 45, 60, 300, 645])
async def test_one_count_more_or_fewer_does_not_matter(site, seconds):
    for wait in (0.13, 0.37, 0.71):
        await asyncio.sleep(wait)
        await pulse(site, 1, seconds)
        assert site.board.time_base / 100 <= seconds / 50
        left = site.board.seconds_left(1)
        assert left == pytest.approx(seconds, rel=0.03, abs=0.05)


@pytest.mark.parametrize(("first", "second"), permutations([1, 2.5, 10, 300, 645], 2))
async def test_pulses_of_any_lengths_overlap_and_end_on_time(site, first, second):
    ends = {1: await pulse(site, 1, first), 2: await pulse(site, 2, second)}
    states = {relay: site.record(f"board15_relay{relay}") for relay in ends}
    for relay, seconds in ((1, first), (2, second)):
        close = pytest.approx(ends[relay] - now(), rel=0.02, abs=LINE_DELAY)
        assert await remaining(site, relay) == close
        assert (
            -0.03 * seconds - 0.1
            < site.board.seconds_left(relay) - (ends[relay] - now())
            < LATEST_DROP
        )

    for relay in sorted(ends, key=ends.get):
        if (left := ends[relay] - now()) < 20:
            took = await seconds_until(lambda n=relay: n not in site.board.relays)
            assert took == pytest.approx(left, rel=0.02, abs=LINE_DELAY)
            await asyncio.sleep(0.2)
            assert states[relay] == ["off"]


async def test_whenever_the_host_dies_each_relay_drops_soon_after_its_time(site):
    """Before each command, the board is as a crash at that moment would leave it."""
    choose, ends, late = random.Random(1), {}, []

    def look(_):
        late.extend(
            site.board.seconds_left(relay) - max(end - now(), 0)
            for relay, end in ends.items()
        )

    spy(site.sim, "receive", look)
    for _ in range(12):
        for relay in choose.sample(range(1, 9), 4):
            ends.pop(relay, None)
            ends[relay] = await pulse(site, relay, choose.choice((1, 3, 20, 200, 645)))
            assert {n for n in ends if ends[n] > now() + 0.1} <= site.board.relays
            await asyncio.sleep(choose.random())
        await site.call("switch.turn_off", *(f"board15_relay{n}" for n in ends))
        ends.clear()
    assert 2 < max(late) < LATEST_DROP


async def test_the_board_ends_a_short_pulse_that_an_unloaded_entry_leaves(hass, site):
    await pulse(site, 1, 300)
    await pulse(site, 2, 1)
    await hass.config_entries.async_unload(site.entry.entry_id)
    assert await seconds_until(lambda: site.board.relays == {1}) < 2.5


async def test_a_timer_from_before_a_reload_keeps_its_end(hass, site):
    end = await pulse(site, 1, 10)
    await hass.config_entries.async_reload(site.entry.entry_id)
    await pulse(site, 2, 300)
    await seconds_until(lambda: site.board.relays == {2})
    assert now() == pytest.approx(end, abs=0.3)


@pytest.mark.parametrize("then", ["on", "pulse"])
async def test_the_end_of_an_older_pulse_spares_a_newer_command(site, then):
    await pulse(site, 1, 300)
    await pulse(site, 2, 1)
    if then == "on":
        await site.call("switch.turn_on", "board15_relay2")
    else:
        await pulse(site, 2, 120)
    await asyncio.sleep(5)
    assert site.board.relays == {1, 2}


@pytest.mark.parametrize("command", ["K1", "KB"])
async def test_a_lost_reply_while_the_time_base_grows_harms_no_pulse(site, command):
    end = await pulse(site, 1, 10)

    def lose_the_reply(data):
        if data.startswith(command.encode()) and data[2:] != b"FE" and not lost:
            lost.append(data)
            site.port.faults.add(Fault.DROPPED, times=1)

    lost = []
    spy(site.sim, "receive", lose_the_reply)
    await pulse(site, 2, 300)
    await seconds_until(lambda: site.board.relays == {2})
    assert lost
    assert now() == pytest.approx(end, abs=LINE_DELAY)


async def test_a_slow_line_drops_no_relay_while_the_time_base_grows(hass, site):
    await change_options(hass, site.entry, "at1616l_timing", {"timeout": 800})
    site.port.faults.lateness = 0.35
    site.port.faults.add(Fault.LATE)
    await asyncio.sleep(20)
    await pulse(site, 1, 60)
    await pulse(site, 2, 60)
    await pulse(site, 3, 645)
    assert site.board.relays == {1, 2, 3}


@pytest.mark.parametrize(("short", "long"), [(8, 300), (10, 600), (6, 645)])
async def test_a_pulse_ends_while_a_slow_line_starts_a_longer_one(
    hass, site, short, long
):
    await change_options(hass, site.entry, "at1616l_timing", {"timeout": 800})
    site.port.faults.lateness = 0.35
    site.port.faults.add(Fault.LATE)
    await asyncio.sleep(20)
    await pulse(site, 1, short)
    left = site.board.seconds_left(1)
    starting = asyncio.create_task(pulse(site, 2, long))
    lasted = await seconds_until(lambda: 1 not in site.board.relays)
    await starting
    assert left - 0.4 < lasted < left + 8 * 0.35
    assert site.board.relays == {2}


async def test_a_pulse_s_end_does_not_wait_for_other_commands(site):
    await pulse(site, 1, 300)
    starting = asyncio.create_task(
        site.call(
            "facility_bus.pulse",
            *(f"board15_relay{n}" for n in range(2, 9)),
            duration=0.5,
        )
    )
    await seconds_until(lambda: 2 in site.board.relays)
    lasted = await seconds_until(lambda: 2 not in site.board.relays)
    await starting
    assert lasted == pytest.approx(0.5, abs=LINE_DELAY)
