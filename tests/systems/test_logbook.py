"""The activity log says why something changed, with the real recorder and logbook."""

import asyncio
from datetime import timedelta
import time

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from homeassistant.components.logbook.helpers import async_determine_event_types
from homeassistant.components.logbook.processor import EventProcessor
from homeassistant.components.recorder import get_instance
from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from .common import entity_ids, set_points, until_state
from .every_system import install
from custom_components.facility_bus.core import causes
from custom_components.facility_bus.systems.at1616l import pulse_ends
from custom_components.facility_bus.systems.cc500 import effects
from tests.common import until

OUTSIDE, PULSE_ENDED = "outside", "pulse_ended"


@pytest.fixture
def mock_recorder_before_hass(recorder_db_url):
    """Have the database ready before Home Assistant, as the recorder's fixtures ask."""


@pytest.fixture(autouse=True)
def skip(monkeypatch):
    """Return a function that lets seconds pass for credits. Otherwise none do."""
    clock = [0.0]
    for module in (causes, effects):
        monkeypatch.setattr(module, "monotonic", lambda: clock[0])
    return lambda seconds: clock.append(clock.pop() + seconds)


@pytest.fixture
def act(hass, hass_admin_user):
    """Return a function that runs an action as a user, and returns its context."""

    async def run(action, entity_id, **data):
        context = Context(user_id=hass_admin_user.id)
        data["entity_id"] = entity_id
        await hass.services.async_call(*action.split("."), data, True, context)
        return context

    return run


@pytest.fixture
def cause(hass):
    """Return a function that awaits a state, and returns its reason or its context."""
    events = async_capture_events(hass, causes.EVENT_CHANGED)

    async def of(entity_id, state):
        context = (await until_state(hass, entity_id, state)).context
        await hass.async_block_till_done()
        named = [each.data["cause"] for each in events if each.context is context]
        return named[0] if named else context

    of.events = events
    return of


async def cc500(hass, serve, model="lt4514"):
    entry, port, ids = await install(hass, serve, "cc500", module_2=model)
    gateway = port.simulator.gateways[0]
    gateway.modules[2].model = model.upper()
    return entry, gateway, gateway.modules[2], ids


async def read_log(hass, entity_id=None):
    await async_wait_recording_done(hass)
    ids = entity_id and [entity_id]
    processor = EventProcessor(hass, async_determine_event_types(hass, ids, None), ids)
    now, hour = dt_util.utcnow(), timedelta(hours=1)
    return await get_instance(hass).async_add_executor_job(
        processor.get_events, now - hour, now + hour
    )


@pytest.mark.parametrize(
    ("language", "outside", "ended"),
    [
        ("en", "Changed outside Home Assistant", "Pulse ended"),
        ("de", "Außerhalb von Home Assistant geändert", "Impuls beendet"),
    ],
)
async def test_the_log_names_each_cause(
    recorder_mock, hass, serve, act, language, outside, ended
):
    hass.config.language = language
    assert await async_setup_component(hass, "logbook", {})
    _, port, ids = await install(hass, serve, "at1616l")
    relay = ids["board15_relay9"]
    user = (await act("switch.turn_on", relay)).user_id
    port.simulator.boards[15].set_relay(9, False)
    await until_state(hass, relay, "off")
    await act("facility_bus.pulse", relay, duration=0.1)
    await until_state(hass, relay, "off")

    assert [
        (row.get("state"), row.get("context_user_id") or row.get("context_name"))
        for row in await read_log(hass, relay)
    ] == [("on", user), ("off", outside), ("on", user), ("off", ended)]
    name = hass.states.get(relay).name
    assert [
        (row["name"], row["message"])
        for row in await read_log(hass)
        if row.get("domain") == "facility_bus"
    ] == [(outside, name), (ended, name)]


async def test_the_wall_is_not_the_user_who_came_just_before(hass, serve, act, cause):
    _, port, ids = await install(hass, serve, "at1616l")
    board, relay = port.simulator.boards[15], ids["board15_relay1"]

    await act("switch.turn_off", relay)
    board.set_relay(1, True)
    assert await cause(relay, "on") == OUTSIDE

    with pytest.raises(HomeAssistantError):
        await act("facility_bus.pulse", relay, duration=100_000)
    board.set_relay(1, False)
    assert await cause(relay, "off") == OUTSIDE


async def test_commands_that_wait_long_keep_their_users(
    hass, serve, act, cause, skip, monkeypatch
):
    entry, _, ids = await install(hass, serve, "at1616l")
    relay, free = ids["board15_relay1"], asyncio.Event()
    blocker = asyncio.create_task(
        entry.runtime_data.line.bus.command(lambda _: free.wait())
    )
    replaced = asyncio.create_task(act("switch.turn_off", relay))
    waiting = asyncio.create_task(act("switch.turn_on", relay))
    await until(lambda: entry.runtime_data.entities["board15_relay1"].command_under_way)
    skip(60)
    monkeypatch.setattr("homeassistant.helpers.entity.CONTEXT_RECENT_TIME_SECONDS", -1)
    free.set()

    await asyncio.gather(blocker, replaced)
    assert await waiting is await cause(relay, "on")


async def test_inputs_first_states_and_outages_get_no_cause(hass, serve, act, cause):
    _, port, ids = await install(hass, serve, "at1616l")
    board, relay = port.simulator.boards[15], ids["board15_relay1"]
    board.set_input(1, True)
    await until_state(hass, ids["board15_input1"], "on")
    await act("switch.turn_on", relay)
    await port.unplug()
    assert (await cause(relay, STATE_UNAVAILABLE)).user_id is None
    board.set_relay(1, False)
    await port.plug()
    assert (await cause(relay, "off")).user_id is None
    assert not cause.events


@pytest.mark.parametrize("number", [1, 9])
async def test_a_pulse_ends_or_is_cut_short(hass, serve, act, cause, number):
    _, port, ids = await install(hass, serve, "at1616l")
    relay = ids[f"board15_relay{number}"]

    await act("facility_bus.pulse", relay, duration=1)
    assert await cause(relay, "off") == PULSE_ENDED

    await act("facility_bus.pulse", relay, duration=600)
    port.simulator.boards[15].set_relay(number, False)
    assert await cause(relay, "off") == OUTSIDE


async def test_a_pulse_that_was_replaced_does_not_end(
    hass, serve, act, cause, monkeypatch
):
    _, port, ids = await install(hass, serve, "at1616l")
    relay = ids["board15_relay1"]
    await act("facility_bus.pulse", relay, duration=60)
    await act("switch.turn_on", relay)
    monkeypatch.setattr(pulse_ends, "monotonic", lambda: time.monotonic() + 60)
    port.simulator.boards[15].set_relay(1, False)
    assert await cause(relay, "off") == OUTSIDE


async def test_a_hosts_pulse_ends_after_a_reload(hass, serve, act, cause):
    entry, _, ids = await install(hass, serve, "at1616l")
    relay = ids["board15_relay9"]
    await act("facility_bus.pulse", relay, duration=600)
    await hass.config_entries.async_reload(entry.entry_id)
    await until_state(hass, relay, "on")
    await entry.runtime_data.pulses.async_stop(cut_short=True)
    assert await cause(relay, "off") == PULSE_ENDED


async def test_a_groups_members_are_credited_for_a_while(hass, serve, act, cause, skip):
    _, _, module, ids = await cc500(hass, serve)
    module.switch(1, True)
    assert await cause(ids["lt2_do1"], "on") == OUTSIDE

    assert await act("light.turn_on", ids["group3"]) is await cause(
        ids["lt2_do5"], "on"
    )
    # An "on" switches nothing off, and nothing twice.
    module.switch(1, False)
    assert await cause(ids["lt2_do1"], "off") == OUTSIDE
    module.switch(1, True)
    assert await cause(ids["lt2_do1"], "on") == OUTSIDE
    skip(6)
    module.switch(2, True)
    assert await cause(ids["lt2_do2"], "on") == OUTSIDE


async def test_a_pattern_and_a_following_group_are_credited(hass, serve, act, cause):
    _, gateway, module, ids = await cc500(hass, serve)
    gateway.patterns, gateway.group_is_on = {7: {(2, 1): True}}, "any member"
    output = await act("light.turn_on", ids["lt2_do5"])
    assert await cause(ids["group3"], "on") is output

    pattern = await act("scene.turn_on", ids["pattern7"])
    assert await cause(ids["lt2_do1"], "on") is pattern
    module.switch(1, False)
    assert await cause(ids["lt2_do1"], "off") == OUTSIDE


@pytest.mark.parametrize("button", ["lt2_do5_pulse", "lt2_do5_do6_pulse"])
async def test_a_modules_pulse_ends(hass, serve, act, cause, button):
    _, gateway, module, ids = await cc500(hass, serve, "lt3506")
    gateway.pulse_time, gateway.group_is_on = 600, "any member"
    both = ids["lt2_do5"], ids["group3"]
    press = await act("button.press", ids[button])
    assert [await cause(each, "on") for each in both] == [press, press]
    module.switch(5, False)
    assert [await cause(each, "off") for each in both] == [PULSE_ENDED] * 2
    module.switch(5, True)
    assert await cause(ids["lt2_do5"], "on") == OUTSIDE


async def test_a_level_that_the_module_limits_stays_the_users(hass, serve, act, cause):
    entry, gateway, module, ids = await cc500(hass, serve)
    gateway.applies_limits = True
    context = await act("number.set_value", ids["lt2_ao1"], value=2)
    assert await cause(ids["lt2_ao1"], "6") is context
    module.analog_outputs[1] = 40
    await entry.runtime_data.async_read()
    assert await cause(ids["lt2_ao1"], "40") == OUTSIDE


async def test_each_step_with_a_fresh_context_is_credited(hass, serve, cause, skip):
    entry, _, module, _ = await cc500(hass, serve)
    await set_points(hass, entry, "lt2_ao1", kind="dimmer")
    light, gateway = entity_ids(hass, entry)["lt2_ao1"], entry.runtime_data
    dimmer, context = gateway.entities["lt2_ao1"], Context()
    for level, wait in ((10, 0), (20, 60), (30, 0)):
        dimmer.async_set_context(context)
        skip(wait)
        await gateway.client.set_level(dimmer.point.wiring.cell, level)
        assert await cause(light, "on") is context

    module.analog_outputs[1] = 100

    async def is_full():
        await gateway.async_read()
        return hass.states.get(light).attributes["brightness"] == 255

    await until(is_full)
    assert await cause(light, "on") == OUTSIDE


async def test_a_controllers_setting_is_credited(hass, serve, act, cause):
    _, _, ids = await install(hass, serve, "ablepick")
    number = ids["polling_range"]
    assert await act("number.set_value", number, value=17) is await cause(number, "17")


async def test_an_entity_can_name_the_cause_itself(hass, serve, cause):
    entry, _, ids = await install(hass, serve, "at1616l")
    line = entry.runtime_data
    line.data["board15_relay1"] = True
    line.entities["board15_relay1"].async_write_caused_by(causes.Reason.PULSE_ENDED)
    assert await cause(ids["board15_relay1"], "on") == PULSE_ENDED
