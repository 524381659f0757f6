"""What each format version stored opens whole.

A folder under fixtures holds what a release wrote. It is never edited: a new
format gets a new folder.
"""

import json
from pathlib import Path

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from homeassistant.config_entries import ConfigEntryState

from .common import call, entity_ids, until_state
from .every_system import INSTALLATIONS
from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.point_list.plan import make_plan
from custom_components.facility_bus.point_list.table import read_table
from facility_bus_tools.simulators.mipick import MipickProfibusSimulator
from tests.common import until

FORMATS = sorted((Path(__file__).parents[1] / "fixtures").glob("format_*"))


@pytest.fixture(params=FORMATS, ids=lambda folder: folder.name)
def folder(request):
    return request.param


@pytest.fixture
def load(hass, hass_storage, serve, folder):
    """Return a function that starts a stored entry, and checks its entities."""

    async def start(name, simulator=None):
        stored = json.loads((folder / f"{name}.json").read_text())
        simulator = simulator or INSTALLATIONS[name][0]()
        stored["entry"]["data"]["port"] = (await serve(simulator)).port
        hass_storage.update(stored["storage"])
        entry = MockConfigEntry(domain=DOMAIN, **stored["entry"])
        entry.add_to_hass(hass)
        await hass.config_entries.async_setup(entry.entry_id)
        await hass.async_block_till_done()

        assert entry.state is ConfigEntryState.LOADED
        ids = entity_ids(hass, entry)
        platforms = {point: each.partition(".")[0] for point, each in ids.items()}
        assert stored["points"].items() <= platforms.items()
        return entry, simulator, ids

    return start


async def test_cc500_and_its_point_list(load, folder):
    entry, _, _ = await load("cc500")
    table = read_table((folder / "points.csv").read_bytes())
    plan = make_plan(entry.runtime_data, table)

    assert plan.problems == plan.ignored_columns == []
    assert plan.labels == {
        "group3": {"name": "=Lobby", "area": "Büro", "aliases": ["a, b"]}
    }
    assert plan.points["lt2_di3"] == {"kind": "door", "invert": True}


async def test_at1616l_and_a_pulse_that_is_overdue(hass, load):
    line = INSTALLATIONS["at1616l"][0]()
    line.boards[15].set_relay(9, True)
    _, _, ids = await load("at1616l", line)

    await until(lambda: not line.boards[15].relays)
    door = await until_state(hass, ids["board15_input1"], "on")
    assert door.attributes["device_class"] == "door"


@pytest.mark.parametrize("make", ["ablepick", "mipick"])
async def test_a_pick_list_in_the_middle_of_an_order(hass, load, make):
    _, simulator, ids = await load(make)
    finished = []
    hass.bus.async_listen("facility_bus_order_finished", finished.append)
    await until(lambda: simulator.tags[4].text == "3")
    assert simulator.tags[4].color == "green"

    simulator.press(4)
    (event,) = await until(lambda: finished)
    assert [line["picked"] for line in event.data["lines"]] == [2, 3]
    await until_state(hass, ids["pick_list"], "0")


async def test_a_display_over_profibus(load):
    _, simulator, _ = await load("profibus", MipickProfibusSimulator([4]))
    await until(
        lambda: (simulator.tags[4].text, simulator.tags[4].color) == ("Ab", "blue")
    )


async def test_sign_messages_and_styles(hass, load):
    _, simulator, ids = await load("bestlink")
    await until(lambda: simulator.signs[0].texts == ["Leak"])
    assert hass.states.get(ids["sign0_color"]).state == "green"

    await call(hass, "facility_bus.clear_message", ids["sign0"], key="leak")
    await until(lambda: simulator.signs[0].texts == ["Welcome"])
