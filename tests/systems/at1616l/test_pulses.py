"""The actions `pulse` and `read_timer`."""

import asyncio
from datetime import timedelta
import math

import pytest

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.util import dt as dt_util

from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.common import change_options, logged

LONG = 600


def storage_key(site):
    return f"facility_bus.{site.entry.entry_id}.pulses"


async def remaining(site, point):
    response = await site.hass.services.async_call(
        "facility_bus",
        "read_timer",
        {"entity_id": site.id(point)},
        blocking=True,
        return_response=True,
    )
    return response[site.id(point)]["remaining"]


async def test_the_board_ends_a_pulse_without_home_assistant(hass, start):
    site, now = await start(15), 0
    board = site.line.boards[15]
    board.clock = lambda: now
    await site.pulse({"seconds": 50}, "board15_relay7")
    assert site.state("board15_relay7") == "on"
    now = 20
    assert await remaining(site, "board15_relay7") == 30

    await hass.config_entries.async_unload(site.entry.entry_id)
    assert board.relays == {7}
    now = 50
    assert board.relays == set()
    assert site.written == ["K732"]


async def test_home_assistant_ends_a_pulse_on_the_right_port(hass_storage, start):
    site = await start(15)
    site.line.boards[15].set_relay(16, True)
    await site.pulse(0.1, "board15_relay9")

    await until(lambda: site.written == ["KF81", "KF01"])
    await site.until("board15_relay9", "off")
    await until(lambda: hass_storage[storage_key(site)]["data"] == [])


@pytest.mark.parametrize(
    ("seconds", "message"),
    [
        (700, "from 0.01 to 645.15 seconds for relay 1, not 700"),
        (0.05, "from 0.1 to 86400 seconds for relay 9, not 0.05"),
        (-1, "duration must be from"),
    ],
)
async def test_a_duration_that_one_target_cannot_meet_pulses_none(
    start, seconds, message
):
    site = await start(15)
    with pytest.raises(ServiceValidationError, match=message):
        await site.pulse(seconds, "board15_relay9", "board15_relay1")
    assert not site.written


async def test_home_assistant_ends_a_pulse_that_is_finer_than_the_time_base(start):
    site = await start(15)
    site.line.boards[15].clock = lambda: 0
    await site.pulse(200, "board15_relay1")
    await site.pulse(0.2, "board15_relay2")
    await until(lambda: site.written == ["K1C8", "K202", "K200"])


async def test_switching_on_makes_a_pulse_steady(start):
    site = await start(15)
    await site.pulse(LONG, "board15_relay1", "board15_relay9")
    assert 0 < await remaining(site, "board15_relay9") <= LONG

    await site.switch("on", "board15_relay1", "board15_relay9")
    assert site.line.boards[15].seconds_left(1) == math.inf
    assert await remaining(site, "board15_relay9") == 0


async def test_an_older_pulse_does_not_end_a_newer_one(start):
    site = await start(15)
    await site.pulse(0.3, "board15_relay9")
    await site.pulse(LONG, "board15_relay9")
    await asyncio.sleep(0.5)
    assert site.line.boards[15].relays == {9}


async def test_a_pulse_is_on_disk_before_the_relay_moves(hass_storage, start):
    site, stored = await start(15), []
    site.line.before["KF"] = lambda: stored.extend(
        hass_storage[storage_key(site)]["data"]
    )
    await site.pulse(LONG, "board15_relay9")
    assert {(each["board"], each["relay"]) for each in stored} == {(15, 9)}


async def test_a_reload_neither_shortens_nor_forgets_a_pulse(start):
    site = await start(15)
    await site.pulse(LONG, "board15_relay10")
    await site.pulse(1, "board15_relay9")
    await site.reload()

    await until(lambda: site.line.boards[15].relays == {10})
    assert await remaining(site, "board15_relay10") > 0


@pytest.mark.parametrize("hours_ago", [1, -1], ids=["overdue", "clock set back"])
async def test_a_pulse_that_a_crash_left_behind_is_ended(
    hass, hass_storage, start, hours_ago
):
    site = await start(15)
    await hass.config_entries.async_unload(site.entry.entry_id)
    board = site.line.boards[15]
    board.set_relay(9, True)
    board.set_relay(10, True)
    began = dt_util.utcnow() - timedelta(hours=hours_ago)
    hass_storage[storage_key(site)] = {
        "version": 1,
        "data": [{"board": 15, "relay": 9, "seconds": 0.2, "began": began.isoformat()}],
    }

    await hass.config_entries.async_setup(site.entry.entry_id)
    await until(lambda: board.relays == {10})


async def test_a_pulse_ends_after_an_outage(start):
    site = await start(15, timeout=300)
    await site.pulse(0.5, "board15_relay9")
    await site.port.unplug()
    await asyncio.sleep(0.6)
    await site.port.plug()
    await until(lambda: not site.line.boards[15].relays)


async def test_a_pulse_ends_on_a_board_that_has_left_the_list(hass, start):
    site = await start(1, 2)
    await site.pulse(1, "board2_relay9")
    await change_options(hass, site.entry, "at1616l_boards", {"addresses": "1"})
    await until(lambda: not site.line.boards[2].relays)


@pytest.mark.parametrize("how", ["stop", "disable", "remove"])
async def test_a_pulse_ends_early_when_nobody_would_end_it(
    hass, hass_storage, start, how
):
    site = await start(15)
    await site.pulse(LONG, "board15_relay9")
    entries, entry_id = hass.config_entries, site.entry.entry_id
    if how == "stop":
        await hass.async_stop()
    elif how == "disable":
        await entries.async_set_disabled_by(entry_id, ConfigEntryDisabler.USER)
    else:
        await entries.async_remove(entry_id)

    assert site.line.boards[15].relays == set()
    assert (storage_key(site) in hass_storage) == (how != "remove")


async def test_a_pulse_that_cannot_be_ended_is_logged(hass, start, caplog):
    site = await start(15)
    await site.pulse(LONG, "board15_relay9")
    await site.port.unplug()
    await hass.config_entries.async_remove(site.entry.entry_id)
    assert "The pulse on board15_relay9 could not be ended" in logged(caplog)


async def test_a_pulse_that_never_began_switches_nothing_off(start):
    site = await start(15, timeout=100)
    site.line.boards[15].set_relay(9, True)
    site.port.faults.add(Fault.DEAF)
    with pytest.raises(HomeAssistantError):
        await site.pulse(0.1, "board15_relay9")

    site.port.faults.clear()
    await site.requests(20)
    assert not site.written
