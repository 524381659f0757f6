"""A CC500 with Assist, and point lists for it."""

import tempfile

from aiohttp import FormData
import pytest

from homeassistant.components import conversation
from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from tests.systems.common import change_options, entity_ids
from tests.systems.every_system import install


@pytest.fixture(autouse=True)
async def assist(hass):
    for domain in ("homeassistant", "conversation"):
        assert await async_setup_component(hass, domain, {})


class Building:
    def __init__(self, hass, client, entry, port):
        self.hass, self.client, self.entry, self.port = hass, client, entry, port

    def __getitem__(self, point):
        return entity_ids(self.hass, self.entry)[point]

    @property
    def outputs(self):
        return self.port.simulator.gateways[0].modules[2].outputs

    def entity(self, point):
        return er.async_get(self.hass).async_get(self[point])

    def shown_name(self, point):
        return self.hass.states.get(self[point]).name

    def edit(self, point, **changes):
        """Change an entity as its settings dialog does."""
        er.async_get(self.hass).async_update_entity(self[point], **changes)

    async def import_list(self, text, **answers):
        form = FormData()
        form.add_field("file", text.encode(), filename="points")
        response = await self.client.post("/api/file_upload", data=form)
        upload = {"file": (await response.json())["file_id"]}
        step = await change_options(
            self.hass, self.entry, "import_points", upload, answers
        )
        assert step["type"] == "create_entry", step

    async def reload(self):
        assert await self.hass.config_entries.async_reload(self.entry.entry_id)

    async def switched_by(self, name):
        """Return the outputs that go on when Assist is told to turn a name on."""
        await conversation.async_converse(self.hass, f"turn on {name}", None, Context())
        on = set(self.outputs)
        await conversation.async_converse(
            self.hass, f"turn off {name}", None, Context()
        )
        return on


@pytest.fixture
async def open_building(hass, hass_client, monkeypatch, tmp_path):
    # Tests run side by side, and each Home Assistant empties its upload folder.
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    async def open_with(entry, port):
        return Building(hass, await hass_client(), entry, port)

    return open_with


@pytest.fixture
async def building(hass, serve, open_building):
    entry, port, _ = await install(hass, serve, "cc500")
    return await open_building(entry, port)
