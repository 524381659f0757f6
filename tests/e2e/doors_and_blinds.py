"""Checks of the running demo's doors and blinds, as the simulators' page shows them."""

import asyncio

import pytest

from .common import say
from tests.common import until

DOOR = "AT1616L relay boards/Loading door/Door"


async def widgets(page, title):
    """Return what a load's card shows."""
    async with page.get("/state") as response:
        systems = await response.json()
    (card,) = [c for each in systems for c in each["cards"] if c["title"] == title]
    return [widget for row in card["rows"] for widget in row["widgets"]]


async def drawn(page, title):
    """Return a load's drawing."""
    return (await widgets(page, title))[0]


async def until_drawn(page, title, status):
    async def reached():
        await asyncio.sleep(0.1)
        now = await drawn(page, title)
        return now["status"] == status and now

    return await until(reached)


async def until_shown(api, entity_id, state):
    async def reached():
        await asyncio.sleep(0.1)
        return (await api.state(entity_id))["state"] == state

    await until(reached)


async def click(page, control):
    async with page.post("/act", json={"id": control}) as response:
        assert response.ok


async def check_blinds(api, page):
    assert (await drawn(page, "Hall blinds"))["percent"] == 0
    await say(api, "open the hall blinds")
    await until_drawn(page, "Hall blinds", "Open")
    await until_shown(api, "cover.hall_blinds", "open")

    await say(api, "set the hall blinds to 40 %")
    stopped = await until_drawn(page, "Hall blinds", "Stopped")
    assert stopped["percent"] == pytest.approx(40, abs=5)
    assert "Alert" not in [each["type"] for each in await widgets(page, "Hall blinds")]


async def check_doors(api, page):
    await api.call("cover.open_cover", entity_id="cover.roller_door")
    await check_lock(api, page)
    await until_drawn(page, "Roller door", "Open")
    await until_shown(api, "cover.roller_door", "open")
    await api.call("cover.close_cover", entity_id="cover.roller_door")
    await until_drawn(page, "Roller door", "Closing")


async def check_lock(api, page):
    lock, forced = "lock.loading_door_lock", "binary_sensor.loading_door_forced"
    # Forcing comes first, since a release excuses an opening for some time after it.
    await click(page, f"{DOOR}/Force")
    await until_shown(api, forced, "on")
    await click(page, f"{DOOR}/Close")
    await until_shown(api, forced, "off")

    await api.call("lock.unlock", entity_id=lock)
    await until_shown(api, lock, "unlocked")
    await click(page, f"{DOOR}/Open")
    await until_drawn(page, "Loading door", "Open, released")
    await until_drawn(page, "Loading door", "Open, locked")
    await until_shown(api, lock, "locked")
    assert (await api.state(forced))["state"] == "off"
