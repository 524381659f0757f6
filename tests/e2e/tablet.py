"""The wall tablet's steps of the browser test, in the demo's building."""

import asyncio

from playwright.async_api import expect

from .common import until_state
from facility_bus_tools.home_assistant.api import PASSWORD
from tests.common import until

MARKUP = "<img src=x onerror=alert(1)>"

# Lays out so many points, and returns each page's number of cards and of tiles.
LAY_OUT = """async ([count, inOneArea]) => {
  const loaded = performance.getEntriesByType("resource").map((each) => each.name);
  const { viewsOf } = await import(loaded.find((url) => url.endsWith("/dashboard.js")));
  const points = Array.from({ length: count }, (_, index) => ({
    entity_id: `light.l${index}`, device_id: `d${index >> 5}`,
    area_id: inOneArea && "a",
  }));
  const hass = {
    language: "en", states: {}, floors: { f: { floor_id: "f", name: "First" } },
    areas: { a: { area_id: "a", name: "Hall", floor_id: "f" } },
    devices: Object.fromEntries(points.map(({ device_id: id }) => [id, { id }])),
  };
  return viewsOf(points, [], hass)
    .map((view) => view.sections.flatMap((section) => section.cards))
    .map((cards) => [cards.length, cards.filter((card) => card.entity).length]);
}"""

# Types a code at a scanner's pace, which keys sent one by one miss on a busy machine.
SCAN = """([field, code]) => {
  for (const key of [...code, "Enter"]) {
    field.dispatchEvent(new KeyboardEvent("keydown", { key }));
    if (key === "Enter") return;
    field.value += key;
    field.dispatchEvent(new Event("input"));
  }
}"""


class Socket:
    """The page's connection, which can break as an order is started."""

    def __init__(self):
        self.loses = None

    @classmethod
    async def between(cls, page):
        socket = cls()
        await page.route_web_socket("**/api/websocket", socket.connect)
        return socket

    def connect(self, browser):
        server = browser.connect_to_server()

        async def forward(message):
            lost = self.loses if '"start_pick"' in message else None
            if lost == "answer":
                server.on_message(lambda _: None)
            if lost != "request":
                server.send(message)
            if lost:
                self.loses = None
                await browser.close()

        browser.on_message(lambda message: asyncio.create_task(forward(message)))


def tile(page, name):
    return page.locator("hui-tile-card").filter(has=page.get_by_text(name, exact=True))


def button(parent, name):
    return parent.get_by_role("button", name=name, exact=True)


async def add_dashboard(page, home):
    """Add it through the dialog, leave an area out, and return its address."""
    await page.goto(f"{home.url}/config/lovelace/dashboards")
    await button(page, "Add dashboard").click()
    await page.locator("dashboard-card").filter(has_text="Facility Bus").click()
    await button(page, "Create").click()

    async def is_saved():
        panels = await home.api.send("get_panels")
        return "wall-tablet" in panels

    await until(is_saved)
    await expect(button(page, "Create")).to_have_count(0)
    await page.goto(url := f"{home.url}/wall-tablet")
    await expect(tile(page, "Sump pump")).to_be_visible()
    await button(page, "Edit dashboard").click()
    for area in ("Lobby", "Hall", "Loading bay", "Stockroom", "Workshop"):
        await page.get_by_role("checkbox", name=area).check()
    await button(page, "Save").click()
    await expect(tile(page, "Sump pump")).to_have_count(0)
    await expect(tile(page, "Aisle")).to_be_visible()
    return url


async def check_large_sites(page):
    for in_one_area in (False, True):
        pages = await page.evaluate(LAY_OUT, [5000, in_one_area])
        assert sum(tiles for _, tiles in pages) == 5000
        assert max(cards for cards, _ in pages) < 200


async def add_user(api, name):
    """Add a user who is no administrator, and return its id."""
    added = await api.send("config/auth/create", name=name, group_ids=["system-users"])
    user_id = added["user"]["id"]
    await api.send(
        "config/auth_provider/homeassistant/create",
        user_id=user_id,
        username=name,
        password=PASSWORD,
    )
    return user_id


async def use_rooms(page, home, ports):
    areas = [
        each["area_id"] for each in await home.api.send("config/area_registry/list")
    ]
    areas.sort(key=lambda each: each not in ("lobby", "hall"))
    await home.api.send("config/area_registry/reorder", area_ids=areas)
    await expect(page.locator("hui-heading-card").first).to_contain_text("Lobby")

    await tile(page, "Aisle").tap()
    await until(lambda: ports["cc500"].simulator.gateways[0].modules[2].outputs == {1})

    for name, entity_id in (
        ("Roller door", "cover.roller_door"),
        ("Loading door lock", "lock.loading_door_lock"),
    ):
        before = await home.api.state(entity_id)
        await tile(page, name).locator("ha-tile-icon").tap()
        await expect(page.get_by_text(f"“{name}”?")).to_be_visible()
        await button(page, "Cancel").tap()
        await expect(page.get_by_text(f"“{name}”?")).to_have_count(0)
        assert await home.api.state(entity_id) == before

    for name in (MARKUP, "Aisle"):
        rename = {"entity_id": "light.aisle", "name": name}
        await home.api.send("config/entity_registry/update", **rename)
        await expect(tile(page, name)).to_be_visible()

    card = page.locator("facility-bus-sign-card").filter(has_text="Stockroom sign")
    sign = ports["bestlink"].simulator.signs[1]
    await card.get_by_label("Message").fill(MARKUP)
    await card.get_by_label("Duration").select_option("600")
    await button(card, "Send").tap()
    await until(lambda: sign.texts == [MARKUP])
    await expect(card.get_by_role("listitem")).to_contain_text(f"{MARKUP}10 min left")
    await button(card, f"Clear “{MARKUP}”").click()
    await expect(card.get_by_role("listitem")).to_have_count(0)
    await tile(page, "Daytime").scroll_into_view_if_needed()
    await page.evaluate("window.scrollTo(0, 0)")


async def scan(page, home):
    """Scan a part into an order, hold that, and release it by a scan of its tote."""
    card = page.locator("facility-bus-pick-card")
    await page.get_by_role("tab", name="Picking").tap()
    await expect(card.get_by_text("Nothing to pick")).to_be_visible()
    await page.keyboard.type("2000000000015\n")
    quantity = card.get_by_label("Quantity of 2000000000015")
    await quantity.fill("3")
    await page.evaluate(SCAN, [await quantity.element_handle(), "2000000000039"])
    await expect(quantity).to_have_value("3")
    await card.get_by_role("button", name="2000000000039").tap()
    await card.get_by_label("Order name").fill("1041")
    await card.get_by_label("Barcode").fill("cade-7")
    await button(card, "Hold").tap()
    await expect(card.get_by_text("On hold · cade-7")).to_be_visible()
    # These letters are also Home Assistant's shortcuts.
    await page.keyboard.type("cade-7\n")
    await until_state(home, "text.m4_screws_display", "3")


async def stay_on_picking(page, home):
    """Put a floor's tab in front of the open one, and take it away again."""
    floor = await home.api.send("config/floor_registry/create", name="Cellar")
    for floor_id, count in ((floor["floor_id"], 1), (None, 0)):
        move = {"area_id": "hall", "floor_id": floor_id}
        await home.api.send("config/area_registry/update", **move)
        await expect(page.get_by_role("tab", name="Cellar")).to_have_count(count)
        await expect(page.get_by_role("tab", selected=True)).to_have_text("Picking")
        await expect(page.get_by_role("region", name="Order 1041")).to_be_visible()


async def paste_order(page, socket):
    """Start an order with a slip in it, over a connection that breaks twice."""
    card = page.locator("facility-bus-pick-card")
    rows = "Qty\tItem\n3\t2000000000022\n12\tWahsers\n2\tGaskets\n"
    await card.get_by_label("Search, type, paste or scan").fill(rows)
    await expect(card.get_by_text("No bin has this name.")).to_be_visible()
    await expect(button(card, "Start")).to_be_disabled()
    await button(card, "Washers").tap()
    await card.get_by_label("Order name").fill("1042")
    await card.get_by_label("Colour").select_option("green")

    socket.loses = "request"
    await button(card, "Start").dblclick()
    await expect(button(card, "Send again")).to_be_enabled()
    socket.loses = "answer"
    await button(card, "Send again").click()
    await expect(card.get_by_role("region", name="Order 1042")).to_contain_text("0 / 3")
    await expect(card.get_by_role("region", name="New order")).to_have_count(0)
    await card.get_by_role("checkbox", name="2 × Gaskets").tap()
    await expect(card.get_by_role("region", name="Order 1042")).to_contain_text("1 / 3")


async def finish_order(page, home, tags):
    order = page.get_by_role("region", name="Order 1042")
    for address, entity_id, text in ((2, "m5_screws", "3"), (3, "washers", "12")):
        await until_state(home, f"text.{entity_id}_display", text)
        tags.press(address)
    await expect(order).to_contain_text("Finished")
    answer = await home.api.call("facility_bus.get_orders", respond=True)
    assert [(each["order"], each["complete"]) for each in answer["orders"]] == [
        ("1041", False),
        ("1042", True),
    ]


async def cancel_order(page, home):
    """Cancel an order with one of its two lines picked."""
    lines = [{"item": "Washers"}, {"item": "Gaskets"}]
    await home.api.call("facility_bus.start_pick", order="1043", lines=lines)
    order = page.get_by_role("region", name="Order 1043")
    await order.get_by_role("checkbox", name="1 × Gaskets").tap()
    await expect(order).to_contain_text("1 / 2")
    await home.api.call("facility_bus.cancel_order", order="1043")
    await expect(order).to_contain_text("Cancelled")
    await expect(order).not_to_contain_text("1 / 1")


async def only_look(page, home, user_id):
    read_only = {"user_id": user_id, "group_ids": ["system-read-only"]}
    await home.api.send("config/auth/update", **read_only)
    await page.reload()
    card = page.locator("facility-bus-pick-card")
    await expect(card.get_by_role("checkbox", name="3 × M4 screws")).to_be_disabled()
    await card.get_by_role("textbox").fill("washer")
    await expect(card.get_by_role("listitem").first).to_contain_text("Washers")
    for name in ("Locate", "Cancel order"):
        await expect(button(card, name)).to_have_count(0)
