"""The blinds and doors on the simulators' page, in Chromium at a phone's size."""

from playwright.async_api import expect
import pytest

from facility_bus_tools.demo.sites.at1616l import AT1616L
from facility_bus_tools.demo.sites.cc500 import CC500
from facility_bus_tools.panel.server import serve_panel
from tests.common import until

PHONE = {"width": 360, "height": 740}


@pytest.fixture
async def lighting(serve, page):
    """Open the page, and yield the lighting's simulator."""
    ports = {site.title: await serve(site.build()) for site in (CC500, AT1616L)}
    for port in ports.values():
        for load in port.simulator.loads:
            load.seconds = 0.4
    await page.set_viewport_size(PHONE)
    async with serve_panel(ports, 0) as url:
        await page.goto(url)
        yield ports[CC500.title].simulator
    assert await page.page_errors() == []


def card(page, title):
    return page.locator("article", has=page.get_by_role("heading", name=title))


async def test_blinds_and_doors_move_and_say_so(page, lighting):
    blinds = card(page, "Hall blinds")
    motor = lighting.gateways[0].modules[3]
    await expect(blinds.get_by_role("status")).to_have_text("Closed")
    closed = await blinds.locator(".leaf").bounding_box()

    async def has_risen():
        now = await blinds.locator(".leaf").bounding_box()
        return now["y"] < closed["y"] - 0.8 * closed["height"]

    motor.switch(1, True)
    await expect(blinds.get_by_role("img")).to_have_accessible_name(
        "Hall blinds: 100 % open"
    )
    await until(has_risen)

    motor.switch(2, True)
    motor.switch(2, False)
    await expect(blinds.get_by_role("alert")).to_contain_text("were on together")
    await blinds.get_by_role("button", name="Clear").tap()
    await expect(blinds.get_by_role("alert")).to_have_count(0)

    door = card(page, "Loading door")
    for key, status in (
        ("Open", "Locked: it does not open"),
        ("Force", "Open, locked"),
        ("Close", "Closed, locked"),
    ):
        await door.get_by_role("button", name=key).tap()
        await expect(door.get_by_role("status")).to_have_text(status)

    await page.get_by_role("button", name="Wall button").press("Enter")
    await expect(card(page, "Roller door").get_by_role("status")).to_have_text("Open")
    await expect(page.get_by_role("switch", name="IN3 Roller")).to_be_checked()
    assert await page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
