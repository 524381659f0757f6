"""The panel in Chromium. With SCREENSHOTS naming a folder, this saves its picture."""

from playwright.async_api import expect
import pytest

from .common import say
from .test_browser import picture, sign_in
from facility_bus_tools.demo.sites import CC500
from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from facility_bus_tools.panel.server import serve_panel
from tests.common import until

MARKUP = "<img src=x onerror=alert(1)>|*"
POINT_LIST = f"""Point,Name,Area,Kind
LT1 DO1,Entrance,Lobby
LT1 DO2,Reception desk,Lobby
LT2 DI1,Hall motion,Hall,motion
Group 3,{MARKUP}
"""


async def import_point_list(page):
    await page.get_by_role("button", name="Import").click()
    dialog = page.get_by_role("dialog")
    file = {"name": "points.csv", "mimeType": "text/csv", "buffer": POINT_LIST.encode()}
    await dialog.get_by_label("Point list").set_input_files(file)
    await dialog.get_by_role("button", name="Next").click()
    await expect(dialog.get_by_role("cell", name=MARKUP, exact=True)).to_be_visible()
    await dialog.get_by_role("button", name="Apply").click()
    await dialog.get_by_role("button", name="Close").click()
    await expect(page.get_by_role("button", name=MARKUP)).to_be_visible()


@pytest.mark.timeout(300)
async def test_from_a_wall_switch_to_a_light_that_answers_to_voice(serve, home, page):
    port = await serve(CC500.build(), timed=True)
    hall = port.simulator.gateways[0].modules[2]
    answers = connection_fields(port) | dict(CC500.answers)
    await add_entry(home.api, (CC500.system, "network"), answers)
    await sign_in(page, home)
    await page.locator("#sidebar-panel-facility-bus").click()
    await import_point_list(page)
    await page.get_by_role("link", name="Walk test").click()
    await expect(page.get_by_text("Still unnamed")).to_be_visible()

    async with serve_panel({CC500.title: port}, 0) as url:
        building = await page.context.browser.new_page()
        await building.goto(url)
        module = building.locator("article", has_text="Module 2")
        outputs = module.locator(".row", has_text="Outputs").first
        form = page.locator("facility-bus-point-editor")

        await outputs.get_by_role("button", name="1").click()
        await expect(form).to_contain_text("lt2_do1")
        await expect(form.get_by_label("Name")).to_be_focused()
        await page.keyboard.type("Reading")
        await outputs.get_by_role("button", name="2").click()
        await expect(page.get_by_text("Next: CC500 · lt2_do2")).to_be_visible()
        await page.keyboard.type(" lamp")
        await building.close()

    await form.get_by_label("Area").fill("Hall")
    await picture(page, "panel")
    await page.get_by_role("button", name="lt2_do3").first.click()
    await expect(form.get_by_role("alertdialog")).to_contain_text("are not saved")
    await form.get_by_role("button", name="Cancel").click()
    await form.get_by_label("Name").focus()
    await page.keyboard.press("Enter")
    await expect(form).to_contain_text("lt2_do2")

    await say(home.api, "turn off the reading lamp")
    await until(lambda: hall.outputs == {2})
    assert home.complaints() == []
