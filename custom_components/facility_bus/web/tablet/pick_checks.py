"""Searches parts, and checks an order's rows before anything is started."""

from difflib import SequenceMatcher
from typing import Any

import voluptuous as vol

from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import (
    async_response,
    websocket_command,
)
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import config_validation as cv

from ...const import DOMAIN
from ...core.errors import refusal, translate
from ...core.storage import Record
from ...protocols.errors import BusError, OutOfRangeError
from ...systems.picking.bins import place_of
from ...systems.picking.const import ATTR_COLOR, ATTR_TEXT
from ...systems.picking.fields import NAME, WORD
from ...systems.picking.list_access import ListAccess
from ...systems.picking.names import (
    AmbiguousBinError,
    Bin,
    BinNames,
    UnknownBinError,
    name_key,
)
from ...systems.picking.orders.order import Order, Status
from ...systems.picking.picks import MAX_PICKS
from ...systems.picking.quantities import all_splits
from ...systems.picking.start_pick import ATTR_ALLOW_UNAVAILABLE
from ...systems.picking.stockroom.intake import Intake
from .access import async_list_access
from .pasted_rows import ITEM, QUANTITY, WHOLE_NUMBER, read_rows

# Finding the nearest names holds up the loop, so a long order comes in pieces.
MAX_ROWS_PER_CHECK = 25
_MAX_TEXT = 200_000
_MAX_CELL = 255
_MOST_FOUND = 8

_CELL = vol.All(str, vol.Length(max=_MAX_CELL))


@websocket_command(
    {vol.Required("type"): f"{DOMAIN}/picks/read", vol.Required(ATTR_TEXT): str}
)
@async_response
async def read(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Answer with the rows in typed or pasted text."""
    access = await async_list_access(hass, connection, message)
    text = message[ATTR_TEXT]
    if len(text) > _MAX_TEXT:
        raise _too_much()
    names = {
        name_key(name)
        for each in _readable_bins(access)
        for name in (each.name, *each.aliases)
    }
    rows = await hass.async_add_executor_job(
        read_rows, text, lambda cell: name_key(cell) in names
    )
    cells = (cell for row in rows for cell in row.values())
    if len(rows) > MAX_PICKS or any(len(cell) > _MAX_CELL for cell in cells):
        raise _too_much()
    connection.send_result(message["id"], rows)


@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/picks/check",
        vol.Required("rows"): vol.All(
            [{vol.Required(ITEM): _CELL, vol.Optional(QUANTITY): _CELL}],
            vol.Length(max=MAX_ROWS_PER_CHECK),
        ),
        vol.Optional(ATTR_ENTITY_ID): cv.entity_id,
        vol.Optional(ATTR_COLOR): WORD,
        vol.Optional(ATTR_ALLOW_UNAVAILABLE, default=False): bool,
    }
)
@async_response
async def check(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Answer with each row's part, or with why `start_pick` would refuse it."""
    access = await async_list_access(hass, connection, message)
    checker = _Checker(hass, access, message)
    connection.send_result(message["id"], list(map(checker.verdict, message["rows"])))


@websocket_command(
    {vol.Required("type"): f"{DOMAIN}/picks/search", vol.Required(ATTR_TEXT): NAME}
)
@async_response
async def search(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Answer with the parts that `locate` would find, or else with the nearest."""
    access = await async_list_access(hass, connection, message)
    bins, text = _readable_bins(access), message[ATTR_TEXT]
    try:
        found = [(each.name, each) for each in BinNames(bins).search(text)]
    except UnknownBinError as error:
        found = _nearest(error, bins)
    connection.send_result(message["id"], _offers(hass, found, text))


class _Checker:
    """Takes the steps of `start_pick` for one row at a time."""

    def __init__(
        self, hass: HomeAssistant, access: ListAccess, message: dict[str, Any]
    ) -> None:
        target = access.target()
        self._hass = hass
        self._access = access
        self._bins = _readable_bins(access)
        self._intake = Intake(access.stockroom.controllers, target)
        self._allows_unavailable: bool = message[ATTR_ALLOW_UNAVAILABLE]
        self._order = Order(
            name="",
            status=Status.OPEN,
            entry_id=target or "",
            targeted=target is not None,
            color=message.get(ATTR_COLOR),
        )

    def verdict(self, row: dict[str, str]) -> Record:
        """Return a row's `part`, or its `refusal` and the `nearest` names."""
        text = row[ITEM]
        try:
            return self._checked(row)
        except Unauthorized:
            return {"refusal": {"code": "unauthorized"}}
        except UnknownBinError as error:
            return self._refused(error, text, _nearest(error, self._bins))
        except AmbiguousBinError as error:
            choices = error.details["bins"]
            meant = [(each.name, each) for each in self._bins if each.name in choices]
            return self._refused(error, text, meant)
        except OutOfRangeError as error:
            # Its own text names an action's field, which a picker has never seen.
            reworded = refusal("quantity_out_of_range", **error.details)
            return {"refusal": _as_failure(reworded)}
        except BusError as error:
            return self._refused(error, text, [])
        except HomeAssistantError as error:
            return {"refusal": _as_failure(error)}

    def _checked(self, row: dict[str, str]) -> Record:
        """Return the verdict on a row whose name and quantity are good, or raise."""
        intake, order = self._intake, self._order
        if QUANTITY not in row:
            quantity, found = intake.parse(row[ITEM])
        elif number := WHOLE_NUMBER.fullmatch(row[QUANTITY].strip()):
            quantity, found = int(number[1]), intake.named(row[ITEM])
        else:
            raise refusal("not_a_quantity", value=row[QUANTITY])
        item = found.alias or found.name
        pick = intake.at_best_bin(intake.named(item), order)
        self._access.require_control([pick.place.entry_id])
        intake.with_quantity(pick, quantity, order)
        try:
            intake.require_tag(pick)
        except BusError as error:
            if not self._allows_unavailable:
                return self._refused(error, pick.item, []) | {"is_down": True}
        device_id = self._access.stockroom.controllers.device_id(pick.place)
        place = place_of(self._hass, device_id or "")
        return {"part": {ITEM: item, "name": pick.item, QUANTITY: quantity, **place}}

    def _refused(
        self, error: BusError, text: str, nearest: list[tuple[str, Bin]]
    ) -> Record:
        """Return the verdict on a refused row."""
        return {
            "refusal": _as_failure(translate(HomeAssistantError, error, text)),
            "nearest": _offers(self._hass, nearest, text),
        }


def _too_much() -> HomeAssistantError:
    """Return the error for more text than an order can hold."""
    return refusal("paste_too_long", rows=str(MAX_PICKS), characters=str(_MAX_CELL))


def _as_failure(error: HomeAssistantError) -> Record:
    """Return an error as a failed command has it, for the browser to translate."""
    return {
        "message": str(error),
        "translation_domain": error.translation_domain,
        "translation_key": error.translation_key,
        "translation_placeholders": error.translation_placeholders,
    }


def _readable_bins(access: ListAccess) -> list[Bin]:
    """Return the bins of the lists that the user may see."""
    controllers = access.stockroom.controllers
    readable = {each for each in controllers.lists if access.may_read([each])}
    stocked = controllers.stock.by_place.values()
    return [each.bin for each in stocked if each.bin.entry_id in readable]


def _nearest(error: UnknownBinError, bins: list[Bin]) -> list[tuple[str, Bin]]:
    """Return the names that an error suggests, with their bins."""
    return [
        (name, each)
        for name in error.nearest_names
        for each in bins
        if name in (each.name, *each.aliases)
    ]


def _offers(
    hass: HomeAssistant, found: list[tuple[str, Bin]], text: str
) -> list[Record]:
    """Return each name once, with its place and the quantity that the text gives it."""
    first_bins: dict[str, tuple[str, Bin]] = {}
    for name, each in found:
        first_bins.setdefault(name_key(name), (name, each))
    return [
        {ITEM: name, QUANTITY: _quantity(text, key), **place_of(hass, each.device_id)}
        for key, (name, each) in list(first_bins.items())[:_MOST_FOUND]
    ]


def _quantity(text: str, key: str) -> int:
    """Return 3 for "3 wahsers" as Washers, but 1 for "3 mm pnis" as 3 mm pins."""
    best = max(
        all_splits(name_key(text)),
        key=lambda split: SequenceMatcher(None, split.name, key).ratio(),
    )
    return best.quantity
