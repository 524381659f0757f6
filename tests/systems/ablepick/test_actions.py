"""The actions that only this make has."""

import asyncio

import pytest

from homeassistant.core import Context
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
    Unauthorized,
)

from facility_bus_tools.simulators.mipick import MipickSimulator
from tests.common import until
from tests.protocols.ablepick.common import block
from tests.systems.common import add_entry, call, entity_ids

MIXED = {1: "AT705", 2: "AT503A", 3: "AT730", 4: "AT520", 5: "AT503-4K", 6: "AT710M"}


async def test_a_mode_is_temporary_and_keeps_the_other_bits(stockroom):
    room = await stockroom()
    room.sim.tags[2].mode = 0x33

    await room.call("set_tag_mode", "tag1_display", "tag1_lamp", key_codes=True)
    await room.call("set_tag_mode", "tag2_lamp", shortage_key=False, quick_count=True)

    assert room.heard() == [
        block("1F 01 03 7B"),
        block("1F 02 03 31"),
        block("1F 02 0A 0A"),
    ]
    assert [tag.eeprom_writes for tag in room.sim.devices] == [0, 0]


async def test_key_codes_are_events(stockroom):
    room = await stockroom()
    presses, tag = room.events("tag1_button"), room.sim.tags[1]
    await room.call("set_tag_mode", "tag1_display", key_codes=True)

    tag.press()
    tag.press_up()
    tag.press_down()
    tag.send(0x64, b"\x00\x24")

    await until(lambda: len(presses) == 4)
    assert [(each["event_type"], each["code"]) for each in presses] == [
        ("key_confirm", 0x16),
        ("key_up", 0x25),
        ("key_down", 0x43),
        ("key_combination", 0x24),
    ]


async def test_stock_mode_reports_a_count(stockroom):
    room = await stockroom()
    presses = room.events("tag1_button")
    await room.call("set_tag_mode", "tag1_display", stock_mode=True)
    assert room.heard() == [block("19 01")]
    await room.call("display", "tag1_display", quantity=40)

    room.sim.press(1, quantity=42)

    (press,) = await until(lambda: presses)
    assert (press["event_type"], press["quantity"]) == ("count", 42)
    await room.call("set_tag_mode", "tag1_display", stock_mode=False)
    assert room.heard()[-1] == block("1A 01")


async def test_cycle_edit_confirms_more_than_was_asked(stockroom):
    room = await stockroom()
    presses = room.events("tag1_button")
    await room.call("set_tag_mode", "tag1_display", cycle_edit=True)
    await room.call("display", "tag1_display", quantity=4, correctable=True)

    room.sim.press(1, quantity=6)

    (press,) = await until(lambda: presses)
    assert (press["event_type"], press["quantity"], press["cycle_edit"]) == (
        "confirm",
        6,
        True,
    )


async def test_a_stored_mode_survives_a_power_cut(stockroom):
    room = await stockroom()

    await room.call("store_tag_mode", "tag1_lamp", correction_keys=True, color="cyan")
    assert room.heard() == [block("1F 01 02 77 55"), block("1F 01 00 05 55")]
    room.sim.power_cycle()

    assert (room.sim.tags[1].mode, room.sim.tags[1].color_code) == (0x77, 5)


async def test_locked_keys_do_nothing_until_they_are_released(stockroom):
    room = await stockroom()
    await room.call("lock_tag_keys", "tag1_display", confirm=True, shortage=True)
    assert room.heard() == [block("1B 01"), block("15 01")]
    await room.call("display", "tag1_display", quantity=1, correctable=True)

    room.sim.press(1)
    assert room.sim.tags[1].text == "1"

    await room.call("lock_tag_keys", "tag1_display", confirm=False, shortage=False)
    assert room.heard()[-2:] == [block("1C 01"), block("16 01")]


@pytest.mark.parametrize(("key", "sub"), [("confirm", "17"), ("shortage", "18")])
async def test_an_emulated_press_is_an_event(stockroom, key, sub):
    room = await stockroom()
    presses = room.events("tag1_button")
    await room.call("display", "tag1_display", quantity=2)
    room.heard()

    await room.call("press_tag", "tag1_display", key=key)

    assert room.heard()[0] == block(f"{sub} 01")
    assert [(each["event_type"], each["quantity"]) for each in presses] == [(key, 2)]


async def test_settings_of_counting_ports_and_inputs(stockroom):
    room = await stockroom(MIXED, model="AT400")

    await room.call(
        "set_tag_counting",
        "tag5_display",
        counting_digits=2,
        counting_places=["1", "3"],
        key_delay=4,
    )
    await room.call(
        "configure_port", "tag3_scanner", block_interval=20, flow_control=True
    )
    await room.call("send_to_port", "tag3_scanner", text="OK")
    await room.call("send_to_port", "scanner", text="OK", line_end="cr")
    await room.call("report_inputs", "tag4_input1", "tag4_input2", enabled=True)

    assert room.heard() == [
        block("1E 05 02"),
        block("1F 05 01 05"),
        block("1F 05 08 04"),
        block("3A 03 40 1B 1B 35 14"),
        block("3A 03 40 1B 1B 36"),
        block("28 03 4F 4B"),
        "0B 00 61 00 00 00 28 01 4F 4B 0D",
        block("3A 04 40 1B 1B 11 41"),
    ]


async def test_a_reporting_at520_shows_a_pulse_between_two_polls(stockroom):
    room = await stockroom({1: "AT520"})
    await room.call("report_inputs", "tag1_input1", enabled=True)
    rises = room.events("tag1_input3")

    room.sim.tags[1].set_input(3, True)
    room.sim.tags[1].set_input(3, False)

    await until(lambda: rises)
    await room.until("tag1_input3", "off")


async def test_read_tag_returns_its_modes_and_its_health(stockroom):
    room = await stockroom()
    room.sim.tags[1].faulty = True

    answer = await room.ask("read_tag", "tag1_display")
    assert (answer["model"], answer["malfunction"]) == ("at705", True)
    assert (answer["shortage_key"], answer["stock_mode"]) == (True, False)

    room.sim.tags[1].faulty = False
    assert not (await room.ask("read_tag", "tag1_display"))["malfunction"]


async def test_bad_input_is_refused_before_any_target_is_touched(stockroom):
    room = await stockroom(MIXED)
    both = ("tag1_display", "tag2_display")

    for action, points, data, message in [
        ("set_tag_mode", both, {"stock_mode": True}, "tag 2.*stock_mode"),
        ("store_tag_mode", both, {"color": "red"}, "tag 2.*color"),
        ("store_tag_mode", both[:1], {"color": "white"}, "color must be one of"),
        ("set_tag_counting", both, {"counting_digits": 4}, "from 1 to 3"),
        ("set_tag_counting", both, {"key_delay": 1}, "key_delay"),
        ("lock_tag_keys", ["tag6_lamp"], {"shortage": True}, "shortage"),
        ("press_tag", ["tag6_lamp"], {"key": "shortage"}, "one of confirm,"),
        ("send_to_port", ["tag3_scanner"], {"text": "a\x1b"}, "1 to 50 printable"),
        (
            "send_to_port",
            ["tag3_scanner"],
            {"text": "a" * 49, "line_end": "crlf"},
            "48",
        ),
        ("configure_port", ["tag3_scanner"], {"block_interval": 1}, "from 2 to 255"),
        ("set_tag_address", ["pick_list"], {"address": 1, "new_address": 2}, "has 2"),
        (
            "set_tag_address",
            ["pick_list"],
            {"address": 252, "new_address": 9},
            "to 250",
        ),
        (
            "set_tag_address",
            ["pick_list"],
            {"address": 1, "new_address": 121},
            "to 120",
        ),
        ("assign_tag_address", ["pick_list"], {"new_address": 3}, "has 3"),
    ]:
        with pytest.raises(ServiceValidationError, match=message):
            await room.call(action, *points, **data)

    assert room.heard() == []


async def test_a_tag_of_the_other_make_is_no_target(hass, serve):
    entry = await add_entry(hass, "mipick", await serve(MipickSimulator([1])))

    with pytest.raises(ServiceValidationError, match="not a target"):
        await call(hass, "facility_bus.press_tag", entity_ids(hass, entry)["tag1_lamp"])


async def test_what_wears_or_readdresses_needs_an_administrator(
    hass, stockroom, hass_admin_user
):
    room = await stockroom(MIXED)
    user = await hass.auth.async_create_user("Picker", group_ids=["system-users"])

    for action, point, data in [
        ("store_tag_mode", "tag1_display", {"key_codes": True}),
        ("set_tag_address", "pick_list", {"address": 1, "new_address": 9}),
        ("assign_tag_address", "pick_list", {"new_address": 9}),
        ("configure_port", "tag3_scanner", {"flow_control": True}),
        ("report_inputs", "tag4_input1", {"enabled": True}),
    ]:
        with pytest.raises(Unauthorized):
            await hass.services.async_call(
                "facility_bus",
                action,
                {"entity_id": room.ids[point], **data},
                blocking=True,
                context=Context(user_id=user.id),
            )

    assert room.heard() == []


async def test_a_tag_is_readdressed_by_command(stockroom):
    room = await stockroom()

    await room.call("set_tag_address", "pick_list", address=2, new_address=9)

    assert room.heard() == [block("3A 02 40 1B 1B 10 09")]
    await room.until("tag9_lamp", "off")
    await room.until("tag2_lamp", "unavailable")


async def test_only_the_first_pressed_tag_takes_an_offered_address(stockroom):
    room = await stockroom()
    first, second = room.sim.devices
    await room.call("display", "tag1_display", quantity=5)
    presses = room.events("tag1_button")
    asking = asyncio.create_task(
        room.ask("assign_tag_address", "pick_list", new_address=9)
    )
    await until(lambda: second.offered)

    second.press()

    assert await asking == {"address": 9}
    await until(lambda: first.text == "5")
    assert (first.offered, first.address, second.address) == (None, 1, 9)
    assert presses == []


async def test_find_tag_returns_the_pressed_address_or_gives_up(stockroom):
    room = await stockroom()
    presses = room.events("tag2_button")
    asking = asyncio.create_task(room.ask("find_tag", "pick_list"))
    await until(lambda: room.sim.tags[2].text == "[002]")

    room.sim.press(2)
    assert await asking == {"address": 2}

    with pytest.raises(HomeAssistantError, match="pressed in time"):
        await room.call("find_tag", "pick_list", duration=0.01)
    await until(lambda: room.sim.tags[1].text == "")
    assert presses == []
    assert [tag.eeprom_writes for tag in room.sim.devices] == [0, 0]


async def test_one_controller_is_readdressed_at_a_time(hass, stockroom):
    rooms = [await stockroom(), await stockroom()]
    lists = [room.ids["pick_list"] for room in rooms]

    with pytest.raises(ServiceValidationError, match="exactly one"):
        await call(
            hass, "facility_bus.set_tag_address", lists, address=1, new_address=9
        )

    assert [room.heard() for room in rooms] == [[], []]
