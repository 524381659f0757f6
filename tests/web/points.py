"""A browser's view of the tabs "Points" and "Walk test"."""

import asyncio
from datetime import datetime
from itertools import count
import time

import pytest

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from custom_components.facility_bus.const import DOMAIN
from facility_bus_tools.simulators.cc500 import Gateway, Module
from tests.common import until
from tests.imperfect.site import add_gateway


class Browser:
    """One WebSocket, which gathers the events of its subscriptions."""

    def __init__(self, socket):
        self.socket = socket
        self.events = []
        self._ids = count(1)
        self._results = {}
        self.reading = asyncio.create_task(self._read())

    async def start(self, command, **fields):
        number = next(self._ids)
        await self.socket.send_json(
            {"id": number, "type": f"{DOMAIN}/{command}", **fields}
        )
        return number

    async def send(self, command, **fields):
        number = await self.start(command, **fields)
        return await until(lambda: self._results.get(number))

    async def on_point(self, command, site, point, **fields):
        """Return a command's result, or the key of its refusal."""
        answer = await self.send(
            f"points/{command}", entry_id=site.entry.entry_id, point=point, **fields
        )
        if answer["success"]:
            return answer["result"]
        assert "{" not in answer["error"]["message"]
        return answer["error"]["translation_key"]

    async def edit(self, site, point, **cells):
        return await self.on_point("edit", site, point, cells=cells)

    async def identify(self, site, point, **fields):
        return await self.on_point("identify", site, point, **fields)

    async def _read(self):
        async for frame in self.socket:
            message = frame.json()
            if message["type"] == "event":
                self.events.append(message["event"])
            else:
                self._results[message["id"]] = message


class SimulatedDate(datetime):
    @classmethod
    def now(cls, tz=None):
        return cls.fromtimestamp(time.time(), tz)


@pytest.fixture
async def browser(hass, hass_ws_client, monkeypatch):
    # The token is checked by the clock that it is made by.
    monkeypatch.setattr("jwt.api_jwt.datetime", SimulatedDate)
    # The test's server takes no further routes once it runs.
    for domain in (DOMAIN, "image", "notify"):
        assert await async_setup_component(hass, domain, {})
    browser = Browser(await hass_ws_client(hass))
    yield browser
    await browser.socket.close()
    await browser.reading


@pytest.fixture
async def lighting(install):
    """Add a CC500 whose group 3 and pattern 7 switch output 3 of module 2."""
    gateway = Gateway(
        {2: Module("LT4514")}, groups={3: [(2, 3)]}, patterns={7: {(2, 3): True}}
    )
    site = await add_gateway(install, gateway)
    site.module = gateway.modules[2]
    return site


async def disable(site, *points):
    for point in points:
        er.async_get(site.hass).async_update_entity(
            site[point], disabled_by=er.RegistryEntryDisabler.USER
        )
    await site.hass.config_entries.async_reload(site.entry.entry_id)
