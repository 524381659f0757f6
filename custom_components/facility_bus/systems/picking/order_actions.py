"""The actions on the site's orders and single picks."""

import voluptuous as vol

from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ...const import DOMAIN
from ...core.errors import refusal, translated
from ...core.storage import Record
from .bins import place_of
from .const import ATTR_ORDER, ATTR_TEXT
from .fields import NAME
from .list_access import OPTIONAL_TARGET, ListAccess, async_access
from .orders.order import Order, Status
from .start_pick import START_PICK_SCHEMA, async_start_pick
from .stockroom.intake import Intake
from .stockroom.stockroom import stockroom_of

ATTR_SINCE = "since"
ATTR_STATUS = "status"

_ONE_ORDER = vol.Schema({vol.Required(ATTR_ORDER): NAME})
_FILTERS = vol.Schema(
    {
        vol.Optional(ATTR_ORDER): NAME,
        vol.Optional(ATTR_STATUS): vol.All(
            cv.ensure_list, [vol.In([*map(str, Status)])]
        ),
        vol.Optional(ATTR_SINCE): cv.datetime,
    }
)
_TEXT = vol.Schema({**OPTIONAL_TARGET, vol.Required(ATTR_TEXT): NAME})


@callback
def async_register_order_actions(hass: HomeAssistant) -> None:
    """Register them. They work also while no controller runs."""
    # It has to see each entry's first attempt to start.
    stockroom_of(hass)
    for name, run, schema, response in (
        ("start_pick", async_start_pick, START_PICK_SCHEMA, SupportsResponse.OPTIONAL),
        ("release_order", _async_release, _ONE_ORDER, SupportsResponse.NONE),
        ("cancel_order", _async_cancel, _ONE_ORDER, SupportsResponse.NONE),
        ("get_orders", _async_get_orders, _FILTERS, SupportsResponse.ONLY),
        ("add_pick", _async_add_pick, _TEXT, SupportsResponse.OPTIONAL),
        ("get_picks", _async_get_picks, vol.Schema({}), SupportsResponse.ONLY),
    ):
        hass.services.async_register(DOMAIN, name, run, schema, response)


async def _async_release(call: ServiceCall) -> None:
    access = await async_access(call)
    orders = _running_orders(access, call.data[ATTR_ORDER], done_if=None)
    access.stockroom.async_release(orders, call.context)
    await access.stockroom.async_save()


async def _async_cancel(call: ServiceCall) -> None:
    access = await async_access(call)
    orders = _running_orders(access, call.data[ATTR_ORDER], done_if=Status.CANCELLED)
    await access.stockroom.async_cancel(orders, call.context)


def _running_orders(
    access: ListAccess, name: str, done_if: Status | None
) -> list[Order]:
    """Return the held or open orders with this name, id or barcode, or refuse it.

    If the last one has ended as `done_if`, the call is a repeat, and there are none.
    """
    book = access.stockroom.book
    running = book.running_orders()
    found = (
        [order for order in running if name in (order.name, order.id)]
        or [order for order in running if order.barcode == name and order.is_held]
        or [order for order in running if order.barcode == name][-1:]
    )
    access.require_control(entry for order in found for entry in _lists(access, order))
    if found:
        return found
    ended = [
        order
        for order in book.tables.orders.values()
        if name in (order.name, order.id, order.barcode)
    ]
    if not ended:
        raise refusal("unknown_order", order=name)
    if ended[-1].status != done_if:
        raise refusal(f"order_{ended[-1].status}", order=name)
    return []


def _lists(access: ListAccess, order: Order) -> set[str]:
    """Return the entries whose lists an order belongs to or has open picks on."""
    controllers = access.stockroom.controllers
    picks = [pick for pick in access.stockroom.book.picks_of(order) if pick.is_open]
    return {controllers.home_of(order), *(controllers.list_of(p, order) for p in picks)}


async def _async_get_orders(call: ServiceCall) -> Record:
    access = await async_access(call)
    stockroom, wanted = access.stockroom, call.data
    since = (
        dt_util.as_utc(wanted[ATTR_SINCE]).isoformat() if ATTR_SINCE in wanted else ""
    )
    orders = [
        stockroom.reports.order(order)
        for order in stockroom.book.tables.orders.values()
        if order.name == wanted.get(ATTR_ORDER, order.name)
        and order.status in (wanted.get(ATTR_STATUS) or Status)
        and order.updated >= since
        and access.may_read(_lists(access, order))
    ]
    # What the caller books must outlast a crash.
    await stockroom.async_save()
    return {"orders": orders}


async def _async_add_pick(call: ServiceCall) -> Record:
    access = await async_access(call)
    stockroom, text = access.stockroom, call.data[ATTR_TEXT]
    with translated(text):
        pick = Intake(stockroom.controllers, access.target()).typed(text)
    access.require_control([pick.place.entry_id])
    return _with_place(call.hass, await stockroom.async_add([pick], None, call.context))


async def _async_get_picks(call: ServiceCall) -> Record:
    access = await async_access(call)
    stockroom, picks = access.stockroom, []
    for pick in stockroom.book.listed():
        order = stockroom.book.order_of(pick)
        is_due = pick.is_open and not (order and order.is_held)
        if is_due and access.may_read([stockroom.controllers.list_of(pick, order)]):
            report = _with_place(call.hass, stockroom.reports.pick(pick))
            picks.append({**report, ATTR_ORDER: order and order.name})
    return {"picks": picks}


def _with_place(hass: HomeAssistant, report: Record) -> Record:
    """Add the area and the floor of a pick's bin to its report."""
    return report | place_of(hass, report["device_id"] or "")
