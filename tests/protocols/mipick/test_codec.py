"""Commands and status messages, with the manual's examples as literal bytes."""

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.protocols.errors import InvalidValueError
from custom_components.facility_bus.protocols.mipick import commands
from custom_components.facility_bus.protocols.mipick.commands import BROADCAST, Code
from custom_components.facility_bus.protocols.mipick.control import (
    CHARACTERS,
    EXTRA_CHOICES,
    MODEL,
    Control,
    command_for,
    control_for,
)
from custom_components.facility_bus.protocols.mipick.messages import (
    Confirmation,
    Decoder,
    Event,
    Keys,
    Members,
)
from custom_components.facility_bus.protocols.tags import Content
from facility_bus_tools.simulators.mipick.display import Display
from tests.common import pieces

PRESS = Event(address=4, keys=Keys.BUTTON, value=12)
RELEASE = Event(address=4, keys=Keys.NONE, value=12)
MESSAGES = {
    "04 01 80": Confirmation(4, Code.CONTROL),
    "04 03 00 81 0C": PRESS,
    "04 03 00 80 0C": RELEASE,
    "00 01 01": Confirmation(0, Code.SHOW_ADDRESS),
    "7F 01 02": Confirmation(127, Code.DELETE),
    "04 01 04": Confirmation(4, Code.LAMP_TEST),
    "04 02 05 63": Confirmation(4, Code.QUERY_VALUE, b"\x63"),
    "04 03 00 92 00": Event(address=4, keys=Keys.MINUS | Keys.SECOND_INPUT, value=0),
    "04 03 00 A4 01": Event(address=4, keys=Keys.PLUS, value=1, arrow_up=True),
    "04 03 00 48 01": Event(
        address=4,
        keys=Keys.NONE,
        value=1,
        changed=False,
        arrow_down=True,
        display_error=True,
    ),
    "FF 09 C1 11 01 00 00 00 00 00 80": Members(Code.LOW_MEMBERS, {0, 4, 8, 63}),
    "FF 09 C2 01 00 00 00 00 00 00 80": Members(Code.HIGH_MEMBERS, {64, 127}),
}


def decode(*chunks):
    decoder = Decoder()
    return [
        message
        for chunk in chunks
        for message in decoder.feed(bytes.fromhex(chunk)).messages
    ]


def frame(content):
    return command_for(control_for(content)).frame(4).hex(" ").upper()


def test_the_manuals_control_command():
    expected = bytes.fromhex("04 08 80 20 20 31 32 00 00 00")
    assert Control(value=12).command().frame(4) == expected


@pytest.mark.parametrize(
    ("command", "address", "expected"),
    [
        (commands.SHOW_ADDRESS, 4, "04 01 01"),
        (commands.DELETE, BROADCAST, "FF 01 02"),
        (commands.START_LAMP_TEST, 127, "7F 02 04 01"),
        (commands.STOP_LAMP_TEST, 0, "00 02 04 00"),
        (commands.QUERY_VALUE, 4, "04 01 05"),
        (commands.QUERY_VERSION, 4, "04 01 06"),
        (commands.QUERY_INPUTS, 4, "04 01 07"),
        (commands.QUERY_ALL_MEMBERS, BROADCAST, "FF 01 C0"),
        (commands.QUERY_LOW_MEMBERS, BROADCAST, "FF 01 C1"),
        (commands.QUERY_HIGH_MEMBERS, BROADCAST, "FF 01 C2"),
    ],
)
def test_further_commands(command, address, expected):
    assert command.frame(address) == bytes.fromhex(expected)


@pytest.mark.parametrize("address", [-1, 128, 254, 256])
def test_an_address_out_of_range_is_refused(address):
    with pytest.raises(InvalidValueError, match="address"):
        commands.DELETE.frame(address)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (Content(), "04 01 02"),
        (Content(quantity=0), "04 08 80 20 20 20 30 00 30 02"),
        (Content(text="12"), "04 08 80 20 20 31 32 00 30 02"),
        (Content(text="05"), "04 08 80 30 35 20 20 00 30 02"),
        (Content(text="1.5"), "04 08 80 B1 35 20 20 00 30 02"),
        (Content(text="a"), "04 08 80 20 41 20 20 00 30 02"),
        (Content(color="red", blink=True), "04 08 80 20 20 20 20 60 34 02"),
        (Content(arrow="up"), "04 08 80 20 20 20 20 00 31 02"),
        (Content(arrow="down"), "04 08 80 20 20 20 20 00 32 02"),
    ],
)
def test_contents(content, expected):
    assert frame(content) == expected


@pytest.mark.parametrize(
    ("color", "bits"),
    {
        "blue": "08",
        "green": "10",
        "cyan": "18",
        "red": "20",
        "magenta": "28",
        "amber": "30",
        "white": "38",
    }.items(),
)
def test_colors(color, bits):
    assert frame(Content(color=color)) == f"04 08 80 20 20 20 20 {bits} 30 02"


@pytest.mark.parametrize(
    ("extras", "fields"),
    [
        ({}, "20 20 20 35 10 30 02"),
        ({"alternate_text": "PC"}, "50 43 20 35 10 30 02"),
        ({"value_points": "left"}, "20 20 A0 35 10 30 02"),
        ({"value_points": "both"}, "20 20 A0 B5 10 30 02"),
        ({"top_led": "steady"}, "20 20 20 35 11 30 02"),
        ({"top_led": "slow"}, "20 20 20 35 13 30 02"),
        ({"top_led": "fast"}, "20 20 20 35 15 30 02"),
        ({"blink_lamp": True}, "20 20 20 35 50 30 02"),
        ({"blink_lamp": True, "blink_rate": "fast"}, "20 20 20 35 90 30 02"),
        ({"both_arrows": True}, "20 20 20 35 10 33 02"),
        ({"display_blink": "fast"}, "20 20 20 35 10 38 02"),
        ({"auto_clear": "lamps"}, "20 20 20 35 10 10 02"),
        ({"auto_clear": "display"}, "20 20 20 35 10 20 02"),
        ({"auto_clear": "nothing"}, "20 20 20 35 10 00 02"),
        ({"display_brightness": "3"}, "20 20 20 35 10 70 02"),
        ({"display_brightness": "1"}, "20 20 20 35 10 F0 02"),
        ({"leading_zeros": True}, "20 20 30 35 10 30 03"),
        ({"correctable": True}, "20 20 20 35 10 30 20"),
        ({"plus_minus": "unlimited"}, "20 20 20 35 10 30 24"),
        ({"cycle_time": "1.5"}, "20 20 20 35 10 30 0A"),
        ({"cycle_time": "0.8"}, "20 20 20 35 10 30 1A"),
        ({"report_keys": True}, "20 20 20 35 10 30 22"),
    ],
)
def test_each_extra_sets_its_bits(extras, fields):
    content = Content(quantity=5, color="green", extras=extras)
    assert frame(content) == f"04 08 80 {fields}"


@pytest.mark.parametrize(
    ("content", "field"),
    [
        (Content(quantity=100), "quantity"),
        (Content(quantity=-1), "quantity"),
        (Content(text="100"), "text"),
        (Content(color="pink"), "color"),
        (Content(arrow="right"), "arrow"),
        (Content(extras={"melody": 1}), "melody"),
        (Content(extras={"top_led": "on"}), "top_led"),
        (Content(text="A", extras={"value_points": "left"}), "value_points"),
        (Content(quantity=1, extras={"alternate_text": "KG"}), "alternate_text"),
    ],
)
def test_what_a_tag_cannot_show_is_refused_by_name(content, field):
    with pytest.raises(InvalidValueError) as refusal:
        control_for(content)
    assert refusal.value.field == field


@given(
    st.integers(0, 99),
    st.sampled_from(MODEL.colors),
    st.text(CHARACTERS, max_size=2),
    st.fixed_dictionaries(
        {}, optional={name: st.sampled_from(of) for name, of in EXTRA_CHOICES.items()}
    ),
)
def test_a_simulated_display_reads_what_was_meant(quantity, color, text, extras):
    extras |= {"alternate_text": text}
    command = control_for(Content(quantity=quantity, color=color, extras=extras))
    tag = Display(4)

    assert tag.execute(command.command().frame(4)[2:]) == b"\x80"
    assert (tag.value, tag.color, tag.alternate_text) == (quantity, color, text)


@given(st.text(max_size=5))
def test_text_never_becomes_a_control_byte(text):
    try:
        parameters = control_for(Content(text=text)).command().parameters
    except InvalidValueError:
        return
    assert len(parameters) == 7
    assert all(0x20 <= byte & 0x7F < 0x7F for byte in parameters[:4])


@pytest.mark.parametrize(("data", "message"), MESSAGES.items())
def test_status_messages(data, message):
    assert decode(data) == [message]


def test_plus_and_minus_have_their_own_places_in_the_input_query():
    answers = decode("04 02 07 01 04 02 07 02 04 02 07 04 04 02 07 08")
    assert [answer.keys for answer in answers] == [
        Keys.BUTTON,
        Keys.SECOND_INPUT,
        Keys.PLUS,
        Keys.MINUS,
    ]


@pytest.mark.parametrize("filler", ["00", "20"])
def test_the_version_loses_its_filler(filler):
    (answer,) = decode(f"04 0D 06 {b'HL123-V1.00'.hex()} {filler}")
    assert answer.version == "HL123-V1.00"


@given(st.lists(st.sampled_from(list(MESSAGES))), st.lists(st.integers(0)))
def test_any_split_gives_the_same_messages(frames, cuts):
    chunks = pieces(bytes.fromhex(" ".join(frames)), cuts)
    assert decode(*map(bytes.hex, chunks)) == [MESSAGES[each] for each in frames]


@pytest.mark.parametrize(
    "damage",
    [
        "00 FE 7F",
        "84 03 00 81 0C",
        "04 03 00 81 64",
        "04 04 00 81 0C 00",
        "04 02 55 AA",
        "04 02 07 10",
        "04 00",
        "04 03",
        "04 FF",
        "FF 09 C1 16 00",
    ],
)
def test_damage_is_passed_over_and_the_next_press_is_kept(damage):
    messages = decode(f"{damage} 04 03 00 81 0C 04 03 00 80 0C")
    assert messages == [PRESS, RELEASE]


@pytest.mark.parametrize(
    "chunks",
    [
        # A member message that lost its first byte, with a press in its bitmap.
        ("09 C1 04 03 00 81 0C 00 00 00", "FF 09 C1 04 03 00 81 0C 00 00 00"),
        # An event that lost its value, and takes the next message's address for it.
        ("04 03 00 81 05 01 80",),
    ],
)
def test_bytes_that_only_look_like_a_press_are_none(chunks):
    assert not [each for each in decode(*chunks) if isinstance(each, Event)]


@given(st.lists(st.binary(max_size=40), max_size=8))
def test_after_any_bytes_a_pause_finds_the_place_again(chunks):
    decoder = Decoder()
    for chunk in chunks:
        decoder.feed(chunk)
    decoder.settle()

    assert decoder.feed(bytes.fromhex("04 03 00 81 0C")).messages[-1] == PRESS
    assert not decoder.unsettled
