"""Groups, outputs, pulses, authorization, and the no-reply mode."""

import pytest

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import entity_registry as er

from custom_components.facility_bus.protocols.cc500 import settling
from facility_bus_tools.simulators.cc500 import Gateway, Module
from tests.common import until
from tests.systems.common import call

FAN = {"lt1_do2": {"kind": "switch"}}


async def test_a_group_works_in_both_directions(start):
    site = await start(Gateway({1: Module(), 2: Module()}, {3: [(1, 1), (2, 8)]}))

    await site.call("light.turn_on", "group3")
    assert site.state("group3").state == "on"
    assert list(site.gateway.writes) == [(5, 3, 0xFF00)]
    await site.until("lt2_do8", "on")

    site.gateway.switch_group(3, False)
    await site.until("group3", "off")
    await site.until("lt1_do1", "off")


@pytest.mark.parametrize(("domain", "output"), [("light", 1), ("switch", 2)])
async def test_an_output_works_in_both_directions(start, domain, output):
    module = Module()
    site = await start({1: module}, points=FAN)
    point = f"lt1_do{output}"

    module.switch(output, True)
    assert "assumed_state" not in (await site.until(point, "on")).attributes
    await site.call(f"{domain}.turn_off", point)
    assert (site.state(point).state, module.outputs) == ("off", set())
    await site.call(f"{domain}.turn_on", point)
    assert (site.state(point).state, module.outputs) == ("on", {output})


async def test_an_output_that_cannot_be_read_shows_what_was_sent(start):
    site = await start({1: Module("LT4602"), 2: Module()})
    assert site.state("lt1_do1").state == "unknown"

    await site.call("light.turn_on", "lt1_do1")
    site.gateway.modules[2].switch(1, True)
    await site.until("lt2_do1", "on")

    assert site.state("lt1_do1").state == "on"
    assert site.state("lt1_do1").attributes["assumed_state"]


async def test_pulses_are_buttons_that_no_voice_reaches(hass, start):
    module = Module("LT3506")
    site = await start({15: module})

    await site.call("button.press", "lt15_do6_pulse")
    await site.call("button.press", "lt15_do5_do6_pulse")

    assert module.pulses == {5: 1, 6: 2}
    assert site.state("lt15_do5_do6_pulse").name.endswith("Pulse outputs 5 and 6")
    registered = er.async_get(hass).async_get(site.ids["lt15_do6_pulse"])
    assert registered.options["conversation"] == {"should_expose": False}


async def test_an_output_is_authorized_until_it_is_switched(start):
    module = Module("LT3384")
    site = await start({1: module}, points=FAN, slow_interval=3600)

    await site.call("facility_bus.authorize", "lt1_do1", "lt1_do2")
    assert module.authorized == {1, 2}
    assert site.state("lt1_do1_authorized").state == "on"

    await site.call("light.turn_off", "lt1_do1")
    assert module.authorized == {2}
    assert site.state("lt1_do1_authorized").state == "off"
    assert site.state("lt1_do2_authorized").state == "on"


async def test_a_groups_authorization_shows_on_its_outputs(start):
    gateway = Gateway({1: Module("LT4514")}, {2: [(1, 4)]}, authorizations_to_miss=1)
    site = await start(gateway, slow_interval=3600)

    await site.call("facility_bus.authorize", "group2")
    await site.until("lt1_do4_authorized", "on")
    assert not gateway.executed_flags

    await site.call("light.turn_on", "group2")
    await site.until("lt1_do4_authorized", "off")


async def test_a_group_that_is_never_authorized_is_an_error(start):
    site = await start(Gateway(authorizations_to_miss=3))
    with pytest.raises(HomeAssistantError, match=r"CC500 did not .* of group 2"):
        await site.call("facility_bus.authorize", "group2")


async def test_a_model_without_authorization_is_no_target(hass, start):
    site = await start({1: Module(), 2: Module("LT3384")})
    with pytest.raises(ServiceValidationError) as raised:
        await site.call("facility_bus.authorize", "lt1_do1", "lt2_do1")
    assert raised.value.translation_key == "wrong_target"
    assert not site.gateway.writes

    devices = [site.entry.runtime_data.inventory.device(n).id for n in ("lt1", "lt2")]
    await call(hass, "facility_bus.authorize", device_id=devices)
    assert {write.address for write in site.gateway.writes} == {0xD01}


async def test_a_gateway_that_answers_only_reads(start, monkeypatch):
    monkeypatch.setattr(settling, "SETTLE_TIME", 0.1)
    gateway = Gateway({1: Module(), 2: Module(stuck=True)}, answers_writes=False)
    site = await start(gateway, data={"replies": "reads"}, timeout=200)

    await site.call("light.turn_on", "lt1_do1", "lt2_do1")
    await site.until("lt2_do1", "off")

    await site.until("lt1_do1", "on")
    assert len(gateway.writes) == 2


async def test_a_gateway_that_answers_nothing(start):
    module = Module("LT4514")
    gateway = Gateway({1: module}, answers_reads=False, answers_writes=False)
    site = await start(gateway, data={"replies": "none"}, modules=[1], timeout=100)
    assert site.state("group1").state == "unknown"
    assert not {"lt1_di1", "lt1_di1_latched", "lt1_do1_authorized"} & site.ids.keys()

    await site.call("light.turn_on", "group1")
    await site.call("number.set_value", "lt1_ao1_lower", value=20)
    await site.call("scene.turn_on", "pattern7")

    await until(lambda: gateway.pattern_flags == {7})
    assert (gateway.groups_on, module.lower_limits[1]) == ({1}, 20)
    assert site.state("group1").state == "on"
    assert site.state("group1").attributes["assumed_state"]
    assert site.state("pattern7").state != "unknown"

    await site.port.unplug()
    await site.until("group1", "unavailable")
    await site.port.plug()
    await site.until("group1", "on")
    assert (len(gateway.reads), len(gateway.writes)) == (0, 3)
