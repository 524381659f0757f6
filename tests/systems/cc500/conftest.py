"""Starts an entry without its flow, with timing that suits a test."""

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.protocols.cc500 import client, poller
from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway
from facility_bus_tools.simulators.ports import TcpPort
from tests.systems.cc500.common import Site


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(poller, "RETRY_DELAYS", (0.05,))
    monkeypatch.setattr(client, "AUTHORIZE_WAITS", (0.01, 0.01, 0.01))


@pytest.fixture
def start(hass, serve):
    """Return a function that runs a gateway, or modules by number, as an entry."""

    async def run(gateway, *, port=None, data=None, points=None, **options):
        if not isinstance(gateway, Gateway):
            gateway = Gateway(gateway)
        port = port or await serve(CC500Simulator(gateway))
        points = dict(points or {})
        for number, module in gateway.modules.items():
            name = f"lt{number}"
            points[name] = {"kind": module.model.lower(), **points.get(name, {})}
        entry = MockConfigEntry(
            domain=DOMAIN,
            title="CC500" if gateway.unit_id == 1 else f"CC500 {gateway.unit_id}",
            data={
                "system": "cc500",
                "connection": "network" if isinstance(port, TcpPort) else "serial",
                **connection_fields(port),
                "baudrate": 9600,
                "unit_id": gateway.unit_id,
                "echo": False,
                "framing": "rtu",
                "replies": "all",
                "capacity": gateway.capacity,
                "joined_status": gateway.reads_across_tables,
                **(data or {}),
            },
            options={
                "groups": [1, 2, 3],
                "patterns": [1, 7],
                "track_patterns": True,
                "fast_interval": 10,
                "analog_interval": 1,
                "timeout": 5000,
                "points": points,
                **options,
            },
        )
        entry.add_to_hass(hass)
        assert await hass.config_entries.async_setup(entry.entry_id), entry.reason
        await hass.async_block_till_done()
        return Site(hass, entry, gateway, port)

    return run
