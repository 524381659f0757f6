"""What the dashboard is told, and what every page has to load for it."""

# ruff: noqa: F811

import re

from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
)

from .tablet import allow
from facility_bus_tools.paths import PROJECT
from tests.systems.bestlink.conftest import line, short_pauses, way_in  # noqa: F401
from tests.systems.conftest import integration  # noqa: F401


def test_every_page_loads_little():
    waiting = [PROJECT / "custom_components/facility_bus/www/facility-bus.js"]
    sizes = {}
    while waiting:
        path = waiting.pop()
        sizes[path.name] = path.stat().st_size
        imported = re.findall(
            r'^(?:import|export)\b[^;(]*"(\..+)";', path.read_text(), re.MULTILINE
        )
        waiting += [path.parent / each for each in imported]

    assert "texts.js" in sizes
    assert sum(sizes.values()) < 15_000


async def test_points_have_given_names_areas_and_rights(
    hass, line, connect, hass_read_only_user
):
    ids, entities = line.ids, er.async_get(hass)
    lobby = ar.async_get(hass).async_create("Lobby").id
    device_id = entities.async_get(ids["sign0"]).device_id
    dr.async_get(hass).async_update_device(
        device_id, name_by_user="Door", area_id=lobby
    )
    entities.async_update_entity(ids["sign1_resend"], name="Again")
    entities.async_update_entity(ids["sign1"], hidden_by=er.RegistryEntryHider.USER)
    seen = ("sign0_resend", "sign0_color", "sign1", "sign1_resend")
    allow(hass_read_only_user, read=map(ids.get, seen), control=[ids["sign0"]])

    points = await (await connect(is_admin=False)).ask("tablet/points")

    assert {
        each["entity_id"]: (each["name"], each["area_id"], each["can_control"])
        for each in points
    } == {
        ids["sign0"]: ("Door", lobby, True),
        ids["sign0_resend"]: (None, lobby, False),
        ids["sign1_resend"]: ("Again", None, False),
    }
