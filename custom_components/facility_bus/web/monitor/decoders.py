"""The decoder that fits an entry's system and settings."""

from collections.abc import Callable
from functools import partial

from homeassistant.config_entries import ConfigEntryState

from ...const import CONF_CONNECTION, CONF_ECHO, CONF_SYSTEM, Connection
from ...core.coordinator import FacilityBusEntry
from ...core.lines import endpoint_of
from ...core.settings import point_settings
from ...protocols.at1616l.frames import BitOrder
from ...protocols.at1616l.identity import FACTORY_JUMPERS
from ...protocols.mipick.dispatcher import CONFIRMATION_TIMEOUT
from ...protocols.traffic.ablepick import AblePickDecoder
from ...protocols.traffic.at1616l import At1616lDecoder, BitOrders
from ...protocols.traffic.bestlink import BestlinkDecoder
from ...protocols.traffic.cc500 import CC500Decoder
from ...protocols.traffic.mipick import MipickDecoder
from ...protocols.traffic.profibus import ProfibusDecoder
from ...protocols.traffic.records import Decoder
from ...protocols.traffic.turns import Wire
from ...systems.at1616l import settings as boards
from ...systems.cc500.config import settings_of
from ...systems.picking.mipick.connection import layout_of

_CHOSEN_ORDERS = {"installed": BitOrder.FIRST_HIGH, "removed": BitOrder.FIRST_LOW}


def decoder_for(entry: FacilityBusEntry) -> Decoder:
    """Return a new decoder for an entry's line."""
    return DECODERS[entry.data[CONF_SYSTEM]](entry)


def _wire(entry: FacilityBusEntry, timeout: float) -> Wire:
    """Return what an entry's line is set to."""
    baudrate = endpoint_of(entry.data).baudrate
    return Wire(timeout, baudrate, echo=entry.data.get(CONF_ECHO, False))


def _cc500(entry: FacilityBusEntry) -> Decoder:
    """Follow the entry's own gateway, of those on its line."""
    settings = settings_of(entry.data, entry.options)
    return CC500Decoder(_wire(entry, settings.timeout), settings)


def _at1616l(entry: FacilityBusEntry) -> Decoder:
    """Give the points the numbers that their entities have."""
    wire = _wire(entry, boards.TIMEOUT.seconds(entry.options))
    return At1616lDecoder(wire, partial(_bit_orders, entry))


def _bit_orders(entry: FacilityBusEntry, address: int) -> BitOrders:
    """Return a board's orders: as the user has set them, or else by its jumpers."""
    values = entry.runtime_data.data if entry.state is ConfigEntryState.LOADED else {}
    jumpers = values.get(boards.point_name(address, boards.JUMPERS)) or FACTORY_JUMPERS
    settings, board = point_settings(entry.options), boards.unit_name(address)
    outputs = boards.OUTPUT_ORDER.of(settings, board)
    inputs = boards.INPUT_ORDER.of(settings, board)
    return BitOrders(
        _CHOSEN_ORDERS.get(outputs, jumpers.output_order),
        _CHOSEN_ORDERS.get(inputs, jumpers.input_order),
        last_four_reversed=outputs == "last_four_reversed",
    )


def _mipick(entry: FacilityBusEntry) -> Decoder:
    """Follow the unit itself, or the gateway before it."""
    if entry.data[CONF_CONNECTION] == Connection.PROFIBUS:
        return ProfibusDecoder(layout_of(entry.data))
    return MipickDecoder(CONFIRMATION_TIMEOUT)


DECODERS: dict[str, Callable[[FacilityBusEntry], Decoder]] = {
    "cc500": _cc500,
    "at1616l": _at1616l,
    "ablepick": lambda _: AblePickDecoder(),
    "mipick": _mipick,
    "bestlink": lambda _: BestlinkDecoder(),
}
