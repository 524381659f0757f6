"""What the walk test reports, and what it passes over."""

# ruff: noqa: F811 - the fixtures are imported
import asyncio

import pytest

from .points import browser, disable, lighting  # noqa: F401
from tests.common import until
from tests.imperfect.conftest import install, simulated_time  # noqa: F401

SETTLE = 6


async def reported(browser):
    """Return the points that have come up since the last call."""
    await asyncio.sleep(SETTLE)
    points = {event["point"] for event in browser.events}
    browser.events.clear()
    return points


async def test_what_people_operate_comes_up(lighting, browser):
    await browser.send("walk_test/subscribe")
    # It goes on after the reload that a change of kind brings.
    await browser.edit(lighting, "lt2_di3", kind="button")
    assert await reported(browser) == set()

    lighting.module.switch(1, True)
    lighting.module.set_input(1, True)
    lighting.module.press(2)
    lighting.module.press(3)
    assert await reported(browser) == {"lt2_do1", "lt2_di1", "lt2_di2", "lt2_di3"}

    lighting.gateway.activate_pattern(7)
    assert {"pattern7", "lt2_do3"} <= await reported(browser)


async def test_our_own_commands_do_not(lighting, browser):
    await disable(lighting, "lt2_do3")
    await browser.send("walk_test/subscribe")

    for action, point in (
        ("light.turn_on", "lt2_do1"),
        ("scene.turn_on", "pattern7"),
        ("light.turn_off", "group3"),
    ):
        await asyncio.sleep(SETTLE)
        await lighting.call(action, point)
    await browser.identify(lighting, "lt2_do2", confirmed=True)

    assert await reported(browser) == set()


@pytest.mark.parametrize("lost", ["gateway", "module"])
async def test_what_changed_in_an_outage_does_not(lighting, browser, lost):
    await browser.send("walk_test/subscribe")
    getattr(lighting, lost).alive = False
    await lighting.until("lt2_do1", "unavailable", within=30)
    lighting.module.switch(1, True)
    lighting.module.set_input(1, True)
    getattr(lighting, lost).alive = True
    await lighting.until("lt2_do1", "on", within=30)

    assert await reported(browser) == set()


async def test_disabled_points_are_polled_only_meanwhile(lighting, browser):
    await disable(lighting, "lt2_di1", "lt2_di1_latched", "lt2_do1")
    await browser.edit(lighting, "lt2_do2", kind="unused")
    await browser.send("walk_test/subscribe")
    assert await reported(browser) == set()

    lighting.module.set_input(1, True)
    lighting.module.switch(1, True)
    lighting.module.switch(2, True)
    assert await reported(browser) == {"lt2_di1", "lt2_do1", "lt2_do2"}

    await browser.socket.close()
    await until(lambda: not lighting.entry.runtime_data.is_watched("lt2_di1"))


@pytest.mark.parametrize("system", ["ablepick", "mipick"])
async def test_a_tag_comes_up_as_its_bin(install, browser, system):
    site = await install(system)
    await disable(site, "tag4_button")
    await site.call("text.set_value", "tag4_display", value="7")
    await browser.send("walk_test/subscribe")

    site.sim.press(4)

    assert await reported(browser) == {"tag4"}


@pytest.mark.parametrize("has_key_codes", [False, True])
@pytest.mark.parametrize("ending", ["browser", "reload", "unloaded"])
async def test_a_dark_tag_does_too_and_gets_its_own_mode_back(
    hass, install, browser, ending, has_key_codes
):
    site = await install("ablepick")
    await site.call(
        "facility_bus.set_tag_mode", "tag4_display", key_codes=has_key_codes
    )
    modes = {address: tag.mode for address, tag in site.sim.tags.items()}
    await browser.send("walk_test/subscribe")
    await reported(browser)
    site.sim.press(4)
    assert await reported(browser) == {"tag4"}

    if ending == "reload":
        await hass.config_entries.async_reload(site.entry.entry_id)
        await reported(browser)
        site.sim.press(4)
        assert await reported(browser) == {"tag4"}
    if ending == "unloaded":
        await hass.config_entries.async_unload(site.entry.entry_id)
    await browser.socket.close()
    if ending == "unloaded":
        await hass.config_entries.async_setup(site.entry.entry_id)
    await asyncio.sleep(SETTLE)

    assert {address: tag.mode for address, tag in site.sim.tags.items()} == modes


async def test_a_boards_input_does_but_not_the_end_of_a_pulse(install, browser):
    site = await install("at1616l")
    await browser.send("walk_test/subscribe")

    await site.pulse("board15_relay1", 1)
    site.sim.boards[15].set_input(2, True)

    assert await reported(browser) == {"board15_input2"}
