"""Door strikes, their alarms, and momentary relays."""

import asyncio
from datetime import timedelta

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from .relays import add_relays
from .site import issues
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.soak.clock import now
from tests.systems.common import call, refused

STRIKE, CONTACT, EXIT = "board1_relay3", "board2_input1", "board1_input2"
FORCED, HELD = f"{STRIKE}_forced", f"{STRIKE}_held"


@pytest.fixture
async def door(install, hass_storage):
    door = await add_relays(install, hass_storage, "at1616l")
    await door.make(STRIKE, "lock", contact=CONTACT, exit_button=EXIT)
    return door


async def hold_open(door, **fields):
    await door.call("facility_bus.hold_open", STRIKE, **fields)


def lengths(door, point=STRIKE):
    return [off - on for on, off in door.spans(point)]


async def test_the_board_locks_the_door_again(hass, door):
    reasons = async_capture_events(hass, "facility_bus_changed")
    states = door.record(STRIKE)

    await door.call("lock.unlock", STRIKE)
    assert door.units[1].seconds_left(3) == pytest.approx(5, abs=0.2)
    await asyncio.sleep(6)

    assert states == ["unlocked", "locked"]
    assert [each.data["cause"] for each in reasons] == ["pulse_ended"]


async def test_a_snapshot_of_an_unlocked_door_only_releases_it_once_more(hass, door):
    assert await async_setup_component(hass, "scene", {})
    await door.call("lock.unlock", STRIKE)
    await call(hass, "scene.create", scene_id="was", snapshot_entities=[door[STRIKE]])
    await asyncio.sleep(6)

    await call(hass, "scene.turn_on", "scene.was")

    assert lengths(door) == pytest.approx([5, 5], abs=0.1)


async def test_a_time_base_that_was_not_taken_lengthens_no_release(door):
    board = door.units[1]
    for seconds in (2, 30):
        await door.pulse("board1_relay1", seconds)
        await door.call("switch.turn_off", "board1_relay1")
    board.ignores_writes = True
    with refused("at1616l_time_base_not_taken"):
        await door.pulse("board1_relay1", 3)
    board.ignores_writes = False
    board.set_relay(2, True, counts=200)

    await door.call("lock.unlock", STRIKE)

    assert board.seconds_left(3) == pytest.approx(5, abs=0.5)


async def test_the_pulse_action_cannot_get_round_a_lock(door):
    with refused("wrong_target"):
        await door.pulse(STRIKE, 600)


async def test_a_hold_lasts_until_its_time_without_a_gap(door):
    end = dt_util.now().replace(microsecond=0) + timedelta(seconds=400)

    await hold_open(door, until=end.time().isoformat())
    assert door.attribute(STRIKE, "held_open_until") == end
    await door.call("lock.unlock", STRIKE)
    await asyncio.sleep(100)
    await door.reload()
    await asyncio.sleep(305)

    assert lengths(door) == pytest.approx([400], abs=2)
    assert door.state(STRIKE) == "locked"
    assert door.attribute(STRIKE, "held_open_until") is None


@pytest.mark.parametrize("by", ["lock", "another host"])
async def test_a_hold_that_was_ended_never_comes_back(door, by):
    await hold_open(door, duration=3600)

    if by == "lock":
        await door.call("lock.lock", STRIKE)
    else:
        door.switch_at_wall(STRIKE, False)
    await asyncio.sleep(27)
    await door.call("lock.unlock", STRIKE)
    await asyncio.sleep(40)

    assert lengths(door)[1:] == pytest.approx([5], abs=0.1)


async def test_a_held_door_locks_and_stays_so_if_home_assistant_is_gone(door):
    await hold_open(door, duration=3600)
    await asyncio.sleep(1)

    await door.crash(down=300)
    await asyncio.sleep(40)

    assert lengths(door) == pytest.approx([240], abs=3)
    assert door.attribute(STRIKE, "held_open_until") is None


@pytest.mark.parametrize("wait", [0, 10])
async def test_a_lock_command_that_fails_is_made_good(door, wait):
    await hold_open(door, duration=3600)
    door.port.faults.add(Fault.DEAF)
    await asyncio.sleep(wait)

    with refused("not_locked_yet"):
        await door.call("lock.lock", STRIKE)
    door.port.faults.clear()

    await until(lambda: not door.is_on(STRIKE), patience=20)


@pytest.mark.parametrize("how", ["disabled", "unused"])
async def test_a_hold_ends_with_its_lock(hass, door, how):
    await hold_open(door, duration=3600)

    if how == "unused":
        await door.set(STRIKE, kind="unused")
    else:
        er.async_get(hass).async_update_entity(
            door[STRIKE], disabled_by=er.RegistryEntryDisabler.USER
        )

    await until(lambda: not door.is_on(STRIKE), patience=2)


async def test_a_relay_that_is_left_on_raises_an_issue(hass, door):
    for _ in range(6):
        await door.call("lock.unlock", STRIKE)
        await asyncio.sleep(4)
    await hold_open(door, duration=30)
    await asyncio.sleep(35)
    assert not issues(hass)

    door.switch_at_wall(STRIKE, True)
    await until(lambda: issues(hass) == {"strike_left_on"}, patience=20)
    await door.call("lock.lock", STRIKE)

    assert not issues(hass)


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({}, "hold_needs_one_end"),
        ({"duration": 60, "until": "23:00"}, "hold_needs_one_end"),
        ({"duration": {"hours": 25}}, "hold_out_of_range"),
        ({"duration": -5}, "hold_out_of_range"),
        ({"until": "00:01"}, "hold_out_of_range"),
        ({"until": "2020-01-01 08:00"}, "hold_out_of_range"),
    ],
)
async def test_a_hold_needs_an_end_within_a_day(door, fields, error):
    with refused(error):
        await hold_open(door, **fields)

    assert not door.spans(STRIKE)


@pytest.mark.parametrize("open_for", [0.5, 5])
async def test_a_door_that_opens_by_itself_is_forced(door, open_for):
    states = door.record(FORCED)

    door.set_input(CONTACT, True)
    await asyncio.sleep(open_for)
    door.set_input(CONTACT, False)
    await asyncio.sleep(3)

    assert states == ["on", "off"]


@pytest.mark.parametrize(("after", "forced"), [(0, "off"), (6, "off"), (9, "on")])
@pytest.mark.parametrize("leave", ["unlock", "exit button", "push button"])
async def test_a_release_or_the_exit_button_excuses_it(door, leave, after, forced):
    if leave == "push button":
        await door.set(EXIT, kind="button")
        await asyncio.sleep(1)
    if leave == "unlock":
        await door.call("lock.unlock", STRIKE)
    else:
        door.set_input(EXIT, True)
        asyncio.get_running_loop().call_later(0.4, door.set_input, EXIT, False)
    await asyncio.sleep(after)

    door.set_input(CONTACT, True)
    await asyncio.sleep(3)

    assert door.state(FORCED) == forced


async def test_a_contact_counts_as_its_own_entity_shows_it(door):
    door.set_input(CONTACT, True)
    await door.set(CONTACT, invert=True)
    await asyncio.sleep(2)

    door.set_input(CONTACT, False)

    await door.until(FORCED, "on")


async def test_a_door_is_held_only_once_its_release_is_over(door):
    await hold_open(door, duration=60)
    began = now()
    door.set_input(CONTACT, True)

    await door.until(HELD, "on", within=100)
    assert now() - began == pytest.approx(90, abs=2)
    door.set_input(CONTACT, False)
    await door.until(HELD, "off")


@pytest.mark.parametrize("gap", ["crash", "unplug", "dead board", "hang-up"])
async def test_a_door_that_opened_during_a_gap_raises_no_alarm(door, gap):
    alarms = [door.record(FORCED), door.record(HELD)]
    asyncio.get_running_loop().call_later(0.05, door.set_input, CONTACT, True)
    if gap == "crash":
        await door.crash(down=60)
    elif gap == "dead board":
        door.units[2].set_power(False)
        await asyncio.sleep(60)
        door.units[2].set_power(True)
    else:
        await door.port.unplug()
        await asyncio.sleep(60 if gap == "unplug" else 0.1)
        await door.port.plug()
    await door.until(CONTACT, "on", within=60)
    await asyncio.sleep(25)

    assert "on" not in alarms[0] + alarms[1]
    await door.until(HELD, "on", within=10)


@pytest.mark.parametrize(
    ("system", "point"),
    [("at1616l", "board1_relay1"), ("at1616l", "board1_relay9"), ("cc500", "lt1_do1")],
)
async def test_a_momentary_relay_only_pulses(install, hass_storage, system, point):
    site = await add_relays(install, hass_storage, system)
    await site.make(point, "button", seconds=2)

    await site.call("button.press", point)
    await asyncio.sleep(5)
    assert lengths(site, point) == pytest.approx([2], abs=0.3)

    await site.call("button.press", point)
    await site.crash(down=10)
    await until(lambda: not site.is_on(point), patience=5)
