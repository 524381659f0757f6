"""Analog inputs, outputs, limits and dimmers."""

import pytest

from homeassistant.const import EntityCategory
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er

from facility_bus_tools.simulators.cc500 import Module


async def test_an_input_is_a_sensor_with_statistics(start):
    module = Module("LT4500", analog_inputs={3: 76})
    site = await start({2: module})
    state = site.state("lt2_ai3")
    assert state.state == "76"
    assert state.attributes["state_class"] == "measurement"
    assert state.attributes["unit_of_measurement"] == "%"

    module.analog_inputs[3] = 0
    await site.until("lt2_ai3", "0")


async def test_an_output_is_a_number_in_both_directions(start):
    module = Module("KT454")
    site = await start({2: module})

    module.analog_outputs[4] = 46
    await site.until("lt2_ao4", "46")
    await site.call("number.set_value", "lt2_ao4", value=100)

    assert module.analog_outputs == {4: 100}
    assert site.state("lt2_ao4").state == "100"


async def test_limits_are_configuration_numbers(hass, start):
    module = Module("LT4514")
    site = await start({1: module})

    await site.call("number.set_value", "lt1_ao2_upper", value=85)
    await site.call("number.set_value", "lt1_ao2_lower", value=84)

    assert (module.lower_limits[2], module.upper_limits[2]) == (84, 85)
    for point, limits in (("lt1_ao2_upper", (7, 100)), ("lt1_ao2_lower", (6, 99))):
        attributes = site.state(point).attributes
        assert (attributes["min"], attributes["max"]) == limits
        registered = er.async_get(hass).async_get(site.ids[point])
        assert registered.entity_category is EntityCategory.CONFIG


@pytest.mark.parametrize(
    ("point", "value", "message"),
    [
        ("lt1_ao1_upper", 30, "30 % is not below 30 %"),
        ("lt1_ao1_lower", 61, "61 % is not below 60 %"),
        ("lt1_ao1", 12.5, "whole number from 0 to 100, not 12.5"),
    ],
)
async def test_a_bad_value_is_refused_and_not_sent(start, point, value, message):
    site = await start(
        {1: Module("LT4514", lower_limits={1: 30}, upper_limits={1: 60})}
    )
    with pytest.raises(ServiceValidationError, match=f"module 1: .*{message}"):
        await site.call("number.set_value", point, value=value)
    assert not site.gateway.writes


async def test_limits_that_are_set_together_cannot_cross(start):
    module = Module("LT4514")
    site = await start({1: module})
    with pytest.raises(ServiceValidationError):
        await site.call("number.set_value", "lt1_ao1_upper", "lt1_ao1_lower", value=50)
    assert len(site.gateway.writes) == 1


async def test_a_limit_is_checked_against_one_that_is_disabled(hass, start):
    site = await start({1: Module("LT4514", upper_limits={1: 60})})
    for channel in range(1, 5):
        er.async_get(hass).async_update_entity(
            site.ids[f"lt1_ao{channel}_upper"],
            disabled_by=er.RegistryEntryDisabler.USER,
        )
    await site.reload()
    with pytest.raises(ServiceValidationError, match="not below 60"):
        await site.call("number.set_value", "lt1_ao1_lower", value=70)


async def test_a_dimmer_returns_to_its_last_level_even_after_a_reload(start):
    module = Module("KT462")
    site = await start({1: module}, points={"lt1_ao1": {"kind": "dimmer"}})
    module.analog_outputs[1] = 40
    assert (await site.until("lt1_ao1", "on")).attributes["brightness"] == 102

    await site.call("light.turn_off", "lt1_ao1")
    await site.reload()
    assert site.state("lt1_ao1").state == "off"
    await site.call("light.turn_on", "lt1_ao1")

    assert list(site.gateway.writes) == [(6, 0x200, 0), (6, 0x200, 40)]
