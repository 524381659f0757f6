"""The codecs, against the manual's examples."""

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.protocols.at1616l import frames, timers
from custom_components.facility_bus.protocols.at1616l.frames import BitOrder, Status
from custom_components.facility_bus.protocols.at1616l.identity import BAUDRATES, Jumpers
from custom_components.facility_bus.protocols.errors import OutOfRangeError
from facility_bus_tools.simulators.at1616l import Board
from tests.common import pieces

EXAMPLE = b"0FF0-223301005B*"
POINT_SETS = st.sets(st.integers(1, 16))


def active(order, ports):
    return {number for number, on in enumerate(order.unpack(ports), 1) if on}


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        (frames.get(0x0F), b"G0F"),
        (frames.locate(0x23), b"L23"),
        (frames.left_relays(0xC6), b"KAC6"),
        (frames.right_relays(0x01), b"KF01"),
        (frames.relay(2, 10), b"K20A"),
        (frames.relay(6, 1), b"K601"),
        (frames.relay(7, 50), b"K732"),
        (frames.relay(7, frames.RELAY_QUERY), b"K7FE"),
        (frames.time_base(100), b"KB64"),
        (frames.register(frames.TIME_BASE_REGISTER), b"R38"),
    ],
)
def test_commands(frame, expected):
    assert frame == expected


@pytest.mark.parametrize(
    "build",
    [
        lambda: frames.get(256),
        lambda: frames.locate(-1),
        lambda: frames.relay(0, 0),
        lambda: frames.relay(9, 0),
        lambda: frames.relay(1, 256),
        lambda: frames.right_relays(256),
    ],
)
def test_a_value_that_would_change_a_command_is_refused(build):
    with pytest.raises(OutOfRangeError):
        build()


def test_the_status_example():
    status = Status(15, 0xF0, b"\x22\x33", b"\x01\x00")
    assert frames.find_statuses(EXAMPLE) == {15: status}
    assert active(BitOrder.FIRST_HIGH, status.relays) == {3, 7, 11, 12, 15, 16}
    assert active(BitOrder.FIRST_HIGH, status.inputs) == {8}


def test_the_word_examples():
    assert active(BitOrder.FIRST_HIGH, frames.find_word(b"234A")[1:]) == {2, 5, 7}
    assert active(BitOrder.FIRST_HIGH, frames.find_word(b"C600")[:1]) == {1, 2, 6, 7}
    assert frames.find_word(b"32FF") == bytes([50, frames.RELAY_ON])


def test_the_lowest_bit_of_the_right_port_is_relay_16():
    assert BitOrder.FIRST_HIGH.with_point(0x00, 16, on=True) == 0x01
    assert BitOrder.FIRST_HIGH.with_point(0xFF, 9, on=False) == 0x7F
    assert BitOrder.FIRST_LOW.with_point(0x00, 16, on=True) == 0x80


def test_no_flipped_bit_passes_for_a_status():
    for bit in range(len(EXAMPLE) * 8):
        damaged = (int.from_bytes(EXAMPLE) ^ 1 << bit).to_bytes(len(EXAMPLE))
        assert frames.find_statuses(damaged) == {}


@pytest.mark.parametrize(
    ("received", "word"),
    [
        (b"\x00\xfeA004\x7f", b"\xa0\x04"),
        (EXAMPLE + b"A004", b"\xa0\x04"),
        (b"A004" + EXAMPLE, b"\xa0\x04"),
        (EXAMPLE[7:] + b"A004", b"\xa0\x04"),
        (EXAMPLE, None),
        (EXAMPLE[:5], None),
        (EXAMPLE[:9], None),
        (EXAMPLE[11:], None),
        (b"A00", None),
        (b"A0041", None),
        (b"A0\x0004", None),
    ],
)
def test_a_word_stands_alone(received, word):
    assert frames.find_word(received) == word


@given(
    st.integers(0, 255),
    POINT_SETS,
    POINT_SETS,
    st.booleans(),
    st.binary(max_size=20),
    st.lists(st.integers(0, 40)),
)
def test_a_status_survives_noise_and_any_split(
    address, relays, inputs, factory_order, noise, cuts
):
    board = Board(address, without=() if factory_order else (15, 24))
    board.inputs = inputs
    for relay in relays:
        board.set_relay(relay, True)
    received, found = b"", []
    for piece in pieces(noise + board.answer(f"G{address:02X}", ()).encode(), cuts):
        received += piece
        found += frames.find_statuses(received).values()

    (status,) = found
    order = BitOrder.FIRST_HIGH if factory_order else BitOrder.FIRST_LOW
    assert status.address == address
    assert active(order, status.relays) == relays
    assert active(order, status.inputs) == inputs


@given(st.binary() | st.text("0F-*\0", max_size=60).map(str.encode))
def test_arbitrary_bytes_hide_no_later_reply(junk):
    assert frames.find_statuses(junk + EXAMPLE)[15].relays == b"\x22\x33"
    assert frames.find_word(junk + b"*A004") == b"\xa0\x04"


@pytest.mark.parametrize("word", [0x3F03, 0xC000, 0xC0FC])
def test_jumpers_read_the_same_in_either_polarity(word):
    jumpers = Jumpers.decode(word.to_bytes(2))
    assert jumpers.installed == {15, 18, 19, 20, 21, 22, 23, 24}
    assert jumpers.output_order is jumpers.input_order is BitOrder.FIRST_HIGH
    assert jumpers.time_base == 100


def test_each_jumper_has_its_own_effect():
    jumpers = Jumpers.decode(b"\x1f\x01")
    assert jumpers.output_order is BitOrder.FIRST_LOW
    assert jumpers.input_order is BitOrder.FIRST_HIGH
    assert jumpers.time_base == 10


def test_the_baud_rate_table():
    rates = [Jumpers.decode(bytes([0x10 | code, 0])).baudrate for code in range(16)]
    assert rates[:8] == [9600, 9600, 9600, 600, 1200, 2400, 4800, 9600]
    assert rates[8:] == [14400, 19200, 28800, 38400, 57600, 9600, 115200, 9600]
    assert set(BAUDRATES) == set(rates)


@pytest.mark.parametrize(
    ("seconds", "time_base", "count"),
    [
        (10, 4, 250),
        (50, 100, 0x32),
        (1, 1, 100),
        (0.5, 1, 50),
        (0.01, 1, 1),
        (253, 100, 253),
        (254, 127, 200),
        (645.15, 255, 253),
    ],
)
def test_durations_keep_a_time_base_that_gives_enough_counts(seconds, time_base, count):
    assert timers.best_time_base(seconds, 100) == time_base
    assert timers.count_for(seconds, time_base) == count


@given(st.floats(0.01, 645.15), st.sampled_from([10, 100]))
def test_every_duration_in_range_is_met(seconds, preferred):
    time_base = timers.best_time_base(seconds, preferred)
    count = timers.count_for(seconds, time_base)
    assert 0x01 <= count <= 0xFD
    assert time_base * count / 100 == pytest.approx(seconds, rel=0.01, abs=0.0051)
