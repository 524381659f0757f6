"""Set-up and reconfigure."""

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType

from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.mipick import (
    MipickProfibusSimulator,
    MipickSimulator,
)
from tests.protocols.mipick.common import writes
from tests.systems.common import (
    add_entry,
    call,
    entity_ids,
    open_flow,
    reconfigure,
    submit,
)

LAYOUT = {
    "unit_id": 7,
    "input_register": 100,
    "input_type": "holding",
    "input_width": 32,
    "output_register": 200,
    "output_width": 64,
    "byte_order": "little",
}


async def try_port(hass, way, port, **answers):
    step = await open_flow(hass, "mipick", way)
    return await submit(hass, step, **connection_fields(port), **answers)


@pytest.mark.parametrize(
    ("way", "port", "further"), [("network", 10001, []), ("profibus", 502, [*LAYOUT])]
)
async def test_only_the_host_has_no_default(hass, way, port, further):
    schema = (await open_flow(hass, "mipick", way))["data_schema"]

    assert list(schema.schema) == ["host", "port", *further]
    assert schema({"host": "127.0.0.1"})["port"] == port


async def test_a_layout_is_stored_as_whole_numbers(hass, serve):
    port = await serve(MipickProfibusSimulator([4], **LAYOUT))

    entry = await add_entry(hass, "mipick", port, "profibus", **LAYOUT)

    assert repr({key: entry.data[key] for key in LAYOUT}) == repr(LAYOUT)
    assert "tag4_display" in entity_ids(hass, entry)
    assert writes(port.simulator) == []


@pytest.mark.parametrize(
    ("answers", "errors"),
    [
        ({"unit_id": 0}, {"unit_id": "out_of_range"}),
        ({"input_width": 5}, {"input_width": "out_of_range"}),
        ({"output_width": 201}, {"output_width": "out_of_range"}),
        ({"input_width": 16.5}, {"input_width": "out_of_range"}),
        ({"input_register": 65530}, {"input_register": "out_of_range"}),
        ({"output_register": -1}, {"output_register": "out_of_range"}),
        ({"input_width": 6}, {"input_width": "mipick_too_narrow"}),
        (
            {"input_width": 101, "output_width": 200},
            {"output_width": "mipick_too_wide"},
        ),
        (
            {"input_type": "holding", "output_register": 7},
            {"output_register": "mipick_overlap"},
        ),
    ],
)
async def test_a_bad_layout_is_refused_before_connecting(hass, serve, answers, errors):
    port = await serve(MipickProfibusSimulator([4]))

    step = await try_port(hass, "profibus", port, **answers)

    assert step["errors"] == errors
    assert port.accepted == 0


@pytest.mark.parametrize(
    ("answers", "error"),
    [
        ({"unit_id": 2}, "mipick_no_handshake"),
        ({"output_register": 40}, "mipick_registers_refused"),
        ({"input_width": 32}, "mipick_registers_refused"),
    ],
)
async def test_a_wrong_layout_is_named_and_can_be_mended(
    hass, impatient, serve, answers, error
):
    port = await serve(MipickProfibusSimulator([4]))

    step = await try_port(hass, "profibus", port, **answers)
    assert step["errors"] == {"base": error}
    assert port.simulator.writes == 0

    step = await submit(hass, step, **connection_fields(port))
    assert step["type"] is FlowResultType.CREATE_ENTRY


async def test_a_wrong_byte_order_lights_nothing_and_can_be_mended(
    hass, impatient, serve
):
    port = await serve(MipickProfibusSimulator([1, 3, 4], byte_order="little"))

    step = await try_port(hass, "profibus", port)

    assert step["errors"] == {"base": "mipick_no_handshake"}
    assert not port.simulator.commands

    port.simulator.dp_out[2:4] = 0xFF, 0x03
    step = await submit(hass, step, **connection_fields(port), byte_order="little")
    assert step["type"] is FlowResultType.CREATE_ENTRY


@pytest.mark.parametrize(
    ("area", "data"),
    [("dp_in", "00 00 63"), ("dp_out", "00 00 63 63"), ("dp_in", "00 05 03 EE EE EE")],
)
async def test_registers_of_something_else_are_not_written(hass, serve, area, data):
    unit = MipickProfibusSimulator([])
    unit.online = False
    data = bytes.fromhex(data)
    getattr(unit, area)[: len(data)] = data

    step = await try_port(hass, "profibus", await serve(unit))

    assert step["errors"] == {"base": "mipick_foreign_registers"}
    assert unit.writes == 0


@pytest.mark.parametrize(
    ("way", "faults", "error"),
    [
        ("network", [Fault.DEAF], "no_reply"),
        ("network", [Fault.DEAF, Fault.ECHO], "garbled_reply"),
        ("profibus", [Fault.DEAF, Fault.ECHO], "mipick_no_handshake"),
    ],
)
async def test_silence_or_an_echo_is_no_unit(
    hass, impatient, serve, way, faults, error
):
    port = await serve(MipickSimulator([4]))
    for fault in faults:
        port.faults.add(fault)

    step = await try_port(hass, way, port)

    assert step["errors"] == {"base": error}


async def test_reconfigure_moves_to_profibus_and_keeps_the_entities(hass, serve, bench):
    gateway = await serve(MipickProfibusSimulator([1, 2, 4]))

    step = await reconfigure(
        hass, bench.entry, "profibus", **connection_fields(gateway)
    )

    assert step["reason"] == "reconfigure_successful"
    assert bench.entry.state is ConfigEntryState.LOADED
    assert entity_ids(hass, bench.entry) == bench.ids
    await call(hass, "text.set_value", bench.ids["tag4_display"], value="7")
    assert gateway.simulator.tags[4].text == "7"
