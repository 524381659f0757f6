"""A line's names and options, and the boards that they describe."""

from collections.abc import Mapping
from typing import Any, Final

from ...core.settings import PointSettings, Setting, TimeOption
from ...protocols.at1616l.board import Board
from ...protocols.at1616l.client import Client, Timing
from ...protocols.at1616l.frames import BitOrder
from ...protocols.bus import Bus

BOARD: Final = "board"
# A board's parts, as they stand in its points' names.
RELAY: Final = "relay"
INPUT: Final = "input"
JUMPERS: Final = "jumpers"
TIME_BASE: Final = "time_base"

_ORDERS = {
    "automatic": None,
    "installed": BitOrder.FIRST_HIGH,
    "removed": BitOrder.FIRST_LOW,
}
_LAST_FOUR_REVERSED = "last_four_reversed"
OUTPUT_ORDER = Setting("output_order", (*_ORDERS, _LAST_FOUR_REVERSED), "automatic")
INPUT_ORDER = Setting("input_order", tuple(_ORDERS), "automatic")


POLL_INTERVAL = TimeOption("poll_interval", range(20, 5001), 0.1)
TIMEOUT = TimeOption("timeout", range(20, 5001), Timing().timeout)
PAUSE = TimeOption("pause", range(1001), 0.0)


def unit_name(address: int) -> str:
    """Return a board's name, such as `board15`."""
    return f"{BOARD}{address}"


def point_name(address: int, part: str, number: int | None = None) -> str:
    """Return a point's name, such as `board15_relay9`."""
    return f"{unit_name(address)}_{part}{number or ''}"


def client_for(bus: Bus, options: Mapping[str, Any]) -> Client:
    """Return a client with an entry's timing."""
    return Client(bus, Timing(TIMEOUT.seconds(options), PAUSE.seconds(options)))


def board_for(client: Client, address: int, settings: PointSettings) -> Board:
    """Return a board with the user's overrides."""
    output_order = OUTPUT_ORDER.of(settings, unit_name(address))
    return Board(
        client,
        address,
        output_order=_ORDERS.get(output_order),
        last_four_reversed=output_order == _LAST_FOUR_REVERSED,
        input_order=_ORDERS[INPUT_ORDER.of(settings, unit_name(address))],
    )
