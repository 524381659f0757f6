"""ABLEPick tags that are not the model that they say they are."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from .site import issues, open_stockroom
from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.protocols.ablepick.models import MODELS
from facility_bus_tools.simulators.ablepick import AblePickSimulator, Readings
from facility_bus_tools.simulators.ablepick.catalog import CATALOG
from tests.common import until
from tests.systems.common import logged, set_points

GUESS = "ablepick_guessed_model"


def model_of(room, address):
    return room.entry.runtime_data.tags[address].model.name


def held(room, address):
    return [each.characters.strip() for each in room.sim.tags[address].messages]


@pytest.mark.parametrize("model", ["AT706-24-3K", "AT506-3W-123", "AT705"])
async def test_a_new_display_replaces_the_old_one(hass, install, model):
    room = await open_stockroom(install, AblePickSimulator({1: model}))
    await set_points(
        hass, room.entry, "tag1", kind="at705" if "7" in model else "at505"
    )
    await room.display(1, quantity=5)
    await room.display(1, quantity=7)
    assert held(room, 1) == [b"7"]


async def test_a_line_is_not_queued_twice_by_a_reconnect(hass, install):
    room = await open_stockroom(install, AblePickSimulator({1: "AT706-24-3K"}))
    assert model_of(room, 1) == "AT705"
    await room.add("3 M4 screws", "4 M4 screws")
    await room.shows(1, "3")
    for _ in range(2):
        room.port.hang_up()
        await asyncio.sleep(3)
    await hass.config_entries.async_reload(room.entry.entry_id)
    await asyncio.sleep(3)
    assert held(room, 1) == [b"3"]

    await room.press(1)
    await room.shows(1, "4")
    assert await room.ticks() == [True, False]


@pytest.mark.parametrize("own_names", ["cut", "without dashes"])
async def test_a_name_that_is_cut_short_is_recognised(install, own_names):
    names = [
        name
        for name, hardware in CATALOG.items()
        if hardware.product == 0x05 and not hardware.firmware
    ]
    sim = AblePickSimulator(
        dict(enumerate(names, 1)), readings=Readings(own_names=own_names)
    )
    room = await open_stockroom(install, sim)
    client = room.entry.runtime_data.client
    for address, name in enumerate(names, 1):
        candidates = [model.name for model in client.candidates(address)]
        assert name in candidates
        assert {each[:8] for each in candidates} == {name[:8]}


async def test_a_confirmation_of_twelve_characters_corrects_the_model(hass, install):
    sim = AblePickSimulator({39: "AT50C"})
    tag = sim.tags[39]
    tag.details_sent, tag.takes_digits = bytes.fromhex("02 10 30 08"), True
    room = await open_stockroom(install, sim)
    room.update_device(39, name_by_user="Nuts")
    assert model_of(room, 39) == "AT505"
    picked = async_capture_events(hass, "facility_bus_line_picked")
    await room.add("125 nuts")
    await room.shows(39, "125")

    tag.press()
    await until(lambda: picked)
    assert (picked[0].data["picked"], picked[0].data["result"]) == (125, "picked")
    assert room.state("tag39_button").attributes["quantity"] == 125
    assert model_of(room, 39) == "AT50C"
    assert not issues(hass)

    await hass.config_entries.async_reload(room.entry.entry_id)
    await room.display(39, text="Twelve chars")
    assert tag.text == "Twelve chars"


@pytest.fixture
async def look_alikes(hass, install):
    assert await async_setup_component(hass, "repairs", {})
    models = {1: "AT702", 2: "AT702", 3: "AT705", 4: "AT706-3K"}
    return await open_stockroom(install, AblePickSimulator(models))


async def start_repair(hass):
    (issue,) = (key for key in ir.async_get(hass).issues if key[0] == DOMAIN)
    flows = repairs_flow_manager(hass)
    step = await flows.async_init(DOMAIN, data={"issue_id": issue[1]})
    return flows, await flows.async_configure(step["flow_id"], {})


async def test_what_fits_every_candidate_raises_nothing(hass, look_alikes):
    await look_alikes.display(1, quantity=99)
    await look_alikes.display(4, quantity=123456)
    assert not issues(hass)


async def test_a_pick_that_may_be_short_says_so(hass, look_alikes):
    room = look_alikes
    picked = async_capture_events(hass, "facility_bus_line_picked")
    await room.add("125 M4 screws", "25 M5 screws")
    await until(lambda: room.sim.tags[1].text == room.sim.tags[2].text == "25")
    await until(lambda: issues(hass) == {GUESS})
    assert [
        "too few digits" in each.get("description", "") for each in await room.items()
    ] == [True, False]

    await room.press(1)
    await room.press(2)
    assert [each.data.get("unverified") for each in picked] == [True, None]


async def test_the_repair_sets_many_tags_from_a_test_pattern(hass, look_alikes):
    room = look_alikes
    await room.display(3, quantity=125)
    flows, step = await start_repair(hass)
    assert [room.sim.tags[n].text for n in range(1, 5)] == ["21", "21", "54321", ""]

    for answer, errors in (
        ({}, {"display": "no_display"}),
        ({"display": "at702"}, {"tags": "no_tags"}),
        ({"display": "at702", "tags": "1-4"}, {"tags": "no_tags"}),
        ({"display": "at702", "tags": "one"}, {"tags": "no_tags"}),
        ({"display": "at702", "tags": "1-2"}, None),
    ):
        step = await flows.async_configure(step["flow_id"], answer)
        assert step["errors"] == errors
    assert step["description_placeholders"]["addresses"] == "3"
    assert room.sim.tags[3].text == "54321"
    step = await flows.async_configure(
        step["flow_id"], {"display": "at705", "tags": "3"}
    )

    assert step["type"] == "create_entry"
    assert [model_of(room, n) for n in (1, 2, 3)] == ["AT702", "AT702", "AT705"]
    await until(lambda: [room.sim.tags[n].text for n in (1, 2, 3)] == ["", "", "125"])
    assert not issues(hass)
    await room.add("125 M4 screws")
    await room.shows(1, "99")


async def test_a_line_that_turns_out_not_to_fit_is_asked_for_in_parts(
    hass, look_alikes, caplog
):
    room = look_alikes
    await room.add("125 M4 screws", "5 M4 screws")
    await set_points(hass, room.entry, "tag1", kind="at702")
    for part in ("99", "26"):
        await room.shows(1, part)
        await room.press(1)
    await room.shows(1, "5")
    assert await room.ticks() == [True, False]
    assert not logged(caplog)


async def test_a_late_press_on_the_pattern_completes_nothing(hass, look_alikes):
    room = look_alikes
    room.sim.readings.poll_time = 0.3
    await room.add("99999 10 mm washers")
    await until(lambda: issues(hass))
    flows, step = await start_repair(hass)
    room.sim.press(3)
    flows.async_abort(step["flow_id"])
    await asyncio.sleep(4)
    assert (await room.ticks(), room.sim.tags[3].text) == ([False], "99999")


async def test_a_repair_that_is_given_up_brings_the_lines_back(hass, look_alikes):
    room = look_alikes
    await room.add("125 M4 screws")
    await until(lambda: issues(hass))
    flows, step = await start_repair(hass)
    await room.press(1)
    assert await room.ticks() == [False]

    flows.async_abort(step["flow_id"])
    await until(lambda: [room.sim.tags[n].text for n in (1, 2)] == ["25", ""])
    assert issues(hass) == {GUESS}


async def test_the_repair_refuses_another_family_and_an_absent_controller(
    hass, install
):
    assert await async_setup_component(hass, "repairs", {})
    room = await open_stockroom(install, AblePickSimulator({1: "AT702", 2: "AT502"}))
    await room.display(1, quantity=125)
    answer = {"display": "at702", "tags": "1, 2"}
    flows, step = await start_repair(hass)
    step = await flows.async_configure(step["flow_id"], answer)
    assert step["errors"] == {"tags": "other_family"}
    assert step["description_placeholders"]["others"] == "2"

    await room.port.unplug()
    await asyncio.sleep(3)
    step = await flows.async_configure(step["flow_id"], answer)
    assert step["reason"] == "not_loaded"


@pytest.mark.parametrize("model", ["AT705", "AT503A", "AT50C", "AT503-4K"])
async def test_every_kind_of_tag_blinks_in_two_seconds(hass, install, model):
    room = await open_stockroom(install, AblePickSimulator({1: model}))
    await room.display(1, quantity=5, blink=True, blink_rate="very_slow")
    tag = room.sim.tags[1]
    assert (max(tag.periods) if model == "AT503-4K" else tag.lamp_period) == 2
    assert tag.digits_blink
    await room.display(1, quantity=5)
    assert not tag.blinking


@pytest.mark.parametrize(
    "model",
    [each for each in MODELS.values() if each.arrows],
    ids=lambda each: each.name,
)
async def test_both_arrows_light_at_once(hass, install, model):
    room = await open_stockroom(install, AblePickSimulator({1: model.name}))
    await set_points(hass, room.entry, "tag1", kind=model.key)
    await room.display(1, quantity=5, both_arrows=True)
    assert room.sim.tags[1].arrows == list(model.arrows)
    assert (await room.press(1))["quantity"] == 5
    assert room.state("tag1_display").state == ""
