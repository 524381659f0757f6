"""Picking under each reading of what the two manuals leave open."""

import asyncio
from copy import deepcopy
from datetime import timedelta
import json
from pathlib import Path

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import event
from homeassistant.util import dt as dt_util

from .site import issues, open_stockroom, seconds_until
from facility_bus_tools.simulators.ablepick import AblePickSimulator, Readings
from facility_bus_tools.simulators.mipick import (
    MipickProfibusSimulator,
    MipickSimulator,
)
from tests.common import until
from tests.systems.common import call, logged, refused, set_points

ABLEPICK_READINGS = [
    {},
    {"block_time": 0.02},
    {"poll_time": 0.3},
    {"message_lights_lamp": False},
    {"press_darkens_lamp": False},
    {"shortage_removes_message": False},
    {"text_press_removes_message": False},
    {"lamps_take_messages": False},
    {"held_key_drops_commands": False},
    {"own_names": "cut"},
    {"factory_functions": 0x02},
    {"status_ends_offer": True},
]
MIPICK_READINGS = [
    {},
    {"blank_value": 0xFF},
    {"clears_arrows_with_digits": False},
    {"held_input_keeps_clearing": False},
    {"value_takes_points": False},
    {"control_ends_address": False},
    {"version_padding": b"\0"},
    {"keeps_unfetched_messages": False},
]
FIXTURES = Path(__file__).parents[1] / "fixtures"
UNITS = [MipickSimulator, MipickProfibusSimulator]


async def goes_dark(room, address):
    await until(lambda: room.seen(address) == ("", None))
    await asyncio.sleep(2)
    assert room.seen(address) == ("", None)


async def run_main_scenario(room):
    """Pick two lines from one bin, with a display and a locate in between."""
    await room.start("1", (3, "M4 screws"), (4, "M4 screws"), color="red")
    await until(lambda: room.seen(1) == ("3", "red"))
    await room.display(1, quantity=9, color="off")
    assert room.seen(1) == ("9", None)
    await room.press(1)
    await room.shows(1, "3")
    await room.locate("M4 screws", duration=2)
    await asyncio.sleep(5)
    assert (room.seen(1), room.sim.tags[1].blinking) == (("3", "red"), False)
    assert await room.ticks() == [False, False]

    await room.press(1)
    await room.shows(1, "4")
    room.sim.power_cycle()
    await until(lambda: room.seen(1) == ("4", "red"))
    await asyncio.sleep(2)
    await room.press(1)
    await goes_dark(room, 1)
    assert await room.ticks() == [True, True]


@pytest.mark.parametrize("model", ["AT705", "AT503A", "AT50C"])
@pytest.mark.parametrize("reading", ABLEPICK_READINGS, ids=str)
async def test_ablepick_works(hass, install, caplog, reading, model):
    models = {1: model, 2: "AT705", 3: "AT70N"}
    sim = AblePickSimulator(models, readings=Readings(**reading))
    room = await open_stockroom(install, sim)
    await set_points(hass, room.entry, "tag3", kind="at70n")
    await run_main_scenario(room)

    await room.add("2 M5 screws", "10 mm washers")
    await until(lambda: sim.tags[2].text == "2" and sim.tags[3].color)
    sim.shortage(2)
    sim.press(3)
    await goes_dark(room, 2)
    await goes_dark(room, 3)
    assert await room.ticks() == [True] * 4

    sim.tags[1].key_held = True
    hass.loop.call_later(0.5, setattr, sim.tags[1], "key_held", False)
    await room.display(1, quantity=6)
    assert [each.characters.strip() for each in sim.tags[1].messages] == [b"6"]
    assert not issues(hass)
    assert not logged(caplog)


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("reading", MIPICK_READINGS, ids=str)
async def test_mipick_works(hass, install, caplog, reading, unit):
    sim = unit([1, 2, 3])
    vars(sim.readings).update(reading)
    room = await open_stockroom(install, sim)
    await run_main_scenario(room)

    await room.display(2, text="Hi", arrow="up")
    await call(hass, "button.press", room["identify"])
    await asyncio.sleep(12)
    assert (sim.tags[2].text, sim.tags[2].arrows) == ("Hi", (True, False))
    await room.press(2)
    await goes_dark(room, 2)
    assert sim.tags[2].arrows == (False, False)
    assert not logged(caplog)


@pytest.mark.parametrize("unit", UNITS)
async def test_a_tag_that_clears_before_it_reports_costs_one_press(install, unit):
    room = await open_stockroom(install, unit([1, 2, 3]))
    room.sim.readings.clears_before_reporting = True
    await room.add("3 M5 screws")
    await room.shows(2, "3")
    await room.press(2)
    assert await room.ticks() == [False]
    await room.todo("remove_item", "3 M5 screws")
    await run_main_scenario(room)


async def test_an_offer_that_a_status_request_ends_changes_no_address(hass, install):
    sim = AblePickSimulator([1], readings=Readings(status_ends_offer=True))
    room = await open_stockroom(install, sim)
    hass.loop.call_later(5, sim.press, 1)
    with pytest.raises(HomeAssistantError):
        await call(
            hass, "facility_bus.assign_tag_address", room["pick_list"], new_address=9
        )
    assert list(sim.tags) == [1]


@pytest.mark.parametrize("keeps", [False, True])
async def test_a_press_during_a_profibus_outage_counts_or_lights_again(install, keeps):
    room = await open_stockroom(install, MipickProfibusSimulator([1]))
    room.sim.readings.keeps_unfetched_messages = keeps
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    async with room.outage():
        room.sim.press(1)
    await asyncio.sleep(3)
    assert (await room.ticks(), room.sim.tags[1].text) == (
        [keeps],
        "" if keeps else "3",
    )


@pytest.mark.parametrize("after_255", [0, 1])
async def test_the_toggle_bytes_wrap(install, after_255):
    room = await open_stockroom(install, MipickProfibusSimulator([1]))
    room.sim.readings.toggle_after_255 = after_255
    for count in range(300):
        await room.display(1, quantity=count % 100)
        assert room.sim.tags[1].value == count % 100


@pytest.mark.parametrize("command", ["display", "locate", "same"])
@pytest.mark.parametrize("poll_time", [0.01, 0.2, 0.9])
async def test_a_press_that_makes_a_tag_busy_is_its_line_s(
    hass, install, command, poll_time
):
    sim = AblePickSimulator([1], readings=Readings(poll_time=poll_time))
    room = await open_stockroom(install, sim)
    picked = async_capture_events(hass, "facility_bus_line_picked")
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    await asyncio.sleep(2)

    sim.press(1)
    if command == "locate":
        await room.locate("M4 screws", duration=2)
    else:
        await room.display(1, quantity=3 if command == "same" else 8, duration=2)
    await asyncio.sleep(1)
    assert sim.tags[1].color
    assert [each.data["picked"] for each in picked] == [3]
    await goes_dark(room, 1)


@pytest.mark.parametrize("cover", ["identify", "find_tag"])
async def test_a_press_just_before_a_cover_is_its_line_s(hass, install, cover):
    sim = AblePickSimulator([1], readings=Readings(poll_time=0.4))
    room = await open_stockroom(install, sim)
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    await asyncio.sleep(2)
    sim.press(1)
    if cover == "identify":
        await call(hass, "button.press", room["tag1_identify"])
    else:
        with pytest.raises(HomeAssistantError):
            await hass.services.async_call(
                "facility_bus",
                "find_tag",
                {"entity_id": room["pick_list"], "duration": 2},
                True,
                return_response=True,
            )
    assert await room.ticks() == [True]


@pytest.mark.parametrize("after", [0.1, 3, 4.7])
async def test_a_press_on_a_cover_completes_nothing(hass, install, after):
    sim = AblePickSimulator([1], readings=Readings(poll_time=0.4))
    room = await open_stockroom(install, sim)
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    await call(hass, "button.press", room["tag1_identify"])
    await asyncio.sleep(after)
    assert sim.tags[1].text == "001"
    sim.press(1)
    await asyncio.sleep(8)
    assert (await room.ticks(), sim.tags[1].text) == ([False], "3")


@pytest.mark.parametrize("unit", UNITS)
async def test_a_press_before_a_notice_has_come_is_its_line_s(hass, install, unit):
    room = await open_stockroom(install, unit([1]))
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    room.sim.cycle_time = 0.2
    hass.loop.call_later(0.1, room.sim.press, 1)
    await call(hass, "facility_bus.display_all", room["pick_list"], text="Hi")
    assert await room.ticks() == [True]


async def test_a_display_s_settings_are_undone_after_a_reload(hass, install):
    room = await open_stockroom(install, AblePickSimulator([1]))
    await room.display(1, quantity=4, correctable=True, blink_digits=[1], duration=5)
    async with room.unloaded():
        await asyncio.sleep(10)
    await room.add("5 M4 screws")
    await room.shows(1, "5")
    assert not room.sim.tags[1].blinking
    assert room.sim.tags[1].mode == 0x73


async def test_stored_settings_open_whole(hass, hass_storage, install):
    room = await open_stockroom(install, AblePickSimulator([1]))
    stored = json.loads((FIXTURES / "tags_1_2" / "locked.json").read_text())
    async with room.unloaded():
        hass_storage[f"facility_bus.{room.entry.entry_id}.tags"] = stored
        room.sim.tags[1].mode = 0x75
    await room.shows(1, "4")
    await room.display(1, quantity=3, correctable=False)
    assert room.sim.tags[1].mode == 0x71


async def test_a_tag_that_was_lit_just_before_a_crash_goes_dark(hass_storage, install):
    room = await open_stockroom(install, MipickSimulator([1]))
    stored = json.loads((FIXTURES / "tags_1_3" / "crashed.json").read_text())
    await room.display(1, quantity=8)
    async with room.unloaded():
        hass_storage[f"facility_bus.{room.entry.entry_id}.tags"] = stored
    await goes_dark(room, 1)


@pytest.mark.parametrize("make", [AblePickSimulator, MipickSimulator])
@pytest.mark.parametrize("action", ["display", "locate"])
async def test_a_duration_outlasts_a_crash(hass_storage, install, make, action):
    room = await open_stockroom(install, make([1]))
    if action == "locate":
        await room.locate("M4 screws", duration=4)
    else:
        await room.display(1, quantity=8, duration=4)
    saved = deepcopy(hass_storage)
    async with room.unloaded():
        hass_storage.clear()
        hass_storage.update(saved)
    await goes_dark(room, 1)


async def test_a_locked_shortage_key_stays_locked(hass, install):
    room = await open_stockroom(install, AblePickSimulator([1]))
    tag = room.sim.tags[1]
    await call(hass, "facility_bus.lock_tag_keys", room["tag1_display"], shortage=True)
    for _ in range(2):
        for correctable in (False, True, False):
            await room.display(1, quantity=3, correctable=correctable)
        tag.press_down()
        assert tag.text == "3"
        await room.display(1, quantity=3, correctable=True)
        await hass.config_entries.async_reload(room.entry.entry_id)

    await call(hass, "facility_bus.lock_tag_keys", room["tag1_display"], shortage=False)
    await room.display(1, quantity=3, correctable=False)
    tag.press_down()
    assert tag.text == ""


@pytest.mark.parametrize(("counted", "result"), [(None, "picked"), (2, "corrected")])
async def test_a_line_completes_in_stock_mode(hass, install, counted, result):
    room = await open_stockroom(install, AblePickSimulator([1]))
    picked = async_capture_events(hass, "facility_bus_line_picked")
    await call(hass, "facility_bus.set_tag_mode", room["tag1_display"], stock_mode=True)
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    assert (await room.press(1, quantity=counted))["event_type"] == "count"
    assert [each.data["result"] for each in picked] == [result]


@pytest.mark.parametrize("make", [AblePickSimulator, MipickSimulator])
async def test_a_value_that_the_keys_cannot_reach_completes_nothing(install, make):
    room = await open_stockroom(install, make([1]))
    await room.add("3 M4 screws")
    await room.shows(1, "3")
    if make is MipickSimulator:
        room.sim.tags[1].value = 7
    else:
        room.sim.tags[1].shown.characters = b"     7"
    room.sim.press(1)
    await until(lambda: room.state("tag1_button").attributes.get("quantity") == 7)
    await until(lambda: room.sim.tags[1].text == "3")
    assert await room.ticks() == [False]


async def test_mipick_names_the_blink_rate_that_it_lacks(install):
    room = await open_stockroom(install, MipickSimulator([1]))
    with refused("unknown_choice"):
        await room.display(1, quantity=1, blink=True, blink_rate="very_slow")


@pytest.mark.parametrize("byte_order", ["big", "little"])
async def test_an_output_of_thirteen_bytes_spares_its_neighbour(install, byte_order):
    layout = {"output_width": 13, "byte_order": byte_order}
    sim = MipickProfibusSimulator([1], **layout)
    sim.neighbour = 0x5A
    room = await open_stockroom(install, sim, **layout)
    await room.display(1, quantity=12, color="blue")
    assert (room.seen(1), sim.neighbour) == (("12", "blue"), 0x5A)


@pytest.fixture(params=[-3600, 3600])
def set_the_clock(request):
    monkeypatch = pytest.MonkeyPatch()

    def jump():
        offset = timedelta(seconds=request.param)
        utcnow = dt_util.utcnow
        monkeypatch.setattr(dt_util, "utcnow", lambda: utcnow() + offset)
        monkeypatch.setattr(event, "time_tracker_utcnow", dt_util.utcnow)
        monkeypatch.setattr(
            event, "time_tracker_timestamp", lambda: dt_util.utcnow().timestamp()
        )

    yield jump
    monkeypatch.undo()


@pytest.mark.parametrize("make", [AblePickSimulator, MipickSimulator])
async def test_a_display_s_duration_ignores_the_wall_clock(
    install, make, set_the_clock
):
    room = await open_stockroom(install, make([1]))
    await room.display(1, quantity=3, duration=3)
    set_the_clock()
    lasted = await seconds_until(lambda: not room.sim.tags[1].text)
    assert lasted == pytest.approx(3, abs=0.2)


async def test_a_pulse_ignores_the_wall_clock(install, set_the_clock):
    site = await install("at1616l")
    await site.until("board15_relay9", "off")
    await site.pulse("board15_relay9", 3)
    set_the_clock()
    target = {"entity_id": site["board15_relay9"]}
    await asyncio.sleep(0.05)
    timers = await site.hass.services.async_call(
        "facility_bus", "read_timer", target, True, return_response=True
    )
    assert 2.5 < timers[target["entity_id"]]["remaining"] < 3
    lasted = await seconds_until(lambda: not site.sim.boards[15].relays)
    assert lasted == pytest.approx(3, abs=0.2)
