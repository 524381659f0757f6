"""Set-up, reconfigure and the options."""

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType

from custom_components.facility_bus.protocols.at1616l import scan
from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.at1616l import At1616lLine
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.common import (
    add_entry,
    change_options,
    entity_ids,
    entry_flow,
    open_flow,
    submit,
)

FAST = 115200


@pytest.fixture(autouse=True)
def quick_scan(monkeypatch):
    monkeypatch.setattr(scan, "SCAN_TIMEOUT", 0.0001)


def shown(step, field):
    (key,) = (key for key in step["data_schema"].schema if key == field)
    return key.description["suggested_value"]


async def scan_in_options(hass, entry):
    step = await change_options(hass, entry, "at1616l_boards", {})
    assert step["progress_action"] == "at1616l_scan"
    step = await hass.config_entries.options.async_configure(step["flow_id"])
    await hass.async_block_till_done()
    return step


async def test_listed_boards_are_added(hass, serve, connection):
    port = await serve(At1616lLine(2, 15), connection)
    entry = await add_entry(hass, "at1616l", port, addresses="15, 1-2")

    assert entry.data == {
        "system": "at1616l",
        "connection": connection,
        "baudrate": 9600,
        "echo": False,
        **connection_fields(port),
    }
    assert entry.options == {"addresses": [1, 2, 15]}
    assert {"board1_relay1", "board15_input16"} <= entity_ids(hass, entry).keys()
    assert not port.simulator.writes


@pytest.mark.parametrize("baudrate", [19200, 19200.0, "19200"])
async def test_the_baud_rate_is_a_number_or_text(hass, serve, baudrate):
    port = await serve(At1616lLine(15, baudrate=19200), "serial")
    entry = await add_entry(hass, "at1616l", port, addresses="15", baudrate=baudrate)
    assert entry.data["baudrate"] == 19200


@pytest.mark.parametrize(
    ("field", "value", "error", "label"),
    [
        ("addresses", "250-256", "invalid_ranges", "Board addresses"),
        ("addresses", "0F", "invalid_ranges", "Board addresses"),
        ("baudrate", 300, "unknown_choice", "Baud rate"),
    ],
)
async def test_bad_input_is_named_and_nothing_is_sent(
    hass, serve, field, value, error, label
):
    port = await serve(At1616lLine(15))
    form = await open_flow(hass, "at1616l")
    form = await submit(hass, form, **connection_fields(port), **{field: value})

    assert form["errors"] == {field: error}
    assert form["description_placeholders"]["field"] == label
    assert port.accepted == 0


@pytest.mark.parametrize(
    ("answers", "fault", "error"),
    [
        ({"addresses": "3"}, None, "no_reply"),
        ({"baudrate": 4800}, None, "no_reply"),
        ({}, Fault.CORRUPT, "garbled_reply"),
        ({}, Fault.ECHO, "unexpected_echo"),
        ({"advanced": {"echo": True}}, None, "missing_echo"),
    ],
)
async def test_a_failure_names_its_cause_and_can_be_mended(
    hass, serve, monkeypatch, answers, fault, error
):
    monkeypatch.setattr(scan, "SCAN_TIMEOUT", 0.2)
    port = await serve(At1616lLine(15), "serial")
    if fault:
        port.faults.add(fault)
    good = {**connection_fields(port), "addresses": "15"}
    form = await open_flow(hass, "at1616l", "serial")

    form = await submit(hass, form, **good | answers)
    assert form["errors"] == {"base": error}

    port.faults.clear()
    assert (await submit(hass, form, **good))["type"] is FlowResultType.CREATE_ENTRY


async def test_no_address_scans_the_line_with_progress(hass, serve):
    port = await serve(At1616lLine(0, 15, 255, baudrate=FAST))
    form = await open_flow(hass, "at1616l")
    progress = []
    hass.bus.async_listen("data_entry_flow_progress_update", progress.append)

    done = await submit(hass, form, **connection_fields(port), baudrate=FAST)

    assert done["options"] == {"addresses": [0, 15, 255]}
    assert max(event.data["progress"] for event in progress) == 1
    assert not port.simulator.writes


@pytest.mark.parametrize(
    ("faults", "error"), [((), "at1616l_no_boards"), ([Fault.ECHO], "unexpected_echo")]
)
async def test_a_scan_that_fails_returns_to_the_form(hass, serve, faults, error):
    port = await serve(At1616lLine(baudrate=FAST))
    for fault in faults:
        port.faults.add(fault)
    form = await open_flow(hass, "at1616l")
    form = await submit(hass, form, **connection_fields(port), baudrate=FAST)

    assert (form["step_id"], form["errors"]) == ("at1616l_network", {"base": error})
    assert shown(form, "port") == port.port


async def test_closing_the_flow_ends_the_scan_and_frees_the_line(hass, serve):
    port = await serve(At1616lLine(15))
    flows = hass.config_entries.flow
    form = await open_flow(hass, "at1616l")
    step = await flows.async_configure(form["flow_id"], connection_fields(port))
    await until(lambda: port.received)

    flows.async_abort(step["flow_id"])
    await until(lambda: port.client is None)
    assert b"GFF" not in port.received


async def test_reconfigure_changes_the_connection_alone(hass, serve, start):
    site = await start(15)
    before = entity_ids(hass, site.entry)
    moved = await serve(At1616lLine(15, baudrate=38400), "serial")

    form = await entry_flow(hass, site.entry, "serial")
    assert "addresses" not in form["data_schema"].schema
    assert shown(form, "baudrate") == "9600"
    done = await submit(hass, form, **connection_fields(moved), baudrate="38400")

    assert done["reason"] == "reconfigure_successful"
    assert site.entry.options["addresses"] == [15]
    assert entity_ids(hass, site.entry) == before
    moved.simulator.boards[15].set_input(1, True)
    await site.until("board15_input1", "on")


async def test_the_list_of_boards_changes(hass, start):
    site = await start(1, 2, 3, addresses=[1, 2])
    assert (
        shown(await change_options(hass, site.entry, "at1616l_boards"), "addresses")
        == "1-2"
    )
    form = await change_options(hass, site.entry, "at1616l_boards", {"addresses": "3-"})
    assert form["errors"] == {"addresses": "invalid_ranges"}

    await change_options(hass, site.entry, "at1616l_boards", {"addresses": "2-3"})
    await site.until("board3_relay1", "off")
    assert site.device("board1") is None


async def test_a_scan_adds_boards_and_keeps_a_silent_one(hass, serve):
    port = await serve(At1616lLine(1, 200, baudrate=FAST))
    entry = await add_entry(hass, "at1616l", port, addresses="1-2", baudrate=FAST)

    assert (await scan_in_options(hass, entry))["type"] is FlowResultType.CREATE_ENTRY
    assert entry.options["addresses"] == [1, 2, 200]
    assert port.turned_away == 0


async def test_the_options_work_while_no_board_answers(hass, start):
    site = await start(addresses=[1], timeout=20)
    assert site.entry.state is ConfigEntryState.SETUP_RETRY
    await site.port.unplug()

    form = await scan_in_options(hass, site.entry)
    assert form["step_id"] == "at1616l_boards"
    assert form["errors"] == {"base": "connection_refused"}


async def test_the_timing_is_checked_and_stored(hass, start):
    site = await start(15)
    form = await change_options(hass, site.entry, "at1616l_timing", {"timeout": 1})
    assert form["errors"] == {"timeout": "out_of_range"}

    await change_options(hass, site.entry, "at1616l_timing", {"poll_interval": 250.0})
    assert site.entry.options == {
        "addresses": [15],
        "poll_interval": 250,
        "timeout": 5000,
        "pause": 0,
    }
