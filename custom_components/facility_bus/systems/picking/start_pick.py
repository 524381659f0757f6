"""The `start_pick` action: a whole order, or none of it."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

import voluptuous as vol

from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.helpers import config_validation as cv, entity_registry as er

from ...core.errors import refusal, translated
from ...core.storage import Record
from ...core.texts import async_load_texts
from ...protocols.errors import BusError, LinkError
from .const import ATTR_COLOR, ATTR_ITEM, ATTR_ORDER, ATTR_QUANTITY
from .fields import NAME, WORD
from .list_access import OPTIONAL_TARGET, async_access
from .names import Place
from .orders.order import Order, Status
from .picks import MAX_PICKS, Pick, timestamp
from .stockroom.intake import Intake
from .stockroom.stockroom import Stockroom

ATTR_ALLOW_UNAVAILABLE = "allow_unavailable"
ATTR_BARCODE = "barcode"
ATTR_HOLD = "hold"
ATTR_INDICATOR = "indicator"
ATTR_LINES = "lines"
ATTR_REFERENCE = "reference"
ATTR_REQUEST_ID = "request_id"

# Finding the nearest names takes time, and nobody reads more.
_MAX_PROBLEMS = 50

# A warehouse system sends null for a field that it has no value for.
_NAME_OR_NULL = vol.Maybe(NAME)
_PICK = vol.Schema(
    {
        vol.Required(ATTR_ITEM): NAME,
        vol.Optional(ATTR_QUANTITY, default=1): vol.Coerce(float),
        vol.Optional(ATTR_REFERENCE): _NAME_OR_NULL,
    }
)
START_PICK_SCHEMA = vol.Schema(
    {
        **OPTIONAL_TARGET,
        vol.Required(ATTR_ORDER): NAME,
        vol.Required(ATTR_LINES): vol.All(
            cv.ensure_list, vol.Length(min=1, max=MAX_PICKS), [_PICK]
        ),
        vol.Optional(ATTR_COLOR): vol.Maybe(WORD),
        vol.Optional(ATTR_INDICATOR): cv.entity_id,
        vol.Optional(ATTR_HOLD, default=False): cv.boolean,
        vol.Optional(ATTR_BARCODE): _NAME_OR_NULL,
        vol.Optional(ATTR_REQUEST_ID): _NAME_OR_NULL,
        vol.Optional(ATTR_ALLOW_UNAVAILABLE, default=False): cv.boolean,
    }
)

type _Problem = tuple[int, str, BusError]
"""A row's number, the item that it names, and why it is refused."""


async def async_start_pick(call: ServiceCall) -> Record:
    """Check every pick of an order, add them all, and return the order."""
    access = await async_access(call)
    stockroom = access.stockroom
    request_id = call.data.get(ATTR_REQUEST_ID)
    if request_id and (earlier := stockroom.book.requested(request_id)):
        access.require_control([stockroom.controllers.home_of(earlier)])
        answer = stockroom.book.tables.answers[earlier.id]
        # The first call may still be writing.
        await stockroom.async_save()
        return deepcopy(answer)

    target = access.target()
    order = _new_order(call, stockroom, target)
    _refuse_clashes(order, stockroom.book.running_orders())
    picks, problems = _read_picks(call, stockroom, order)
    if problems:
        described = await _async_describe(call.hass, problems)
        raise refusal("order_refused", order=order.name, problems=described)
    order = replace(order, entry_id=target or picks[0].place.entry_id)
    access.require_control([order.entry_id, *(pick.place.entry_id for pick in picks)])
    return deepcopy(await stockroom.async_add(picks, order, call.context))


def _new_order(call: ServiceCall, stockroom: Stockroom, target: str | None) -> Order:
    """Return the order that a call describes. Without a target it has no list yet."""
    now, is_held = timestamp(), call.data[ATTR_HOLD]
    indicator = call.data.get(ATTR_INDICATOR)
    return Order(
        name=call.data[ATTR_ORDER],
        status=Status.HELD if is_held else Status.OPEN,
        entry_id=target or "",
        targeted=target is not None,
        color=call.data.get(ATTR_COLOR),
        barcode=call.data.get(ATTR_BARCODE),
        request_id=call.data.get(ATTR_REQUEST_ID),
        indicator=_place_of(call.hass, stockroom, indicator) if indicator else None,
        created=now,
        released=None if is_held else now,
        updated=now,
    )


def _refuse_clashes(order: Order, running: Sequence[Order]) -> None:
    """Refuse an order that a name or a scan could not tell from another."""
    for other in running:
        if order.clashes_with(other):
            raise refusal("order_open", order=order.name)
        both_held = order.is_held and other.is_held and order.name != other.name
        if both_held and order.barcode and order.barcode == other.barcode:
            raise refusal("barcode_in_use", barcode=order.barcode, order=other.name)


def _read_picks(
    call: ServiceCall, stockroom: Stockroom, order: Order
) -> tuple[list[Pick], list[_Problem]]:
    """Turn an order's rows into picks, or into problems."""
    intake = Intake(stockroom.controllers, order.entry_id if order.targeted else None)
    picks: list[Pick] = []
    problems: list[_Problem] = []
    rows: list[dict[str, Any]] = call.data[ATTR_LINES]
    for number, row in enumerate(rows, 1):
        try:
            pick = intake.at_best_bin(intake.named(row[ATTR_ITEM]), order)
            if not call.data[ATTR_ALLOW_UNAVAILABLE]:
                intake.require_tag(pick)
            pick = intake.with_quantity(pick, row[ATTR_QUANTITY], order)
        except LinkError:
            # One message for the controller says more than one for each of its rows.
            with translated(stockroom.controllers.title(pick.place.entry_id)):
                raise
        except BusError as error:
            problems.append((number, row[ATTR_ITEM], error))
            if len(problems) == _MAX_PROBLEMS:
                break
        else:
            summary = f"{pick.quantity} {pick.item}"
            picks.append(
                replace(pick, summary=summary, reference=row.get(ATTR_REFERENCE))
            )
    return picks, problems


def _place_of(hass: HomeAssistant, stockroom: Stockroom, entity_id: str) -> Place:
    """Return the tag that an indicator's entity is on, or refuse it."""
    entity = er.async_get(hass).async_get(entity_id)
    for place, each in stockroom.controllers.stock.by_place.items():
        if entity and entity.device_id == each.bin.device_id:
            return place
    raise refusal("not_an_indicator", entity_id=entity_id)


async def _async_describe(hass: HomeAssistant, problems: list[_Problem]) -> str:
    """Return each row's own message, in Home Assistant's language."""
    texts = await async_load_texts(hass, "exceptions")
    messages = []
    for number, item, error in problems:
        placeholders = {**error.details, "device": item}
        messages.append(
            f"{number}. {texts.fill(f'{error.key}.message', **placeholders)}"
        )
    return "\n".join(messages)
