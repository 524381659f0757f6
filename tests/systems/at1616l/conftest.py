"""An entry on a simulated line."""

import asyncio
from dataclasses import dataclass

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr, issue_registry as ir

from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.protocols.at1616l import poller
from custom_components.facility_bus.systems.at1616l import pulses
from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.at1616l import At1616lLine
from facility_bus_tools.simulators.ports import Port
from tests.common import until
from tests.systems.common import call, entity_ids, until_state

# A test whose subject is silence asks for a short time-out instead.
_PATIENT = 5000


@dataclass
class Site:
    hass: HomeAssistant
    entry: MockConfigEntry
    port: Port
    line: At1616lLine

    def id(self, point):
        return entity_ids(self.hass, self.entry)[point]

    def state(self, point):
        return self.hass.states.get(self.id(point)).state

    def device(self, unit):
        return dr.async_get(self.hass).async_get_device_by_identifier(
            (DOMAIN, f"{self.entry.entry_id}_{unit}"), self.entry.entry_id
        )

    @property
    def issues(self):
        issues = ir.async_get(self.hass).issues.values()
        return {each.translation_key: each for each in issues if each.domain == DOMAIN}

    @property
    def written(self):
        return [command for _, command in self.line.writes]

    async def until(self, point, state):
        return await until_state(self.hass, self.id(point), state)

    async def switch(self, state, *points):
        await call(
            self.hass, f"switch.turn_{state}", [self.id(each) for each in points]
        )

    async def pulse(self, seconds, *points):
        targets = [self.id(each) for each in points]
        await call(self.hass, "facility_bus.pulse", targets, duration=seconds)

    async def requests(self, number):
        """Wait until the boards have heard so many more requests."""
        target = len(self.line.commands) + number
        await until(lambda: len(self.line.commands) >= target)

    async def reload(self):
        assert await self.hass.config_entries.async_reload(self.entry.entry_id)
        await asyncio.sleep(0)


@pytest.fixture(autouse=True)
def short_intervals(monkeypatch):
    monkeypatch.setattr(poller, "RETRY_INTERVAL", 0.6)
    monkeypatch.setattr(poller, "INSPECTION_INTERVAL", 0.2)
    monkeypatch.setattr(pulses, "RETRY_DELAY", 0.05)


@pytest.fixture
def start(hass, serve):
    """Return a function that sets up an entry for some boards."""

    async def set_up(*boards, connection="network", echo=False, faults=(), **options):
        line = At1616lLine(*boards)
        port = await serve(line, connection)
        for fault in faults:
            port.faults.add(fault)
        entry = MockConfigEntry(
            domain=DOMAIN,
            title="AT1616L",
            data={
                "system": "at1616l",
                "connection": connection,
                "baudrate": 9600,
                "echo": echo,
                **connection_fields(port),
            },
            options={
                "addresses": list(line.boards),
                "poll_interval": 20,
                "timeout": _PATIENT,
                **options,
            },
        )
        entry.add_to_hass(hass)
        site = Site(hass, entry, port, line)
        if await hass.config_entries.async_setup(entry.entry_id):
            held = entry.runtime_data.boards.values()
            living = [each for each in held if each.address in line.boards]
            await until(lambda: all(each.identity for each in living))
        await hass.async_block_till_done()
        return site

    return set_up
