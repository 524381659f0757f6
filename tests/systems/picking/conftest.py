"""A stockroom of each make."""

import pytest

from custom_components.facility_bus.protocols.tags import client, state
from tests.systems.picking.stockroom import MAKES, Stockroom


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(state, "REST", 0.05)
    monkeypatch.setattr(client, "RETRY_DELAY", 0.05)


@pytest.fixture
def long_rest(monkeypatch, short_waits):
    """Keep the next line dark until the test moves the clock."""
    monkeypatch.setattr(state, "REST", 600)


@pytest.fixture(params=MAKES)
async def room(request, hass, serve):
    return await Stockroom.open(hass, serve, request.param)


@pytest.fixture
async def any_room(hass, serve):
    """For what never reaches a tag, and so is the same on both makes."""
    return await Stockroom.open(hass, serve, "mipick")


@pytest.fixture
async def rooms(hass, serve):
    """Open a controller of each make. Only washers lie on both."""
    east = {1: "M4 screws", 2: "Washers", 9: "Spare"}
    west = {1: "Rivets", 2: "washers", 3: "Nuts"}
    return (
        await Stockroom.open(hass, serve, "ablepick", bins=east),
        await Stockroom.open(hass, serve, "mipick", bins=west),
    )
