"""The commands that carry data. The others are a bare `Block`."""

from collections.abc import Mapping, Sequence
from enum import IntEnum, IntFlag

from ..segments import Cell
from .frames import BROADCAST, TAG_PORT, Block, Sub
from .models import KEY_COLORS, SIX_COLORS

_SET_UP = b"\x40\x1b\x1b"
_STORE = 0x55
CONTROLLER = 0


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

_INTERVALS = {Period.QUARTER_SECOND: 0, Period.HALF_SECOND: 2, Period.ONE_SECOND: 4}


def digits(cells: Sequence[Cell], width: int) -> bytes:
    """Return cells at the right of so many digits, and then their dot byte."""
    dots = sum(cell.dot << place for place, cell in enumerate(reversed(cells)))
    return characters(cells).rjust(width) + bytes([dots])


def characters(cells: Sequence[Cell]) -> bytes:
    """Return cells without their dots."""
    return "".join(cell.character for cell in cells).encode("ascii")


def show_text(address: int, text: bytes, period: Period) -> Block:
    """Add a message to an alphanumeric display, with its confirm key enabled."""
    return Block(Sub.SHOW, address, bytes([0x10 | period]) + text)


def text_lamp(address: int, period: Period) -> Block:
    """Light the lamp of an alphanumeric display."""
    return Block(Sub.LAMP_ON, address, bytes([0, period]))


def beep(address: int, period: Period, count: int) -> Block:
    """Start the beeper of an alphanumeric display."""
    return Block(Sub.SOUND_ON, address, bytes([period, count]))


def blink_interval(address: int, period: Period) -> Block:
    """Set how fast a blinking display and lamp blink, up to one second."""
    return Block(Sub.BLINK_INTERVAL, address, bytes([0, _INTERVALS[period]]))


def configure(address: int, option: Option, *values: int) -> Block:
    """Set one of a tag's options."""
    return Block(Sub.CONFIGURE, address, bytes([option, *values]))


def color(address: int, name: str, *, store: bool = False) -> Block:
    """Choose the lamp's colour. Only an AT7xx can store it."""
    return configure(address, Option.COLOR, SIX_COLORS.index(name), *[_STORE] * store)


def mode(address: int, bits: Mode, *, store: bool = False) -> Block:
    """Set the mode until the next power cut, or in the EEPROM."""
    if store:
        return configure(address, Option.STORED_MODE, bits, _STORE)
    return configure(address, Option.MODE, bits)


def digit_periods(address: int, periods: Sequence[Period], *, series_7: bool) -> Block:
    """Set how each of the six digits blinks, from the left."""
    pairs = zip(periods[::2], periods[1::2], strict=True)
    packed = [left << 4 | right for left, right in pairs]
    return configure(address, Option.DIGIT_PERIODS, *[0] * series_7, *packed)


def fill_buffer(
    address: int, key: str, period: Period, data: bytes, *, automatic: bool, more: bool
) -> Block:
    """Put digits behind one key of an AT503-4K."""
    first = KEY_COLORS.index(key) << 4 | automatic << 3 | period
    return Block(Sub.BUFFER, address, bytes([first, more << 4]) + data)


def fill_demo(address: int, key: str, period: Period, data: bytes, swap: int) -> Block:
    """Add digits to those that an AT503-4K shows in turn; `swap` is 0 to 3."""
    first = KEY_COLORS.index(key) << 4 | period
    return Block(Sub.DEMO, address, bytes([first, swap << 6]) + data)


def light_keys(address: int, periods: Mapping[str, Period]) -> Block:
    """Light these keys of an AT503-4K and let them report; darken the others."""
    each = [periods.get(key, Period.OFF) for key in KEY_COLORS]
    active = sum(bool(period) << index for index, period in enumerate(each))
    data = [0, active, each[1] << 4 | each[0], each[3] << 4 | each[2]]
    return Block(Sub.LIGHT_KEYS, address, bytes(data))


def polling_range(highest: int) -> Block:
    """Set the highest address that the controller polls."""
    return Block(Sub.POLLING_RANGE, highest, bytes(3))


def set_address(address: int, new_address: int) -> Block:
    """Give a tag another address."""
    return Block(Sub.SET_UP, address, _SET_UP + bytes([0x10, new_address]))


def offer_address(new_address: int | None) -> Block:
    """Make all tags wait for a press, which takes the address if one is given."""
    data = [0] if new_address is None else [new_address, 0x55, 0xAA]
    return Block(Sub.ADDRESSING, BROADCAST, bytes(data))


def block_interval(address: int, milliseconds: int, port: int = TAG_PORT) -> Block:
    """Set the pause that ends a barcode."""
    return Block(Sub.SET_UP, address, _SET_UP + bytes([0x35, milliseconds]), port)


def flow_control(address: int, port: int = TAG_PORT, *, on: bool) -> Block:
    """Switch a serial port's flow control."""
    return Block(Sub.SET_UP, address, _SET_UP + (b"\x36" if on else b"\x37"), port)


def report_inputs(address: int, *, on: bool) -> Block:
    """Make an AT520 report its inputs unasked, or stop that."""
    return Block(Sub.SET_UP, address, _SET_UP + (b"\x11A" if on else b"\x11N"))


def write_relays(address: int, changed: int, values: int) -> Block:
    """Give the relays in the bits of `changed` their bits of `values`."""
    mask = (~changed & 0xFFFF).to_bytes(2, "little")
    value = (values & changed).to_bytes(2, "little")
    text = bytes([mask[0], value[0], mask[1], value[1]]).hex().upper()
    return Block(Sub.WRITE_RELAYS, address, b"\x00" + text.encode())


def alarm(topic: AlarmTopic, *, on: bool | None = None) -> Block:
    """Ask an AT400 about its alarm, or switch one of the alarm's settings."""
    setting = [] if topic is AlarmTopic.STATUS else [{None: 0, True: 1, False: 2}[on]]
    return Block(Sub.ALARM, CONTROLLER, bytes([topic, *setting]))
