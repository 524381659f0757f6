"""A distribution unit with three tags, added to Home Assistant."""

from dataclasses import dataclass

import pytest

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback

from tests.protocols.mipick.common import SIMULATORS, impatient, patient  # noqa: F401
from tests.systems.common import add_entry, entity_ids


@dataclass
class Bench:
    unit: object
    port: object
    entry: object
    ids: dict
    presses: list
    """Each button event: its entity, its type and its quantity."""


@pytest.fixture
def way():
    return "network"


@pytest.fixture
async def bench(hass, serve, way):
    unit = SIMULATORS[way]([1, 2, 4])
    port = await serve(unit)
    entry = await add_entry(hass, "mipick", port, way)
    presses = []
    seen = set()

    @callback
    def record(event):
        state = event.data["new_state"]
        # An event entity that becomes available again repeats its last time.
        if state and state.attributes.get("event_type"):
            if (key := (state.entity_id, state.state)) not in seen:
                kind = state.attributes["event_type"]
                presses.append((state.entity_id, kind, state.attributes["quantity"]))
            seen.add(key)

    hass.bus.async_listen(EVENT_STATE_CHANGED, record)
    return Bench(unit, port, entry, entity_ids(hass, entry), presses)
