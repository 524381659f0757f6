"""The list of points, and editing one of them."""

# ruff: noqa: F811 - the fixtures are imported
import pytest

from homeassistant.helpers import area_registry as ar

from .points import browser, disable, lighting  # noqa: F401
from tests.common import until
from tests.imperfect.conftest import install, simulated_time  # noqa: F401
from tests.systems.every_system import INSTALLATIONS, each_system

MARKUP = "<img src=x onerror=alert(1)>"


def listed(browser, site):
    """Return the newest that the browser has been told of an entry."""
    told = [each for each in browser.events if site.entry.entry_id in each["entries"]]
    entry = told[-1]["entries"][site.entry.entry_id]
    return entry and entry | {
        "rows": {
            row[0]: dict(zip(told[-1]["columns"], row, strict=True))
            for row in entry["rows"]
        }
    }


async def subscribe(browser):
    await browser.send("points/subscribe")
    await until(lambda: browser.events)


@each_system
async def test_a_name_shows_and_lowers_the_count(install, browser, system):
    site = await install(system)
    point = INSTALLATIONS[system][2].removesuffix("_display")
    await subscribe(browser)
    assert listed(browser, site)["rows"][point]["needs_name"]

    assert await browser.edit(site, point, name=f" {MARKUP} ", area="Hall") == []

    await until(lambda: listed(browser, site)["rows"][point]["name"] == MARKUP)
    row = listed(browser, site)["rows"][point]
    assert not row["needs_name"]
    assert row["area_id"] == ar.async_get(site.hass).async_get_area_by_name("Hall").id

    assert await browser.edit(site, point, name="", area="") == []
    await until(lambda: listed(browser, site)["rows"][point]["needs_name"])
    assert listed(browser, site)["rows"][point]["area_id"] is None


async def test_points_without_an_entity_and_entries_that_stop(hass, lighting, browser):
    await browser.edit(lighting, "lt2_do3", kind="unused")
    await browser.edit(lighting, "lt2_do3", name="Spare")
    await browser.edit(
        lighting, "lt2_do1", kind="blind", close_output="lt2_do2", seconds="12,5"
    )
    await disable(lighting, "lt2_do4")
    await subscribe(browser)

    rows = listed(browser, lighting)["rows"]
    assert rows["lt2_do1"]["entity_id"].startswith("cover.")
    assert rows["lt2_do2"]["driver"] == "lt2_do1"
    assert (rows["lt2_do3"]["kind"], rows["lt2_do3"]["name"]) == ("unused", "Spare")
    assert rows["lt2_do4"]["is_disabled"]
    assert not any(rows[f"lt2_do{number}"]["can_identify"] for number in range(1, 5))

    await hass.config_entries.async_unload(lighting.entry.entry_id)
    await until(lambda: listed(browser, lighting)["state"] == "not_loaded")
    assert await browser.edit(lighting, "lt2_do1", name="A") == "panel_not_running"
    await hass.config_entries.async_remove(lighting.entry.entry_id)
    await until(lambda: listed(browser, lighting) is None)


async def test_a_kind_brings_its_settings(lighting, browser):
    fields = await browser.on_point("settings", lighting, "lt2_do1", kind="blind")

    by_key = {field["key"]: field for field in fields}
    assert list(by_key) == ["kind", "seconds", "close_output", "contact"]
    assert "lt2_do2" in by_key["close_output"]["choices"]
    assert not {"lt2_do1", "lt2_di1"} & set(by_key["close_output"]["choices"])


async def test_a_refused_edit_changes_nothing(hass, lighting, browser):
    options = dict(lighting.entry.options)
    refusals = {
        "point_list_cover_needs_partner": {"kind": "blind"},
        "point_list_lock_needs_timer": {"kind": "lock"},
        "point_list_unknown_value": {"kind": "toaster"},
        "point_list_time_out_of_range": {"kind": "button", "seconds": "soon"},
        "point_list_no_such_setting": {"colour": "red"},
        "point_list_too_long": {"name": "x" * 256},
        "panel_placeholder": {"name": "n/a"},
    }
    for key, cells in refusals.items():
        assert await browser.edit(lighting, "lt2_do1", area="Hall", **cells) == key
    assert await browser.edit(lighting, "lt9") == "point_list_unknown_point"

    assert lighting.entry.options == options
    assert not ar.async_get(hass).async_list_areas()


async def test_a_model_that_takes_points_away_needs_consent(lighting, browser):
    cells = {"kind": "lt2504"}
    assert await browser.edit(lighting, "lt2", **cells) == "panel_confirm_removal"
    assert lighting.state("lt2_di1") == "off"

    await browser.on_point("edit", lighting, "lt2", cells=cells, confirmed=True)
    with pytest.raises(KeyError):
        lighting["lt2_di1"]


async def test_every_command_checks_its_user_and_input(
    lighting, browser, hass_admin_user
):
    point = {"entry_id": lighting.entry.entry_id, "point": "lt2_do1"}
    answer = await browser.send("points/edit", **point, cells={"name": 5})
    assert answer["error"]["code"] == "invalid_format"

    hass_admin_user.groups = []
    for command, fields in {
        "points/subscribe": {},
        "walk_test/subscribe": {},
        "points/settings": point,
        "points/edit": point | {"cells": {"name": "A"}},
        "points/identify": point | {"confirmed": True},
    }.items():
        answer = await browser.send(command, **fields)
        assert answer["error"]["code"] == "unauthorized"
