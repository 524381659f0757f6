"""What a sign keeps and runs by itself."""

from contextlib import suppress
from datetime import time
import re

import pytest

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized

from custom_components.facility_bus.protocols.bestlink.groups import Group
from facility_bus_tools.paths import PROJECT
from facility_bus_tools.simulators.bestlink.parser import Schedule
from tests.systems.bestlink.test_pictures import save_picture

EXAMPLES = {
    "show_message": {"message": "Live"},
    "clear_message": {},
    "store_file": {"file": 1, "message": "Stored"},
    "set_playlist": {"slot": 0, "files": [1]},
    "set_schedule": {"slot": 0, "files": [1], "start": "08:00", "end": "17:59"},
    "clear_schedule": {"slot": 0},
    "store_graphic": {"number": 1, "path": "logo.png"},
    "set_on_off_times": {"on_time": "06:30", "off_time": "22:00:30"},
    "set_repeating_alarm": {"count": 255},
    "set_time_alarm": {"enabled": True},
    "erase_sign": {},
}


async def test_the_docs_map_each_data_group_to_what_sends_it(hass, line, tmp_path):
    page = (PROJECT / "docs/bestlink-protocol.md").read_text()
    rows = re.findall(r"^\| [IVX]+ \|[^|]+\| `(\w\w)` \|(.+)\|$", page, re.MULTILINE)
    assert sorted(int(code, 16) for code, _ in rows) == list(Group)
    assert len(rows) == 11

    picture = {"path": save_picture(hass, tmp_path)}
    for code, cell in rows:
        names = re.findall(r"`([\w.]+)`", cell)
        assert names
        for name in names:
            if name == "notify.send_message":
                await line.notify("sign0", f"Group {code}")
            elif name in EXAMPLES:
                fields = EXAMPLES[name] | (picture if name == "store_graphic" else {})
                await line.act(name, "sign0", **fields)
            else:
                await line.press(name)
            assert int(code, 16) in (await line.packets())[0].codes, name


async def test_settings_reach_the_sign(line):
    for action in ("set_on_off_times", "set_time_alarm", "set_repeating_alarm"):
        await line.act(action, "sign1", **EXAMPLES[action])
    await line.press("sign1_display_test")
    await line.packets()

    sign = line.signs[1]
    assert (sign.on_time, sign.off_time) == (time(6, 30), time(22, 0, 30))
    assert (sign.time_alarm, sign.alarm) == (True, (255, 1))
    assert sign.test_color


async def test_live_messages_leave_stored_files_alone(line):
    await line.act("store_file", "sign0", file=1, message="Stored")
    await line.packets()
    await line.show("sign0", "Live")
    await line.act("clear_message", "sign0")

    packets = await line.packets()
    assert [(each.erase, each.groups[0][1][0]) for each in packets] == [(False, 99)] * 2
    assert line.signs[0].texts == ["Stored"]


async def test_file_99_is_free_once_live_messages_are_moved(line):
    await line.set_options(live_file=50)
    await line.act("store_file", "sign0", file=99, message="Stored")
    await line.show("sign0", "Live")
    await line.packets()
    assert {n: f[0].text for n, f in line.signs[0].files.items()} == {
        99: "Stored",
        50: "Live",
    }


async def test_a_stored_file_takes_each_signs_defaults(line):
    await line.select("sign1_color", "green")
    await line.act("store_file", "sign0", "sign1", file=1, message="Stored")
    await line.packets()
    assert [line.signs[n].files[1][0].properties[0] for n in (0, 1)] == [0xB0, 0xB7]


async def test_a_playlist_runs_beneath_live_messages(line):
    await line.show("sign0", "Alarm", priority=9)
    await line.act("store_file", "sign0", file=1, message="One")
    await line.act("store_file", "sign0", file=2, message="Two")
    await line.act("set_playlist", "sign0", slot=3, files="2, 1")
    await line.packets()
    assert line.signs[0].texts == ["Alarm"]

    await line.act("clear_message", "sign0")
    await line.shows(0, "Two", "One")
    assert line.state("sign0").attributes["text"] == "Two | One"


async def test_a_schedule_is_stored_and_cleared(line):
    sign = line.signs[0]
    await line.act("store_file", "sign0", file=1, message="Open")
    hours = {"start": "00:00", "end": "23:59"}
    await line.act(
        "set_schedule", "sign0", slot=9, files=1, weekdays=["sat", "sun"], **hours
    )
    await line.show("sign0", "Live")
    await line.shows(0, "Live")
    assert sign.special_files[9] == Schedule(0x41, time(), time(23, 59), (1,))
    await line.act("clear_message", "sign0")
    await line.shows(0, "Open")

    await line.act("clear_schedule", "sign0", slot=9)
    await line.show("sign0", "Live")
    await line.act("clear_message", "sign0")
    await line.packets()
    assert (sign.special_files[9].days, sign.texts) == (0, [])


async def test_erasing_is_one_packet_that_leaves_nothing(line):
    await line.act("store_file", "sign0", "sign1", file=1, message="Stored")
    await line.show("sign0", "Live")
    await line.packets()
    await line.act("erase_sign", "sign0")

    assert [each.erase for each in await line.packets()] == [True]
    assert (line.signs[0].files, line.signs[1].texts) == ({}, ["Stored"])
    assert line.state("sign0").attributes["text"] == ""


async def test_bad_fields_are_refused_and_nothing_is_sent(line):
    for action, fields, words in [
        ("store_file", {"file": 0}, "file must be a whole number from 1 to 99"),
        ("store_file", {"file": 99}, "file cannot be 99"),
        ("set_playlist", {"files": [1, 99]}, "files cannot be 99"),
        ("set_playlist", {"files": []}, "files must not be empty"),
        ("set_playlist", {"files": [1] * 3000}, "files needs 9004 bytes"),
        ("set_schedule", {"slot": 10}, "slot must be a whole number from 0 to 9"),
        ("set_schedule", {"weekdays": []}, "weekdays must not be empty"),
        ("set_schedule", {"weekdays": "monday"}, "weekdays must be one of sun, mon"),
        ("clear_schedule", {"slot": -1}, "slot must be"),
        ("store_graphic", {"number": 9}, "number must be a whole number from 1 to 8"),
        ("set_repeating_alarm", {"interval": 256}, "interval must be"),
    ]:
        with pytest.raises(ServiceValidationError, match=words):
            await line.act(action, "sign0", **EXAMPLES[action] | fields)
    assert await line.packets() == []


async def test_only_administrators_change_what_a_sign_keeps(
    hass, line, hass_admin_user
):
    user = await hass.auth.async_create_user("Staff", group_ids=["system-users"])
    allowed = []
    for action, fields in EXAMPLES.items():
        data = {"entity_id": line.ids["sign0"], **fields}
        with suppress(Unauthorized):
            await hass.services.async_call(
                "facility_bus", action, data, True, Context(user.id)
            )
            allowed.append(action)

    assert allowed == ["show_message", "clear_message"]
    assert len(await line.packets()) == 2
