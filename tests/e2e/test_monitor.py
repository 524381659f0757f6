"""The panel's monitor and blueprints, in Chromium."""

from playwright.async_api import expect

from .test_browser import picture, sign_in
from facility_bus_tools.demo.sites import SITES
from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.ports import HOST

MARKUP = "<img src=x onerror=alert(1)>"


async def add_sites(serve, home):
    """Add the demo's systems. Return their ports, and entity IDs by point."""
    ports = {site.system: await serve(site.build(), timed=True) for site in SITES}
    for site in SITES:
        answers = connection_fields(ports[site.system]) | dict(site.answers)
        await add_entry(home.api, (site.system, "network"), answers)
    entities = await home.api.send("config/entity_registry/list")
    ids = {each["unique_id"].partition("_")[2]: each["entity_id"] for each in entities}
    return ports, ids


async def test_traffic_in_words_and_a_blueprint_by_a_click(serve, home, page):
    ports, ids = await add_sites(serve, home)
    blueprint = home.folder / "blueprints/automation/facility_bus/alarm_on_sign.yaml"
    blueprint.unlink()
    await sign_in(page, home)
    await page.goto(f"{home.url}/facility-bus/monitor")
    await expect(page.get_by_text("module 4 analog input 1 at")).to_be_visible()
    await page.get_by_role("button", name="Clear").click()

    await home.api.post("services/light/turn_on", {"entity_id": ids["lt2_do1"]})
    row = page.locator("details", has_text="module 2 output 1 on, confirmed in")
    await row.locator("summary").tap()
    await expect(row.get_by_text("01 05 01 08 FF 00").first).to_be_visible()
    ports["at1616l"].faults.add(Fault.DROPPED, times=1)
    await expect(page.locator(".fault")).to_contain_text(["no answer"])
    await home.api.post(
        "services/text/set_value", {"entity_id": ids["tag4_display"], "value": "12"}
    )
    await expect(page.get_by_text("tag 4: show “12”")).to_be_visible()
    await picture(page, "monitor")
    await home.api.post(
        "services/notify/send_message", {"entity_id": ids["sign1"], "message": MARKUP}
    )
    await expect(page.get_by_text(MARKUP)).to_be_visible()

    async with page.expect_download() as download:
        await page.get_by_role("button", name="Save").click()
    report = (await (await download.value).path()).read_text()
    assert "sent     01 05 01 08 FF 00" in report
    assert HOST not in report

    await page.get_by_role("link", name="Blueprints").click()
    await page.get_by_role("button", name="Install: Alarm on a sign").click()
    await page.get_by_role("button", name="Create automation: Alarm on a sign").click()
    editor = page.locator("blueprint-automation-editor")
    await expect(editor.get_by_text("Shows an alarm on a sign while")).to_be_visible()
    assert blueprint.exists()
    assert home.complaints() == []
