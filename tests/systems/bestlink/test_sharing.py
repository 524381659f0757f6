"""Many writers, one sign, and a slow wire."""

import asyncio
from datetime import timedelta
from itertools import count

import pytest

from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from custom_components.facility_bus.systems.bestlink import dispatcher, state
from tests.common import until
from tests.systems.common import call


def texts_of(packets):
    return [frame.text for each in packets for frame in each.groups[0][1][1]]


async def test_equal_priorities_take_turns_within_one_file(line):
    await line.notify("sign0", "Old")
    await line.show("sign0", "Lunch", key="lunch")
    await line.notify("sign0", "New")
    await line.shows(0, "New", "Lunch")

    await line.packets()
    line.skip(minutes=10)
    assert await line.packets() == []


async def test_what_was_beneath_returns(line):
    await line.show("sign0", "Low", key="low", priority=-1)
    await line.show("sign0", "High", key="high", priority=9)
    await line.show("sign0", "Middle", key="middle", priority=3, duration=60)
    await line.act("clear_message", "sign0", key="high")
    await line.shows(0, "Middle")
    line.skip(seconds=61)
    await line.shows(0, "Low")
    await line.act("clear_message", "sign0")

    assert texts_of(await line.packets()) == ["Low", "High", "Middle", "Low", " "]


async def test_a_replaced_message_is_not_ended_by_the_older_duration(line):
    await line.show("sign0", "Open", key="door", duration=10)
    await line.show("sign0", "Open", key="door", duration=100)
    line.skip(seconds=50)
    assert texts_of(await line.packets()) == ["Open"]
    line.skip(seconds=101)
    await line.shows(0)


async def test_all_signs_and_one_sign_follow_the_same_rules(line):
    await line.show("sign0", "Mine", key="mine", priority=1)
    await line.show("sign_all", "Everyone", key="news")
    await line.show("sign1", "Local", key="news")
    await line.packets()
    assert [sign.texts for sign in line.signs.values()] == [
        ["Mine"],
        ["Local"],
        ["Everyone"],
    ]

    await line.act("clear_message", "sign0", key="mine")
    await line.shows(0, "Everyone")
    await line.act("clear_message", "sign0", key="news")
    await line.shows(0)
    assert line.state("sign_all").attributes["text"] == "Everyone"

    await line.act("clear_message", "sign_all", key="news")
    assert (await line.packets())[-1].signs == set(range(1, 128))
    assert [sign.texts for sign in line.signs.values()] == [[], [], []]


async def test_unchanged_content_is_not_sent_again(line):
    await line.act("clear_message", "sign_all", key="unknown")
    await line.notify("sign0", "Same")
    await line.notify("sign0", "Same")
    await line.act("clear_message", "sign0", key="unknown")
    assert texts_of(await line.packets()) == ["Same"]


async def test_signs_that_need_the_same_get_one_packet(hass, line):
    both = [line.ids["sign0"], line.ids["sign1"]]
    await call(hass, "notify.send_message", both, message="One")
    await line.act("show_message", "sign0", "sign1", message="Two")
    assert [each.signs for each in await line.packets()] == [{0, 1}, {0, 1}]


async def test_an_alarm_goes_ahead_of_what_waits(line):
    await asyncio.gather(
        line.act("set_time_alarm", "sign0", enabled=True),
        line.show("sign0", "Routine"),
        line.show("sign1", "Alarm", priority=5),
    )
    alarm, command, routine = await line.packets()
    assert texts_of([alarm, routine]) == ["Alarm", "Routine"]
    assert command.groups == [("time_alarm", True)]


async def test_at_the_bound_only_a_higher_priority_gets_in(line):
    await line.show("sign0", "Top", key="top", priority=5)
    for number in range(state.MAX_MESSAGES - 1):
        await line.show("sign0", "Routine", key=f"routine{number}")
    with pytest.raises(HomeAssistantError, match="already holds 20 messages"):
        await line.show("sign_all", "One more", key="more")
    await line.show("sign0", "Replaced", key="routine7")
    await line.show("sign0", "Alarm", key="alarm", priority=1)

    keys = line.state("sign0").attributes["keys"]
    assert keys[:3] == ["top", "alarm", "routine1"]
    assert len(keys) == state.MAX_MESSAGES
    assert line.state("sign1").attributes["keys"] == []


async def test_messages_that_take_turns_must_fit_one_file(line):
    await line.show("sign0", "Top", key="top", priority=5)
    await line.show("sign0", "x" * 5000, key="first")
    with pytest.raises(HomeAssistantError, match=r"others of its priority.*8190"):
        await line.show("sign0", "y" * 5000, key="second")
    assert line.state("sign0").attributes["keys"] == ["top", "first"]


async def test_the_queue_is_bounded(line, monkeypatch):
    monkeypatch.setattr(dispatcher, "MAX_WAITING_COMMANDS", 2)
    commands = (line.act("set_time_alarm", "sign0", enabled=True) for _ in range(3))
    *sent, refused = await asyncio.gather(*commands, return_exceptions=True)
    assert sent == [None, None]
    assert refused.translation_key == "overloaded"


async def test_a_command_whose_caller_gave_up_is_not_sent(hass, line):
    command = hass.async_create_task(line.act("set_time_alarm", "sign0", enabled=True))
    await asyncio.sleep(0)
    command.cancel()
    assert await line.packets() == []


async def test_a_restart_keeps_everything_but_what_expired(line, monkeypatch):
    await line.select("sign0_color", "green")
    await line.act(
        "store_file", "sign0", file=3, frames=[{"parts": [{"symbol": "key"}]}]
    )
    await line.act("set_playlist", "sign0", slot=1, files="3")
    await line.show("sign0", "Stays", key="stays", duration=3600)
    await line.show("sign0", "Ends", key="ends", priority=1, duration=300)
    await line.show("sign1", "Ends", duration=300)
    await line.packets()
    await line.unload()
    later = dt_util.utcnow() + timedelta(minutes=10)
    monkeypatch.setattr(dt_util, "utcnow", lambda: later)
    await line.load()

    assert sorted(texts_of(await line.packets())) == [" ", "Stays"]
    assert line.signs[5].transmissions == 0
    assert line.state("sign0_color").state == "green"
    line.skip(hours=1)
    assert (await line.packets())[0].groups[-1] == ("playlist", (1, (3,)))
    assert line.state("sign0").attributes["text"] == "[key]"


async def test_a_stream_of_messages_does_not_put_off_saving(hass_storage, line):
    key = f"facility_bus.{line.entry.entry_id}.signs"
    numbers = count()

    async def saved():
        await line.show("sign0", f"Count {next(numbers)}")
        return "Count" in str(hass_storage.get(key))

    await until(saved)
    assert hass_storage[key]["data"]["occupied"] == [0]


async def test_resend_mends_a_power_cut(line):
    await line.show("sign0", "Live")
    await line.act("store_file", "sign1", file=1, message="Stored")
    await line.packets()
    line.port.simulator.power_cycle()
    await line.press("sign_all_resend")

    await line.packets()
    assert [line.signs[n].texts for n in (0, 1)] == [["Live"], ["Stored"]]
    assert line.signs[5].transmissions == 0


async def test_the_refresh_is_off_unless_chosen(line):
    await line.show("sign0", "Live")
    await line.packets()
    line.skip(hours=2)
    assert not [each for each in await line.packets() if 1 in each.codes]

    await line.set_options(refresh="15", automatic_clock=False)
    await line.packets()
    line.skip(minutes=16)
    assert [each.signs for each in await line.packets()] == [{0}]
