"""What a module gets, when it is there, and what is read for it."""

import re

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component

from custom_components.facility_bus import async_remove_config_entry_device
from facility_bus_tools.simulators.cc500 import Gateway, Module
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.cc500.common import SHORT, reads_alive_map
from tests.systems.common import record_writes


def device(site, unit):
    return site.entry.runtime_data.inventory.device(unit)


def addresses_read(site):
    return {(read.function, read.address) for read in site.gateway.reads}


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("TU104", {"do": 8}),
        ("LT3070", {"do": 8, "do_pulse": 8, "do_do_pulse": 4}),
        ("LT3100", {"do": 8, "di": 16, "di_latched": 16}),
        ("iHCU", {"do": 8, "ai": 4, "ao": 4}),
        (
            "LT4514",
            {"do": 8, "do_authorized": 8, "di": 16, "di_latched": 16}
            | {"ao": 4, "ao_upper": 4, "ao_lower": 4},
        ),
    ],
)
async def test_a_module_gets_what_its_model_has(start, model, expected):
    site = await start({2: Module(model)})
    points = [point for point in site.ids if point.startswith("lt2_")]
    sorts = [re.sub(r"lt2_|\d", "", point) for point in points]

    assert {sort: sorts.count(sort) for sort in sorts} == expected
    assert "unavailable" not in {site.state(point).state for point in points}
    assert device(site, "lt2").model == model
    assert device(site, "lt2").via_device_id == device(site, None).id
    coordinator = site.entry.runtime_data
    assert set(coordinator.catalog(coordinator.settings)) == {
        "lt2",
        *(point for point in site.ids if not point.startswith("link_")),
    }


async def test_a_new_module_appears_without_a_restart(start):
    site = await start(Gateway({1: Module()}, capacity=64))
    site.gateway.modules[64] = Module(outputs={8})

    await site.until("lt64_do8", "on")
    await site.call("light.turn_on", "lt64_do1")

    assert site.gateway.modules[64].outputs == {1, 8}
    assert device(site, "lt64").name == "CC500 module 64"


async def test_only_a_module_that_has_left_can_be_deleted(hass, start):
    site = await start(
        {1: Module(), 2: Module("LT3100")}, points={"lt2_do1": {"kind": "switch"}}
    )
    leaving = device(site, "lt2")
    assert not await async_remove_config_entry_device(hass, site.entry, leaving)

    site.gateway.modules[2].alive = False
    await site.until("lt2_do1", "unavailable")
    assert await async_remove_config_entry_device(hass, site.entry, leaving)
    dr.async_get(hass).async_remove_device(leaving.id)
    await site.cycles()
    assert set(site.entry.options["points"]) == {"lt1"}
    assert not [point for point in site.ids if point.startswith("lt2")]

    site.gateway.modules[2] = Module(outputs={1})
    assert (await site.until("lt2_do1", "on")).domain == "light"
    assert "lt2_di1" not in site.ids


async def test_only_what_enabled_entities_need_is_read(hass, start):
    site = await start({1: Module("LT3100")}, groups=[], patterns=[])
    assert addresses_read(site) >= {(1, 0x100), (3, 0x020), (3, 0x060)}

    for point, entity_id in site.ids.items():
        if point.startswith("lt1_di"):
            er.async_get(hass).async_update_entity(
                entity_id, disabled_by=er.RegistryEntryDisabler.USER
            )
    await hass.async_block_till_done()
    await site.cycles()
    await site.cycles()
    assert addresses_read(site) == {(3, 0xA8), (1, 0x100)}

    site.gateway.reads.clear()
    await site.reload()
    assert addresses_read(site) == {(3, 0xA8), (1, 0x100)}


async def test_a_renamed_entity_is_still_polled(hass, start):
    site = await start({1: Module()}, points={"lt1": {"output_count": 1}})
    er.async_get(hass).async_update_entity(site.ids["lt1_do1"], new_entity_id="light.a")
    await hass.async_block_till_done()
    site.gateway.modules[1].switch(1, True)
    assert (await site.until("lt1_do1", "on")).entity_id == "light.a"


async def test_slow_blocks_are_read_seldom_and_one_to_a_cycle(start):
    site = await start({1: Module("iHCU"), 2: Module("LT4514")}, slow_interval=3600)
    site.port.faults.lateness = 0.015
    site.port.faults.add(Fault.LATE)
    site.gateway.reads.clear()
    await until(lambda: addresses_read(site) >= {(3, 0x100), (3, 0x200)})

    order = "".join(
        "|"
        if reads_alive_map(read)
        else "a" * (read.function == 3 and read.address > 0xFF)
        for read in site.gateway.reads
    )
    assert "aa" not in order
    assert order.count("|") > order.count("a")
    assert max(address for _, address in addresses_read(site)) < 0xB00


async def test_a_table_that_the_gateway_lacks_costs_only_its_points(start):
    gateway = Gateway({1: Module("LT3100")})
    site = await start(gateway, timeout=SHORT)

    gateway.silent_addresses = {0x060, 0x400}
    await site.until("lt1_di1_latched", "unavailable")
    gateway.modules[1].set_input(1, True)
    await site.until("lt1_di1", "on")

    gateway.silent_addresses = ()
    await site.until("lt1_di1_latched", "on")


async def test_updating_an_entity_reads_the_slow_blocks_too(hass, start):
    assert await async_setup_component(hass, "homeassistant", {})
    site = await start({1: Module("LT4514")}, slow_interval=3600)
    site.gateway.modules[1].upper_limits[1] = 80
    writes = record_writes(hass)

    await site.call("homeassistant.update_entity", "lt1_ao1_upper")

    assert site.state("lt1_ao1_upper").state == "80"
    assert {new.entity_id for new in writes} == {site.ids["lt1_ao1_upper"]}


async def test_unloading_frees_the_line_and_ends_the_polling(hass, start):
    site = await start({1: Module()})
    assert await hass.config_entries.async_unload(site.entry.entry_id)
    await until(lambda: site.port.client is None)
    assert site.state("lt1_do1").state == "unavailable"


async def test_set_up_is_retried_while_the_gateway_is_silent(start):
    site = await start({1: Module()}, timeout=SHORT)
    site.gateway.alive = False
    await site.hass.config_entries.async_reload(site.entry.entry_id)
    assert site.entry.state is ConfigEntryState.SETUP_RETRY
    assert site.entry.error_reason_translation_key == "no_reply"
