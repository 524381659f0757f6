"""Entries with their default settings, on timed wires and a simulated clock."""

import pytest

from .site import Site
from custom_components.facility_bus.const import DOMAIN
from tests.soak.clock import Clock
from tests.systems.common import add_entry
from tests.systems.conftest import every_form_has_its_texts  # noqa: F401
from tests.systems.every_system import INSTALLATIONS


@pytest.fixture(autouse=True)
async def simulated_time(hass, enable_custom_integrations, serve):
    """Let every wait keep its real length. Entries unload before the clock is back."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        Clock(monkeypatch)
        yield
        for flow in hass.config_entries.flow.async_progress():
            hass.config_entries.flow.async_abort(flow["flow_id"])
        for entry in hass.config_entries.async_entries(DOMAIN):
            await hass.config_entries.async_unload(entry.entry_id)
        await hass.async_block_till_done()


@pytest.fixture
def install(hass, serve):
    """Return a function that adds a system through its flow."""

    async def add(system, simulator=None, *, port=None, way=None, **answers):
        build, usual, _ = INSTALLATIONS[system]
        port = port or await serve(simulator or build(), timed=True)
        entry = await add_entry(hass, system, port, way, **usual | answers)
        return Site(hass, entry, port)

    return add
