"""One line under two names, and two adapters that have swapped names."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState

from .site import try_to_add
from custom_components.facility_bus.const import DOMAIN
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from tests.systems.common import open_flow, reconfigure, submit
from tests.systems.every_system import INSTALLATIONS, each_system


@pytest.mark.parametrize("host", ["localhost", "::ffff:127.0.0.1", "0.0.0.0"])
@each_system
async def test_another_name_for_a_host_is_refused(hass, install, system, host):
    site = await install(system)
    other = "bestlink" if system != "bestlink" else "cc500"

    step = await try_to_add(hass, system, site.port, host=host)
    assert step["reason"] == "already_configured"
    step = await try_to_add(hass, other, site.port, host=host)
    assert step["errors"] == {"base": "line_in_use"}
    assert not site.port.turned_away


@pytest.mark.parametrize("scheme", ["socket", "rfc2217"])
async def test_a_url_for_the_same_server_is_refused(hass, install, scheme):
    site = await install("at1616l")
    form = await open_flow(hass, "at1616l", "serial")
    step = await submit(hass, form, device=f"{scheme}://localhost:{site.port.port}")
    assert step["reason"] == "already_configured"


async def test_two_gateways_share_one_connection_under_two_names(install):
    gateways = Gateway({1: Module()}), Gateway({1: Module()}, unit_id=2)
    first = await install("cc500", CC500Simulator(*gateways, strict=True))
    accepted = first.port.accepted
    second = await install("cc500", port=first.port, host="localhost", unit_id=2)

    await second.call("light.turn_on", "lt1_do1")
    assert [each.modules[1].outputs for each in gateways] == [set(), {1}]
    assert (first.port.accepted, first.port.turned_away) == (accepted, 0)


@pytest.mark.parametrize("system", ["at1616l", "bestlink"])
async def test_a_stored_second_master_does_not_start(hass, install, system):
    site = await install("at1616l")
    twin = MockConfigEntry(
        domain=DOMAIN,
        title="Twin",
        data={**site.entry.data, "host": "localhost", "system": system},
        options={"addresses": [15]},
    )
    twin.add_to_hass(hass)
    await hass.config_entries.async_setup(twin.entry_id)
    await asyncio.sleep(30)

    assert twin.state is ConfigEntryState.SETUP_RETRY
    assert twin.error_reason_translation_key == "line_in_use"
    assert not site.port.turned_away


@pytest.mark.parametrize("other", ["at1616l", "bestlink"])
async def test_two_adapters_that_have_swapped_can_be_put_right(
    hass, install, serve, other
):
    sites = []
    for system in ("at1616l", other):
        port = await serve(INSTALLATIONS[system][0](), "serial", timed=True)
        sites.append(await install(system, port=port))
    one, two = sites
    for site in sites:
        await site.port.unplug()
    await asyncio.sleep(2)
    await hass.config_entries.async_set_disabled_by(
        two.entry.entry_id, ConfigEntryDisabler.USER
    )
    one.port.path, two.port.path = two.port.path, one.port.path
    for site in sites:
        await site.port.plug()

    for site in sites:
        step = await reconfigure(hass, site.entry, "serial", device=site.port.address)
        assert step["reason"] == "reconfigure_successful"
    await hass.config_entries.async_set_disabled_by(two.entry.entry_id, None)

    assert {site.entry.state for site in sites} == {ConfigEntryState.LOADED}
    await one.call("switch.turn_on", "board15_relay1")
    assert one.sim.boards[15].relays == {1}
