"""Fixtures for tests inside Home Assistant."""

import pytest

from custom_components.facility_bus.const import DOMAIN


@pytest.fixture(autouse=True)
async def integration(hass, enable_custom_integrations, serve):
    """Make the integration loadable, and unload it before the simulators stop."""
    yield
    await hass.async_block_till_done()
    for flow in hass.config_entries.flow.async_progress():
        hass.config_entries.flow.async_abort(flow["flow_id"])
    for entry in hass.config_entries.async_entries(DOMAIN):
        await hass.config_entries.async_unload(entry.entry_id)
    await hass.async_block_till_done()
