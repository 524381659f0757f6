"""Set-up, options, reconfigure and removal."""

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import device_registry as dr

from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from tests.common import until
from tests.systems.common import add_entry, entity_ids, entry_flow, open_flow, submit

FEATURES = (
    "",
    "_preview",
    "_color",
    "_mode",
    "_font",
    "_resend",
    "_set_clock",
    "_display_test",
)


async def test_each_listed_sign_is_a_device_and_nothing_is_sent(
    hass, serve, connection
):
    port = await serve(BestlinkSimulator(), connection)
    entry = await add_entry(hass, "bestlink", port, addresses="0, 127")
    ids = entity_ids(hass, entry)
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)

    assert {each.name for each in devices} == {
        "Bestlink",
        "Bestlink sign 0",
        "Bestlink sign 127",
    }
    assert {point for point in ids if point.startswith("sign")} == {
        sign + feature
        for sign in ("sign0", "sign127", "sign_all")
        for feature in FEATURES
    }
    assert ids["sign0"] == "notify.bestlink_sign_0"
    assert ids["sign_all"] == "notify.bestlink_all_signs"
    assert entry.data["baudrate"] == 2400
    assert set(entry.runtime_data.catalog({})) == {
        p for p in ids if p.startswith("sign")
    }
    assert await hass.config_entries.async_unload(entry.entry_id)
    assert port.received == b""


async def test_no_addresses_give_only_all_signs(hass, serve):
    entry = await add_entry(hass, "bestlink", await serve(BestlinkSimulator()))
    assert hass.states.async_entity_ids("notify") == [
        entity_ids(hass, entry)["sign_all"]
    ]


@pytest.mark.parametrize("addresses", ["128", "3-1", "one"])
async def test_bad_addresses_are_refused_before_connecting(hass, serve, addresses):
    port = await serve(BestlinkSimulator())
    form = await open_flow(hass, "bestlink")
    step = await submit(hass, form, **connection_fields(port), addresses=addresses)

    assert form["data_schema"]({"host": "x"})["port"] == 4001
    assert step["errors"] == {"addresses": "invalid_ranges"}
    assert step["description_placeholders"]["maximum"] == "127"
    assert port.accepted == 0


async def test_a_port_that_does_not_open_is_named(hass, serve, connection):
    port = await serve(BestlinkSimulator(), connection)
    await port.unplug()
    form = await open_flow(hass, "bestlink", connection)
    step = await submit(hass, form, **connection_fields(port))
    cause = "port_missing" if connection == "serial" else "connection_refused"
    assert step["errors"] == {"base": cause}

    await port.plug()
    step = await submit(hass, step, **connection_fields(port))
    assert step["type"] is FlowResultType.CREATE_ENTRY


async def test_reconfigure_keeps_the_signs_and_their_messages(hass, serve, line):
    await line.show("sign1", "Kept")
    port = await serve(BestlinkSimulator(), "serial")
    form = await entry_flow(hass, line.entry, "serial")
    step = await submit(hass, form, **connection_fields(port))

    assert list(form["data_schema"].schema) == ["device"]
    assert step["reason"] == "reconfigure_successful"
    await until(lambda: port.simulator.signs[1].texts == ["Kept"])
    assert entity_ids(hass, line.entry) == line.ids


async def test_options_add_and_remove_signs(hass, line):
    await line.show("sign1", "Only here")
    await line.set_options(addresses="0, 5")

    ids = entity_ids(hass, line.entry)
    assert "sign5" in ids
    assert "sign1" not in ids
    await line.shows(1)


@pytest.mark.parametrize(
    ("answers", "errors"),
    [
        ({"addresses": "200"}, {"addresses": "invalid_ranges"}),
        ({"live_file": 0}, {"live_file": "out_of_range"}),
        ({"live_file": 7}, {"live_file": "sign_file_in_use"}),
    ],
)
async def test_bad_options_are_not_stored(line, answers, errors):
    await line.act("store_file", "sign0", file=7, message="Mine")
    step = await line.set_options(**answers)
    assert step["errors"] == errors
    assert line.entry.options == {"addresses": [0, 1]}


async def test_set_up_is_retried_while_the_port_is_gone(hass, line):
    await line.show("sign0", "Kept")
    await line.unload()
    await line.port.unplug()
    await hass.config_entries.async_setup(line.entry.entry_id)
    assert line.entry.state is ConfigEntryState.SETUP_RETRY

    await line.port.plug()
    await hass.config_entries.async_reload(line.entry.entry_id)
    assert line.state("sign0").attributes["text"] == "Kept"


async def test_removal_frees_the_port_and_deletes_the_store(hass, hass_storage, line):
    await line.show("sign0", "Stored")
    await line.unload()
    key = f"facility_bus.{line.entry.entry_id}.signs"
    assert (hass_storage[key]["version"], hass_storage[key]["minor_version"]) == (1, 2)

    await hass.config_entries.async_remove(line.entry.entry_id)
    assert key not in hass_storage
    await until(lambda: line.port.client is None)
