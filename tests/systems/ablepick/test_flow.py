"""Adding, moving and removing a controller."""

from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType

from custom_components.facility_bus.protocols.ablepick import channel
from facility_bus_tools.demo.sites.ablepick import ABLEPICK
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.ports import HOST
from tests.common import until
from tests.systems.common import open_flow, reconfigure, submit


async def test_the_form_asks_for_host_and_port_only(hass):
    step = await open_flow(hass, "ablepick")

    assert list(step["data_schema"].schema) == ["host", "port"]
    assert step["data_schema"]({"host": HOST}) == {"host": HOST, "port": 4660}


async def test_adding_the_demo_site_only_reads(stockroom):
    room = await stockroom(ABLEPICK.build())
    await room.polls()

    assert room.entry.title == "ABLEPick"
    assert room.heard() == []
    assert {
        "pick_list",
        "scanner",
        "tag4_display",
        "tag8_siren",
        "tag9_scanner",
        "tag10_relay1",
    } <= room.ids.keys()


async def test_the_form_names_each_cause_and_then_goes_on(hass, serve, monkeypatch):
    port = await serve(AblePickSimulator())
    step = await open_flow(hass, "ablepick")

    await port.unplug()
    step = await submit(hass, step, host=HOST, port=port.port)
    assert step["errors"] == {"base": "connection_refused"}
    await port.plug()

    with monkeypatch.context() as patch:
        patch.setattr(channel, "STATUS_TIMEOUT", 0.1)
        port.faults.add(Fault.DEAF)
        step = await submit(hass, step, host=HOST, port=port.port)
        assert step["errors"] == {"base": "no_reply"}
    port.faults.clear()
    await until(lambda: port.client is None)

    port.faults.add(Fault.NOISE)
    step = await submit(hass, step, host=HOST, port=port.port)
    assert step["errors"] == {"base": "garbled_reply"}
    port.faults.clear()
    await until(lambda: port.client is None)

    step = await submit(hass, step, host=HOST, port=port.port)
    assert step["type"] is FlowResultType.CREATE_ENTRY


async def test_a_controller_is_added_once(hass, stockroom):
    room = await stockroom()
    step = await open_flow(hass, "ablepick")
    step = await submit(hass, step, host=HOST, port=room.port.port)

    assert step["reason"] == "already_configured"


async def test_reconfigure_moves_the_tags_to_another_port(hass, serve, stockroom):
    room = await stockroom()
    moved = await serve(AblePickSimulator([1, 2]))

    step = await reconfigure(hass, room.entry, "network", host=HOST, port=moved.port)
    await room.call("display", "tag1_display", quantity=7)

    assert step["reason"] == "reconfigure_successful"
    assert (moved.simulator.tags[1].text, room.sim.tags[1].text) == ("7", "")


async def test_unloading_frees_the_controller(hass, stockroom):
    room = await stockroom()

    assert await hass.config_entries.async_unload(room.entry.entry_id)

    await until(lambda: room.port.client is None)
    assert room.entry.state is ConfigEntryState.NOT_LOADED
