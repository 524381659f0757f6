"""Notifications and styled messages."""

import pytest

from homeassistant.exceptions import ServiceValidationError

from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from tests.common import until
from tests.systems.common import add_entry, call, entity_ids


@pytest.mark.parametrize("way_in", ["network", "serial"])
async def test_a_notification_is_one_packet_to_its_sign(line):
    await line.notify("sign1", "open", title="Dock 2")
    await line.shows(1, "Dock 2: open")

    assert line.port.received == (
        b"\x00\xff\xff\x00\x0b\x01\xff"
        b"\x0199\x02\xef\xb0\xef\xa2Dock 2: open\xff\xff\x00"
    )
    assert line.state("sign1").attributes["text"] == "Dock 2: open"
    assert line.state("sign1").attributes["keys"] == ["notification"]
    assert line.state("sign0").attributes["text"] == ""


async def test_all_signs_are_every_address(line):
    await line.notify("sign_all", "Hello")
    (packet,) = await line.packets()
    assert packet.signs == set(range(128))
    assert line.signs[5].texts == ["Hello"]


async def test_each_sign_uses_its_own_defaults(line):
    await line.select("sign_all_color", "amber")
    await line.select("sign0_color", "green")
    await line.select("sign0_mode", "flash")
    await line.select("sign0_font", "7x11")
    assert await line.packets() == []

    await line.notify("sign_all", "Hello")
    assert len(await line.packets()) == 2
    shown = [sign.frames[0] for sign in line.signs.values()]
    assert [(each.mode, each.properties) for each in shown] == [
        (0x16, [0xB7, 0xA3]),
        (0x02, [0xB3, 0xA2]),
        (0x02, [0xB3, 0xA2]),
    ]
    assert line.state("sign1_color").state == "amber"


async def test_a_new_default_restyles_what_shows(line):
    await line.notify("sign0", "Hello")
    await line.select("sign0_color", "green")
    await until(lambda: 0xB7 in line.signs[0].frames[0].properties)


async def test_style_comes_from_fields_and_never_from_text(line):
    style = {"color": "amber", "mode": "scroll_up", "font": "small", "speed": 1}
    await line.show("sign0", "{green}\xef\xb7", **style, pause=10, beep="one")
    await line.shows(0, "{green}ï*")
    (frame,) = line.signs[0].frames
    assert (frame.mode, frame.properties) == (0x0B, [0xC0, 0xCC, 0xE2, 0xB3, 0xA6])


async def test_frames_hold_every_kind_of_part(line):
    frames = [
        {
            "mode": "explode",
            "parts": [{"symbol": "sunny"}, {"text": 21, "color": "red"}],
        },
        {"font": "7x9", "parts": [{"clock": True}, {"date": True, "clock": False}]},
        {"parts": [{"animation": "welcome"}, {"graphic": "cat"}]},
    ]
    await line.act("show_message", "sign0", frames=frames, color="green", beep="three")
    await line.shows(0, "21")

    assert [(each.mode, each.items) for each in line.signs[0].frames] == [
        (0x12, (0xE0, 0xB7, 0xA2, 0x60, 0xB0, "2", "1")),
        (0x02, (0xB7, 0xA4, 0x80, 0x81)),
        (0x02, (0xB7, 0xA2, 0x97, 0xDF)),
    ]
    assert (
        line.state("sign0").attributes["text"]
        == "[sunny]21 | [clock][date] | [welcome][cat]"
    )


async def test_bad_messages_are_refused_and_nothing_is_sent(line):
    def parts(*parts):
        return {"frames": [{"parts": list(parts)}]}

    for fields, words in [
        (
            {"message": "x" * 8181},
            "message needs 8191 bytes, and a sign takes at most 8190",
        ),
        ({"message": "x" * 1_000_000}, "at most 8190"),
        ({"message": "x", "color": "blue"}, "color must be one of red, dim_red"),
        ({"message": "x", "mode": "up"}, "mode must be one of cyclic"),
        ({"message": "x", "speed": 9}, "speed must be one of 1, 2"),
        ({"message": "x", "priority": 1.5}, "priority must be a whole number"),
        ({"message": "x", "key": ""}, "key must be 1 to 255"),
        ({"message": "x", "duration": 0}, "duration must be more than zero"),
        ({"message": "x", "duration": {"days": 9e6}}, "at most 366 days"),
        ({}, "exactly one of message, frames"),
        ({"message": "x", **parts({"text": "y"})}, "exactly one of message, frames"),
        (parts({"text": "y", "symbol": "key"}), "exactly one of text, symbol"),
        (parts({"symbol": "unicorn"}), "symbol must be one of sunny"),
    ]:
        with pytest.raises(ServiceValidationError, match=f"Bestlink sign 0: .*{words}"):
            await line.act("show_message", "sign0", **fields)
    with pytest.raises(ServiceValidationError, match="8190"):
        await line.notify("sign0", "x" * 9000)

    assert await line.packets() == []
    assert line.state("sign0").attributes["keys"] == []


async def test_one_action_reaches_several_lines(hass, serve, line):
    other = BestlinkSimulator()
    entry = await add_entry(hass, "bestlink", await serve(other), addresses="1")
    targets = [line.ids["sign0"], entity_ids(hass, entry)["sign1"]]
    await call(hass, "facility_bus.show_message", targets, message="Both")

    await line.shows(0, "Both")
    await until(lambda: other.signs[1].texts == ["Both"])
    assert line.signs[1].texts == other.signs[0].texts == []
