"""Blocks, against the manual's layouts and examples."""

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.protocols.ablepick import commands
from custom_components.facility_bus.protocols.ablepick.commands import (
    AlarmTopic,
    Function,
    Mode,
    Option,
    Period,
)
from custom_components.facility_bus.protocols.ablepick.frames import (
    MAX_BLOCK,
    Block,
    Splitter,
    Sub,
)
from custom_components.facility_bus.protocols.ablepick.messages import (
    AlarmReply,
    Channels,
    Details,
    FunctionKey,
    KeyCode,
    Name,
    Notice,
    Returned,
    Status,
    cells_of,
    decode,
)
from custom_components.facility_bus.protocols.ablepick.models import (
    MODELS,
    SEVEN_SEGMENTS,
    detect,
)
from custom_components.facility_bus.protocols.ablepick.presses import (
    finishing_press,
    key_press,
)
from custom_components.facility_bus.protocols.ablepick.screen import Screen
from custom_components.facility_bus.protocols.segments import Cell, fold
from tests.common import pieces

PERIODS = [Period(code) for code in (5, 2, 3, 4, 1, 0)]
KEYS = {
    "red": Period.STEADY,
    "green": Period.QUARTER_SECOND,
    "blue": Period.STEADY,
    "amber": Period.STEADY,
}

blocks = st.builds(
    Block,
    st.sampled_from(Sub) | st.integers(0, 255),
    st.integers(0, 255),
    st.binary(max_size=40),
    st.sampled_from([0x60, 0x61]),
)


def heard(text):
    (only,) = Splitter().feed(bytes.fromhex(text))
    return decode(only)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (commands.STATUS_REQUEST, "07 00 60 00 00 00 09"),
        (
            commands.show_text(5, b"Test 1234567", Period.ONE_SECOND),
            "15 00 60 00 00 00 00 05 13 54 65 73 74 20 31 32 33 34 35 36 37",
        ),
        (commands.text_lamp(5, Period.TWO_SECONDS), "0A 00 60 00 00 00 02 05 00 02"),
        (commands.beep(5, Period.HALF_SECOND, 3), "0A 00 60 00 00 00 04 05 04 03"),
        (
            commands.blink_interval(5, Period.ONE_SECOND),
            "0A 00 60 00 00 00 12 05 00 04",
        ),
        (commands.color(5, "cyan"), "0A 00 60 00 00 00 1F 05 00 05"),
        (commands.color(5, "blue", store=True), "0B 00 60 00 00 00 1F 05 00 03 55"),
        (commands.mode(5, Mode(0x75)), "0A 00 60 00 00 00 1F 05 03 75"),
        (commands.mode(5, Mode(0x73), store=True), "0B 00 60 00 00 00 1F 05 02 73 55"),
        (
            commands.configure(5, Option.LAMP_PERIOD, Period.ONE_SECOND),
            "0A 00 60 00 00 00 1F 05 04 03",
        ),
        (
            commands.digit_periods(5, PERIODS, series_7=False),
            "0C 00 60 00 00 00 1F 05 05 52 34 10",
        ),
        (
            commands.digit_periods(5, PERIODS, series_7=True),
            "0D 00 60 00 00 00 1F 05 05 00 52 34 10",
        ),
        (commands.light_keys(5, KEYS), "0C 00 60 00 00 00 31 05 00 0F 51 11"),
        (commands.polling_range(120), "0B 00 60 00 00 00 08 78 00 00 00"),
        (commands.set_address(5, 250), "0D 00 60 00 00 00 3A 05 40 1B 1B 10 FA"),
        (commands.offer_address(None), "09 00 60 00 00 00 FB FC 00"),
        (commands.offer_address(4), "0B 00 60 00 00 00 FB FC 04 55 AA"),
        (commands.block_interval(5, 10), "0D 00 60 00 00 00 3A 05 40 1B 1B 35 0A"),
        (commands.flow_control(5, on=True), "0C 00 60 00 00 00 3A 05 40 1B 1B 36"),
        (commands.flow_control(5, on=False), "0C 00 60 00 00 00 3A 05 40 1B 1B 37"),
        (commands.report_inputs(5, on=True), "0D 00 60 00 00 00 3A 05 40 1B 1B 11 41"),
        (commands.report_inputs(5, on=False), "0D 00 60 00 00 00 3A 05 40 1B 1B 11 4E"),
        (
            commands.write_relays(5, 0x00FF, 0x00FF),
            "11 00 60 00 00 00 3D 05 00 30 30 46 46 46 46 30 30",
        ),
        (commands.alarm(AlarmTopic.STATUS), "09 00 60 00 00 00 F7 00 00"),
        (commands.alarm(AlarmTopic.AUTO_REPORT), "0A 00 60 00 00 00 F7 00 01 00"),
        (commands.alarm(AlarmTopic.BUZZER, on=True), "0A 00 60 00 00 00 F7 00 02 01"),
        (commands.alarm(AlarmTopic.BUZZER, on=False), "0A 00 60 00 00 00 F7 00 02 02"),
    ],
)
def test_commands(command, expected):
    assert bytes(command) == bytes.fromhex(expected)


def test_the_first_byte_for_a_buffer_of_an_at503_4k():
    first = [
        commands.fill_buffer(
            5, key, Period.STEADY, b"", automatic=automatic, more=False
        )
        for automatic in (True, False)
        for key in ("red", "green", "blue", "amber")
    ]
    assert bytes(each.data[0] for each in first).hex() == "0919293901112131"


@pytest.mark.parametrize(
    ("text", "dots"),
    [
        ("123456.", 1),
        ("12345.6", 2),
        ("1234.56", 4),
        ("1234.5.6.", 7),
        ("1.2.3.4.5.6.", 63),
    ],
)
def test_decimal_points_count_from_the_right(text, dots):
    assert commands.digits(fold(text), 6) == b"123456" + bytes([dots])


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        (
            "2B 00 60 00 00 00 09 C8 00 00 00 7A FE" + " FF" * 22 + " 7F" + " 00" * 7,
            Status(200, frozenset({1, 3, 8, 9, 200})),
        ),
        ("0C 00 60 12 34 56 09 78 00 00 00 FE", Status(120, frozenset({1}))),
        ("0F 00 60 00 00 00 06 05 20 20 20 20 31 32 00", Returned(6, b"    12\0")),
        (
            "0F 00 60 00 00 00 30 05 02 20 20 20 31 32 00",
            Returned(48, b"   12\0", "blue"),
        ),
        ("0A 00 61 00 00 00 99 00 41 42", Returned(0x99, b"AB")),
        ("08 00 60 00 00 00 0A 05", Notice.TIMEOUT),
        ("08 00 60 00 00 00 0B 05", Notice.MALFUNCTION),
        ("08 00 60 00 00 00 0C 05", Notice.ILLEGAL_COMMAND),
        ("08 00 60 00 00 00 0D 05", Notice.KEY_HELD),
        ("08 00 60 00 00 00 0E 05", Notice.RESTARTED),
        ("0A 00 60 00 00 00 64 05 00 43", KeyCode(0x43)),
        ("0A 00 60 00 00 00 64 05 01 00", Notice.BUSY),
        ("0A 00 60 00 00 00 64 05 02 00", Notice.BUFFER_FULL),
        ("09 00 60 00 00 00 64 05 03", Notice.BUFFER_EMPTY),
        ("09 00 60 00 00 00 64 05 04", FunctionKey(0)),
        ("0A 00 60 00 00 00 64 05 05 03", FunctionKey(3)),
        ("10 00 60 00 00 00 FA 05 41 54 37 30 35 20 00 00", Name("AT705")),
        (
            "0F 00 60 00 00 00 FC 05 02 11 73 02 08 00 02",
            Details(2, 0x11, Mode(0x73), Function.QUICK_COUNT, series_7=True),
        ),
        ("09 00 60 00 00 00 FC 05 04", Details(4)),
        ("08 00 60 00 00 00 FC 05", Details()),
        ("0E 00 60 00 00 00 3C 05 00 30 39 46 30 43", Channels(False, 0x0C9F)),
        ("0E 00 60 00 00 00 3C 05 00 31 31 32 33 34", Channels(True, 0x3412)),
        ("12 00 60 00 00 00 3C 05 00 34 30 31 30 30 30 32 30 30", Channels(False, 1)),
        (
            "13 00 60 00 00 00 F7 00 00 81" + " 00" * 9,
            AlarmReply(AlarmTopic.STATUS, 0x81),
        ),
        ("0A 00 60 00 00 00 F7 00 02 01", AlarmReply(AlarmTopic.BUZZER, 1)),
    ],
)
def test_messages(frame, expected):
    assert heard(frame) == expected


@pytest.mark.parametrize(
    "frame",
    [
        "07 00 60 00 00 00 09",
        "0B 00 60 00 00 00 09 78 00 00 00",
        "08 00 62 00 00 00 0A 05",
        "08 00 60 00 00 00 06 05",
        "08 00 60 00 00 00 77 05",
        "08 00 60 00 00 00 64 05",
        "0A 00 60 00 00 00 64 05 09 00",
        "0F 00 60 00 00 00 30 05 04 20 20 20 31 32 00",
        "0E 00 60 00 00 00 3C 05 00 30 39 47 30 43",
        "0E 00 60 00 00 00 3C 05 00 32 39 46 30 43",
        "0A 00 60 00 00 00 F7 00 03 01",
    ],
)
def test_blocks_that_say_nothing(frame):
    assert heard(frame) is None


def test_a_barcode_that_is_no_utf_8_is_latin_1():
    assert Returned(6, b"\xe4\x1d1\r\n").barcode == "ä\x1d1"


@pytest.mark.parametrize("size", [0, 6, MAX_BLOCK + 1, 0xFFFF])
def test_an_absurd_length_ends_the_stream(size):
    splitter, good = Splitter(), Block(Sub.TIMEOUT, 5)

    assert splitter.feed(bytes(good) + size.to_bytes(2, "little")) == [good]
    assert splitter.feed(bytes(good)) == []
    assert splitter.derailed
    assert not splitter.mid_block


@pytest.mark.parametrize(
    ("product", "name", "series_7", "expected"),
    [
        (2, "", False, "at505"),
        (2, "", True, "at705"),
        (2, "AT705", False, "at705"),
        (2, "AT510M", False, "at510m"),
        (2, "AT706-3K", True, "at706-3k"),
        (2, "AT70624", True, "at706-24-3k"),
        (2, "AT7", True, "at705"),
        (2, "AT530", False, "at505"),
        (5, "AT5063W1", False, "at506-3w-123"),
        (5, "", False, "at503a"),
        (0x34, "", False, "at520"),
    ],
)
def test_detection(product, name, series_7, expected):
    assert detect(product, name, series_7=series_7).key == expected


@given(st.lists(blocks, max_size=8), st.lists(st.integers(0, 500)))
def test_any_split_gives_the_same_blocks(sent, cuts):
    splitter = Splitter()
    stream = b"".join(map(bytes, sent))

    assert [
        each for piece in pieces(stream, cuts) for each in splitter.feed(piece)
    ] == sent
    assert not splitter.mid_block


@given(st.lists(st.binary(max_size=60)))
def test_arbitrary_bytes_never_crash_or_pile_up(chunks):
    splitter = Splitter()
    used = sum(len(bytes(each)) for chunk in chunks for each in splitter.feed(chunk))

    assert splitter.derailed or sum(map(len, chunks)) - used < MAX_BLOCK


@given(blocks, st.sampled_from(list(MODELS.values())))
def test_any_block_from_any_model_is_at_most_a_press_that_fits(block, model):
    match decode(block):
        case Returned() as returned:
            press = finishing_press(Screen(5, model, None), returned)
        case KeyCode() | FunctionKey() as key:
            press = key_press(5, model, key)
        case _:
            press = None

    assert press is None or press.quantity is None or press.quantity in model.quantities


@given(
    st.lists(
        st.builds(Cell, st.sampled_from(SEVEN_SEGMENTS), st.booleans()),
        min_size=6,
        max_size=6,
    )
)
def test_digits_come_back_as_they_were_sent(cells):
    assert cells_of(commands.digits(cells, 6), dots=True) == cells
