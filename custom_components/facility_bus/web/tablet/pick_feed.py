"""Tells a pick card of all listed picks once, and then only of what differs."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from typing import Any

import voluptuous as vol

from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import (
    async_response,
    websocket_command,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.area_registry import EVENT_AREA_REGISTRY_UPDATED
from homeassistant.helpers.floor_registry import EVENT_FLOOR_REGISTRY_UPDATED

from ...const import DOMAIN
from ...core.storage import Record
from ...systems.picking.bins import place_of
from ...systems.picking.orders.book import Change
from ...systems.picking.stockroom.stockroom import stockroom_of
from .access import may_control, may_read

_REPORTED = (
    "uid",
    "entity_id",
    "item",
    "address",
    "quantity",
    "picked",
    "result",
    "problem",
)
_OF_AN_ORDER = ("id", "name", "status", "color", "barcode", "request_id", "ended")


@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/picks/subscribe",
        vol.Optional("lists", default=list): [cv.entity_id],
    }
)
@async_response
async def subscribe(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Follow the picks on these lists, or on all, as far as the user may see them."""
    # Before the wait, so that a connection which closes meanwhile ends it.
    stops = ExitStack()
    connection.subscriptions[message["id"]] = stops.close
    stockroom = stockroom_of(hass)
    await stockroom.async_load()
    if message["id"] not in connection.subscriptions:
        return
    feed = _PickFeed(hass, connection, message["id"], message["lists"])
    stops.callback(stockroom.on_change.add(feed.send_differences))
    listen = hass.bus.async_listen
    stops.callback(listen(EVENT_AREA_REGISTRY_UPDATED, feed.look_at_everything))
    stops.callback(listen(EVENT_FLOOR_REGISTRY_UPDATED, feed.look_at_everything))
    connection.send_result(message["id"])
    feed.look_at_everything()


class _PickFeed:
    """One subscription, with what it has been sent."""

    def __init__(
        self,
        hass: HomeAssistant,
        connection: ActiveConnection,
        message_id: int,
        lists: list[str],
    ) -> None:
        self._hass = hass
        self._connection = connection
        self._message_id = message_id
        self._lists = lists
        self._stockroom = stockroom_of(hass)
        self._site: Record | None = None
        self._picks: dict[str, Record] = {}
        self._orders: dict[str, Record] = {}

    @callback
    def look_at_everything(self, _: object = None) -> None:
        """Send what differs among all picks."""
        self.send_differences(Change(everything=True))

    @callback
    def send_differences(self, change: Change) -> None:
        """Send the rows that a change has altered, and null for those that went."""
        update: Record = {"is_first": True} if self._site is None else {}
        uids: Iterable[str] = change.picks
        order_ids = change.orders & self._orders.keys()
        if change.everything:
            uids = {*self._picks, *(pick.uid for pick in self._stockroom.book.listed())}
            order_ids = set(self._orders)
            if (site := self._site_row()) != self._site:
                update["site"] = self._site = site
        picks = _note_differences(self._picks, {uid: self._pick(uid) for uid in uids})
        # An order is told of only along with a pick that the user may see.
        order_ids |= {row["order_id"] for row in picks.values() if row} - {None}
        orders = _note_differences(
            self._orders, {each: self._order(each) for each in order_ids}
        )
        if update or picks or orders:
            update |= {"picks": picks, "orders": orders}
            self._connection.send_event(self._message_id, update)

    def _shows(self, entity_id: str | None) -> bool:
        """Tell whether the card is to have this list."""
        if entity_id is None or (self._lists and entity_id not in self._lists):
            return False
        return may_read(self._connection, entity_id)

    def _site_row(self) -> Record:
        """Return the lists, and the colours that an order can ask for."""
        controllers = self._stockroom.controllers
        models = (each.model for each in controllers.stock.by_place.values())
        colors = (color for model in models if model for color in model.colors)
        return {
            "lists": {
                entity_id: may_control(self._connection, entity_id)
                for entity_id in controllers.lists.values()
                if entity_id and self._shows(entity_id)
            },
            "colors": list(dict.fromkeys(colors)),
        }

    def _pick(self, uid: str) -> Record | None:
        """Return a pick's row, unless the card is not to have it."""
        pick = self._stockroom.book.tables.picks.get(uid)
        if pick is None or not pick.listed:
            return None
        report = self._stockroom.reports.pick(pick)
        if not self._shows(report["entity_id"]):
            return None
        return {
            **{key: report[key] for key in _REPORTED},
            **place_of(self._hass, report["device_id"] or ""),
            "order_id": pick.order_id,
            "alias": pick.alias,
            "completed": pick.completed,
            "rank": pick.rank,
        }

    def _order(self, order_id: str) -> Record | None:
        """Return an order's row. Its progress is left to the card, as that is work."""
        order = self._stockroom.book.tables.orders.get(order_id)
        return {key: getattr(order, key) for key in _OF_AN_ORDER} if order else None


def _note_differences(
    sent: dict[str, Record], rows: Mapping[str, Record | None]
) -> dict[str, Record | None]:
    """Return the rows that differ from what was sent, and count them as sent."""
    differing = {key: row for key, row in rows.items() if row != sent.get(key)}
    for key, row in differing.items():
        if row is None:
            del sent[key]
        else:
            sent[key] = row
    return differing
