"""What a point can be made, what is refused, and what a change of kind keeps."""

import asyncio
import json
from pathlib import Path
import re

import pytest

from homeassistant.components.homeassistant.exposed_entities import (
    async_expose_entity,
    async_should_expose,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from .relays import add_relays
from tests.systems.common import change_options, entity_ids

K1, K2, K3, K9 = (f"board1_relay{number}" for number in (1, 2, 3, 9))
IN1 = "board1_input1"
BLIND = {"close_output": K2, "seconds": 20}


@pytest.fixture
async def line(hass, install, hass_storage):
    assert await async_setup_component(hass, "homeassistant", {})
    return await add_relays(install, hass_storage, "at1616l")


async def give_kind(site, point, kind, settings):
    if settings is None:
        await site.set(point, kind=kind)
    else:
        await site.make(point, kind, **settings)


@pytest.mark.parametrize(
    ("kind", "settings", "domain", "exposed"),
    [
        ("light", None, "light", True),
        ("blind", BLIND, "cover", True),
        ("shutter", BLIND, "cover", True),
        ("garage", BLIND, "cover", False),
        ("door", BLIND, "cover", False),
        ("gate", {"contact": IN1}, "cover", False),
        ("lock", {}, "lock", False),
        ("button", {}, "button", False),
    ],
)
async def test_a_kind_keeps_the_name_and_switches_nothing(
    hass, line, kind, settings, domain, exposed
):
    registry = er.async_get(hass)
    registry.async_update_entity(line[K1], name="Ours", icon="mdi:star")
    line.switch_at_wall(K1, True)

    await give_kind(line, K1, kind, settings)
    await asyncio.sleep(30)

    entity = registry.async_get(line[K1])
    assert (entity.domain, entity.name, entity.icon) == (domain, "Ours", "mdi:star")
    assert async_should_expose(hass, "conversation", line[K1]) is exposed
    assert not line.sim.writes


async def test_a_way_in_is_hidden_until_it_is_itself_exposed(hass, line):
    await line.set(K1, kind="light")
    await line.make(K1, "gate", contact=IN1)
    assert not async_should_expose(hass, "conversation", line[K1])

    async_expose_entity(hass, "conversation", line[K1], True)
    await line.reload()
    assert async_should_expose(hass, "conversation", line[K1])


async def test_a_blind_that_becomes_a_garage_door_is_hidden(hass, line):
    await line.make(K1, "blind", **BLIND)
    assert async_should_expose(hass, "conversation", line[K1])

    await line.make(K1, "garage", **BLIND)

    assert not async_should_expose(hass, "conversation", line[K1])


@pytest.mark.parametrize(("kind", "exposed"), [("garage", False), ("blind", True)])
async def test_a_gate_s_close_output_returns_hidden(hass, line, kind, exposed):
    await line.set(K2, kind="light")
    assert async_should_expose(hass, "conversation", line[K2])
    await line.make(K1, kind, **BLIND)

    await line.set(K1, kind="unused")

    assert async_should_expose(hass, "conversation", line[K2]) is exposed


async def test_the_close_output_has_an_entity_only_while_it_is_free(hass, line):
    er.async_get(hass).async_update_entity(line[K2], name="Blinds down")
    await line.make(K1, "blind", **BLIND)
    assert K2 not in entity_ids(hass, line.entry)

    await line.set(K1, kind="switch")

    assert er.async_get(hass).async_get(line[K2]).name == "Blinds down"


async def test_a_blind_s_travel_never_becomes_a_lock_s_release(line):
    await line.make(K1, "blind", **BLIND)
    await line.make(K1, "lock")

    await line.call("lock.unlock", K1)

    assert line.units[1].seconds_left(1) <= 5


@pytest.mark.parametrize(
    ("point", "kind", "settings", "words"),
    [
        (K9, "lock", {}, "no timer of its own"),
        (K3, "lock", {"exit_button": IN1}, "only matters with a contact"),
        (K3, "blind", {"seconds": 20}, "needs a close output"),
        (K3, "blind", {"close_output": K9}, "needs its travel time"),
        (K3, "blind", BLIND, f"{K1} uses it already"),
        (K3, "blind", {"close_output": K1, "seconds": 9}, "a cover, a lock or a"),
        (K2, "lock", {}, "a cover, a lock or a"),
    ],
)
async def test_a_bad_setting_is_refused_by_name(line, point, kind, settings, words):
    await line.make(K1, "blind", **BLIND)
    before = line.entry.options

    step = await line.try_to_make(point, kind, **settings)

    assert step["errors"] == {"base": "bad_setting"}
    assert words in step["description_placeholders"]["problem"]
    assert point in step["description_placeholders"]["problem"]
    assert line.entry.options == before


@pytest.mark.parametrize("kind", ["unused", "button"])
async def test_a_contact_cannot_be_taken_from_its_lock(hass, line, kind):
    await line.make(K1, "lock", contact=IN1)

    forms = {"points": [IN1]}, {"kind": kind}
    step = await change_options(hass, line.entry, "points", *forms)

    assert step["errors"] == {"base": "bad_setting"}


async def test_a_cover_needs_outputs_that_report(install, hass_storage):
    site = await add_relays(install, hass_storage, "cc500", "LT4602")

    step = await site.try_to_make("lt2_do1", "blind", close_output="lt1_do1", seconds=9)

    assert "lt1_do1 does not report" in step["description_placeholders"]["problem"]


async def test_no_pulse_button_gets_round_a_cover(hass, install, hass_storage):
    site = await add_relays(install, hass_storage, "cc500", "LT3506")

    await site.make("lt1_do2", "blind", close_output="lt1_do3", seconds=9)

    pulses = {name for name in entity_ids(hass, site.entry) if name.endswith("_pulse")}
    assert pulses == {
        *(f"lt1_do{number}_pulse" for number in (1, 4, 5, 6, 7, 8)),
        "lt1_do5_do6_pulse",
        "lt1_do7_do8_pulse",
    }


async def test_unused_points_have_no_entity_and_are_not_read(
    hass, install, hass_storage
):
    site = await add_relays(install, hass_storage, "cc500")
    inputs = [
        name for name in entity_ids(hass, site.entry) if re.search(r"_di\d+$", name)
    ]
    latches = [f"{name}_latched" for name in inputs]
    er.async_get(hass).async_update_entity(site["lt1_di1"], name="Window")

    async def addresses_read():
        await asyncio.sleep(2)
        site.gateway.reads.clear()
        await asyncio.sleep(10)
        return {read.address for read in site.gateway.reads}

    before = await addresses_read()
    await site.set(*inputs, kind="unused")
    await site.set(*latches, kind="unused")

    assert not set(inputs) & entity_ids(hass, site.entry).keys()
    assert len(await addresses_read()) == len(before) - 2
    await site.set("lt1_di1", kind="window")
    assert er.async_get(hass).async_get(site["lt1_di1"]).name == "Window"


async def test_what_version_1_stored_opens_whole(hass, line, hass_storage):
    path = Path(__file__).parents[1] / "fixtures" / "outputs_1" / "relays.json"
    stored = json.loads(await hass.async_add_executor_job(path.read_text))
    await hass.config_entries.async_unload(line.entry.entry_id)
    options = {**line.entry.options, "points": stored["points"]}
    hass.config_entries.async_update_entry(line.entry, options=options)
    hass_storage[f"facility_bus.{line.entry.entry_id}.outputs"] = stored["outputs"]
    line.switch_at_wall(K9, True)
    line.units[1].set_relay(3, True, counts=20)

    assert await hass.config_entries.async_setup(line.entry.entry_id)
    line.set_input(IN1, True)
    await asyncio.sleep(30)

    assert line.attribute(K1, "current_position") == 40
    assert line.state("board1_relay5") == "opening"
    assert (line.is_on(K3), line.is_on(K9)) == (True, False)
    await line.call("lock.lock", K3)
    await line.until(f"{K3}_held", "on", within=12)
    await line.call("lock.unlock", K3)
    await line.call("button.press", "board1_relay4")
    await asyncio.sleep(5)
    last = [line.spans(point)[-1] for point in (K3, "board1_relay4")]
    assert [off - on for on, off in last] == pytest.approx([3, 2], abs=0.2)

    await hass.config_entries.async_remove(line.entry.entry_id)
    assert not [key for key in hass_storage if key.startswith("facility_bus")]
