"""Many commands at once: what goes first, and what must never be undone."""

import asyncio
from itertools import pairwise
from random import Random
from statistics import median
from types import SimpleNamespace

import pytest

from .site import add_gateway, seconds_until
from facility_bus_tools.simulators.cc500 import Gateway, Module
from facility_bus_tools.simulators.cc500.line import LATENCY, RTU_SILENCE
from tests.common import until
from tests.soak.clock import now
from tests.systems.common import call, change_options, entity_ids

WRITE = LATENCY + 16 * 10 / 9600 + RTU_SILENCE
READ_COILS = 1
STATUS = 160
SEVERAL = 16
DIMMERS = [f"lt{module}_ao{channel}" for module in (1, 2) for channel in range(1, 5)]


def lamps(modules):
    return [f"lt{m}_do{n}" for m in range(1, modules + 1) for n in range(1, 9)]


def lit(site):
    return {(m, n) for m, each in site.gateway.modules.items() for n in each.outputs}


def coils(site):
    """Return the outputs' coils that have been written, from 0."""
    writes = site.gateway.writes
    return [w.address - 0x100 for w in writes if w.function == 5 and w.address >= 0x100]


def levels(site):
    modules = site.gateway.modules
    return [modules[m].analog_outputs.get(n, 0) for m in (1, 2) for n in range(1, 5)]


def start(site, action, *points, **data):
    ids = entity_ids(site.hass, site.entry)
    return asyncio.create_task(
        call(site.hass, action, [ids[p] for p in points], **data)
    )


async def start_all_off(site, points, *, last):
    """Switch points off as one crowd. Within one action, their order is random."""
    others = start(site, "light.turn_off", *(p for p in points if p not in last))
    await asyncio.sleep(0.005)
    return asyncio.gather(others, start(site, "light.turn_off", *last))


async def building(install, modules=4, *, model="LT2508", on=(), **readings):
    gateway = Gateway(
        {number: Module(model) for number in range(1, modules + 1)},
        groups={1: [(modules, 7), (modules, 8)]},
        patterns={1: {(modules, 7): True, (modules, 8): True}},
        **readings,
    )
    for module, output in on:
        gateway.modules[module].switch(output, True)
    return await add_gateway(install, gateway, groups="1-12", patterns="1")


@pytest.fixture
async def dimmers(install):
    site = await building(install, 2, model="KT454")
    await site.set(*DIMMERS, kind="dimmer")
    await asyncio.sleep(1)
    return site


async def test_all_off_darkens_first_and_lets_taps_and_wall_switches_by(install):
    site = await building(install, 16, on=[(module, 5) for module in range(7, 17)])
    walled = [f"lt{module}_do{n}" for module in (15, 16) for n in range(1, 5)]
    action = await start_all_off(site, lamps(16), last=walled)
    assert await seconds_until(lambda: not lit(site)) <= 12 * WRITE

    random, taps, walls = Random(1), [], []
    for module in range(1, 9):
        await asyncio.sleep(random.uniform(0, 0.7))
        # Their writes come last, so a read shows the change before that.
        wall_module, output = divmod(module - 1, 4)
        site.gateway.modules[15 + wall_module].switch(output + 1, True)
        point = site[f"lt{15 + wall_module}_do{output + 1}"]
        walls.append(
            await seconds_until(lambda p=point: site.hass.states.is_state(p, "on"))
        )
        await asyncio.sleep(random.uniform(0, 0.7))
        began = now()
        await site.call("light.turn_on", f"lt{module + 8}_do8")
        taps.append(now() - began)
    await action

    assert median(taps) <= 2 * WRITE
    assert max(walls) <= 1
    assert lit(site) >= {(module, 8) for module in range(9, 17)}
    assert len(set(coils(site))) >= 128 - len(walls)


async def test_taps_during_all_off_let_no_second_status_delay_the_outputs(install):
    site = await building(install, 16)
    action = start(site, "light.turn_off", *lamps(15))
    await asyncio.sleep(1)
    site.gateway.reads.clear()
    random = Random(1)
    for output in range(1, 9):
        await asyncio.sleep(random.uniform(1.5, 2))
        await site.call("light.turn_on", f"lt16_do{output}")
    addresses = [read.address for read in site.gateway.reads]
    assert not action.done()
    await action

    assert addresses.count(STATUS) > 8
    assert (STATUS, STATUS) not in pairwise(addresses)


@pytest.mark.parametrize("pause", [0.1, 1, 2.5])
@pytest.mark.parametrize(
    ("action", "point"), [("light.turn_on", "group1"), ("scene.turn_on", "pattern1")]
)
async def test_all_off_darkens_first_also_after_a_group(install, action, point, pause):
    site = await building(install, 16, on=[(module, 5) for module in range(7, 17)])
    await site.call(action, point)
    await asyncio.sleep(pause)
    assert len(lit(site)) == 12

    everything = start(site, "light.turn_off", *lamps(16))

    assert await seconds_until(lambda: not lit(site)) <= 16 * WRITE
    await everything
    assert not lit(site)


async def test_every_block_is_read_while_all_lamps_go_on(install):
    site = await building(install, 16)
    times = [now()]

    def note(read):
        if read.function == READ_COILS:
            times.append(now())

    site.gateway.reads = SimpleNamespace(append=note)
    await site.call("light.turn_on", *lamps(16))

    assert max(later - earlier for earlier, later in pairwise([*times, now()])) <= 4.5


async def test_a_write_that_changes_nothing_is_still_sent(install):
    site = await building(install, 2, model="LT3384")
    await site.call("facility_bus.authorize", "lt2_do8")
    # The gateway's table is read too seldom to show this one.
    site.gateway.modules[2].authorized.add(7)
    await site.call("light.turn_off", *lamps(2))

    assert sorted(coils(site)) == list(range(16))
    assert coils(site).index(15) <= 1
    assert not site.gateway.modules[2].authorized


async def test_a_tap_takes_turns_with_writes_that_all_change_something(install):
    site = await building(install)
    action = start(site, "light.turn_on", *lamps(3))
    await asyncio.sleep(0.5)
    before = len(coils(site))
    await site.call("light.turn_on", "lt4_do1")
    assert len(coils(site)) - before <= 2
    await action


@pytest.mark.parametrize("lag", [0, 2])
@pytest.mark.parametrize("later", ["wall", "wall group", "group1", "pattern1"])
async def test_all_off_undoes_nothing_that_came_later(install, later, lag):
    site = await building(install, lag=lag)
    action = await start_all_off(site, lamps(4), last=["lt4_do7", "lt4_do8"])
    await asyncio.sleep(1)
    began = now()
    if later == "wall":
        site.gateway.modules[4].outputs = {7, 8}
    elif later == "wall group":
        site.gateway.switch_group(1, True)
    else:
        await site.call(f"{site[later].partition('.')[0]}.turn_on", later)
    assert now() - began <= 3 * WRITE
    await action
    await asyncio.sleep(4)

    assert lit(site) == {(4, 7), (4, 8)}
    assert sorted(coils(site)) == list(range(30))


@pytest.mark.parametrize("lag", [0, 2])
@pytest.mark.parametrize("earlier", ["group1", "pattern1"])
async def test_what_an_earlier_group_does_is_no_change_at_the_wall(
    install, earlier, lag
):
    site = await building(install, lag=lag)
    await site.call(f"{site[earlier].partition('.')[0]}.turn_on", earlier)
    await site.call("light.turn_off", *lamps(4))
    await asyncio.sleep(3)
    assert not lit(site)


@pytest.mark.parametrize("later", ["wall", "tap"])
async def test_groups_that_wait_undo_nothing_either(install, later):
    site = await building(install, on=[(3, 3)])
    groups = [f"group{number}" for number in range(1, 13)]
    action = await start_all_off(site, groups + lamps(4), last=["group1", "lt4_do8"])
    assert await seconds_until(lambda: not lit(site)) <= 6 * WRITE
    if later == "wall":
        site.gateway.modules[4].switch(8, True)
    else:
        await site.call("light.turn_on", "lt4_do8")
    await action
    assert lit(site) == {(4, 8)}


async def test_a_group_with_lamps_to_switch_is_not_put_off(install):
    site = await building(install, on=[(4, 7)])
    action = start(site, "light.turn_off", *(f"group{n}" for n in range(1, 13)))
    await asyncio.sleep(0.6)
    site.gateway.modules[1].switch(1, True)
    await action
    assert lit(site) == {(1, 1)}
    assert len(site.gateway.writes) == 12


async def test_a_motor_stops_ahead_of_lights_and_groups(install):
    site = await building(install)
    forms = {"kind": "blind"}, {"close_output": "lt1_do2", "seconds": 4}
    points = {"points": ["lt1_do1"]}
    await change_options(site.hass, site.entry, "points", points, *forms)
    await site.call("cover.open_cover", "lt1_do1")
    began = now()
    await asyncio.sleep(3.5)
    action = start(site, "light.turn_on", "group1", "group2", *lamps(4)[2:])
    await until(lambda: (1, 1) not in lit(site), patience=10)
    assert now() - began <= 4.4 + 2 * WRITE
    await action


@pytest.mark.parametrize("lag", [0, 0.3])
@pytest.mark.parametrize("gap", [0.05, 0.35])
@pytest.mark.parametrize(
    ("order", "expected"),
    [("GGMM", set()), ("GMGM", {(1, 7)}), ("GMM", {(1, 7), (1, 8)}), ("GM", {(1, 8)})],
)
async def test_toggles_of_a_group_and_its_member(install, order, expected, gap, lag):
    site = await building(install, 1, lag=lag)
    points = {"G": "group1", "M": "lt1_do7"}
    for phase in (0, 0.1, 0.2):
        await asyncio.sleep(phase)
        await site.overlap(gap, *[("light.toggle", points[each], {}) for each in order])
        await asyncio.sleep(4)
        assert lit(site) == expected
        site.gateway.switch_group(1, False)
        await asyncio.sleep(1)


async def test_one_toggle_of_a_group_and_its_members_means_their_present_states(
    install,
):
    site = await building(install, 1)
    await site.call("light.toggle", "group1", "lt1_do7", "lt1_do8")
    assert lit(site) == {(1, 7), (1, 8)}


async def test_neighbouring_dimmers_share_their_writes(dimmers):
    began = now()
    await dimmers.call("light.turn_on", *DIMMERS, brightness_pct=40)
    assert now() - began <= 3.5 * WRITE
    assert levels(dimmers) == [40] * 8
    assert [write.function for write in dimmers.gateway.writes] == [SEVERAL] * 2


async def test_a_dimmer_between_two_others_is_not_written(dimmers):
    await dimmers.call("light.turn_on", *DIMMERS[:2], DIMMERS[3], brightness_pct=40)
    assert levels(dimmers) == [40, 40, 0, 40, 0, 0, 0, 0]


@pytest.mark.parametrize("refusal", ["ignored", "refused", "first only"])
async def test_dimmers_go_one_by_one_where_several_are_refused(dimmers, refusal):
    dimmers.gateway.several_registers = refusal
    await dimmers.call("light.turn_on", *DIMMERS, brightness_pct=40)
    if refusal != "first only":
        assert levels(dimmers) == [40] * 8
    await asyncio.sleep(4)

    began = now()
    await dimmers.call("light.turn_on", *DIMMERS, brightness_pct=60)
    assert levels(dimmers) == [60] * 8
    assert now() - began <= 10 * WRITE


@pytest.mark.parametrize("lag", [0, 2])
async def test_levels_whose_confirmation_is_lost_are_not_sent_again(dimmers, lag):
    dimmers.gateway.lag = lag
    dimmers.gateway.answers_writes = False
    await dimmers.call("light.turn_on", *DIMMERS[:4], brightness_pct=40)
    assert levels(dimmers)[:4] == [40] * 4
    assert len(dimmers.gateway.writes) == 1


async def test_a_newer_level_replaces_one_that_is_in_doubt(dimmers):
    dimmers.gateway.several_registers = "ignored"
    action = start(dimmers, "light.turn_on", *DIMMERS[:4], brightness_pct=40)
    await asyncio.sleep(0.3)
    await asyncio.gather(
        action, start(dimmers, "light.turn_on", *DIMMERS[:4:2], brightness_pct=70)
    )
    assert levels(dimmers)[:4] == [70, 40, 70, 40]


async def test_dimmers_show_from_the_wall_without_slowing_the_outputs(dimmers):
    random, dimmed, switched = Random(1), [], []
    module, states = dimmers.gateway.modules[1], dimmers.hass.states
    dimmer, lamp = dimmers["lt1_ao1"], dimmers["lt1_do1"]
    for state in ("on", "off") * 10:
        await asyncio.sleep(random.random())
        module.analog_outputs[1] = 50 * (state == "on")
        dimmed.append(await seconds_until(lambda s=state: states.is_state(dimmer, s)))
        await asyncio.sleep(random.random())
        module.switch(1, state == "on")
        switched.append(await seconds_until(lambda s=state: states.is_state(lamp, s)))
    assert median(dimmed) <= 0.7
    assert max(switched) <= 0.45


async def test_a_wall_panel_shows_during_a_series_of_taps(install):
    site = await building(install)
    for state in ("on", "off") * 3:
        await site.call("light.toggle", "lt1_do1")
        site.gateway.switch_group(1, state == "on")
        await site.until("group1", state, within=1.1)


async def test_later_taps_find_the_line_free(install):
    site = await building(install, 16)
    random, waits = Random(1), []
    for _ in range(60):
        began = now()
        await site.call("light.toggle", "lt1_do1")
        waits.append(now() - began - WRITE)
        await asyncio.sleep(random.uniform(0, 0.5))
    assert median(waits[1:]) < 0.005
