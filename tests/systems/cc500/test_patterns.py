"""Patterns as scenes."""

import pytest

from homeassistant.exceptions import HomeAssistantError

from facility_bus_tools.simulators.cc500 import Gateway, Module
from tests.common import until
from tests.systems.cc500.common import SHORT
from tests.systems.common import record_writes


async def test_a_wall_panels_activation_is_recorded_every_time(hass, start):
    site = await start({})
    writes = record_writes(hass)
    for count in (1, 2, 3):
        site.gateway.activate_pattern(7)
        await site.cycles()
        assert len(set(site.history(writes, "pattern7"))) == count
    assert len(writes) == 3


async def test_an_old_flag_is_no_activation_and_only_our_patterns_are_cleared(start):
    site = await start(Gateway(pattern_flags={7, 8}))
    await site.cycles()
    assert site.state("pattern7").state == "unknown"
    assert site.gateway.pattern_flags == {8}


@pytest.mark.parametrize(
    "manner", [{}, {"lag": 0.2}, {"flags_host_patterns": False}], ids=str
)
async def test_our_own_activation_is_recorded_once(hass, start, manner):
    site = await start(Gateway({1: Module()}, patterns={7: {(1, 2): True}}, **manner))
    writes = record_writes(hass)

    await site.call("scene.turn_on", "pattern7")
    assert len(site.history(writes, "pattern7")) == 1
    await site.until("lt1_do2", "on")
    await until(lambda: not site.gateway.pattern_flags)
    await site.cycles()

    assert len(site.history(writes, "pattern7")) == 1


async def test_an_activation_that_fails_is_not_recorded(start):
    site = await start(Gateway(silent_addresses={70}), timeout=SHORT)
    with pytest.raises(HomeAssistantError, match="CC500 did not answer"):
        await site.call("scene.turn_on", "pattern7")
    await site.until("pattern7", "unknown")


async def test_a_flag_whose_clearing_is_lost_is_one_activation(hass, start):
    site = await start(Gateway(silent_addresses={0xA4}), timeout=SHORT)
    writes = record_writes(hass)
    site.gateway.activate_pattern(7)
    await site.cycles(2)

    site.gateway.silent_addresses = ()
    await until(lambda: not site.gateway.pattern_flags)
    await site.cycles()

    assert len(site.history(writes, "pattern7")) == 1


async def test_without_tracking_the_flags_are_left_to_others(start):
    site = await start({}, track_patterns=False)
    site.gateway.activate_pattern(1)
    await site.call("scene.turn_on", "pattern7")
    await site.cycles()

    assert site.gateway.pattern_flags == {1, 7}
    assert site.state("pattern1").state == "unknown"
    assert site.state("pattern7").state != "unknown"
