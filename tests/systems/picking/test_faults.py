"""Faults from the field, on both makes."""

import asyncio
from datetime import timedelta

import pytest
from pytest_homeassistant_custom_component.common import (
    async_capture_events,
    async_fire_time_changed,
)

from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.common import entity_ids, refused, until_state


async def test_two_pick_lines_have_the_same_name(room):
    await room.add("3 M4 screws", "3 M4 screws")
    await room.shows(1, "3")
    await room.press(1)
    assert sorted(await room.ticks()) == [False, True]

    await room.shows(1, "3")
    await room.press(1)
    assert await room.ticks() == [True, True]


async def test_a_repeated_press_does_not_complete_the_next_line(room, long_rest):
    await room.add("3 M4 screws", "3 M4 screws")
    await room.shows(1, "3")
    await room.press(1)
    # Two round trips: a line that did not wait would be lit by now.
    await room.display(2, text="1")
    await room.display(2, text="2")
    assert room.seen(1) == ("", None)
    room.sim.press(1)
    await room.press(2)
    assert sorted(await room.ticks()) == [False, True]

    await room.skip(601)
    await room.shows(1, "3")


async def test_a_press_that_crosses_a_tick_does_not_complete_the_next_line(room):
    await room.add("3 M4 screws", "3 M4 screws")
    await room.shows(1, "3")
    room.sim.press(1)
    await room.todo("update_item", "3 M4 screws", status="completed")

    await room.shows(1, "3")
    assert sorted(await room.ticks()) == [False, True]


async def test_a_bin_is_located_twice_with_different_durations(room):
    await room.locate("M4 screws", duration=600, color="red")
    await room.locate("M4 screws", duration=1200, color="green")
    await room.skip(601)
    await room.display(2, text="2")
    assert room.seen(1) == ("", "green")

    await room.skip(1201)
    await until(lambda: room.seen(1) == ("", None))


async def test_presses_arrive_a_byte_at_a_time(room):
    await room.add("1 M4 screws", "2 M5 screws")
    await room.shows(1, "1")
    await room.shows(2, "2")
    room.port.wire.faults.add(Fault.SPLIT)
    room.sim.press(1)
    await room.press(2)

    assert await room.ticks() == [True, True]


async def test_a_command_is_given_during_an_outage(room):
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    async with room.outage():
        for key, command in (
            ("target_unavailable", room.display(2, text="2")),
            ("not_connected", room.add("2 M5 screws")),
            ("not_connected", room.start("7", (2, "M5 screws"))),
            ("not_connected", room.locate("M5 screws")),
        ):
            with refused(key):
                await command
        await room.todo("update_item", "3 M4 screws", status="completed")

    await room.shows(1, "")
    assert room.seen(2) == ("", None)
    assert await room.ticks() == [True]


async def test_commands_that_are_lost_change_nothing(any_room):
    room = any_room
    await room.display(1, text="1")
    room.port.wire.faults.add(Fault.DEAF)
    outcomes = await asyncio.gather(
        room.display(1, text="2"), room.display(1, text="3"), return_exceptions=True
    )
    assert [isinstance(each, HomeAssistantError) for each in outcomes] == [True, True]
    room.port.wire.faults.clear()
    room.sim.power_cycle()

    await room.shows(1, "1")


async def test_the_link_returns_or_home_assistant_restarts(hass, room):
    await room.start("A", (1, "M4 screws"))
    await room.add("2 M5 screws")
    await room.display(3, text="3")
    await room.shows(1, "1")
    await room.press(1)
    pressed = room.state("tag1_button").state
    events = [
        async_capture_events(hass, f"facility_bus_{name}")
        for name in ("line_picked", "order_finished")
    ]

    for interruption in (room.outage, room.unloaded):
        async with interruption():
            room.sim.power_cycle()
        await room.shows(2, "2")
        await room.shows(3, "3")
        assert room.seen(1) == ("", None)
        assert room.state("tag1_button").state == pressed
    assert events == [[], []]


async def test_one_tag_of_many_dies(room):
    await room.add("1 M4 screws", "2 M5 screws")
    await room.shows(2, "2")
    await room.set_alive(2, False)
    assert room.state("tag1_display").state == "1"
    with refused("tag_absent"):
        await room.add("3 M5 screws")

    await room.set_alive(2, True)
    await room.shows(2, "2")
    await room.press(2)
    assert await room.ticks() == [False, True]


async def test_a_tag_is_silent_at_start_up(hass, room):
    await room.add("2 M5 screws")
    before = entity_ids(hass, room.entry)
    async with room.unloaded():
        room.sim.set_alive(2, False)

    assert entity_ids(hass, room.entry) == before
    assert room.state("tag2_display").state == "unavailable"
    assert "restored" not in room.state("tag2_display").attributes
    await room.set_alive(2, True)
    await room.shows(2, "2")


async def test_a_line_that_does_not_reach_its_tag_is_sent_again(any_room):
    room = any_room
    room.port.wire.faults.add(Fault.DEAF)
    await room.add("3 M4 screws")
    await until_state(room.hass, room["tag1_display"], "unavailable")
    room.port.wire.faults.clear()

    await room.shows(1, "3")
    await room.press(1)
    assert await room.ticks() == [True]


async def test_a_display_that_expires_before_it_fails_changes_nothing(room):
    await room.display(1, quantity=10)
    room.port.faults.add(Fault.DROPPED)
    brief = asyncio.create_task(room.display(1, quantity=13, duration=60))
    await until(lambda: room.sim.tags[1].text == "13")
    async_fire_time_changed(room.hass, dt_util.utcnow() + timedelta(seconds=61))

    room.port.hang_up()
    room.port.faults.clear()
    with pytest.raises(HomeAssistantError):
        await brief

    await room.shows(1, "10")
    await room.display(2, quantity=2)
    assert room.state("tag1_display").state == room.sim.tags[1].text == "10"


async def test_a_display_that_a_reload_cuts_short_is_taken_off(room):
    room.port.faults.add(Fault.DROPPED)
    display = asyncio.create_task(room.display(1, quantity=36))
    await until(lambda: room.sim.tags[1].text == "36")

    async with room.unloaded():
        room.port.faults.clear()
        with pytest.raises(HomeAssistantError):
            await display

    await room.shows(1, "")
