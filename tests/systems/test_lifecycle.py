"""What holds for an entry of any system, from its flow to its removal."""

import asyncio
from datetime import timedelta
import json

import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.const import EVENT_HOMEASSISTANT_STOP, STATE_UNAVAILABLE
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import (
    device_registry as dr,
    entity_registry as er,
    issue_registry as ir,
)
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from .common import (
    call,
    choose,
    entity_ids,
    open_flow,
    reconfigure,
    submit,
    until_state,
)
from .every_system import INSTALLATIONS, each_system, install
from custom_components.facility_bus import async_remove_config_entry_device
from custom_components.facility_bus.config_flow import FacilityBusConfigFlow
from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.diagnostics import (
    async_get_config_entry_diagnostics,
)
from custom_components.facility_bus.entities.link_health import UPDATE_INTERVAL
from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.ports import HOST
from tests.common import until
from tests.test_metadata import ENGLISH


async def form_for(hass, system, port, /, **changes):
    step = await open_flow(hass, system)
    answers = connection_fields(port) | changes
    if "addresses" in INSTALLATIONS[system][1]:
        answers["addresses"] = INSTALLATIONS[system][1]["addresses"]
    return await submit(hass, step, **answers)


@each_system
@pytest.mark.parametrize(
    ("field", "value", "error"),
    [
        ("port", 0, "out_of_range"),
        ("port", 65536, "out_of_range"),
        ("host", f"{HOST}:502", "invalid_host"),
    ],
)
async def test_a_bad_address_is_named_and_nothing_is_opened(
    hass, serve, system, field, value, error
):
    port = await serve(INSTALLATIONS[system][0]())
    step = await form_for(hass, system, port, **{field: value})

    assert step["errors"] == {field: error}
    assert step["description_placeholders"]["field"].lower().endswith(field)
    assert not port.accepted
    assert not hass.config_entries.async_entries(DOMAIN)


@each_system
async def test_a_refused_connection_is_named_and_can_be_tried_again(
    hass, serve, system
):
    port = await serve(INSTALLATIONS[system][0]())
    await port.unplug()
    step = await form_for(hass, system, port)
    assert step["errors"] == {"base": "connection_refused"}

    await port.plug()
    assert not (await form_for(hass, system, port)).get("errors")


@each_system
async def test_a_line_is_added_once(hass, serve, system):
    entry, port, _ = await install(hass, serve, system)
    other = "bestlink" if system != "bestlink" else "cc500"

    assert (await form_for(hass, system, port))["reason"] == "already_configured"
    step = await form_for(hass, other, port)
    assert step["errors"] == {"base": "line_in_use"}
    assert step["description_placeholders"]["entry"] == entry.title


async def test_a_line_that_was_taken_while_a_form_was_open_is_refused(hass, serve):
    port = await serve(INSTALLATIONS["cc500"][0]())
    layout = await form_for(hass, "cc500", port)
    await form_for(hass, "bestlink", port)

    assert (await submit(hass, layout))["errors"] == {"base": "line_in_use"}


async def test_two_paths_to_one_serial_port_are_one_line(hass, serve):
    port = await serve(INSTALLATIONS["bestlink"][0](), "serial")
    steps = [
        await submit(
            hass, await open_flow(hass, "bestlink", "serial"), device=str(path)
        )
        for path in (port.path, port.path.resolve())
    ]
    assert [step["type"] for step in steps] == ["create_entry", "abort"]


@each_system
async def test_every_unit_has_a_device_name(hass, serve, system):
    entry, _, _ = await install(hass, serve, system)

    prefixes = {unit.prefix for unit in entry.runtime_data.inventory.units.values()}
    assert prefixes
    assert prefixes <= ENGLISH["device"].keys(), "add it under `device` in en.json"


async def test_a_second_entry_gets_a_title_of_its_own(hass, serve):
    titles = [(await install(hass, serve, "mipick"))[0].title for _ in range(2)]
    assert titles == ["mipick", "mipick 2"]


@each_system
async def test_reconfigure_keeps_every_entity_id_and_name(hass, serve, system):
    entry, old, ids = await install(hass, serve, system)
    build, _, point = INSTALLATIONS[system]
    er.async_get(hass).async_update_entity(ids[point], name="Mine")
    options = entry.options
    await old.unplug()
    new = await serve(build())

    step = await reconfigure(hass, entry, "network", **connection_fields(new))

    assert step["reason"] == "reconfigure_successful"
    assert (entry.state, entry.data["port"]) == (ConfigEntryState.LOADED, new.port)
    assert (entity_ids(hass, entry), entry.options) == (ids, options)
    state = hass.states.get(ids[point])
    assert state.state != STATE_UNAVAILABLE
    assert state.name.endswith("Mine")


@each_system
async def test_a_failed_reconfigure_leaves_the_entry_running(hass, serve, system):
    entry, _, _ = await install(hass, serve, system)
    data = entry.data
    absent = await serve(INSTALLATIONS[system][0]())
    await absent.unplug()

    step = await reconfigure(hass, entry, "network", **connection_fields(absent))

    assert step["errors"] == {"base": "connection_refused"}
    assert (entry.state, entry.data) == (ConfigEntryState.LOADED, data)


@each_system
async def test_a_converter_that_takes_one_client_never_sees_two(hass, serve, system):
    entry, port, _ = await install(hass, serve, system)
    await hass.config_entries.async_reload(entry.entry_id)
    await reconfigure(hass, entry, "network", **connection_fields(port))
    assert entry.state is ConfigEntryState.LOADED

    await hass.config_entries.async_set_disabled_by(
        entry.entry_id, ConfigEntryDisabler.USER
    )
    await until(lambda: port.client is None)
    await reconfigure(hass, entry, "network", **connection_fields(port))
    await until(lambda: port.client is None)
    assert not port.turned_away


@each_system
async def test_twenty_reloads_leave_nothing_behind(hass, serve, system):
    assert await async_setup_component(hass, DOMAIN, {})
    await hass.async_block_till_done()
    tasks = asyncio.all_tasks()
    entry, port, ids = await install(hass, serve, system)
    for _ in range(20):
        assert await hass.config_entries.async_reload(entry.entry_id)
    assert not port.turned_away
    assert entity_ids(hass, entry) == ids

    if button := ids.get("tag4_button"):
        presses = []
        hass.bus.async_listen("state_changed", lambda event: presses.append(event.data))
        await call(hass, "facility_bus.display", ids["tag4_display"], quantity=3)
        port.simulator.press(4)
        await until_state(hass, ids["tag4_display"], "")
        await hass.async_block_till_done()
        assert [each["entity_id"] for each in presses].count(button) == 1

    await hass.config_entries.async_unload(entry.entry_id)
    await hass.async_block_till_done()
    assert asyncio.all_tasks() <= tasks
    await until(lambda: port.client is None)


@each_system
async def test_set_up_is_retried_with_the_cause(hass, serve, system):
    entry, port, _ = await install(hass, serve, system)
    await port.unplug()
    await hass.config_entries.async_reload(entry.entry_id)

    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert entry.error_reason_translation_key == "connection_refused"
    diagnostics = await async_get_config_entry_diagnostics(hass, entry)
    assert diagnostics.keys() == {"data", "options"}


@each_system
async def test_stopping_home_assistant_frees_the_line(hass, serve, system):
    _, port, _ = await install(hass, serve, system)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    await until(lambda: port.client is None)
    assert not port.turned_away


@each_system
async def test_units_are_devices_under_their_gateway(hass, serve, system):
    entry, _, ids = await install(hass, serve, system)
    devices = dr.async_get(hass)
    unit = devices.async_get(
        er.async_get(hass).async_get(ids[INSTALLATIONS[system][2]]).device_id
    )
    gateway = devices.async_get(unit.via_device_id)

    assert gateway.name == entry.title
    assert unit.name.startswith(f"{entry.title} ")
    for device in (gateway, unit):
        assert not await async_remove_config_entry_device(hass, entry, device)


@each_system
async def test_diagnostics_have_frames_and_counts_but_no_host(
    hass, hass_client, serve, system
):
    entry, _, ids = await install(hass, serve, system)
    if system == "bestlink":
        await call(hass, "notify.send_message", ids["sign0"], message="Hello")

    diagnostics = await get_diagnostics_for_config_entry(hass, hass_client, entry)

    assert HOST not in json.dumps(diagnostics)
    assert any(" sent " in line for line in diagnostics["frames"])
    assert diagnostics["counters"]["requests"] > 0
    assert all(unit["present"] for unit in diagnostics["units"].values())


async def test_link_sensors_are_off_until_enabled_and_count_on(hass, serve):
    entry, port, ids = await install(hass, serve, "at1616l")
    sensors = [ids[point] for point in ids if point.startswith("link_")]
    assert len(sensors) == 5
    for sensor in sensors:
        assert hass.states.get(sensor) is None
        er.async_get(hass).async_update_entity(sensor, disabled_by=None)
    # Home Assistant reloads the entry half a minute after an entity is enabled.
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=31))
    await until_state(hass, ids["link_reconnects"], "0")
    await hass.async_block_till_done()

    port.hang_up()
    await until(lambda: entry.runtime_data.line.link.counters.reconnects)
    async_fire_time_changed(hass, dt_util.utcnow() + UPDATE_INTERVAL)

    await until_state(hass, ids["link_reconnects"], "1")
    assert int(hass.states.get(ids["link_requests"]).state) > 0


async def test_removing_an_entry_withdraws_its_repair_issues(hass, serve):
    entry, port, _ = await install(hass, serve, "cc500")
    port.faults.add(Fault.ECHO)
    await until(lambda: ir.async_get(hass).issues)

    await hass.config_entries.async_remove(entry.entry_id)
    assert not ir.async_get(hass).issues


async def test_an_action_refuses_a_named_target_that_is_unavailable(hass, serve):
    _, gone, first = await install(hass, serve, "mipick")
    _, there, second = await install(hass, serve, "ablepick")
    await gone.unplug()
    await until_state(hass, first["tag4_display"], STATE_UNAVAILABLE)

    targets = [first["tag4_display"], second["tag4_display"]]
    with pytest.raises(HomeAssistantError, match="mipick tag 4 Display is unavailable"):
        await call(hass, "facility_bus.display", targets, quantity=3)
    assert not there.simulator.tags[4].text


async def test_an_action_refuses_a_named_target_of_another_kind(hass, serve):
    _, _, ids = await install(hass, serve, "cc500")
    with pytest.raises(
        ServiceValidationError, match="not a target for the action pulse"
    ):
        await call(hass, "facility_bus.pulse", ids["lt2_do5"], duration=1)


@each_system
async def test_asking_for_an_update_does_not_get_in_the_way_of_recovery(
    hass, serve, system
):
    assert await async_setup_component(hass, "homeassistant", {})
    entry, port, ids = await install(hass, serve, system)
    entity_id = ids[INSTALLATIONS[system][2]]
    await call(hass, "homeassistant.update_entity", entity_id)
    assert hass.states.get(entity_id).state != STATE_UNAVAILABLE

    await port.unplug()
    await until(lambda: not entry.runtime_data.line.link.connected)
    await entry.runtime_data.async_refresh()
    await port.plug()
    await until(lambda: hass.states.get(entity_id).state != STATE_UNAVAILABLE)


async def test_a_step_that_is_fetched_again_is_the_same(hass):
    flows = hass.config_entries.flow
    step = await flows.async_init(DOMAIN, context={"source": "user"})
    for choice, expected in (("cc500", "connection"), ("network", "cc500_network")):
        step = await choose(flows, step, choice)
        assert (await flows.async_configure(step["flow_id"]))["step_id"] == expected


@pytest.mark.parametrize("name", ["async_step_network", "other"])
def test_a_new_flow_has_no_step_that_it_cannot_serve(name):
    assert not hasattr(FacilityBusConfigFlow(), name)
