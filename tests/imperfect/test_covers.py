"""Covers on two outputs, and gates that take an impulse."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, EVENT_STATE_CHANGED
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError

from .relays import TRAVEL, WIRINGS, add_blind, add_relays
from .site import issues
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.common import refused

each_wiring = pytest.mark.parametrize("wiring", WIRINGS)
each_sort = pytest.mark.parametrize("wiring", ["timers", "no timers", "gateway"])


@pytest.fixture
def wiring():
    return "gateway"


@pytest.fixture
async def blind(install, hass_storage, wiring):
    return await add_blind(install, hass_storage, wiring)


@each_wiring
async def test_it_finds_a_position_by_way_of_an_end(blind):
    assert (blind.state, blind.shown) == ("unknown", None)
    states = blind.relays.record(blind.up)

    await blind.go_to(40)

    assert blind.shown == pytest.approx(40, abs=1)
    assert blind.position == pytest.approx(40, abs=1)
    assert list(dict.fromkeys(states)) == ["closing", "closed", "opening", "open"]
    assert not blind.is_powered
    blind.check_interlock()


@each_wiring
async def test_it_reverses_after_a_rest_and_stops(blind):
    await blind.go_to(0)
    await blind.call("open_cover")
    await asyncio.sleep(12)
    await blind.call("close_cover")
    await asyncio.sleep(4)
    assert blind.state == "closing"

    await blind.call("stop_cover")

    assert not blind.is_powered
    assert 30 < blind.position < 50
    assert blind.shown == pytest.approx(blind.position, abs=2)
    blind.check_interlock()


@each_sort
async def test_a_new_target_on_the_way_needs_no_stop(blind):
    await blind.go_to(0)
    await blind.call("set_cover_position", position=30)
    await asyncio.sleep(3)

    await blind.go_to(70)

    assert len(blind.relays.spans(blind.up)) == 1
    assert blind.position == pytest.approx(70, abs=1)


@each_sort
async def test_nothing_goes_on_while_the_other_output_stays_on(blind):
    blind.relays.switch_at_wall(blind.down, True)
    blind.relays.units[1].stuck = blind.relays.units[1].ignores_writes = True

    with pytest.raises(HomeAssistantError):
        await blind.call("open_cover")

    blind.relays.units[1].stuck = blind.relays.units[1].ignores_writes = False
    await asyncio.sleep(5)
    assert not blind.relays.spans(blind.up)


async def test_nothing_goes_on_if_the_wall_starts_the_other_way_during_the_rest(blind):
    wall = blind.relays.switch_at_wall
    asyncio.get_running_loop().call_later(0.6, wall, blind.down, True)

    with refused("output_not_off"):
        await blind.call("open_cover")

    assert not blind.relays.spans(blind.up)


@pytest.mark.parametrize("wiring", ["two modules"])
async def test_an_output_that_is_slow_to_come_on_is_not_taken_for_off(blind):
    blind.relays.gateway.lag = 2.0
    await blind.call("close_cover")
    blind.relays.gateway.lag = 1.8
    opening = asyncio.create_task(blind.call("open_cover"))
    await asyncio.sleep(0.6)
    blind.relays.gateway.lag = 0.0

    await asyncio.gather(opening, return_exceptions=True)
    await asyncio.sleep(5)

    assert blind.relays.spans(blind.down)
    blind.check_interlock()


@each_sort
async def test_a_run_from_the_wall_is_followed_and_left_alone(blind):
    await blind.go_to(0)

    blind.relays.switch_at_wall(blind.up, True)
    await asyncio.sleep(TRAVEL / 2)
    assert blind.state == "opening"
    assert blind.shown == pytest.approx(50, abs=8)
    await asyncio.sleep(TRAVEL)

    assert (blind.state, blind.shown) == ("open", 100)
    assert blind.relays.is_on(blind.up)


@each_sort
async def test_a_stop_at_the_wall_also_drops_the_rest_of_the_way(blind):
    await blind.call("set_cover_position", position=40)
    await asyncio.sleep(5)

    blind.relays.switch_at_wall(blind.down, False)
    await asyncio.sleep(2 * TRAVEL)

    assert not blind.relays.spans(blind.up)


@each_sort
async def test_both_outputs_on_raise_an_issue_and_end_our_run(hass, blind):
    await blind.call("open_cover")
    blind.relays.switch_at_wall(blind.down, True)

    await until(lambda: issues(hass) == {"both_outputs_on"}, patience=3)
    await until(lambda: not blind.relays.is_on(blind.up), patience=3)

    await blind.call("stop_cover")
    assert not issues(hass)


@pytest.mark.parametrize("wiring", ["two boards"])
async def test_a_reversal_between_two_polls_is_no_issue(hass, blind):
    for step in range(20):
        old, new = (blind.up, blind.down) if step % 2 else (blind.down, blind.up)
        blind.relays.switch_at_wall(old, False)
        blind.relays.switch_at_wall(new, True)
        await asyncio.sleep(1.013)

    assert not issues(hass)


@each_sort
@pytest.mark.parametrize("restart", ["reload", "crash"])
async def test_the_position_outlasts_a_restart(blind, restart):
    await blind.go_to(40)
    shown = blind.shown

    await getattr(blind.relays, restart)()
    await asyncio.sleep(2)

    assert blind.shown == shown


@each_sort
@pytest.mark.parametrize("how", ["reload", "shutdown"])
async def test_a_run_ends_when_home_assistant_leaves(hass, blind, how):
    await blind.go_to(0)
    await blind.call("open_cover")
    await asyncio.sleep(5)

    if how == "shutdown":
        hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
        await hass.async_block_till_done()
        assert not blind.is_powered
    await blind.relays.reload()
    await asyncio.sleep(2)

    assert not blind.is_powered
    assert blind.position < 35
    assert blind.shown == pytest.approx(blind.position, abs=2)


@pytest.mark.parametrize(
    ("wiring", "position"), [("timers", 60), ("no timers", 100), ("gateway", 100)]
)
async def test_a_crash_leaves_the_run_to_the_timer_or_to_the_return(blind, position):
    await blind.go_to(0)
    await blind.call("set_cover_position", position=60)
    await asyncio.sleep(1)

    await blind.relays.crash(down=60)
    await asyncio.sleep(6)

    assert not blind.is_powered
    assert blind.position == pytest.approx(position, abs=1)
    assert blind.shown == pytest.approx(position, abs=1)


@each_sort
async def test_a_run_is_ended_after_an_outage(blind):
    await blind.call("open_cover")
    await blind.relays.port.unplug()
    await asyncio.sleep(3 * TRAVEL)
    assert blind.state == "unavailable"

    await blind.relays.port.plug()

    await until(lambda: not blind.is_powered and blind.shown == 100)


async def test_a_run_that_ended_unseen_makes_the_position_unknown(blind):
    await blind.go_to(0)
    blind.relays.switch_at_wall(blind.up, True)
    await asyncio.sleep(2)
    await blind.relays.port.unplug()
    await asyncio.sleep(8)
    blind.relays.switch_at_wall(blind.up, False)

    await blind.relays.port.plug()

    await blind.relays.until(blind.up, "unknown", within=30)


@each_sort
async def test_a_whole_run_has_one_cause(hass, blind):
    reasons = async_capture_events(hass, "facility_bus_changed")
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    data, asker = {"entity_id": blind.relays[blind.up], "position": 40}, Context()

    def contexts():
        own = [each for each in changes if each.data["entity_id"] == data["entity_id"]]
        changes.clear()
        return {each.context.id for each in own}

    await hass.services.async_call("cover", "set_cover_position", data, context=asker)
    await asyncio.sleep(2.5 * TRAVEL)
    assert (contexts(), reasons) == ({asker.id}, [])

    await blind.call("open_cover")
    await asyncio.sleep(2)
    blind.relays.switch_at_wall(blind.up, False)
    await asyncio.sleep(5)
    assert [each.data["cause"] for each in reasons] == ["outside"]

    blind.relays.switch_at_wall(blind.down, True)
    await asyncio.sleep(6)
    assert [each.data["cause"] for each in reasons] == ["outside"] * 2


async def test_a_contact_corrects_the_position(blind):
    blind.relays.set_input("lt2_di1", True)
    await blind.relays.make(
        blind.up, "garage", close_output=blind.down, seconds=TRAVEL, contact="lt2_di1"
    )
    assert (blind.state, blind.shown) == ("open", None)

    blind.relays.set_input("lt2_di1", False)
    await blind.relays.until(blind.up, "closed")

    assert blind.shown == 0


@pytest.fixture(
    params=[
        ("at1616l", "", "board1_relay1", "board2_input1"),
        ("at1616l", "", "board1_relay9", "board1_input1"),
        ("cc500", "LT3100", "lt1_do1", "lt2_di1"),
        ("cc500", "LT3506", "lt1_do1", "lt2_di1"),
    ],
    ids=["timer", "no timer", "gateway", "gateway's pulse"],
)
async def gate(request, install, hass_storage):
    system, model, point, contact = request.param
    gate = await add_relays(install, hass_storage, system, model)
    await gate.make(point, "gate", contact=contact, seconds=20)
    gate.point, gate.contact = point, contact
    if model == "LT3506":
        gate.impulses = lambda: gate.units[1].pulses[1]
    else:
        gate.impulses = lambda: len(gate.spans(point))
    return gate


async def test_a_gate_gets_one_impulse_for_each_move(hass, gate):
    reasons = async_capture_events(hass, "facility_bus_changed")
    await gate.call("cover.close_cover", gate.point)
    assert gate.impulses() == 0

    await gate.overlap(0.01, *[("cover.open_cover", gate.point, {})] * 3)
    gate.set_input(gate.contact, True)
    await asyncio.sleep(2)
    assert gate.state(gate.point) == "opening"
    with refused("gate_moving"):
        await gate.call("cover.close_cover", gate.point)
    await gate.until(gate.point, "open", within=20)
    await gate.call("cover.open_cover", gate.point)
    assert (gate.impulses(), gate.is_on(gate.point)) == (1, False)

    await gate.call("cover.close_cover", gate.point)
    assert gate.state(gate.point) == "closing"
    gate.set_input(gate.contact, False)
    await gate.until(gate.point, "closed")
    assert gate.impulses() == 2
    assert not reasons


@pytest.mark.parametrize("restart", ["reload", "crash"])
async def test_a_restart_never_doubles_an_impulse(gate, restart):
    await gate.call("cover.open_cover", gate.point)
    await getattr(gate, restart)()
    await gate.until(gate.point, "opening")
    await asyncio.sleep(1)

    await gate.call("cover.open_cover", gate.point)
    await asyncio.sleep(4)

    assert gate.impulses() == 1


@pytest.mark.parametrize("frames_that_arrive", range(8))
async def test_a_lost_reply_never_doubles_an_impulse(gate, frames_that_arrive):
    gate.port.faults.add(Fault.DROPPED, after=frames_that_arrive, times=2)

    for _ in range(2):
        opening = gate.call("cover.open_cover", gate.point)
        await asyncio.gather(opening, return_exceptions=True)
        await asyncio.sleep(2)
    await asyncio.sleep(5)

    assert gate.impulses() <= 1
    assert not gate.is_on(gate.point)
