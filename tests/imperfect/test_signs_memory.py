"""What signs keep, and what returns to them."""


# ruff: noqa: F811 - each test names a fixture that is imported

import asyncio
from copy import deepcopy
from datetime import time

import pytest

from homeassistant.util import dt as dt_util

from .signs import ALL_DAY, AT_NIGHT, add_signs, line  # noqa: F401
from .site import seconds_until
from facility_bus_tools.simulators.bestlink import Reading
from tests.systems.common import change_options

PROGRAMS = [("set_playlist", {}), ("set_schedule", ALL_DAY)]


def memory_of(sign):
    files = {name: frames for name, frames in sign.files.items() if name != 99}
    times = sign.on_time, sign.off_time, sign.time_alarm
    return deepcopy((files, sign.special_files, sign.graphics, times))


async def store_files(line):
    for number, text in enumerate(("One", "Two", "Three"), 1):
        await line.store(number, text)


@pytest.mark.parametrize(("action", "hours"), PROGRAMS)
async def test_a_program_goes_on_with_an_edited_file(line, action, hours):
    await store_files(line)
    await line.act(action, slot=4, files=[1, 2], **hours)
    await line.store(2, "New")
    assert await line.texts() == ["One", "New"]
    assert line.attribute("sign0", "text") == "One | New"

    await line.show("Alarm")
    await line.store(1, "Newer")
    assert await line.texts() == ["Alarm"]
    await line.act("clear_message")
    assert await line.texts() == ["Newer", "New"]


@pytest.mark.parametrize(("action", "hours"), PROGRAMS)
async def test_a_file_that_no_program_names_is_shown(line, action, hours):
    await store_files(line)
    await line.act(action, slot=4, files=[1, 2], **hours)
    await line.store(3, "Alone")
    await line.interrupt()
    assert await line.texts() == ["Alone"]


async def test_an_edited_file_does_not_show_outside_its_schedule(line):
    await line.store(1, "Night")
    await line.act("set_schedule", slot=0, files=[1], **AT_NIGHT)
    assert await line.texts() == []
    await line.store(1, "Good night")
    assert await line.texts() == []


async def test_every_slot_is_remembered(hass, line):
    await store_files(line)
    await line.act("set_playlist", slot=7, files=[3])
    await line.act("set_schedule", slot=0, files=[1], **ALL_DAY)
    await line.act("set_schedule", slot=1, files=[2], **AT_NIGHT)
    await hass.config_entries.async_reload(line.entry.entry_id)
    await line.interrupt()
    await line.settle()
    assert [group[1][0] for group in line.sim.packets[-1].groups] == [99, 7, 0, 1]

    for slot, expected in [(1, ["One"]), (0, ["Three"]), (7, [])]:
        await line.act("clear_schedule", slot=slot)
        assert await line.texts() == expected
        await line.interrupt()
        assert await line.texts() == expected
        assert line.attribute("sign0", "text").endswith("".join(expected))


async def test_the_live_file_cannot_move_into_any_slot(hass, line):
    await line.act("set_playlist", slot=0, files=[40])
    await line.act("set_playlist", slot=1, files=[41])
    answers = {"addresses": "0-1", "live_file": 40}
    step = await change_options(hass, line.entry, "bestlink_signs", answers)
    assert step["errors"] == {"live_file": "sign_file_in_use"}


@pytest.mark.parametrize("button", ["sign0_resend", "sign_all_resend"])
@pytest.mark.parametrize("message", [[], ["Alarm"]])
async def test_resend_fills_a_blank_sign(add_signs, button, message):
    line = await add_signs(Reading(keeps_memory=False))
    sign = line.signs[0]
    await store_files(line)
    await line.store(4, "x" * 3000)
    for number in (1, 8):
        await line.store_graphic(number)
    await line.act("set_playlist", slot=2, files=[3])
    await line.act("set_schedule", slot=0, files=[1, 2], **ALL_DAY)
    await line.act("set_on_off_times", on_time="06:00", off_time="22:00")
    await line.act("set_time_alarm", enabled=True)
    await line.act("set_repeating_alarm", count=3)
    await line.press("sign0_set_clock")
    for text in message:
        await line.show(text)
    await line.crash()
    await line.settle()
    before = memory_of(sign)

    sign.power_cycle()
    assert not sign.files
    await line.press(button)
    assert await line.texts() == (message or ["One", "Two"])
    assert memory_of(sign) == before
    assert (sign.on_time, len(sign.graphics), sign.alarm) == (time(6), 2, (0, 0))
    assert abs(sign.now - dt_util.now().replace(tzinfo=None)).total_seconds() < 2
    assert line.signs[1].transmissions == 0


async def test_resend_brings_back_nothing_that_was_erased(line):
    await store_files(line)
    await line.act("set_playlist", slot=2, files=[3])
    await asyncio.gather(line.act("erase_sign"), line.press("sign0_resend"))
    assert await line.texts() == []
    assert memory_of(line.signs[0])[:2] == ({}, {})


async def test_an_alarm_does_not_wait_for_a_whole_resend(line):
    for number in range(1, 11):
        await line.store(number, "x" * 600)
    resending = asyncio.create_task(line.press("sign0_resend"))
    await asyncio.sleep(8)
    alarm = asyncio.create_task(line.show("Gas", "sign1", priority=1))
    assert await seconds_until(lambda: line.signs[1].texts) < 3
    assert not resending.done()
    await asyncio.gather(resending, alarm)


@pytest.mark.parametrize(
    "fields",
    [
        {"message": ""},
        {"message": " \n\t"},
        {"message": "\N{ZERO WIDTH SPACE}", "title": " "},
    ],
)
async def test_an_empty_notification_clears_the_notification(line, fields):
    await line.show("Stays")
    await line.call("notify.send_message", "sign0", message="Goes")
    await line.call("notify.send_message", "sign0", **fields)
    assert await line.texts() == ["Stays"]
    assert line.attribute("sign0", "keys") == ["message"]


async def test_a_number_that_spans_two_parts_keeps_its_value(line):
    parts = [{"text": "1", "color": "green"}, {"text": "½ t, −4°C →"}]
    await line.act("show_message", frames=[{"parts": parts}])
    assert await line.texts() == ["1 1/2 t, -4ºC ->"]


async def test_no_frame_inherits_a_speed_or_a_pause(add_signs):
    line = await add_signs(Reading(keeps_pace=True))
    own, slow = (3, 2), {"speed": 8, "pause": 60}

    async def paces():
        await line.settle()
        return line.signs[0].paces

    await line.store(1, "Plain")
    frames = [{"parts": [{"text": "A"}]}, {"parts": [{"text": "B"}], **slow}]
    await line.act("show_message", frames=frames)
    assert await paces() == [own, (8, 60)]
    await line.show("Next message")
    assert await paces() == [own]
    await line.show("Takes turns", key="other", pause=60)
    assert await paces() == [own, (3, 60)]
    await line.act("clear_message")
    assert await paces() == [own]
    await line.store(2, "Slow", **slow)
    await line.act("set_playlist", slot=0, files=[2, 1])
    assert await paces() == [(8, 60), own]


async def test_a_full_file_is_sent_also_with_no_room_to_set_the_pace(line):
    await line.show("Slow", pause=60)
    await line.show("x" * 8180)
    await line.store(1, "y" * 8180, "sign1")
    assert await line.texts(1) == ["y" * 8180]
    assert line.signs[0].texts == ["x" * 8180]


async def test_all_signs_shows_what_was_sent_to_all_when_all_are_listed(
    hass, add_signs
):
    line = await add_signs(addresses="0-127")
    await line.show("Everyone", "sign_all")
    await line.show("Only here", "sign127")
    await line.call("select.select_option", "sign127_color", option="green")
    await line.crash()
    assert await line.texts(127) == ["Only here"]
    assert line.attribute("sign_all", "text") == "Everyone"
    assert line.state("sign_all_color") == "red"

    await change_options(hass, line.entry, "bestlink_signs", {"addresses": "0-126"})
    assert await line.texts(127) == ["Everyone"]


async def test_all_signs_does_not_show_the_file_of_a_sign_that_left(hass, add_signs):
    line = await add_signs(addresses="0, 127")
    await line.store(1, "Only here", "sign127")
    await change_options(hass, line.entry, "bestlink_signs", {"addresses": "0"})
    assert line.attribute("sign_all", "text") == ""
