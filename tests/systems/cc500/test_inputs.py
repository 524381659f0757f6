"""Live and latched inputs, and push buttons."""

import pytest

from homeassistant.exceptions import ServiceValidationError

from facility_bus_tools.simulators.cc500 import Gateway, Module
from tests.common import until
from tests.systems.common import record_writes

BUTTON = {"lt1_di3": {"kind": "button"}}


async def test_an_input_takes_a_device_class_and_an_inversion(start):
    module = Module("LT3100")
    door = {"kind": "door", "invert": True}
    site = await start({2: module}, points={"lt2_di16": door, "lt2_di1_latched": door})
    for point in ("lt2_di16", "lt2_di1_latched"):
        assert site.state(point).state == "on"
        assert site.state(point).attributes["device_class"] == "door"

    module.set_input(16, True)
    module.set_input(1, True)

    await site.until("lt2_di16", "off")
    await site.until("lt2_di1_latched", "off")
    assert "device_class" not in (await site.until("lt2_di1", "on")).attributes


async def test_a_latch_holds_until_it_alone_is_cleared(start):
    module = Module("LT3100")
    site = await start({2: module})
    module.press(3)
    module.press(4)
    await site.until("lt2_di3_latched", "on")
    await site.cycles()
    assert not site.gateway.writes

    module.press(5)
    await site.call("facility_bus.clear_latch", "lt2_di3_latched")

    assert module.latches == {4, 5}
    assert site.state("lt2_di3_latched").state == "off"


async def test_a_live_input_has_no_latch_to_clear(start):
    site = await start({1: Module("LT3100")})
    with pytest.raises(ServiceValidationError):
        await site.call("facility_bus.clear_latch", "lt1_di3")
    assert not site.gateway.writes


@pytest.mark.parametrize("lag", [0, 0.2])
async def test_each_press_between_two_polls_is_one_event(hass, start, lag):
    module = Module("LT3100", latches={9})
    site = await start(Gateway({1: module}, lag=lag), points=BUTTON)
    writes = record_writes(hass)

    for count in (1, 2, 3):
        module.press(3)
        await until(lambda: module.latches == {9})
        # Clearing was repeated while it lagged, and would wipe the next press.
        await until(lambda: not site.port.simulator.lagging)
        await site.cycles()
        assert len(site.history(writes, "lt1_di3")) == count

    assert site.state("lt1_di3").domain == "event"
    assert site.state("lt1_di3").attributes["event_type"] == "press_start"
    assert "lt1_di3_latched" not in site.ids


async def test_a_module_that_returns_with_a_latch_fires_nothing(start):
    module = Module("LT3100")
    site = await start({1: module}, points=BUTTON)
    module.alive = False
    await site.until("lt1_di3", "unavailable")

    module.press(3)
    module.alive = True

    await until(lambda: not module.latches)
    await site.cycles()
    assert site.state("lt1_di3").state == "unknown"
