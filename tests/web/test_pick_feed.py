"""What the pick card is told."""

# ruff: noqa: F811

import json
from unittest.mock import patch

from homeassistant.helpers import area_registry as ar

from .tablet import allow
from custom_components.facility_bus.systems.picking.stockroom.stockroom import (
    stockroom_of,
)
from custom_components.facility_bus.web.tablet import pick_feed
from tests.systems.conftest import integration  # noqa: F401
from tests.systems.picking.conftest import rooms, short_waits  # noqa: F401
from tests.systems.picking.orders import start


async def subscribed(connect, lists=(), **user):
    """Return a connection, and its first update."""
    tablet = await connect(**user)
    await tablet.ask("picks/subscribe", lists=lists)
    (first,) = await tablet.news()
    assert first["is_first"]
    return tablet, first


def rows(updates, table, *keys):
    """Return some keys of each row as the updates leave it, or None if it went."""
    merged = {key: row for each in updates for key, row in each[table].items()}
    return [row and tuple(row[key] for key in keys) for row in merged.values()]


async def test_an_order_from_hold_to_cancellation(hass, rooms, connect):
    east, _ = rooms
    tablet, first = await subscribed(connect)
    assert (first["picks"], first["orders"]) == ({}, {})
    assert "green" in first["site"]["colors"]

    await start(hass, "7", (3, "M4 screws"), (2, "Nuts"), hold=True, barcode="007")
    news = await tablet.news()
    assert rows(news, "orders", "status", "barcode") == [("held", "007")]
    assert sorted(rows(news, "picks", "quantity", "item")) == [
        (2, "Nuts"),
        (3, "M4 screws"),
    ]

    await hass.services.async_call(
        "facility_bus", "release_order", {"order": "7"}, True
    )
    assert rows(await tablet.news(), "orders", "status") == [("open",)]
    await east.shows(1, "3")
    await east.press(1)
    news = await tablet.news()
    assert rows(news, "picks", "picked", "result") == [(3, "picked")]
    assert rows(news, "orders") == []

    await hass.services.async_call("facility_bus", "cancel_order", {"order": "7"}, True)
    news = await tablet.news()
    assert rows(news, "picks") == [None]
    assert rows(news, "orders", "status") == [("cancelled",)]


async def test_a_press_costs_the_same_with_1000_lines(hass, rooms, connect):
    east, _ = rooms
    await start(hass, "7", (3, "M4 screws"), *[(1, "Spare")] * 999)
    tablet, first = await subscribed(connect)
    assert len(first["picks"]) == 1000
    await east.shows(1, "3")

    with patch.object(pick_feed, "place_of", wraps=pick_feed.place_of) as described:
        await east.press(1)
        news = await tablet.news()

    assert rows(news, "picks", "result") == [("picked",)]
    assert len(json.dumps(news)) < 2000
    assert described.call_count == 1


async def test_it_follows_places_tags_and_reloads(hass, rooms, connect):
    east, _ = rooms
    await start(hass, "7", (3, "M4 screws"), (2, "Nuts"))
    tablet, _ = await subscribed(connect)
    areas = ar.async_get(hass)

    east.update_device(1, area_id=(area := areas.async_create("Aisle 1")).id)
    assert rows(await tablet.news(), "picks", "area") == [("Aisle 1",)]
    areas.async_update(area.id, name="Aisle 2")
    assert rows(await tablet.news(), "picks", "area") == [("Aisle 2",)]

    async with east.unloaded():
        assert rows(await tablet.news(), "picks", "problem") == [("tag_down",)]
    await east.shows(1, "3")
    assert rows(await tablet.news(), "picks", "problem") == [(None,)]


async def test_it_keeps_to_the_users_rights_and_the_cards_lists(
    hass, rooms, connect, hass_read_only_user
):
    east, west = rooms
    await start(hass, "East", (3, "M4 screws"))
    await start(hass, "West", (2, "Nuts"))
    allow(hass_read_only_user, read=[east["pick_list"]])

    tablet, first = await subscribed(connect, is_admin=False)
    assert first["site"]["lists"] == {east["pick_list"]: False}
    assert rows([first], "orders", "name") == [("East",)]
    await start(hass, "Unseen", (2, "Rivets"))
    assert await tablet.news() == []

    _, first = await subscribed(connect, [west["pick_list"]])
    assert first["site"]["lists"] == {west["pick_list"]: True}
    assert sorted(rows([first], "picks", "item")) == [("Nuts",), ("Rivets",)]


async def test_it_stops_listening_when_asked(hass, rooms, connect):
    tablet, _ = await subscribed(connect)
    assert stockroom_of(hass).on_change
    await tablet.answer("unsubscribe_events", subscription=1)
    assert not stockroom_of(hass).on_change
