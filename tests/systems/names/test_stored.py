"""Names, aliases and IDs as versions 1.1 and 1.2 of an entry stored them."""

import json
from pathlib import Path

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from homeassistant.helpers import (
    area_registry as ar,
    entity_registry as er,
    issue_registry as ir,
)

from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.point_list.labels import Labels
from tests.systems.every_system import INSTALLATIONS

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture
def load(hass, serve, open_building):
    async def start(folder):
        stored = json.loads((FIXTURES / folder / "cc500.json").read_text())
        port = await serve(INSTALLATIONS["cc500"][0]())
        stored["entry"]["data"]["port"] = port.port
        entry = MockConfigEntry(domain=DOMAIN, **stored["entry"])
        entry.add_to_hass(hass)
        for point, light in stored.get("lights", {}).items():
            register_light(hass, entry, point, **light)
        assert await hass.config_entries.async_setup(entry.entry_id)
        await hass.async_block_till_done()
        return await open_building(entry, port)

    return start


def register_light(hass, entry, point, *, name, area, aliases):
    registry = er.async_get(hass)
    entity = registry.async_get_or_create(
        "light", DOMAIN, f"cc500_{point}", config_entry=entry
    )
    registry.async_update_entity(
        entity.entity_id,
        name=name,
        area_id=area and ar.async_get(hass).async_get_or_create(area).id,
        aliases=[each or er.COMPUTED_NAME for each in aliases],
    )


def listed_in_repairs(hass):
    return [
        issue.translation_placeholders["aliases"]
        for issue in ir.async_get(hass).issues.values()
        if issue.translation_key == "old_aliases"
    ]


async def test_an_imports_aliases_go_and_the_users_stay(load):
    building = await load("aliases_1_1")

    assert building.entry.minor_version == 2
    for point, aliases in {
        "group1": ["foyer"],
        "group2": ["spots"],
        "group3": [],
        "lt2_do1": ["sump"],
        "lt2_do2": [],
        "lt2_do3": ["Basement"],
        "lt2_do4": ["porch"],
        "lt2_do5": [],
        "lt2_do6": [],
        "lt2_do7": [],
        "lt2_do8": ["desk"],
    }.items():
        assert building.entity(point).aliases == [er.COMPUTED_NAME, *aliases], point
    assert await building.switched_by("pump a") == {2}


async def test_an_alias_in_doubt_is_listed_while_the_entry_exists(hass, load):
    building = await load("aliases_1_1")
    await building.reload()
    assert listed_in_repairs(hass) == [f"- `{building['lt2_do3']}`: Basement"]

    await hass.config_entries.async_remove(building.entry.entry_id)
    assert listed_in_repairs(hass) == []


async def test_aliases_are_mended_only_once(load):
    building = await load("aliases_1_1")
    building.edit("lt2_do5", aliases=[er.COMPUTED_NAME, "Right"])
    building.edit("lt2_do6", aliases=[er.COMPUTED_NAME, "Left"])
    await building.reload()

    assert building.entity("lt2_do5").aliases == [er.COMPUTED_NAME, "Right"]


async def test_ids_and_floors_that_waited_for_a_set_up(load):
    building = await load("waiting_ids_1_2")

    assert building["lt2_ao1"] == "light.stage"
    assert building.shown_name("lt2_ao1") == "Stage"
    label = Labels(building.entry.runtime_data).read("lt2_ao1")
    assert (label["area"], label["floor"]) == ("Hall", "Ground floor")
    assert building.entry.options["waiting_entity_ids"] == {"lt9_do1": "light.shed"}
