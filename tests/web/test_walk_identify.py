"""Identify: what may move, and that it ends as it was."""

# ruff: noqa: F811 - the fixtures are imported
import asyncio
from copy import deepcopy
import json
from pathlib import Path

import pytest

from homeassistant.const import EVENT_HOMEASSISTANT_STOP

from .points import browser, disable, lighting  # noqa: F401
from custom_components.facility_bus.web.points.blinks import Blinks
from tests.common import until
from tests.imperfect.conftest import install, simulated_time  # noqa: F401

FILE = "facility_bus.blinks"
FORMAT_1 = (Path(__file__).parents[1] / "fixtures/blinks_1/owed.json").read_text()


@pytest.fixture
async def blinking(lighting, browser):
    """Return the site at the moment when a light that was off has come on."""
    await browser.edit(lighting, "lt2_do1", name="Desk")
    await browser.start(
        "points/identify", entry_id=lighting.entry.entry_id, point="lt2_do1"
    )
    await lighting.until("lt2_do1", "on")
    await until(lambda: lighting.module.outputs == {1})
    return lighting


async def test_only_a_known_light_moves_without_consent(lighting, browser):
    states = lighting.record("lt2_do1")
    assert await browser.identify(lighting, "lt2_do1") == "panel_confirm_output"
    assert states == []

    assert await browser.identify(lighting, "lt2_do1", confirmed=True) is None
    assert states == ["on", "off"]

    await browser.edit(lighting, "lt2_do1", name="Desk")
    await lighting.call("light.turn_on", "lt2_do1")
    states.clear()
    assert await browser.identify(lighting, "lt2_do1") is None
    assert states == ["off", "on"] * 3

    await browser.edit(lighting, "lt2_do2", name="Pump", kind="switch")
    assert await browser.identify(lighting, "lt2_do2") == "panel_confirm_output"


async def test_consent_moves_no_cover_group_or_pattern(lighting, browser):
    await browser.edit(
        lighting, "lt2_do1", kind="blind", close_output="lt2_do2", seconds="10"
    )
    await browser.edit(lighting, "lt2_do3", kind="button")
    for point in ("lt2_do1", "lt2_do2", "lt2_do3", "group3", "pattern7", "lt2"):
        refusal = await browser.identify(lighting, point, confirmed=True)
        assert refusal == "identify_impossible"
    assert not lighting.module.outputs


async def test_consent_moves_no_lock_and_no_relay_in_a_pulse(install, browser):
    site = await install("at1616l")
    await browser.edit(site, "board15_relay1", kind="lock")
    for number in (2, 9):
        await site.pulse(f"board15_relay{number}", 20)
    await site.until("board15_relay9", "on")

    assert [
        await browser.identify(site, f"board15_relay{number}", confirmed=True)
        for number in (1, 2, 9)
    ] == ["identify_impossible", "identify_busy", "identify_busy"]
    await until(lambda: not site.sim.boards[15].relays)


async def test_a_dimmer_keeps_its_level_also_while_off(lighting, browser):
    await browser.edit(lighting, "lt2_ao1", kind="dimmer")
    levels = lighting.module.analog_outputs
    await lighting.call("light.turn_on", "lt2_ao1", brightness_pct=40)
    assert await browser.identify(lighting, "lt2_ao1") is None
    await until(lambda: levels[1] == 40)

    await lighting.call("light.turn_off", "lt2_ao1")
    assert await browser.identify(lighting, "lt2_ao1") is None
    await until(lambda: levels[1] == 0)
    await lighting.call("light.turn_on", "lt2_ao1")
    await until(lambda: levels[1] == 40)


async def test_one_output_of_an_entry_at_a_time(blinking, browser):
    for point in ("lt2_do1", "lt2_do2"):
        assert (
            await browser.identify(blinking, point, confirmed=True) == "identify_busy"
        )


@pytest.mark.parametrize("ending", ["browser", "unload", "shutdown"])
async def test_it_is_restored_whatever_ends(hass, blinking, browser, ending):
    await browser.socket.close()
    if ending == "unload":
        await hass.config_entries.async_unload(blinking.entry.entry_id)
    elif ending == "shutdown":
        hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    await asyncio.sleep(15)

    assert not blinking.module.outputs


@pytest.mark.parametrize(
    ("part", "fault", "value"),
    [
        ("gateway", "alive", False),
        ("module", "alive", False),
        ("module", "stuck", True),
    ],
)
async def test_it_is_restored_after_a_fault(blinking, hass_storage, part, fault, value):
    setattr(getattr(blinking, part), fault, value)
    await asyncio.sleep(30)
    assert blinking.module.outputs == {1}

    setattr(getattr(blinking, part), fault, not value)
    await until(lambda: not blinking.module.outputs and not hass_storage[FILE]["data"])


async def test_a_failure_says_that_the_output_is_still_to_be_set_back(
    lighting, browser
):
    answer = asyncio.create_task(browser.identify(lighting, "lt2_do1", confirmed=True))
    await lighting.until("lt2_do1", "on")
    lighting.gateway.alive = False

    assert await answer == "identify_not_restored"


@pytest.mark.parametrize(
    ("saved", "is_on"),
    [
        ({}, False),
        ({"until": "2020-01-01T00:00:00+00:00"}, False),
        ({"value": 1}, True),
        ({"value": 1, "until": "2020-01-01T00:00:00+00:00"}, False),
        ({"value": 1, "kind": "switch"}, False),
    ],
)
async def test_after_a_crash_off_is_restored_and_on_only_soon(
    hass, blinking, hass_storage, saved, is_on
):
    file = deepcopy(hass_storage[FILE])
    await hass.config_entries.async_unload(blinking.entry.entry_id)
    (debt,) = file["data"].values()
    debt.update(saved)
    hass_storage[FILE] = file
    blinking.module.switch(1, not debt["value"])

    await Blinks(hass).async_load()
    await hass.config_entries.async_setup(blinking.entry.entry_id)
    await asyncio.sleep(5)

    assert bool(blinking.module.outputs) == is_on
    assert not hass_storage[FILE]["data"]


async def test_a_file_of_format_1_is_paid(hass, lighting, hass_storage):
    entry_id = lighting.entry.entry_id
    await hass.config_entries.async_unload(entry_id)
    hass_storage[FILE] = json.loads(FORMAT_1.replace("ENTRY", entry_id))
    lighting.module.switch(1, True)

    await Blinks(hass).async_load()
    await hass.config_entries.async_setup(entry_id)

    await until(lambda: not lighting.module.outputs)


async def test_an_action_meanwhile_wins_even_if_it_changes_nothing(blinking):
    await blinking.call("light.turn_on", "lt2_do1")
    await asyncio.sleep(15)

    assert blinking.module.outputs == {1}


async def test_a_wall_switch_meanwhile_wins(blinking):
    await until(lambda: not blinking.module.outputs)
    await asyncio.sleep(0.7)
    blinking.module.switch(1, True)
    await asyncio.sleep(15)

    assert blinking.module.outputs == {1}


@pytest.mark.parametrize("system", ["ablepick", "mipick"])
async def test_a_tag_shows_its_address_and_then_its_text(install, browser, system):
    site = await install(system)
    await site.call("text.set_value", "tag4_display", value="7")

    assert await browser.identify(site, "tag4") is None

    await until(lambda: "4" in site.sim.tags[4].text)
    await until(lambda: site.sim.tags[4].text == "7")


async def test_a_sign_does_too_but_asks_before_it_loses_its_own(install, browser):
    site = await install("bestlink")
    assert await browser.identify(site, "sign0") == "panel_confirm_sign"
    await site.call("notify.send_message", "sign0", message="Hello")

    assert await browser.identify(site, "sign0") is None

    await until(lambda: site.sim.signs[0].texts == ["#0"])
    await until(lambda: site.sim.signs[0].texts == ["Hello"])
