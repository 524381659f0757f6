"""The signs' clocks."""

from datetime import datetime

import pytest

from homeassistant.util import dt as dt_util


@pytest.fixture
async def travel(hass, line, monkeypatch):
    """Start in Berlin on the eve of summer time, and return a way to move on."""
    await hass.config.async_set_time_zone("Europe/Berlin")
    moments = [datetime.fromisoformat("2030-03-30T02:00Z")]
    monkeypatch.setattr(dt_util, "now", lambda: dt_util.as_local(moments[-1]))

    async def to(moment):
        moments.append(datetime.fromisoformat(moment))
        line.skip(minutes=16 * len(moments))

    await to("2030-03-30T02:00Z")
    await line.packets()
    return to


async def clocks(line):
    return [
        f"{values[0]:%d %H:%M}"
        for packet in await line.packets()
        for name, values in packet.groups
        if name == "clock"
    ]


@pytest.mark.parametrize("twelve_hours", [False, True])
async def test_the_button_sets_local_time(line, travel, twelve_hours):
    await line.set_options(twelve_hours=twelve_hours)
    await line.press("sign1_set_clock")
    assert await clocks(line) == ["30 03:00"]
    assert line.signs[1].twelve_hours is twelve_hours


async def test_each_night_and_after_a_daylight_saving_change(line, travel):
    for moment, expected in [
        ("2030-03-30T22:00Z", []),
        ("2030-03-31T00:45Z", []),
        ("2030-03-31T01:00Z", ["31 03:00"]),
        ("2030-03-31T01:15Z", []),
        ("2030-10-26T01:00Z", ["26 03:00"]),
        ("2030-10-27T00:45Z", []),
        ("2030-10-27T01:00Z", ["27 02:00"]),
    ]:
        await travel(moment)
        assert await clocks(line) == expected, moment


async def test_a_missed_night_is_made_up_later_and_not_on_return(line, travel):
    await line.unplug()
    await travel("2030-04-02T01:00Z")
    await line.plug()
    await line.unload()
    await line.load()
    assert await clocks(line) == []

    await travel("2030-04-02T09:15Z")
    assert await clocks(line) == ["02 11:15"]


async def test_the_automatic_setting_can_be_turned_off(line, travel):
    await line.set_options(automatic_clock=False)
    await travel("2030-04-02T01:00Z")
    assert await clocks(line) == []
