"""A named point goes by that name alone. What 2026.12 adds is in tests/e2e."""

import pytest

from homeassistant.helpers import area_registry as ar, entity_registry as er

from custom_components.facility_bus.point_list.labels import Labels
from tests.systems.common import set_points
from tests.systems.every_system import install

PUMPS = "Point,Name,Aliases\nlt2_do1,Pump A,sump\nlt2_do2,Pump B,\n"


async def test_voice_follows_names_that_are_swapped(building):
    await building.import_list(PUMPS)
    assert building.shown_name("lt2_do1") == "Pump A"
    assert building.entity("lt2_do1").aliases == [er.COMPUTED_NAME, "sump"]
    assert await building.switched_by("pump a") == {1}

    building.edit("lt2_do1", name="Pump B")
    building.edit("lt2_do2", name="Pump A")

    assert building.shown_name("lt2_do1") == "Pump B"
    assert await building.switched_by("pump a") == {2}
    assert await building.switched_by("sump") == {1}


async def test_a_name_outlasts_other_kinds_and_a_reload(hass, building):
    await building.import_list(PUMPS)
    for kind in ("unused", "switch"):
        await set_points(hass, building.entry, "lt2_do1", kind=kind)
    await building.reload()

    assert building["lt2_do1"].startswith("switch.")
    assert building.shown_name("lt2_do1") == "Pump A"
    assert await building.switched_by("pump a") == {1}


async def test_an_alias_that_is_the_name_follows_it_while_unloaded(hass, building):
    await building.import_list(PUMPS)
    await hass.config_entries.async_unload(building.entry.entry_id)
    # The update to 2026.12 puts the name in place of the computed one.
    building.edit("lt2_do1", aliases=["Pump A", "sump"])
    building.edit("lt2_do1", name="Drain")
    await building.reload()

    assert await building.switched_by("drain") == {1}
    assert building.entity("lt2_do1").aliases == [er.COMPUTED_NAME, "sump"]


async def test_an_import_can_keep_the_old_name_as_an_alias(building):
    await building.import_list(PUMPS)
    await building.import_list("Point,Name,Aliases\nlt2_do2,Drain,Pump B\n")

    assert await building.switched_by("pump b") == {2}


async def test_a_name_that_the_user_took_from_voice_stays_away(building):
    await building.import_list(PUMPS)
    building.edit("lt2_do1", aliases=["sump"])
    building.edit("lt2_do1", name="Drain")
    await building.reload()

    assert building.entity("lt2_do1").aliases == ["sump"]


async def test_a_bins_alias_does_not_follow_its_displays_name(hass, serve):
    _, _, ids = await install(hass, serve, "mipick")
    registry, aliases = er.async_get(hass), [er.COMPUTED_NAME, "Lids"]
    registry.async_update_entity(ids["tag4_display"], name="Lids", aliases=aliases)
    registry.async_update_entity(ids["tag4_display"], name="Left display")

    assert registry.async_get(ids["tag4_display"]).aliases == aliases


@pytest.mark.parametrize(
    ("point", "default"), [("lt2_do1", "Output 1"), ("lt2", "CC500 module 2")]
)
async def test_a_label_is_written_with_its_floor_and_cleared(
    hass, building, point, default
):
    labels = Labels(building.entry.runtime_data)
    label = {"name": "Fan", "area": "Corridor", "floor": "Attic"}
    labels.async_write(point, label)
    assert labels.read(point) == label | {"aliases": []}

    labels.async_write(point, {"name": "", "area": ""})
    assert labels.read(point) == {
        "name": default,
        "area": "",
        "floor": "",
        "aliases": [],
    }
    assert len(ar.async_get(hass).async_list_areas()) == 1


async def test_default_names_are_known_in_every_language(building):
    await building.import_list("Point,Name\ngroup3,Yard\nlt2,Hall module\n")
    default_names = Labels(building.entry.runtime_data).default_names

    assert default_names("group3") == {"Group 3", "Gruppe 3", "群組 3"}
    assert {"CC500 module 2", "CC500 Modul 2"} < default_names("lt2")
    # Neither this module nor its points exist yet.
    assert {"Dimmer 1", "Analog output 1"} < default_names("lt9_ao1")
    assert default_names("nonsense") == set()
