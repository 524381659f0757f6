"""Helpers for tests inside Home Assistant."""

from contextlib import contextmanager
import logging

import pytest

from homeassistant.config_entries import SOURCE_USER, ConfigEntryState
from homeassistant.const import EVENT_STATE_CHANGED, EVENT_STATE_REPORTED
from homeassistant.core import callback
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er

from custom_components.facility_bus.const import DOMAIN
from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.ports import TcpPort
from tests.common import until


async def choose(manager, step, *choices):
    """Take each choice in turn, where a menu offers it."""
    for choice in choices:
        if step["type"] is FlowResultType.MENU:
            step = await manager.async_configure(
                step["flow_id"], {"next_step_id": choice}
            )
    return step


async def open_flow(hass, system, connection="network"):
    """Return the connection form of a new flow."""
    flows = hass.config_entries.flow
    step = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})
    return await choose(flows, step, system, connection)


async def submit(hass, step, **answers):
    """Submit a set-up form, and sit out any progress step."""
    flows = hass.config_entries.flow
    step = await flows.async_configure(step["flow_id"], answers)
    while step["type"] is FlowResultType.SHOW_PROGRESS:
        await hass.async_block_till_done()
        step = await flows.async_configure(step["flow_id"])
    await hass.async_block_till_done()
    return step


async def add_entry(hass, system, port, connection=None, /, **answers):
    """Add a system through its flow. Each form gets the answers that it asks for."""
    connection = connection or ("network" if isinstance(port, TcpPort) else "serial")
    answers = connection_fields(port) | answers
    step = await open_flow(hass, system, connection)
    while step["type"] is FlowResultType.FORM:
        assert not step["errors"], step["description_placeholders"]
        asked = [str(key) for key in step["data_schema"].schema if key in answers]
        step = await submit(hass, step, **{key: answers.pop(key) for key in asked})
    assert step["type"] is FlowResultType.CREATE_ENTRY, step
    assert not answers, "no form asked for these"
    assert step["result"].state is ConfigEntryState.LOADED, step["result"].reason
    return step["result"]


async def reconfigure(hass, entry, connection, /, **answers):
    """Submit an entry's reconfigure form, and return the next step."""
    step = await entry_flow(hass, entry, connection)
    return await submit(hass, step, **answers)


async def entry_flow(hass, entry, connection):
    """Return an entry's reconfigure form."""
    flows = hass.config_entries.flow
    context = {"source": "reconfigure", "entry_id": entry.entry_id}
    return await choose(
        flows, await flows.async_init(DOMAIN, context=context), connection
    )


async def change_options(hass, entry, choice, *forms):
    """Take a choice of the options menu, submit each form, and return the last step."""
    flows = hass.config_entries.options
    step = await choose(flows, await flows.async_init(entry.entry_id), choice)
    for answers in forms:
        step = await flows.async_configure(step["flow_id"], answers)
    await hass.async_block_till_done()
    return step


async def set_points(hass, entry, *points, **settings):
    """Change the settings of points or units through the options."""
    step = await change_options(
        hass, entry, "points", {"points": list(points)}, settings
    )
    assert step["type"] is FlowResultType.CREATE_ENTRY, step


def entity_ids(hass, entry):
    """Return an entry's entity ids, by point."""
    return {
        entity.unique_id.removeprefix(f"{entry.entry_id}_"): entity.entity_id
        for entity in er.async_entries_for_config_entry(
            er.async_get(hass), entry.entry_id
        )
    }


async def until_state(hass, entity_id, state):
    """Wait until an entity has a state, and return the state object."""
    await until(lambda: (now := hass.states.get(entity_id)) and now.state == state)
    return hass.states.get(entity_id)


async def call(hass, action, entity_id=None, /, **data):
    """Run an action such as `light.turn_on` to its end."""
    if entity_id is not None:
        data["entity_id"] = entity_id
    await hass.services.async_call(*action.split("."), data, blocking=True)


@contextmanager
def refused(key):
    """Expect a translated error."""
    with pytest.raises(HomeAssistantError) as caught:
        yield caught
    assert caught.value.translation_key == key, caught.value
    assert "{" not in str(caught.value)


def record_writes(hass):
    """Return a list that gets each state written from now on, changed or not."""
    writes = []

    @callback
    def record(event):
        writes.append(event.data["new_state"])

    for event_type in (EVENT_STATE_CHANGED, EVENT_STATE_REPORTED):
        hass.bus.async_listen(event_type, record, callback(lambda _: True))
    return writes


def logged(caplog):
    """Return the integration's log lines above debug level."""
    return [
        record.getMessage()
        for record in caplog.records
        if record.name.startswith(f"custom_components.{DOMAIN}")
        and record.levelno > logging.DEBUG
    ]
