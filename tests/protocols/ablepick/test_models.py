"""Every model, against the simulator, with the frames that the manual lays out."""

import pytest

from .common import block
from custom_components.facility_bus.protocols.ablepick import tuning
from custom_components.facility_bus.protocols.ablepick.models import MODELS
from custom_components.facility_bus.protocols.ablepick.screen import Screen
from custom_components.facility_bus.protocols.ablepick.sounds import Sounds
from custom_components.facility_bus.protocols.errors import InvalidValueError
from custom_components.facility_bus.protocols.tags import Content
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.ablepick.catalog import CATALOG
from facility_bus_tools.simulators.widgets import Button, Digits
from tests.common import until

CLEAR = "08 00 60 00 00 00 01 05"
LAMP_ON = "08 00 60 00 00 00 02 05"
LAMP_OFF = "08 00 60 00 00 00 03 05"
RED = "0A 00 60 00 00 00 1F 05 00 00"
GREEN = "0A 00 60 00 00 00 1F 05 00 01"
AMBER = "0A 00 60 00 00 00 1F 05 00 02"
BLUE = "0A 00 60 00 00 00 1F 05 00 03"
MAGENTA = "0A 00 60 00 00 00 1F 05 00 04"
CYAN = "0A 00 60 00 00 00 1F 05 00 05"
TEXT_LAMP = "0A 00 60 00 00 00 02 05 00 01"


def show(data):
    return f"0F 00 60 00 00 00 00 05 {data}"


def content(label="", color=None, arrow=None, blink=False, **extras):
    given = {"text" if isinstance(label, str) else "quantity": label}
    return Content(**given, color=color, arrow=arrow, blink=blink, extras=extras)


UNSEEN = show("20 20 20 20 20 31 00")
# What is shown, what the tag then displays, and the frames that follow a clear.
SHOWN = {
    "AT505": (
        content("12.5", "amber"),
        "12.5",
        [AMBER, show("20 20 20 31 32 35 02"), LAMP_ON],
    ),
    "AT502": (content(99, "red"), "99", [RED, show("20 20 20 20 39 39 00"), LAMP_ON]),
    "AT50N": (content("", "green"), "", [GREEN, UNSEEN, LAMP_ON]),
    "AT506": (content("order1"), "ordEr1", [show("6F 72 64 45 72 31 00")]),
    "AT705": (
        content(12345, "blue"),
        "12345",
        [BLUE, show("20 31 32 33 34 35 00"), LAMP_ON],
    ),
    "AT703": (
        content(0, "magenta"),
        "0",
        [MAGENTA, show("20 20 20 20 20 30 00"), LAMP_ON],
    ),
    "AT702": (content(7), "7", [show("20 20 20 20 20 37 00"), LAMP_OFF]),
    "AT70N": (content("", "cyan"), "", [CYAN, UNSEEN, LAMP_ON]),
    "AT706": (content(654321), "654321", [show("36 35 34 33 32 31 00")]),
    "AT705-RFID": (
        content(1, "red"),
        "1",
        [RED, show("20 20 20 20 20 31 00"), LAMP_ON],
    ),
    "AT706-3K": (
        content(100000, "red"),
        "100000",
        [RED, show("31 30 30 30 30 30 00"), LAMP_ON],
    ),
    "AT510": (content("", "green"), "", [UNSEEN, LAMP_ON]),
    "AT510M": (content("", "green"), "", [UNSEEN, LAMP_ON]),
    "AT710M": (content("", "green"), "", [UNSEEN, LAMP_ON]),
    "AT511": (content("", "amber"), "", [LAMP_ON]),
    "AT503A": (
        content(123, "red", "up"),
        "123",
        [RED, show("38 20 20 31 32 33 00"), LAMP_ON],
    ),
    "AT504A": (
        content(1234, "red", "down"),
        "1234",
        [RED, show("20 38 31 32 33 34 00"), LAMP_ON],
    ),
    "AT502V": (
        content(12, "red", "right"),
        "12",
        [RED, show("38 20 20 20 31 32 00"), LAMP_ON],
    ),
    "AT504-2W-22A": (
        content(2, None, "up", windows=["1"]),
        "1 2",
        [show("38 20 20 31 20 32 00"), LAMP_OFF],
    ),
    "AT506-2W-33": (
        content(24, windows=["2"]),
        "2 24",
        [show("20 20 32 20 32 34 00"), LAMP_OFF],
    ),
    "AT506-2W-33A": (
        content(windows=["1.5"]),
        "1.5",
        [show("20 31 35 20 20 20 10"), LAMP_OFF],
    ),
    "AT506-2W-24": (
        content(1000, windows=["A1"]),
        "A11000",
        [show("41 31 31 30 30 30 00"), LAMP_OFF],
    ),
    "AT506-3W-123": (
        content(3, windows=["A", "2"]),
        "A 2  3",
        [show("41 20 32 20 20 33 00"), LAMP_OFF],
    ),
    "AT706-24-3K": (
        content(15, "cyan", windows=["b"]),
        "b  15",
        [CYAN, show("20 62 20 20 31 35 00"), LAMP_ON],
    ),
    "AT50C": (
        content("Test 1234567", "red", blink=True, blink_rate="slow"),
        "Test 1234567",
        [
            "15 00 60 00 00 00 00 05 13 54 65 73 74 20 31 32 33 34 35 36 37",
            "0A 00 60 00 00 00 02 05 00 03",
        ],
    ),
    "AT70C": (
        content("M4 x 2.5"),
        "M4 x 2.5",
        [
            "15 00 60 00 00 00 00 05 11 4D 34 20 78 20 32 2E 35 20 20 20 20",
            LAMP_OFF,
        ],
    ),
    "AT50A-3W-523": (
        content(7, "red", windows=["Nut", "B"]),
        "Nut  B   7",
        ["13 00 60 00 00 00 00 05 11 4E 75 74 20 20 42 20 20 20 37", TEXT_LAMP],
    ),
    "AT503-4K": (
        content(12, "blue"),
        "12",
        ["10 00 60 00 00 00 30 05 29 00 20 20 20 31 32 00"],
    ),
}
PORTS = ("AT530", "AT730", "AT520")


def test_every_model_is_simulated_and_tested():
    assert {model.name for model in MODELS.values()} == {*SHOWN, *PORTS} == {*CATALOG}


@pytest.mark.parametrize("name", SHOWN)
async def test_show_press_and_clear(connect, name):
    shown, text, frames = SHOWN[name]
    bench = await connect(name)
    tag = bench.tag

    await bench.client.show(5, shown)
    # A lamp that holds no message has nothing to forget.
    assert bench.heard() == ([CLEAR, *frames] if frames != [LAMP_ON] else frames)
    assert (tag.text, tag.color, tag.arrow) == (text, shown.color, shown.arrow)

    if MODELS[name.lower()].keys:
        tag.press()
        press = await bench.next_press()
        assert (press.key, press.text, press.quantity) == (
            "confirm",
            text,
            shown.quantity,
        )
        assert press.details.get("arrow") == shown.arrow
        assert press.finished is shown
        assert bench.client.contents(5) == ()
        await until(lambda: tag.color is None)
        await bench.client.show(5, shown)

    await bench.client.clear(5)
    assert (tag.text, tag.color) == ("", None)


@pytest.mark.parametrize("name", PORTS)
async def test_serial_ports(connect, name):
    bench = await connect(name)
    scans = []
    bench.client.on_scan.add(lambda *scan: scans.append(scan))

    await bench.client.clear(5)
    await tuning.prepare_text(bench.client, 5, "HELLO123", "crlf")()
    bench.tag.port.scan("000012")

    assert bench.heard() == ["12 00 60 00 00 00 28 05 48 45 4C 4C 4F 31 32 33 0D 0A"]
    assert await until(lambda: scans) == [(5, "000012")]
    assert not bench.presses


async def test_models_are_detected_where_the_tag_tells_them(connect):
    told = ["AT505", "AT705", "AT510M", "AT710M", "AT706-3K", "AT503A", "AT503-4K"]
    told += ["AT50C", "AT70C", *PORTS]
    bench = await connect(dict(enumerate([*told, "AT702", "AT502V"], 1)))

    found = [bench.client.tags[address].model.name for address in bench.sim.tags]
    assert found == [*told, "AT705", "AT503A"]
    assert bench.heard() == []


def test_the_cards_draw_every_model_with_its_windows_and_keys():
    sim = AblePickSimulator(dict(enumerate(CATALOG, 1)), model="AT400")

    for card in sim.cards()[1:]:
        model = MODELS[card.subtitle.lower()]
        widgets = [widget for row in card.rows for widget in row.widgets]
        windows = [len(each.cells) for each in widgets if isinstance(each, Digits)]
        buttons = {each.label for each in widgets if isinstance(each, Button)}
        assert tuple(windows) == model.windows, model.key
        assert ("Confirm" in buttons) == ("confirm" in model.keys), model.key
        assert ("Function" in buttons) == ("function" in model.keys), model.key


@pytest.mark.parametrize(
    ("name", "refused", "key", "field"),
    [
        ("AT705", content("123456"), "text_too_long", "text"),
        ("AT705", content("MIX"), "unshowable_text", "text"),
        ("AT705", content(-1), "out_of_range", "quantity"),
        ("AT705", content(1, arrow="up"), "unsupported_field", "arrow"),
        ("AT705", content(1, queue=True), "unsupported_field", "queue"),
        ("AT705", content(1, cycle_time=1), "unsupported_field", "cycle_time"),
        ("AT705", content(1, blink_digits=[6]), "out_of_range", "blink_digits"),
        ("AT505", content(1, "blue"), "unknown_choice", "color"),
        ("AT706", content(1, "red"), "unsupported_field", "color"),
        ("AT70N", content(1), "unsupported_field", "quantity"),
        ("AT503A", content(1, arrow="left"), "unknown_choice", "arrow"),
        ("AT506-3W-123", content(1000), "out_of_range", "quantity"),
        ("AT506-3W-123", content(windows=["12"]), "text_too_long", "windows"),
        (
            "AT506-2W-33",
            content(1, windows=["1", "2"]),
            "ablepick_too_many_windows",
            "windows",
        ),
        ("AT70C", content("Thirteen long"), "text_too_long", "text"),
        ("AT503-4K", content(1, lit_keys=["cyan"]), "unknown_choice", "lit_keys"),
        ("AT503-4K", content(1, "red", key_mode="x"), "unknown_choice", "key_mode"),
        (
            "AT503-4K",
            content(1, lit_keys=["red"], queue=True),
            "ablepick_conflicting_fields",
            "lit_keys",
        ),
    ],
)
def test_what_a_model_cannot_show_is_refused_by_name(name, refused, key, field):
    with pytest.raises(InvalidValueError) as caught:
        Screen(5, MODELS[name.lower()], None).with_content(refused)

    assert (caught.value.key, caught.value.field) == (key, field)


async def test_blinking_ends_with_the_content_that_asked_for_it(connect):
    bench = await connect("AT705")
    client, tag = bench.client, bench.tag

    await client.show(5, content(1, "red", blink=True, blink_rate="fast"))
    assert bench.heard() == [
        CLEAR,
        block("12 05 00 00"),
        RED,
        block("10 05 20 20 20 20 20 31 00"),
        block("11 05"),
    ]
    await client.show(5, content(1, "red", blink_lamp=True))
    assert (tag.blinking, tag.digits_blink, tag.blink_interval) == (True, False, 2)
    bench.heard()
    await client.show(5, content(12, blink_digits=[2], blink_dim=True))
    assert bench.heard()[2:4] == [block("1F 05 05 00 11 11 41"), block("1F 05 06 3F")]

    await client.show(5, content(12, "red"))
    assert (tag.blinking, tag.options[6]) == (False, 0)


async def test_a_new_display_replaces_unless_it_is_queued(connect):
    bench = await connect("AT503A")
    client, tag = bench.client, bench.tag
    await client.show(5, content(1))
    await client.show(5, first := content(2, "red", "up"))
    bench.heard()

    await client.show(5, second := content(3, "green", "down", queue=True))
    assert bench.heard() == [show("20 38 20 20 20 33 00")]
    assert (tag.text, client.contents(5)) == ("2", (first, second))
    with pytest.raises(InvalidValueError, match="all 2 buffers are full"):
        await client.show(5, content(4, queue=True))

    tag.press()
    assert (await bench.next_press()).finished is first
    await until(lambda: tag.color == "green")
    tag.power_on()
    await until(lambda: (tag.text, tag.arrow, tag.color) == ("3", "down", "green"))


async def test_a_buffer_that_overflows_on_the_tag_is_reported(connect):
    bench = await connect("AT503A")
    await bench.client.show(5, content(1))
    bench.tag.obey(0x00, b"     9\0")

    await bench.client.show(5, content(2, queue=True))

    assert bench.notices == [(5, "buffer_full")]


async def test_a_picker_can_scroll_to_any_message_of_an_at50c(connect):
    bench = await connect("AT50C")
    await bench.client.show(5, first := content("Bolts", "red"))
    await bench.client.show(5, second := content("Nuts", queue=True))

    bench.tag.press_down()
    bench.tag.press()

    assert (await bench.next_press()).finished is second
    assert bench.client.contents(5) == (first,)


async def test_at503_4k_on_demand(connect):
    bench = await connect("AT503-4K")
    client, tag = bench.client, bench.tag
    await client.show(5, content(1, "red", key_mode="on_demand"))
    more = content(2, "amber", key_mode="on_demand", queue=True, allow_more=True)
    await client.show(5, more)
    assert bench.heard()[1:] == [
        block("30 05 01 00 20 20 20 20 31 00"),
        block("30 05 31 10 20 20 20 20 32 00"),
    ]
    assert (tag.text, tag.lit_keys) == ("", ["red", "amber"])

    tag.mode = 0x75
    tag.press_key("amber")
    tag.press(3)

    press = await bench.next_press()
    assert (press.quantity, press.details, press.finished) == (
        3,
        {"color": "amber"},
        more,
    )


async def test_at503_4k_in_sequence_with_one_buffer_for_each_color(connect):
    bench = await connect("AT503-4K")
    client, tag = bench.client, bench.tag
    await client.show(5, content(1, "red"))
    await client.show(5, green := content(2, "green", queue=True))
    await client.show(5, red := content(3, "red", queue=True))
    assert client.contents(5) == (green, red)

    tag.press_down()
    short = await bench.next_press()
    assert (short.key, short.finished) == ("shortage", green)
    await until(lambda: (tag.text, tag.lit_keys) == ("3", ["red"]))
    tag.press()
    assert (await bench.next_press()).finished is red
    await until(lambda: (5, "buffer_empty") in bench.notices)


async def test_at503_4k_with_function_keys(connect):
    bench = await connect("AT503-4K")
    client, tag = bench.client, bench.tag
    await client.show(5, content(8, "red", lit_keys=["green", "blue"]))
    assert bench.heard()[1:] == [
        block("31 05 00 06 10 01"),
        show("20 20 20 20 20 38 00"),
    ]

    tag.press_key("red")
    tag.press_key("green")
    press = await bench.next_press()
    assert (press.key, press.finished) == ("key_green", None)

    tag.press()
    await bench.next_press()
    await until(lambda: not tag.lit_keys)
    tag.mode |= 0x08
    tag.press_key("amber")
    assert (await bench.next_press()).key == "key_amber"


async def test_at503_4k_showing_its_buffers_in_turn(connect):
    bench = await connect("AT503-4K")

    demo = content(5, "green", blink=True, key_mode="demo", swap_time="four_seconds")
    await bench.client.show(5, demo)

    assert bench.heard()[1:] == [
        block("1F 05 05 11 14 44"),
        block("32 05 14 C0 20 20 20 20 35 00"),
    ]
    assert bench.tag.swap_time == 4


@pytest.mark.parametrize(
    ("name", "options", "frames"),
    [
        ("AT510", {}, ["04 05"]),
        (
            "AT510M",
            {"tone": "carmen", "volume": 0},
            ["1F 05 0B 01", "1F 05 0C 00", "04 05"],
        ),
        ("AT50C", {}, ["04 05 01 FF"]),
        ("AT70C", {"tone": "twice_a_second", "seconds": 100}, ["04 05 04 C8"]),
        ("AT50A-3W-523", {"tone": "every_2_seconds"}, ["04 05 02 FF"]),
    ],
)
async def test_sounds(connect, name, options, frames):
    bench = await connect(name)
    sounds = Sounds(bench.client)

    await sounds.start(5, **options)
    assert bench.tag.sounding
    await sounds.stop(5)

    assert bench.heard() == [*map(block, frames), block("05 05")]


async def test_the_blue_key(connect):
    bench = await connect("AT706-24-3K")

    bench.tag.press_blue()

    assert (await bench.next_press()).key == "function"
