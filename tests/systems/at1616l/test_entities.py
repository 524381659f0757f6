"""Relays, inputs, sensors, devices and repair issues."""

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from custom_components.facility_bus import async_remove_config_entry_device
from facility_bus_tools.demo.sites.at1616l import AT1616L
from facility_bus_tools.simulators.at1616l import Board
from tests.common import until
from tests.systems.common import add_entry, call, entity_ids, set_points, until_state


async def test_both_directions_on_several_boards(start, connection):
    site = await start(1, 15, connection=connection)
    first, second = site.line.boards.values()

    await site.switch("on", "board15_relay9", "board1_relay2")
    assert (first.relays, second.relays) == ({2}, {9})
    assert site.state("board15_relay9") == site.state("board1_relay2") == "on"

    await site.switch("off", "board15_relay9")
    assert second.relays == set()
    assert site.state("board15_relay9") == "off"

    second.set_input(2, True)
    first.power_cycle()
    await site.until("board15_input2", "on")
    await site.until("board1_relay2", "off")
    assert site.state("board1_input2") == "off"


async def test_a_board_is_a_device_with_32_entities(hass, start):
    site = await start(15)
    device = site.device("board15")
    relay = er.async_get(hass).async_get(site.id("board15_relay9"))

    assert (device.model, device.sw_version) == ("AT1616L", "01.0D")
    assert len(hass.states.async_all("switch")) == 16
    assert len(hass.states.async_all("binary_sensor")) == 16
    assert hass.states.get(relay.entity_id).name == "AT1616L board 15 Relay 9"
    assert relay.options["conversation"] == {"should_expose": False}
    points = {point for point in entity_ids(hass, site.entry) if "link" not in point}
    assert site.entry.runtime_data.catalog({}).keys() == {"board15", *points}


async def test_an_input_has_a_device_class_and_an_inversion(hass, start):
    site = await start(15)
    await set_points(hass, site.entry, "board15_input2", kind="door", invert=True)

    state = await site.until("board15_input2", "on")
    assert state.attributes["device_class"] == "door"
    site.line.boards[15].set_input(2, True)
    await site.until("board15_input2", "off")


async def test_the_bit_orders_can_be_overridden(hass, start):
    site = await start(15)
    site.line.boards[15].set_input(1, True)
    await set_points(
        hass, site.entry, "board15", output_order="removed", input_order="removed"
    )
    await site.until("board15_input8", "on")
    await site.switch("on", "board15_relay9")
    assert site.written == ["KF01"]


async def test_the_time_base_and_the_jumpers_are_sensors(hass, start):
    site = await start(Board(15, without=[18]))
    await site.requests(30)
    assert "R38" not in site.line.commands
    for point in ("board15_time_base", "board15_jumpers"):
        er.async_get(hass).async_update_entity(site.id(point), disabled_by=None)
    await site.reload()

    await site.until("board15_time_base", "0.1")
    state = await site.until("board15_jumpers", "J15 J19 J20 J21 J22 J23 J24")
    assert state.attributes["baudrate"] == 9600

    site.line.boards[15].set_jumper(18, True)
    site.line.power_cycle()
    await site.until("board15_time_base", "1.0")
    await site.until("board15_jumpers", "J15 J18 J19 J20 J21 J22 J23 J24")


async def test_a_board_with_no_enabled_entity_is_not_polled(hass, start):
    site = await start(1, 2)
    for point, entity_id in entity_ids(hass, site.entry).items():
        if point.startswith("board2"):
            er.async_get(hass).async_update_entity(
                entity_id, disabled_by=er.RegistryEntryDisabler.USER
            )
    await site.reload()
    await site.requests(3)
    site.line.commands.clear()
    await site.requests(10)
    assert "G02" not in site.line.commands


async def test_update_entity_reads_the_line(hass, start):
    await async_setup_component(hass, "homeassistant", {})
    site = await start(15)
    site.line.boards[15].set_input(1, True)
    await site.requests(1)
    await call(hass, "homeassistant.update_entity", site.id("board15_input1"))
    assert site.state("board15_input1") == "on"


async def test_a_missing_j19_is_an_issue_until_it_is_in(hass, start):
    site = await start(Board(15, without=[19]), timeout=100)
    board = site.line.boards[15]
    assert (
        site.issues["at1616l_j19_missing"].translation_placeholders["address"] == "15"
    )
    board.set_input(3, True)
    await site.until("board15_input3", "on")
    with pytest.raises(
        HomeAssistantError, match="J19 is not installed on AT1616L board"
    ):
        await site.switch("on", "board15_relay1")
    assert b"K" not in site.port.received

    board.set_jumper(19, True)
    await until(lambda: not site.issues)
    await site.switch("on", "board15_relay1")
    assert board.relays == {1}
    assert site.device("board15").sw_version == "01.0D"

    board.set_jumper(19, False)
    await until(lambda: site.issues)


async def test_another_product_is_named_and_left_alone(hass, start):
    site = await start(Board(3, unit_type="A002"), 15)
    site.line.commands.clear()
    await site.requests(10)

    assert site.device("board3").model == "AT44R"
    assert (
        site.issues["at1616l_other_product"].translation_placeholders["model"]
        == "AT44R"
    )
    assert not [point for point in entity_ids(hass, site.entry) if "board3" in point]
    assert site.entry.runtime_data.catalog({})["board3"] == ()
    assert "G03" not in site.line.commands


async def test_a_board_that_is_swapped_while_lost_is_read_afresh(hass, start):
    site = await start(1, 2, 3, timeout=100)
    del site.line.boards[2], site.line.boards[3]
    await site.until("board3_input1", "unavailable")
    await site.until("board2_input1", "unavailable")

    site.line.boards[2] = Board(2, without=[24])
    site.line.boards[2].set_input(1, True)
    site.line.boards[3] = Board(3, unit_type="A001")
    await site.until("board2_input1", "on")
    await until(lambda: "board3_relay1" not in entity_ids(hass, site.entry))


async def test_only_a_silent_board_can_be_deleted(hass, start):
    site = await start(1, 2, timeout=100)
    device = site.device("board2")
    assert not await async_remove_config_entry_device(hass, site.entry, device)

    site.line.boards[2].set_power(False)
    await site.until("board2_relay1", "unavailable")
    assert await async_remove_config_entry_device(hass, site.entry, device)
    assert site.entry.options["addresses"] == [1]

    await site.requests(3)
    site.line.commands.clear()
    await site.requests(30)
    assert "G02" not in site.line.commands


async def test_unload_frees_the_line(hass, start):
    site = await start(15)
    assert await hass.config_entries.async_unload(site.entry.entry_id)
    await until(lambda: site.port.client is None)
    assert site.entry.state is ConfigEntryState.NOT_LOADED
    assert site.state("board15_relay1") == "unavailable"


async def test_the_demo_site_sets_up(hass, serve):
    port = await serve(AT1616L.build(), AT1616L.connection)
    entry = await add_entry(hass, AT1616L.system, port, **AT1616L.answers)
    await set_points(hass, entry, "board16_input2", kind="problem", invert=True)

    ids = entity_ids(hass, entry)
    await until_state(hass, ids["board16_relay2"], "on")
    state = await until_state(hass, ids["board16_input2"], "off")
    assert state.attributes["device_class"] == "problem"
