"""Fixtures for tests inside Home Assistant."""

import pytest

from homeassistant.components.repairs import RepairsFlow
from homeassistant.config_entries import OptionsFlow
from homeassistant.data_entry_flow import FlowManager

from .texts import missing_texts
from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.systems.picking.ablepick.coordinator import (
    GUESS_ISSUE,
)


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


@pytest.fixture(autouse=True)
def every_form_has_its_texts(monkeypatch):
    """Fail a test in which a flow shows something that has no English text."""
    handle_step = FlowManager._async_handle_step  # noqa: SLF001
    missing = []

    async def checked(manager, flow, *args):
        result = await handle_step(manager, flow, *args)
        if DOMAIN in type(flow).__module__:
            category = "options" if isinstance(flow, OptionsFlow) else "config"
            if isinstance(flow, RepairsFlow):
                category = f"issues.{GUESS_ISSUE}.fix_flow"
            missing.extend(missing_texts(category, result))
        return result

    monkeypatch.setattr(FlowManager, "_async_handle_step", checked)
    yield
    assert not missing
