"""Fixtures for tests inside Home Assistant."""

import tempfile

from aiohttp import FormData
import pytest

from homeassistant.components.repairs import RepairsFlow
from homeassistant.config_entries import OptionsFlow
from homeassistant.data_entry_flow import FlowManager

from .common import change_options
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


@pytest.fixture
def upload(hass, hass_client, monkeypatch, tmp_path):
    """Return a function that uploads a file, and returns the step that follows."""
    # Tests run side by side, and each Home Assistant empties its upload folder.
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    async def send(entry, content, *further, **fields):
        form = FormData()
        data = content.encode() if isinstance(content, str) else content
        form.add_field("file", data, filename="points")
        response = await (await hass_client()).post("/api/file_upload", data=form)
        answers = {"file": (await response.json())["file_id"], **fields}
        return await change_options(hass, entry, "import_points", answers, *further)

    return send


@pytest.fixture
def export(hass_client):
    async def fetch(entry, suffix):
        client = await hass_client()
        response = await client.get(
            f"/api/facility_bus/{entry.entry_id}/points.{suffix}"
        )
        assert response.status == 200
        return await response.read()

    return fetch
