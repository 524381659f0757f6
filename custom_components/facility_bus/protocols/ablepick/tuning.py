"""A tag's keys, modes and serial port.

Each `prepare_` function checks its input at once, and returns the work to await,
so that a caller can check many tags before it touches one.
"""

from collections.abc import Awaitable, Callable, Collection, Mapping
from enum import IntFlag
from functools import partial

from ..errors import NoReplyError
from ..segments import UnsupportedFieldError
from ..tags import CONFIRM, COUNT, SHORTAGE
from ..values import one_of, whole_number
from . import commands
from .client import AblePickClient
from .commands import FACTORY_FUNCTIONS, Function, Mode, Option
from .errors import UnsendableTextError
from .frames import SERIAL_PORT, TAG_PORT, Block, Sub
from .messages import Details
from .models import Model

type Work = Callable[[], Awaitable[None]]

MODE_BITS = {str(bit.name).lower(): bit for bit in Mode}
FUNCTION_BITS = {str(bit.name).lower(): bit for bit in Function}
LINE_ENDS = {"none": "", "cr": "\r", "lf": "\n", "crlf": "\r\n"}
MAX_SENT_TEXT = 50
BLOCK_INTERVALS = range(2, 256)
KEY_DELAYS = range(16)

_PRESSES = {CONFIRM: Sub.PRESS_CONFIRM, SHORTAGE: Sub.PRESS_SHORTAGE}
_COUNTABLE_DIGITS = 6
_MASKABLE_DIGITS = 5
# An AT400's own port has no address, and the manual names no node for it.
_OWN_PORT_NODE = 1


async def read_details(client: AblePickClient, address: int) -> Details:
    """Ask a tag for its firmware and its modes."""
    client.require(address)
    details = await client.channel.ask(Block(Sub.DETAILS, address), Details)
    if details is None:
        raise NoReplyError
    return details


async def query_malfunction(client: AblePickClient, address: int) -> None:
    """Ask whether a tag is faulty. Only one that is answers, with a notice."""
    client.require(address)
    await client.channel.command(Block(Sub.MALFUNCTION, address))


async def restart(client: AblePickClient, address: int) -> None:
    """Restart a tag, which forgets its temporary modes."""
    client.require(address)
    await client.channel.command(Block(Sub.RESTART, address))


def prepare_press(client: AblePickClient, address: int, key: str) -> Work:
    """Make a tag act as if a key was pressed."""
    model = client.model(address)
    keys = [each for each in _PRESSES if each in model.keys]
    if not keys:
        raise UnsupportedFieldError("key")
    sub = _PRESSES[one_of("key", key, keys)]
    return partial(client.channel.command, Block(sub, address))


def prepare_locks(
    client: AblePickClient,
    address: int,
    *,
    confirm: bool | None = None,
    shortage: bool | None = None,
) -> Work:
    """Lock a tag's keys with True, or release them with False."""
    model = client.model(address)
    blocks, bits = [], {}
    # Releasing the confirm key may release both, so it goes first.
    for key, locked, lock, release, bit in (
        (CONFIRM, confirm, Sub.LOCK_CONFIRM, Sub.UNLOCK_CONFIRM, "confirm_key"),
        (SHORTAGE, shortage, Sub.LOCK_SHORTAGE, Sub.UNLOCK_SHORTAGE, "shortage_key"),
    ):
        if locked is not None:
            if key not in model.keys:
                raise UnsupportedFieldError(key)
            blocks.append(Block(lock if locked else release, address))
            bits[bit] = not locked

    async def work() -> None:
        await client.channel.command(*blocks)
        screen = client.screens[address]
        screen.mode = _with_bits(screen.mode, MODE_BITS, bits)
        if shortage is not None:
            screen.shortage_locked = shortage

    return work


def prepare_modes(
    client: AblePickClient,
    address: int,
    bits: Mapping[str, bool],
    *,
    store: bool = False,
    color: str | None = None,
) -> Work:
    """Change the named bits and keep the others. With `store`, write the EEPROM."""
    model = client.model(address)
    _check_bits(model, bits, store=store)
    if color is not None:
        if not (store and model.series_7 and len(model.colors) > 1):
            raise UnsupportedFieldError("color")
        one_of("color", color, model.colors)

    async def work() -> None:
        # An old tag does not tell its bits, and keeps those that were last set.
        details = await client.channel.ask(Block(Sub.DETAILS, address), Details)
        screen = client.screens[address]
        mode = _with_bits(screen.mode, MODE_BITS, bits)
        blocks = []
        if bits.keys() & MODE_BITS:
            blocks.append(commands.mode(address, mode, store=store))
        # Stock mode alone has a command of its own, which leaves the other bits be.
        if bits.keys() & (FUNCTION_BITS.keys() - {"stock_mode"}):
            known = details.functions if details else None
            functions = FACTORY_FUNCTIONS if known is None else known
            functions = _with_bits(functions, FUNCTION_BITS, bits)
            blocks.append(commands.configure(address, Option.FUNCTIONS, functions))
        elif (stock := bits.get("stock_mode")) is not None:
            blocks.append(Block(Sub.STOCK_MODE if stock else Sub.PICK_MODE, address))
        if color is not None:
            blocks.append(commands.color(address, color, store=True))
        await client.channel.command(*blocks)
        screen.mode = mode
        if bits.get("shortage_key"):
            screen.shortage_locked = False
        if color is not None:
            client.states[address].doubt()
            client.redraw(address)

    return work


def prepare_counting(
    client: AblePickClient,
    address: int,
    *,
    counting_digits: float | None = None,
    counting_places: Collection[float] | None = None,
    key_delay: float | None = None,
) -> Work:
    """Choose the digits that the keys can change, and an AT503-4K's pause."""
    model = client.model(address)
    can_count = bool(model.digits) and SHORTAGE in model.keys
    for name, value, supported in (
        ("counting_digits", counting_digits, can_count),
        ("counting_places", counting_places, can_count),
        ("key_delay", key_delay, model.lit_keys),
    ):
        if value is not None and not supported:
            raise UnsupportedFieldError(name)
    blocks = []
    if counting_digits is not None:
        allowed = range(1, min(model.digits, _COUNTABLE_DIGITS) + 1)
        count = whole_number("counting_digits", counting_digits, allowed)
        blocks.append(Block(Sub.COUNTING_DIGITS, address, bytes([count])))
    if counting_places is not None:
        allowed = range(1, min(model.digits, _MASKABLE_DIGITS) + 1)
        chosen = {
            whole_number("counting_places", each, allowed) for each in counting_places
        }
        mask = sum(1 << (place - 1) for place in chosen)
        blocks.append(commands.configure(address, Option.COUNTING_MASK, mask))
    if key_delay is not None:
        steps = whole_number("key_delay", key_delay, KEY_DELAYS)
        blocks.append(commands.configure(address, Option.KEY_DELAY, steps))
    return partial(client.channel.command, *blocks)


def prepare_text(
    client: AblePickClient, address: int | None, text: str, line_end: str = "none"
) -> Work:
    """Send text out of a converter's port, or with no address out of an AT400's."""
    node, port = _serial_port(client, address)
    end = LINE_ENDS[one_of("line_end", line_end, LINE_ENDS)]
    room = MAX_SENT_TEXT - len(end)
    if not (0 < len(text) <= room and text.isascii() and text.isprintable()):
        raise UnsendableTextError("text", maximum=room)
    block = Block(Sub.SEND_TEXT, node, (text + end).encode(), port)
    return partial(client.channel.command, block)


def prepare_port(
    client: AblePickClient,
    address: int | None,
    *,
    block_interval: float | None = None,
    flow_control: bool | None = None,
) -> Work:
    """Change the settings of a serial port, which the device may store."""
    node, port = _serial_port(client, address)
    blocks = []
    if block_interval is not None:
        pause = whole_number("block_interval", block_interval, BLOCK_INTERVALS)
        blocks.append(commands.block_interval(node, pause, port))
    if flow_control is not None:
        blocks.append(commands.flow_control(node, port, on=flow_control))
    return partial(client.channel.command, *blocks)


def _serial_port(client: AblePickClient, address: int | None) -> tuple[int, int]:
    """Return the node and the port that reach a serial port, if there is one."""
    client.check_reachable()
    if address is None:
        if client.alarms.fitted:
            return _OWN_PORT_NODE, SERIAL_PORT
    elif client.model(address).serial_port:
        return address, TAG_PORT
    raise UnsupportedFieldError("text")


def _check_bits(model: Model, bits: Mapping[str, bool], *, store: bool) -> None:
    """Refuse a bit that is unknown, cannot be stored, or that the model lacks."""
    for name, on in bits.items():
        known = name in MODE_BITS or (name in FUNCTION_BITS and not store)
        counts = name in ("stock_mode", "quick_count") and on
        if not known or not model.has_display_or_lamp:
            raise UnsupportedFieldError(name)
        if counts and COUNT not in model.keys:
            raise UnsupportedFieldError(name)


def _with_bits[F: IntFlag](
    flags: F, table: Mapping[str, F], bits: Mapping[str, bool]
) -> F:
    """Return flags with those of `bits` set or cleared that `table` names."""
    value = int(flags)
    for name in bits.keys() & table.keys():
        if bits[name]:
            value |= table[name]
        else:
            value &= ~int(table[name])
    return type(flags)(value)
