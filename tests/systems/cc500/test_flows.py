"""Set-up, reconfigure and the options."""

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType

from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.common import (
    add_entry,
    call,
    change_options,
    entity_ids,
    open_flow,
    reconfigure,
    set_points,
    submit,
    until_state,
)

FEW = {"groups": "1", "patterns": "0"}


def roomy(modules=None, **options):
    """Return a gateway that answers every probe, so that no flow waits."""
    return Gateway(modules or {1: Module()}, capacity=64, **options)


async def connect(hass, port, **answers):
    step = await open_flow(hass, "cc500")
    return await submit(hass, step, **connection_fields(port), **answers)


async def test_the_defaults_give_every_group_pattern_and_output(
    hass, serve, connection
):
    gateway = Gateway({2: Module(outputs={5}), 3: Module(alive=False)})
    port = await serve(CC500Simulator(gateway), connection)

    entry = await add_entry(hass, "cc500", port)

    ids = entity_ids(hass, entry)
    assert {point for point in ids if not point.startswith("link_")} == {
        *(f"group{number}" for number in range(1, 64)),
        *(f"pattern{number}" for number in range(1, 65)),
        *(f"lt2_do{number}" for number in range(1, 9)),
    }
    assert ids["lt2_do5"] == "light.cc500_module_2_output_5"
    assert hass.states.get(ids["lt2_do5"]).state == "on"
    assert entry.data["capacity"] == 16
    assert not gateway.writes


async def test_the_second_form_takes_ranges_and_models(hass, serve):
    gateway = roomy({1: Module(), 40: Module("LT4500", analog_inputs={2: 76})})
    step = await connect(hass, await serve(CC500Simulator(gateway)))
    assert list(step["data_schema"].schema) == [
        *("groups", "patterns", "module_1", "module_40")
    ]

    step = await submit(hass, step, groups="1-64")
    assert step["errors"] == {"groups": "invalid_ranges"}
    assert step["description_placeholders"]["field"] == "Groups"
    assert step["description_placeholders"]["maximum"] == "63"

    step = await submit(hass, step, groups="2-3, 15", patterns="", module_40="lt4500")
    ids = entity_ids(hass, step["result"])
    assert {point for point in ids if point.startswith(("group", "pattern"))} == {
        *("group2", "group3", "group15")
    }
    assert hass.states.get(ids["lt40_ai2"]).state == "76"
    assert step["result"].options["points"] == {"lt40": {"kind": "lt4500"}}


async def test_a_bad_or_absent_unit_is_named_and_can_be_corrected(hass, serve):
    port = await serve(CC500Simulator(roomy(unit_id=7)))
    step = await connect(hass, port, unit_id=256)
    assert step["errors"] == {"unit_id": "out_of_range"}
    assert port.accepted == 0

    step = await submit(hass, step, **connection_fields(port), unit_id=1)
    assert step["errors"] == {"base": "no_reply"}

    step = await submit(hass, step, **connection_fields(port), unit_id=7)
    assert step["step_id"] == "cc500_layout"


async def test_set_up_notices_an_echo_and_works_with_it(hass, serve):
    gateway = roomy()
    port = await serve(CC500Simulator(gateway))
    port.faults.add(Fault.ECHO)
    assert (await connect(hass, port))["errors"] == {"base": "unexpected_echo"}

    entry = await add_entry(hass, "cc500", port, advanced={"echo": True}, **FEW)
    await call(hass, "light.turn_on", entity_ids(hass, entry)["lt1_do2"])
    assert gateway.modules[1].outputs == {2}


async def test_modbus_tcp_framing(hass, serve):
    gateway = roomy()
    port = await serve(CC500Simulator(gateway, modbus_tcp=True))
    entry = await add_entry(hass, "cc500", port, advanced={"framing": "tcp"}, **FEW)
    ids = entity_ids(hass, entry)

    await call(hass, "light.turn_on", ids["group1"])
    gateway.modules[1].switch(4, True)

    await until_state(hass, ids["lt1_do4"], "on")
    assert gateway.groups_on == {1}


async def test_a_gateway_that_keeps_its_tables_apart(hass, serve):
    gateway = roomy(reads_across_tables=False)
    port = await serve(CC500Simulator(gateway))
    entry = await add_entry(hass, "cc500", port, groups="63", patterns="1, 64")
    ids = entity_ids(hass, entry)

    gateway.switch_group(63, True)
    gateway.activate_pattern(64)

    await until_state(hass, ids["group63"], "on")
    await until(lambda: hass.states.get(ids["pattern64"]).state != "unknown")
    assert entry.data["joined_status"] is False


async def test_gateways_share_one_connection(hass, serve):
    first, second = roomy(), roomy(unit_id=2)
    port = await serve(CC500Simulator(first, second))
    entries = [await add_entry(hass, "cc500", port, **FEW)]
    connections = port.accepted
    entries.append(await add_entry(hass, "cc500", port, unit_id=2, **FEW))

    await call(hass, "light.turn_on", [entity_ids(hass, e)["group1"] for e in entries])

    assert first.groups_on == second.groups_on == {1}
    assert (port.accepted, port.turned_away) == (connections, 0)
    assert (await connect(hass, port, unit_id=2))["reason"] == "already_configured"
    step = await connect(hass, port, unit_id=3, advanced={"framing": "tcp"})
    assert step["errors"] == {"base": "line_in_use"}


async def test_where_nothing_is_answered_the_user_names_the_modules(hass, serve):
    port = await serve(CC500Simulator(Gateway(answers_reads=False)))
    step = await connect(hass, port, advanced={"replies": "none"})
    step = await submit(hass, step, modules="65")
    assert step["errors"] == {"modules": "invalid_ranges"}

    step = await submit(hass, step, modules="2, 5")
    entry = (await submit(hass, step, module_5="lt3506", **FEW))["result"]
    assert {"lt2_do1", "lt5_do1_pulse"} <= entity_ids(hass, entry).keys()

    await change_options(hass, entry, "cc500_layout", {"modules": "3, 5"})
    ids = entity_ids(hass, entry)
    assert {point[:3] for point in ids if point.startswith("lt")} == {"lt3", "lt5"}
    assert not port.received


async def test_modules_found_meanwhile_outlast_a_return_to_no_replies(hass, serve):
    port = await serve(CC500Simulator(Gateway({2: Module(), 5: Module()})))
    entry = await add_entry(
        hass, "cc500", port, advanced={"replies": "none"}, modules="2", **FEW
    )
    for replies in ("all", "none"):
        answers = connection_fields(port) | {"advanced": {"replies": replies}}
        await reconfigure(hass, entry, "network", **answers)

    assert {"lt2_do1", "lt5_do1"} <= entity_ids(hass, entry).keys()


async def test_reconfigure_surveys_the_new_gateway(hass, serve, start):
    site = await start(roomy({1: Module(), 20: Module()}), timeout=300)
    ids = site.ids
    port = await serve(CC500Simulator(Gateway({1: Module(outputs={1})}, unit_id=9)))

    step = await reconfigure(
        hass, site.entry, "network", **connection_fields(port), unit_id=9
    )

    assert step["reason"] == "reconfigure_successful"
    assert site.entry.data["capacity"] == 16
    await site.until("lt1_do1", "on")
    await site.until("lt20_do1", "unavailable")
    assert site.ids == ids


async def test_the_options_change_groups_and_patterns(hass, start):
    site = await start({})
    step = await change_options(hass, site.entry, "cc500_layout", {"patterns": "9-1"})
    assert step["errors"] == {"patterns": "invalid_ranges"}

    answers = {"groups": "3, 9", "track_patterns": False}
    await change_options(hass, site.entry, "cc500_layout", answers)

    assert {point for point in site.ids if not point.startswith("link_")} == {
        *("group3", "group9", "pattern1", "pattern7")
    }
    assert site.entry.options["track_patterns"] is False


@pytest.mark.parametrize(
    ("field", "bad", "good"), [("timeout", 99, 400), ("slow_interval", 1.5, 60)]
)
async def test_the_options_change_the_timing(hass, start, field, bad, good):
    site = await start({})
    step = await change_options(hass, site.entry, "cc500_timing", {field: bad})
    assert step["errors"] == {field: "out_of_range"}

    step = await change_options(hass, site.entry, "cc500_timing", {field: good})
    assert step["type"] is FlowResultType.CREATE_ENTRY
    assert site.entry.options[field] == good
    assert site.entry.state is ConfigEntryState.LOADED


async def test_the_options_change_a_model_its_channels_and_a_kind(hass, start):
    site = await start({2: Module()})
    await set_points(hass, site.entry, "lt2", kind="lt3506")
    await set_points(hass, site.entry, "lt2", output_count="3")
    await set_points(hass, site.entry, "lt2_do3", kind="switch")

    assert {
        point: entity_id.partition(".")[0]
        for point, entity_id in site.ids.items()
        if point.startswith("lt2")
    } == {
        "lt2_do1": "light",
        "lt2_do2": "light",
        "lt2_do3": "switch",
        "lt2_do1_pulse": "button",
        "lt2_do2_pulse": "button",
        "lt2_do3_pulse": "button",
        "lt2_do1_do2_pulse": "button",
    }
