"""The manual's examples, byte for byte, and the codec against the simulator."""

from datetime import UTC, datetime, time

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.protocols.bestlink import codes, groups
from custom_components.facility_bus.protocols.bestlink.content import (
    CHOICES,
    Frame,
    Kind,
    Part,
    Style,
    encode_frames,
)
from custom_components.facility_bus.protocols.errors import InvalidValueError
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from facility_bus_tools.simulators.bestlink.display import draw
from tests.common import pieces

THREE_FILES = (
    b"\x0101\xef\xb0FILE 01\xff\xff"
    b"\x0102\xef\xb5FILE 02\xff\xff"
    b"\x0103\xef\xb7FILE 03\xff\xff"
)


def frame(text, color=None, mode=None, **style):
    return Frame((Part(text, color=color),), mode, **style)


def three_files():
    return [
        groups.file(number, encode_frames([frame(f"FILE 0{number}", color)]))
        for number, color in ((1, "red"), (2, "yellow"), (3, "green"))
    ]


def heard(data, cuts=()):
    """Return a simulator that has taken all of the data."""
    line = BestlinkSimulator()
    for piece in pieces(data, cuts):
        line.receive(piece)
    assert not line.discarded
    assert sum(each.size for each in line.packets) == len(data)
    return line


def test_example_1_a_file_of_five_frames():
    frames = [
        frame("User's Guide", "red", "cyclic"),
        frame("easy to use", "yellow", "cover_from_right"),
        frame("give you power", "yellow", "cover_up"),
        frame("moving sign", "yellow", "fall_and_stack"),
        frame("Your wise choice", "green", "open_from_center"),
    ]
    data = groups.packet(
        groups.address(erase=True), groups.file(1, encode_frames(frames))
    )
    assert data == (
        b"\x00\xff\xff\x01\x0101"
        b"\x01\xef\xb0User's Guide\xff"
        b"\x08\xef\xb5easy to use\xff"
        b"\x0f\xef\xb5give you power\xff"
        b"\x14\xef\xb5moving sign\xff"
        b"\x05\xef\xb7Your wise choice\xff"
        b"\xff\x00"
    )
    assert heard(data).signs[0].texts == [each.parts[0].value for each in frames]


def test_example_2_files_and_a_playlist():
    data = groups.packet(
        groups.address(erase=True), *three_files(), groups.playlist(0, [1, 2, 3])
    )
    assert data == b"\x00\xff\xff\x01" + THREE_FILES + b"\x01*001 02 03\xff\xff\x00"
    assert heard(data).signs[0].texts == ["FILE 01", "FILE 02", "FILE 03"]


def test_example_3_files_and_a_schedule():
    days = ["mon", "tue", "wed", "thu", "fri"]
    schedule = groups.schedule(0, days, time(8), time(17, 59), [1, 2, 3])
    data = groups.packet(groups.address(erase=True), *three_files(), schedule)
    assert (
        data == b"\x00\xff\xff\x01" + THREE_FILES + b"\x020\x3e08001759010203\xff\x00"
    )
    assert heard(data).signs[0].special_files[0].files == (1, 2, 3)


def test_example_4_the_repeating_alarm():
    data = groups.packet(groups.address(), groups.repeating_alarm(255, 1))
    assert data == b"\x00\xff\xff\x00\x04\xff\x01\xff\x00"
    assert heard(data).signs[0].alarm == (255, 1)


def test_example_5_the_clock_and_the_time_alarm():
    clock = groups.clock(
        datetime(1998, 3, 13, 8, 59, 50, tzinfo=UTC), twelve_hours=True
    )
    data = groups.packet(groups.address(), clock, groups.time_alarm(enabled=True))
    assert data == b"\x00\xff\xff\x00\x085\x01980313085950\xff\x05\x01\xff\x00"
    sign = heard(data).signs[0]
    assert (sign.twelve_hours, sign.time_alarm, sign.now.year) == (True, True, 1998)


def test_example_6_the_clock():
    clock = groups.clock(datetime(1998, 3, 13, 17, 30, tzinfo=UTC), twelve_hours=False)
    data = groups.packet(groups.address(erase=True), clock)
    assert data == b"\x00\xff\xff\x01\x085\x00980313173000\xff\x00"
    assert heard(data).signs[0].now.hour == 17


def test_the_packet_captured_from_the_vendors_program():
    frames = encode_frames([frame("Hello World")], Style(mode="cyclic"))
    data = groups.packet(
        groups.address(), groups.signs_list([1]), groups.file(1, frames)
    )
    assert data == (
        bytes.fromhex("00 FF FF 00 0B 01 FF 01 30 31 01 EF B0 EF A2")
        + b"Hello World\xff\xff\x00"
    )
    signs = heard(data).signs
    assert (signs[0].texts, signs[1].texts) == ([], ["Hello World"])


def test_groups_that_have_no_worked_example():
    assert groups.sign_on(time(8, 30)) == b"\x06083000\xff"
    assert groups.sign_off(time(18, 30)) == b"\x07183000\xff"
    assert groups.display_test() == b"\x0a\x01\xff"
    assert groups.signs_list(codes.ADDRESSES) == b"\x0b" + bytes(range(128)) + b"\xff"
    assert groups.schedule(9, ["sat"], time(), time(), [0])[:3] == b"\x029\x40"
    assert groups.schedule(9, codes.WEEKDAYS, time(), time(), [0])[2] == 0x7F


def test_a_graphic_is_two_red_planes_then_two_green_ones():
    dots = ("rga".ljust(80), *[" " * 80] * 5, "r".rjust(80))
    red, green = b"\xa0" + bytes(68) + b"\x01", b"\x60" + bytes(69)
    assert groups.graphic(1, dots) == b"\x090" + red * 2 + green * 2 + b"\xff"
    with pytest.raises(ValueError, match="7 rows of 80"):
        groups.graphic(1, dots[1:])


@pytest.mark.parametrize(
    ("field", "first", "last"),
    [
        ("mode", 0x01, 0x19),
        ("symbol", 0x60, 0x7D),
        ("insert", 0x80, 0x81),
        ("animation", 0x90, 0x97),
        ("font", 0xA0, 0xA6),
        ("color", 0xB0, 0xBF),
        ("speed", 0xC0, 0xC7),
        ("pause", 0xC8, 0xCF),
        ("graphic", 0xD0, 0xDF),
        ("beep", 0xE0, 0xE2),
    ],
)
def test_every_code_has_a_name(field, first, last):
    assert list(CHOICES[field].values()) == list(range(first, last + 1))


def test_a_frames_speed_and_pause_do_not_reach_the_next():
    frames = [frame("a", speed="8", pause="60"), frame("b"), frame("c")]
    assert encode_frames(frames) == b"\xef\xc7\xef\xcfa\xff\xef\xc2\xef\xc8b\xffc\xff"


def test_the_last_frames_speed_and_pause_do_not_reach_the_first():
    frames = [frame("a"), frame("b", speed="8", pause="60")]
    assert encode_frames(frames) == b"\xef\xc2\xef\xc8a\xff\xef\xc7\xef\xcfb\xff"


def test_a_group_takes_8190_bytes_and_no_more():
    largest = groups.file(1, encode_frames([frame("x" * 8185)]))
    assert len(largest) == 8190
    assert heard(groups.packet(groups.address(), largest)).signs[0].texts == [
        "x" * 8185
    ]
    with pytest.raises(groups.TooLongError, match=r"8191 bytes.*8190"):
        groups.file(1, encode_frames([frame("x" * 8186)]))


@pytest.mark.parametrize(
    ("field", "build"),
    [
        ("file", lambda: groups.file(0, b"a\xff")),
        ("file", lambda: groups.file(100, b"a\xff")),
        ("addresses", lambda: groups.signs_list([128])),
        ("slot", lambda: groups.playlist(10, [1])),
        ("files", lambda: groups.playlist(0, [1.5])),
        ("weekdays", lambda: groups.schedule(0, ["someday"], time(), time(), [1])),
        ("count", lambda: groups.repeating_alarm(256, 1)),
        ("color", lambda: Part("a", color="blue")),
        ("symbol", lambda: Part("unicorn", Kind.SYMBOL)),
        ("mode", lambda: frame("a", mode="sideways")),
    ],
)
def test_bad_input_names_its_field(field, build):
    with pytest.raises(InvalidValueError) as caught:
        build()
    assert caught.value.field == field


def names(field):
    return st.sampled_from(list(CHOICES[field]))


def maybe(field):
    return st.none() | names(field)


PARTS = st.sampled_from(Kind).flatmap(
    lambda kind: st.builds(
        Part,
        st.text() if kind is Kind.TEXT else names(kind),
        st.just(kind),
        maybe("color"),
        maybe("font"),
    )
)
FRAMES = st.lists(
    st.builds(
        Frame,
        st.lists(PARTS, max_size=4).map(tuple),
        *map(maybe, ("mode", "speed", "pause", "beep")),
    ),
    min_size=1,
    max_size=4,
)
STYLES = st.builds(Style, names("color"), names("mode"), names("font"))
CUTS = st.lists(st.integers(0, 1000), max_size=8)


@given(FRAMES, STYLES, CUTS)
def test_any_frames_arrive_whole_in_any_pieces(frames, style, cuts):
    encoded = encode_frames(frames, style)
    sign = heard(groups.packet(groups.address(), groups.file(7, encoded)), cuts).signs[
        0
    ]

    assert len(encoded) == len(encode_frames(frames, Style()))
    for sent, shown in zip(frames, sign.frames, strict=True):
        assert shown.mode == codes.MODES[sent.mode or style.mode]
        for part in sent.parts:
            assert codes.COLORS[part.color or style.color] in shown.properties
            assert (
                part.kind is Kind.TEXT
                or CHOICES[part.kind][part.value] in shown.properties
            )
    assert {len(rows) for rows in draw(sign)} == {7}


@given(
    st.lists(st.text(" rga", min_size=80, max_size=80), min_size=7, max_size=7), CUTS
)
def test_any_graphic_shows_as_it_was_drawn(dots, cuts):
    frames = encode_frames([Frame((Part("custom_8", Kind.GRAPHIC),))])
    data = groups.packet(
        groups.address(), groups.graphic(8, dots), groups.file(1, frames)
    )
    assert draw(heard(data, cuts).signs[0]) == [dots]
