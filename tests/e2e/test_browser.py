"""Home Assistant's front end and the simulators' page, in Chromium.

With SCREENSHOTS naming a folder, this also saves the pictures for the docs.
"""

import os
from pathlib import Path

from playwright.async_api import expect
import pytest

from . import tablet
from .common import until_state
from facility_bus_tools.demo.interior import CONTENTS, decorate, name_points
from facility_bus_tools.demo.sites import SITES
from facility_bus_tools.home_assistant.api import PASSWORD, USERNAME
from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from facility_bus_tools.panel.server import serve_panel
from facility_bus_tools.simulators.ports import HOST
from tests.common import until

PAGE_TOP = {"x": 0, "y": 0, "width": 1280, "height": 1500}


async def picture(page, name, **options):
    if folder := os.environ.get("SCREENSHOTS"):
        await page.wait_for_timeout(1500)
        await page.screenshot(path=Path(folder, f"{name}.png"), **options)


async def sign_in(page, home, username=USERNAME):
    await page.goto(home.url)
    await page.locator("input[name=username]").fill(username)
    await page.locator("input[name=password]").fill(PASSWORD)
    await page.keyboard.press("Enter")
    await page.locator("home-assistant-main").wait_for()


async def add_lighting(page, home, port):
    """Add the CC500 as it comes, with every module generic."""
    await page.goto(f"{home.url}/config/integrations/integration/facility_bus")
    await page.get_by_role("button", name="Add hub").click()
    dialog = page.locator("dialog-data-entry-flow")
    await dialog.get_by_text("DAE CC500 lighting gateway").click()
    await dialog.get_by_text("Network", exact=True).click()
    await dialog.locator("input[name=host]").fill(HOST)
    await dialog.locator("input[type=number]").first.fill("70000")
    await dialog.get_by_role("button", name="Submit").click()
    await expect(dialog.get_by_text("from 1 to 65535, not 70000")).to_be_visible()
    await dialog.locator("input[type=number]").first.fill(str(port.port))
    await dialog.get_by_role("button", name="Submit").click()
    for field in ("groups", "patterns"):
        await dialog.locator(f"input[name={field}]").fill("1-3")
    await dialog.get_by_role("button", name="Submit").click()
    await dialog.get_by_role("button", name="Finish").click()


async def open_options(page, home, choice):
    async def all_loaded():
        entries = await home.api.send("config_entries/get", domain="facility_bus")
        return all(entry["state"] == "loaded" for entry in entries)

    # A page that opens in the middle of a reload may miss its end.
    await until(all_loaded)
    await page.goto(f"{home.url}/config/integrations/integration/facility_bus")
    row = page.locator("ha-config-entry-row").filter(has_text="CC500")
    await row.get_by_role("button", name="Configure").click()
    dialog = page.locator("dialog-data-entry-flow")
    await dialog.get_by_text(choice).click()
    return dialog


async def import_point_list(page, home):
    dialog = await open_options(page, home, "Import a point list")

    async def upload(content):
        file = {"name": "points.csv", "mimeType": "text/csv", "buffer": content}
        async with page.expect_response("**/api/file_upload"):
            await dialog.locator("input[type=file]").set_input_files(file)
        await expect(dialog.get_by_text("points.csv")).to_be_visible()
        await dialog.get_by_role("button", name="Submit").click()

    await upload(b"Point,Name,Kind\nGrup 1,Lobby\nLT1 DO1,,toaster\n")
    await expect(dialog.get_by_text("Row 3, Kind “toaster”")).to_be_visible()

    dialog = await open_options(page, home, "Import a point list")
    await upload((CONTENTS / "cc500.csv").read_bytes())
    await expect(dialog.get_by_role("cell", name="Lobby lights")).to_be_visible()
    await picture(page, "import")
    await dialog.get_by_role("button", name="Apply").click()
    await dialog.get_by_role("button", name="Finish").click()


async def export_point_list(page, home):
    dialog = await open_options(page, home, "Export the point list")
    async with page.expect_download() as download:
        await dialog.get_by_role("link", name="points.csv").click()
    path = await (await download.value).path()
    assert b'"group1","Lobby lights","Lobby"' in path.read_bytes()


@pytest.mark.timeout(480)
async def test_from_the_first_form_to_the_wall_tablet(serve, home, page):
    ports = {site.system: await serve(site.build(), timed=True) for site in SITES}
    lighting, *others = SITES
    for site in others:
        answers = connection_fields(ports[site.system]) | dict(site.answers)
        entry_id = await add_entry(home.api, (site.system, "network"), answers)
        await name_points(home.api, entry_id, site.system)

    await sign_in(page, home)
    await add_lighting(page, home, ports[lighting.system])
    await import_point_list(page, home)
    await export_point_list(page, home)

    entries = await home.api.send("config_entries/get", domain="facility_bus")
    await name_points(home.api, entries[-1]["entry_id"], lighting.system)
    await decorate(home.api)
    dashboard = await tablet.add_dashboard(page, home)
    await tablet.check_large_sites(page)

    picker = await tablet.add_user(home.api, "picker")
    await page.evaluate("localStorage.clear()")
    await page.evaluate("localStorage.dockedSidebar = JSON.stringify('always_hidden')")
    socket = await tablet.Socket.between(page)
    await sign_in(page, home, "picker")
    await page.goto(dashboard)
    await tablet.use_rooms(page, home, ports)
    await picture(page, "tablet")
    await tablet.scan(page, home)
    await tablet.stay_on_picking(page, home)
    await tablet.paste_order(page, socket)
    await picture(page, "pick-card")
    await tablet.finish_order(page, home, ports["ablepick"].simulator)
    await tablet.cancel_order(page, home)
    await tablet.only_look(page, home, picker)

    titled = {site.title: ports[site.system] for site in SITES}
    async with serve_panel(titled, 0) as url:
        await page.goto(url)
        (blinds,) = ports["cc500"].simulator.loads
        blinds.place(40)
        tag = page.locator("section", has_text="ABLEPick").locator(
            "article", has_text="Tag 1AT"
        )
        await expect(tag.get_by_role("img")).to_have_accessible_name("3")
        await picture(page, "simulators", full_page=True, clip=PAGE_TOP)
        await tag.get_by_role("button", name="Confirm").click()
        await until_state(home, "todo.pick_list", "0")

        await page.get_by_role("button", name="Exit button").click()
        await until_state(home, "binary_sensor.loading_door", "on")
        await page.get_by_role("switch", name="IN1 Leak").click()
        await expect(page.get_by_text("Leak in the plant room")).to_be_visible()

    assert home.complaints() == []
