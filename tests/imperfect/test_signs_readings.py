"""The signs' main scenario, under each reading of what their manual leaves open."""

# ruff: noqa: F811 - each test names a fixture that is imported

import asyncio
from dataclasses import fields
import re

import pytest

from .signs import ALL_DAY, add_signs  # noqa: F401
from facility_bus_tools.paths import PROJECT
from facility_bus_tools.simulators.bestlink import Reading
from facility_bus_tools.simulators.bestlink.display import draw
from tests.systems.common import change_options, logged

# Each reading, and the checks of the main scenario that do not hold under it.
READINGS = [
    ({}, set()),
    ({"mask_high_byte_first": True}, set()),
    ({"code_page": "latin-1"}, {"accents"}),
    ({"graphic_has_end": False}, set()),
    ({"first_graphic_digit": 1}, {"graphic"}),
    ({"leftmost_dot_in_low_bit": True}, {"graphic"}),
    ({"saturday_bit": 7}, {"Saturday"}),
    ({"fonts": 6}, {"small font"}),
    ({"playlist_has_two_ends": False}, {"schedule over a playlist returns"}),
    ({"separate_slots": True}, {"playlist replaces a schedule"}),
    ({"takes_empty_schedule": False}, {"cleared schedule"}),
    ({"schedule_displaces": False}, set()),
    ({"keeps_pace": True}, set()),
    ({"blank_after_settings": True}, {"message outlasts the clock"}),
    ({"erases_graphics": True}, {"graphic outlasts erasing"}),
    ({"zero_stops_alarm": False}, {"stopped alarm"}),
    ({"packet_pause": 0.045, "clock_pause": 1.0}, set()),
    ({"binary_weekday": True}, {"clock"}),
    ({"b3_is_yellow": True}, {"amber"}),
    ({"keeps_memory": False}, set()),
]


async def share_a_sign(line):
    sign = line.signs[0]
    await line.call("notify.send_message", "sign_all", message="Welcome")
    await line.show("Gas", priority=9, duration=8, color="amber", pause=60)
    yield "alarm", [await line.texts(n) for n in (0, 5)] == [["Gas"], ["Welcome"]]
    yield "amber", sign.hues == ["orange"]
    await asyncio.sleep(8)
    yield "expiry", (sign.texts, sign.paces) == (["Welcome"], [(3, 2)])
    await line.press("sign0_set_clock")
    yield "message outlasts the clock", await line.texts() == ["Welcome"]
    yield "clock", sign.clock_is_set
    await line.call("notify.send_message", "sign0", message="Café")
    yield "accents", await line.texts() == ["Café"]
    parts = [{"text": "W", "font": "7x17"}, {"text": "WW", "font": "small"}]
    await line.call("notify.send_message", "sign0", message="")
    await line.act("show_message", frames=[{"parts": parts}])
    await line.settle()
    yield "small font", len(draw(sign)[0][0].strip()) < 30
    await line.act("clear_message", "sign_all")


async def keep_graphics_and_settings(line):
    sign = line.signs[0]
    await line.store_graphic(2)
    await line.act("show_message", frames=[{"parts": [{"graphic": "custom_2"}]}])
    await line.settle()
    yield "graphic", draw(sign)[0][0] == "r".ljust(80)
    await line.act("set_repeating_alarm", count=9)
    await line.act("set_repeating_alarm", count=0)
    await line.act("erase_sign")
    await line.settle()
    yield "stopped alarm", sign.alarm[0] == 0
    yield "graphic outlasts erasing", bool(sign.graphics)


async def run_programs(line):
    sign = line.signs[0]
    await line.store(1, "One")
    await line.store(2, "Two")
    await line.act("set_playlist", slot=1, files=[2, 1])
    await line.interrupt()
    yield "playlist returns", await line.texts() == ["Two", "One"]
    await line.act("set_schedule", slot=0, files=[1], **ALL_DAY)
    await line.interrupt()
    yield "schedule over a playlist returns", await line.texts() == ["One"]
    await line.act("clear_schedule", slot=1)
    await line.store(1, "New")
    yield "edited file", await line.texts() == ["New"]

    await line.show("Gas")
    await line.settle()
    sign.power_cycle()
    await line.press("sign0_resend")
    yield "resend", await line.texts() == ["Gas"] and bool(sign.graphics)
    await line.act("clear_message")
    yield "schedule returns", await line.texts() == ["New"]


async def reuse_slots(line):
    sign = line.signs[0]
    await line.act("clear_schedule", slot=0)
    yield "cleared schedule", await line.texts() == []
    await line.act("set_schedule", slot=0, files=[1], weekdays=["sat"], **ALL_DAY)
    await line.settle()
    # A power cut would leave the clock on a Saturday, but may cost the schedule.
    kept = dict(sign.files), dict(sign.special_files)
    sign.power_cycle()
    sign.files, sign.special_files = kept
    yield "Saturday", sign.texts == ["New"]
    await line.act("set_playlist", slot=0, files=[2])
    await line.settle()
    yield "playlist replaces a schedule", sign.special_files[0] == (2,)


async def failing_checks(line):
    """Run the main scenario, and return the names of the checks that do not hold."""
    scenario = share_a_sign, keep_graphics_and_settings, run_programs, reuse_slots
    return {name for part in scenario async for name, holds in part(line) if not holds}


@pytest.mark.parametrize(("reading", "expected"), READINGS, ids=str)
async def test_the_main_scenario(add_signs, caplog, reading, expected):
    assert await failing_checks(await add_signs(Reading(**reading))) == expected
    assert not logged(caplog)


async def test_a_sign_that_plays_one_fixed_file_needs_that_as_the_live_file(
    hass, add_signs
):
    line = await add_signs(Reading(fixed_file=50))
    await line.show("Unseen")
    assert await line.texts() == []
    answers = {"addresses": "0-1", "live_file": 50}
    await change_options(hass, line.entry, "bestlink_signs", answers)
    await line.act("clear_message", "sign_all")
    assert await failing_checks(line) == set()

    await line.store(3, "Stored")
    assert await line.texts() != ["Stored"]
    await line.interrupt()
    assert await line.texts() == ["Stored"]


@pytest.mark.parametrize("pause", [{"packet_pause": 0.5}, {"clock_pause": 2}], ids=str)
async def test_a_slower_sign_misses_only_what_follows_at_once(add_signs, pause):
    line = await add_signs(Reading(**pause))
    await line.press(
        "sign0_set_clock" if "clock_pause" in pause else "sign0_display_test"
    )
    await line.show("Missed")
    assert await line.texts() == []
    await line.show("Shown")
    assert await line.texts() == ["Shown"]


@pytest.mark.parametrize(("displaces", "text"), [(True, "Open"), (False, "Gas")])
async def test_a_schedule_that_starts_under_a_message(add_signs, displaces, text):
    line = await add_signs(Reading(schedule_displaces=displaces))
    await line.store(1, "Open")
    await line.act("set_schedule", slot=0, files=[1], start="00:01", end="01:00")
    await line.show("Gas")
    await asyncio.sleep(70)
    assert line.signs[0].texts == [text]


async def test_each_switch_is_in_the_docs():
    page = (PROJECT / "docs/bestlink-protocol.md").read_text()
    table = page.partition("## What the manual leaves open")[2].partition("\n## ")[0]
    named = re.findall(r"`(\w+)`(?=(?:, `\w+`)* \|$)", table, re.MULTILINE)
    assert set(named) == {each.name for each in fields(Reading)}
