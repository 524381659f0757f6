"""The simulator is as strict as the manual, from bytes written out here."""

from hypothesis import given, strategies as st
import pytest

from facility_bus_tools.simulators.bestlink import (
    BestlinkSimulator,
    sign as sign_module,
)
from facility_bus_tools.simulators.bestlink.display import draw
from facility_bus_tools.simulators.bestlink.line import MAX_PACKET

HELLO = b"\x0101\x02\xef\xb7Hi\xff\xff"
FRIDAY_0759 = b"\x085\x00980313075900\xff"


def packet(*groups):
    return b"\x00\xff\xff\x00" + b"".join(groups) + b"\x00"


@pytest.fixture
def line():
    return BestlinkSimulator()


@pytest.fixture
def wait(monkeypatch):
    """Return a function that moves the signs' time on."""
    passed = []
    monkeypatch.setattr(sign_module, "monotonic", lambda: sum(passed))
    return passed.append


@pytest.mark.parametrize(
    "group",
    [
        b"\x03\xff",
        b"\x01A1\x02Hi\xff\xff",
        b"\x0101\x02H\x07i\xff\xff",
        b"\x0101\x02\xef\x50Hi\xff\xff",
        b"\x0101" + b"x" * 8186 + b"\xff\xff",
        b"\x06250000\xff",
        b"\x085\x00980231075900\xff",
        b"\x0b\x80\xff",
    ],
    ids=lambda group: group[:10].hex(),
)
def test_a_malformed_packet_is_ignored_and_the_next_one_is_not(line, group):
    line.receive(packet(group) + packet(HELLO))
    assert len(line.packets) == 1
    assert line.signs[0].texts == ["Hi"]


@given(
    st.lists(st.binary(max_size=40) | st.sampled_from([b"\x00\xff\xff\x00", b"\x09"]))
)
def test_arbitrary_bytes_never_crash_or_stall_it(junk):
    line = BestlinkSimulator()
    for piece in junk:
        line.receive(piece)
    # This ends even a graphic, whose 280 bytes can be anything.
    line.receive(b"\xfe" * 300 + packet(HELLO))
    assert line.packets[-1].groups[0][0] == "file"


def test_an_endless_packet_is_dropped(line):
    line.receive(b"\x00\xff\xff\x00" + b"\x05\x01\xff" * MAX_PACKET)
    assert line.discarded > MAX_PACKET


def test_the_mask_alone_addresses_a_sign(line):
    line.receive(b"\x00\x02\x00\x00" + HELLO + b"\x00")
    assert [sign.texts for sign in line.signs.values()] == [[], ["Hi"]]


def test_file_00_is_read_only(line):
    line.receive(packet(b"\x0100\x02Hi\xff\xff"))
    assert line.signs[0].files == {}


def test_a_schedule_runs_by_the_signs_own_clock(wait, line):
    sign = line.signs[0]
    work = b"\x0102\x02Work\xff\xff"
    line.receive(packet(FRIDAY_0759, work, b"\x020\x3e0800175902\xff", HELLO))
    seen = []
    for seconds in (0, 120, 10 * 3600, 14 * 3600, 48 * 3600):
        wait(seconds)
        seen += sign.texts
    assert seen == ["Hi", "Work", "Hi", "Hi", "Work"]


def test_a_sign_is_dark_outside_its_on_time(wait, line):
    line.receive(packet(FRIDAY_0759, b"\x06080000\xff\x07180000\xff", HELLO))
    assert line.signs[0].texts == []
    wait(60)
    assert line.signs[0].texts == ["Hi"]


def test_a_packet_right_after_the_clock_is_missed(wait, line):
    line.receive(packet(FRIDAY_0759) + packet(HELLO))
    assert line.signs[0].texts == []


def test_the_display_test_shows_each_colour_for_five_seconds(wait, line):
    line.receive(packet(b"\x0a\x01\xff"))
    for color in "rga ":
        assert draw(line.signs[0]) == [[color * 80] * 7]
        wait(5)


def test_the_card_shows_the_dots_and_cuts_the_power(line):
    line.receive(packet(HELLO))
    display, _, faults = line.cards()[0].rows
    (dots,) = display.widgets
    assert dots.label == "Hi"
    assert dots.frames[0][3].strip() == "ggggg   g"

    faults.widgets[0].act(False)
    line.receive(packet(HELLO))
    faults.widgets[0].act(True)
    assert [sign.texts for sign in line.signs.values()] == [[], ["Hi"]]
