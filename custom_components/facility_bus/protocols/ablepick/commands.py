"""The commands that carry data. The others are a bare `Block`."""

from collections.abc import Mapping, Sequence
from enum import IntEnum, IntFlag

from ..segments import Cell
from .frames import BROADCAST, TAG_PORT, Block, Sub
from .models import KEY_COLORS, SIX_COLORS

# Each set-up command starts with these bytes, and then says what it sets.
_SET_UP = b"\x40\x1b\x1b"
_SET_ADDRESS = 0x10
_SET_INPUT_REPORTS = 0x11
_SET_BLOCK_INTERVAL = 0x35
_FLOW_CONTROL_ON = 0x36
_FLOW_CONTROL_OFF = 0x37
# After a value, this has it written to the EEPROM.
_STORE = 0x55
_TAKE_OFFERED_ADDRESS = (0x55, 0xAA)
_CONFIRM_KEY_ENABLED = 0x10
_ALARM_ASK, _ALARM_ON, _ALARM_OFF = 0, 1, 2
CONTROLLER = 0
"""The node of the controller itself."""


class Period(IntEnum):
    """How a light or a beeper is on."""

    OFF = 0
    STEADY = 1
    TWO_SECONDS = 2
    ONE_SECOND = 3
    HALF_SECOND = 4
    QUARTER_SECOND = 5


class Mode(IntFlag):
    """A tag's mode byte."""

    CONFIRM_KEY = 0x01
    SHORTAGE_KEY = 0x02
    CORRECTION_KEYS = 0x04
    KEY_CODES = 0x08
    TIMEOUT_DISPLAY = 0x10
    ADDRESS_KEYS = 0x20
    REDISPLAY = 0x40


class Function(IntFlag):
    """A tag's special functions."""

    STOCK_MODE = 0x01
    QUICK_COUNT = 0x02
    COMPLETION_MARK = 0x04
    SELF_TEST = 0x08
    CYCLE_EDIT = 0x10


FACTORY_MODE = Mode(0x73)
# The manual's example has 02. Captures from real tags have 08.
FACTORY_FUNCTIONS = Function.SELF_TEST


class Option(IntEnum):
    """What a configuration command sets."""

    COLOR = 0x00
    COUNTING_MASK = 0x01
    STORED_MODE = 0x02
    MODE = 0x03
    LAMP_PERIOD = 0x04
    DIGIT_PERIODS = 0x05
    DIMMED_DIGITS = 0x06
    KEY_DELAY = 0x08
    FUNCTIONS = 0x0A
    MELODY = 0x0B
    VOLUME = 0x0C


class AlarmTopic(IntEnum):
    """What an AT400 is asked about."""

    STATUS = 0
    AUTO_REPORT = 1
    BUZZER = 2


STATUS_REQUEST = Block(Sub.STATUS, None)

_BLINK_INTERVAL_CODES = {
    Period.QUARTER_SECOND: 0,
    Period.HALF_SECOND: 2,
    Period.ONE_SECOND: 4,
}


def digits(cells: Sequence[Cell], width: int) -> bytes:
    """Return cells at the right of so many digits, and then their dot byte."""
    dots = sum(cell.dot << place for place, cell in enumerate(reversed(cells)))
    return characters(cells).rjust(width) + bytes([dots])


def characters(cells: Sequence[Cell]) -> bytes:
    """Return cells without their dots."""
    return "".join(cell.character for cell in cells).encode("ascii")


def show_text(address: int, text: bytes, period: Period) -> Block:
    """Add a message to an alphanumeric display, with its confirm key enabled."""
    return Block(Sub.SHOW, address, bytes([_CONFIRM_KEY_ENABLED | period]) + text)


def text_lamp(address: int, period: Period) -> Block:
    """Light the lamp of an alphanumeric display."""
    return Block(Sub.LAMP_ON, address, bytes([0, period]))


def beep(address: int, period: Period, count: int) -> Block:
    """Start the beeper of an alphanumeric display."""
    return Block(Sub.SOUND_ON, address, bytes([period, count]))


def blink_interval(address: int, period: Period) -> Block:
    """Set how fast a blinking display and lamp blink, up to one second."""
    return Block(Sub.BLINK_INTERVAL, address, bytes([0, _BLINK_INTERVAL_CODES[period]]))


def configure(address: int, option: Option, *values: int) -> Block:
    """Set one of a tag's options."""
    return Block(Sub.CONFIGURE, address, bytes([option, *values]))


def color(address: int, name: str, *, store: bool = False) -> Block:
    """Choose the lamp's colour. Only an AT7xx can store it."""
    values = [SIX_COLORS.index(name)]
    if store:
        values.append(_STORE)
    return configure(address, Option.COLOR, *values)


def mode(address: int, bits: Mode, *, store: bool = False) -> Block:
    """Set the mode until the next power cut, or in the EEPROM."""
    if store:
        return configure(address, Option.STORED_MODE, bits, _STORE)
    return configure(address, Option.MODE, bits)


def digit_periods(address: int, periods: Sequence[Period], *, series_7: bool) -> Block:
    """Set how each of the six digits blinks, from the left."""
    pairs = zip(periods[::2], periods[1::2], strict=True)
    packed = [left << 4 | right for left, right in pairs]
    padding = [0] if series_7 else []
    return configure(address, Option.DIGIT_PERIODS, *padding, *packed)


def fill_buffer(
    address: int, key: str, period: Period, data: bytes, *, automatic: bool, more: bool
) -> Block:
    """Put digits behind one key of an AT503-4K.

    `automatic` shows them without a press on that key. `more` lets the picker count
    above them.
    """
    key_and_period = KEY_COLORS.index(key) << 4 | automatic << 3 | period
    return Block(Sub.BUFFER, address, bytes([key_and_period, more << 4]) + data)


def fill_demo(address: int, key: str, period: Period, data: bytes, swap: int) -> Block:
    """Add digits to those that an AT503-4K shows in turn; `swap` is 0 to 3."""
    key_and_period = KEY_COLORS.index(key) << 4 | period
    return Block(Sub.DEMO, address, bytes([key_and_period, swap << 6]) + data)


def light_keys(address: int, periods: Mapping[str, Period]) -> Block:
    """Light these keys of an AT503-4K and let them report; darken the others."""
    by_key = [periods.get(key, Period.OFF) for key in KEY_COLORS]
    reporting = sum(1 << index for index, period in enumerate(by_key) if period)
    red, green, blue, amber = by_key
    keys_left_alone = 0
    data = [keys_left_alone, reporting, green << 4 | red, amber << 4 | blue]
    return Block(Sub.LIGHT_KEYS, address, bytes(data))


def polling_range(highest: int) -> Block:
    """Set the highest address that the controller polls."""
    return Block(Sub.POLLING_RANGE, highest, bytes(3))


def set_address(address: int, new_address: int) -> Block:
    """Give a tag another address."""
    return Block(Sub.SET_UP, address, _SET_UP + bytes([_SET_ADDRESS, new_address]))


def offer_address(new_address: int | None) -> Block:
    """Make all tags wait for a press, which takes the address if one is given."""
    data = [0] if new_address is None else [new_address, *_TAKE_OFFERED_ADDRESS]
    return Block(Sub.ADDRESSING, BROADCAST, bytes(data))


def block_interval(address: int, milliseconds: int, port: int = TAG_PORT) -> Block:
    """Set the pause that ends a barcode."""
    setting = bytes([_SET_BLOCK_INTERVAL, milliseconds])
    return Block(Sub.SET_UP, address, _SET_UP + setting, port)


def flow_control(address: int, port: int = TAG_PORT, *, on: bool) -> Block:
    """Switch a serial port's flow control."""
    setting = bytes([_FLOW_CONTROL_ON if on else _FLOW_CONTROL_OFF])
    return Block(Sub.SET_UP, address, _SET_UP + setting, port)


def report_inputs(address: int, *, on: bool) -> Block:
    """Make an AT520 report its inputs unasked, or stop that."""
    setting = bytes([_SET_INPUT_REPORTS]) + (b"A" if on else b"N")
    return Block(Sub.SET_UP, address, _SET_UP + setting)


def write_relays(address: int, changed: int, values: int) -> Block:
    """Give the relays in the bits of `changed` their bits of `values`."""
    # A relay keeps its state where its bit of the mask is set.
    mask = (~changed & 0xFFFF).to_bytes(2, "little")
    value = (values & changed).to_bytes(2, "little")
    text = bytes([mask[0], value[0], mask[1], value[1]]).hex().upper()
    return Block(Sub.WRITE_RELAYS, address, b"\x00" + text.encode())


def alarm(topic: AlarmTopic, *, on: bool | None = None) -> Block:
    """Ask an AT400 about its alarm, or switch one of the alarm's settings."""
    if topic is AlarmTopic.STATUS:
        data = bytes([topic])
    elif on is None:
        data = bytes([topic, _ALARM_ASK])
    else:
        data = bytes([topic, _ALARM_ON if on else _ALARM_OFF])
    return Block(Sub.ALARM, CONTROLLER, data)
