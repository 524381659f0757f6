"""Fades of a dimmer, on a timed wire and a simulated clock."""

import asyncio
from itertools import pairwise
import time

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from .site import add_gateway
from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.cc500 import Gateway, Module
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.cc500.common import reads_alive_map
from tests.systems.common import call, logged, reconfigure, record_writes, refused

LAMP = "lt1_ao1"
LAMPS = [f"lt1_ao{channel}" for channel in range(1, 5)]
FIRST_LEVEL = 0x200
# Each moment in the round of a read, a step and a poll.
MOMENTS = [2 + each * 0.06 for each in range(7)]


@pytest.fixture
def start(install):
    """Return a function that adds a module with four dimmers, the first at a level."""

    async def add(level=0, **reading):
        module = Module("LT4514", analog_outputs={1: level})
        site = await add_gateway(install, Gateway({1: module}, **reading))
        await site.set(*LAMPS, kind="dimmer")
        site.module = module
        return site

    return add


def sent(site, channel=1):
    address = FIRST_LEVEL + channel - 1
    return [each.value for each in site.gateway.writes if each.address == address]


def percent(site):
    brightness = site.hass.states.get(site[LAMP]).attributes["brightness"]
    return round((brightness or 0) / 2.55)


def assert_faded(levels, start, target):
    """Check for several steps, each further than the last, and then the target."""
    assert len(levels) > 2
    assert levels[-1] == target
    assert all((b - a) * (target - start) > 0 for a, b in pairwise([start, *levels]))


async def fade(site, target, seconds, *points):
    points = points or [LAMP]
    await site.call("light.turn_on", *points, brightness_pct=target, transition=seconds)


async def next_step(site):
    """Return when the gateway has heard a step, which it has not confirmed yet."""
    count = len(sent(site))
    await until(lambda: len(sent(site)) > count)


async def next_read(site):
    """Return when the gateway has heard a fade's read, and has not answered yet."""
    site.gateway.reads.clear()
    await until(lambda: (3, FIRST_LEVEL, 2) in site.gateway.reads)


@pytest.mark.parametrize("lag", [0, 0.3, 2.5])
@pytest.mark.parametrize(
    ("level", "target", "seconds"), [(0, 73, 6), (90, 0, 6), (40, 45, 60)]
)
async def test_it_ends_on_its_level(start, caplog, lag, level, target, seconds):
    site = await start(level, lag=lag)
    await fade(site, target, seconds)
    assert len(sent(site)) == 1
    assert site.state(LAMP) == "on"
    await asyncio.sleep(seconds + 10)

    assert_faded(sent(site), level, target)
    assert site.module.analog_outputs[1] == percent(site) == target
    assert not logged(caplog)


async def test_a_slow_wire_gives_fewer_steps(start):
    site = await start()
    counts = []
    for target in (100, 0):
        site.gateway.writes.clear()
        await fade(site, target, 10)
        await asyncio.sleep(12)
        assert_faded(sent(site), 100 - target, target)
        counts.append(len(sent(site)))
        site.port.faults.lateness = 0.15
        site.port.faults.add(Fault.LATE)
    assert counts[1] < counts[0]


async def test_a_scene_and_a_toggle_fade_and_on_returns_to_the_level(hass, start):
    site = await start()
    assert await async_setup_component(hass, "scene", {})
    scene = {site[LAMP]: {"state": "on", "brightness": 204}}
    await call(hass, "scene.apply", entities=scene, transition=3)
    await asyncio.sleep(5)
    assert_faded(sent(site), 0, 80)

    site.gateway.writes.clear()
    await site.call("light.toggle", LAMP, transition=3)
    await asyncio.sleep(10)
    assert_faded(sent(site), 80, 0)
    await site.call("light.turn_on", LAMP)
    assert sent(site)[-1] == 80


async def test_a_toggle_turns_a_fade_to_off_around(start):
    site = await start(80, lag=1.0)
    await site.call("light.turn_off", LAMP, transition=10)
    await asyncio.sleep(5)
    await site.call("light.toggle", LAMP, transition=5)
    await asyncio.sleep(10)
    levels = sent(site)
    turn = levels.index(min(levels))
    assert_faded(levels[turn + 1 :], levels[turn], 80)


async def test_it_starts_from_a_level_that_no_poll_has_seen(start):
    site = await start(90)
    site.module.analog_outputs[1] = 20
    await fade(site, 0, 4)
    await asyncio.sleep(6)
    assert_faded(sent(site), 20, 0)


async def test_it_starts_from_a_write_that_has_not_shown_yet(start):
    site = await start(lag=2.0)
    await site.call("light.turn_on", LAMP, brightness_pct=90)
    await fade(site, 50, 4)
    await asyncio.sleep(8)
    assert_faded(sent(site)[1:], 90, 50)


@pytest.mark.parametrize("moment", MOMENTS)
async def test_no_step_lands_after_a_newer_command(start, moment):
    site = await start()
    await fade(site, 100, 5)
    await asyncio.sleep(moment)
    before = sent(site)
    await site.call("light.turn_off", LAMP)
    await asyncio.sleep(8)
    assert len(before) > 2
    # One step may have been on the wire.
    assert sent(site)[-1] == 0
    assert len(sent(site)) <= len(before) + 2


async def test_a_command_overtakes_a_first_step(start):
    site = await start()
    await site.overlap(
        0.01,
        ("light.turn_on", LAMP, {"brightness": 255, "transition": 3}),
        ("light.turn_on", LAMP, {"brightness_pct": 7}),
    )
    await asyncio.sleep(6)
    assert sent(site) == [7]


async def test_a_command_goes_between_a_read_and_its_step(start):
    site = await start()
    await fade(site, 100, 10, *LAMPS)
    await next_read(site)
    site.gateway.writes.clear()
    await site.call("light.turn_on", *(f"lt1_do{n}" for n in range(1, 9)))
    assert [each.function for each in site.gateway.writes] == [5] * 8


async def test_fades_share_the_wire_with_each_other_and_the_polls(start):
    site = await start()
    await fade(site, 100, 12, *LAMPS)
    site.gateway.reads.clear()
    await asyncio.sleep(11)
    of_fades = [each.value == 2 for each in site.gateway.reads]
    assert not any(one and other for one, other in pairwise(of_fades))
    assert any(map(reads_alive_map, site.gateway.reads))
    await asyncio.sleep(5)

    steps = [sent(site, channel) for channel in range(1, 5)]
    for levels in steps:
        assert_faded(levels, 0, 100)
    assert max(map(len, steps)) - min(map(len, steps)) <= 1


@pytest.mark.parametrize("level", [0, 95])
@pytest.mark.parametrize("seconds", [10, 600])
async def test_a_change_at_the_wall_stops_it(hass, start, caplog, level, seconds):
    site = await start(60)
    context, reasons = Context(), async_capture_events(hass, "facility_bus_changed")
    data = {"entity_id": site[LAMP], "transition": seconds}
    await hass.services.async_call("light", "turn_off", data, True, context)
    await next_step(site)
    site.module.analog_outputs[1] = level
    before = sent(site)
    await asyncio.sleep(2.9)
    assert percent(site) == level
    assert [each.data["cause"] for each in reasons] == ["outside"]
    await asyncio.sleep(30)

    assert sent(site) == before
    assert not logged(caplog)
    await site.call("light.turn_off", LAMP)
    await site.call("light.turn_on", LAMP)
    assert sent(site)[-1] == (level or 60)


@pytest.mark.parametrize("lag", [0, 1.0])
@pytest.mark.parametrize(("level", "target"), [(0, 100), (70, 0)])
async def test_limits_do_not_pass_for_the_wall(hass, start, lag, level, target):
    site = await start(level, applies_limits=True, lag=lag)
    for point in [f"{lamp}_{limit}" for lamp in LAMPS for limit in ("upper", "lower")]:
        er.async_get(hass).async_update_entity(
            site[point], disabled_by=er.RegistryEntryDisabler.USER
        )
    await hass.config_entries.async_reload(site.entry.entry_id)
    site.module.lower_limits[1], site.module.upper_limits[1] = 31, 70
    await fade(site, target, 8)
    await asyncio.sleep(15)
    assert_faded(sent(site), level, target)
    assert percent(site) == min(target, 70)


@pytest.mark.parametrize("lag", [0, 0.2, 1.0])
@pytest.mark.parametrize("is_member", [False, True])
async def test_a_group_stops_only_its_members(start, lag, is_member):
    site = await start(20, lag=lag)
    if is_member:
        site.gateway.command_group = lambda *_: site.module.analog_outputs.clear()
    await fade(site, 100, 10)
    await asyncio.sleep(3)
    await site.call("light.turn_off", "group1")
    await asyncio.sleep(15)
    assert len(sent(site)) > 2
    assert percent(site) == (0 if is_member else 100)


async def test_every_step_is_credited_to_the_action(hass, start, monkeypatch):
    # A context expires by this clock, which the simulated one does not replace.
    monkeypatch.setattr("homeassistant.helpers.entity.timer", time.time)
    site = await start()
    states, context = record_writes(hass), Context()
    data = {"entity_id": site[LAMP], "brightness_pct": 4, "transition": 40}
    await hass.services.async_call("light", "turn_on", data, True, context)
    await asyncio.sleep(50)
    assert [each.context for each in states if each.entity_id == site[LAMP]] == [
        context
    ] * 4


@pytest.mark.parametrize("fault", [Fault.DEAF, Fault.DROPPED, Fault.CORRUPT])
@pytest.mark.parametrize("seconds", [0.4, 4])
async def test_a_lost_step_or_target_is_made_up_for(start, caplog, fault, seconds):
    site = await start()
    await fade(site, 80, seconds)
    await next_read(site)
    site.port.faults.add(fault, times=1)
    await asyncio.sleep(12)
    assert sent(site) == sorted(set(sent(site)))
    assert len(sent(site)) > 1
    assert site.module.analog_outputs[1] == percent(site) == 80
    assert not logged(caplog)


@pytest.mark.parametrize(("seconds", "arrives"), [(4, True), (30, False)])
async def test_refused_steps_are_tried_for_a_while(start, caplog, seconds, arrives):
    site = await start()
    await fade(site, 80, 2)
    site.sim.is_busy = lambda request: request.function == 6
    await asyncio.sleep(seconds)
    site.sim.is_busy = lambda _: False
    await asyncio.sleep(10)
    assert sent(site)[0] < 80
    assert (sent(site)[-1] == 80) is arrives
    assert any("given up" in line for line in logged(caplog)) is not arrives


async def test_a_first_step_that_fails_fails_the_action(start):
    site = await start(30)
    site.gateway.answers_writes = False
    with refused("cc500_unconfirmed"):
        await fade(site, 100, 20)
    site.gateway.answers_writes = True
    await asyncio.sleep(25)
    assert set(sent(site)) == {31}


@pytest.mark.parametrize("part", ["gateway", "module"])
@pytest.mark.parametrize(("seconds", "arrives"), [(2, True), (20, False)])
async def test_only_a_short_outage_is_sat_out(start, part, seconds, arrives):
    site = await start()
    await fade(site, 80, 6)
    await asyncio.sleep(1)
    getattr(site, part).alive = False
    await asyncio.sleep(seconds)
    getattr(site, part).alive = True
    await asyncio.sleep(20)
    assert len(sent(site)) > 1
    assert (sent(site)[-1] == 80) is arrives


@pytest.mark.parametrize("ending", ["reload", "stop", "removal"])
async def test_the_lamp_stays_where_it_is_at_the_end(hass, start, ending):
    site = await start()
    await fade(site, 100, 10)
    await next_read(site)
    before = sent(site)
    if ending == "reload":
        await hass.config_entries.async_reload(site.entry.entry_id)
    elif ending == "stop":
        hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    else:
        er.async_get(hass).async_remove(site[LAMP])
    await asyncio.sleep(15)
    assert sent(site) == before
    assert before[-1] < 100


async def test_a_gateway_that_is_never_read_fades_from_the_assumed_level(hass, start):
    site = await start()
    site.gateway.answers_reads = site.gateway.answers_writes = False
    fields = connection_fields(site.port)
    await reconfigure(
        hass, site.entry, "network", **fields, advanced={"replies": "none"}
    )
    await hass.async_block_till_done()
    site.gateway.reads.clear()
    await fade(site, 80, 5)
    await asyncio.sleep(7)
    assert sent(site) == [80]

    await fade(site, 20, 5)
    await asyncio.sleep(7)
    assert_faded(sent(site)[1:], 80, 20)
    assert not site.gateway.reads
