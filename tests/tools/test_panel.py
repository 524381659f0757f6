"""The server behind the simulators' page."""

import json
import re

import aiohttp
import pytest

from facility_bus_tools.panel.server import serve_panel
from facility_bus_tools.paths import PACKAGE
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.widgets import Card, Level, Row
from tests.protocols.toy import Toy


class Dimmer(Toy):
    level = 10

    def cards(self):
        slider = Level("Level", self.level, lambda level: setattr(self, "level", level))
        return [Card("Dimmer", [Row("Front", [slider])])]


@pytest.fixture
async def port(serve):
    return await serve(Dimmer())


@pytest.fixture
async def browser(port):
    async with (
        serve_panel({"Toy": port}, 0) as url,
        aiohttp.ClientSession(url) as session,
    ):
        yield session


async def test_a_control_works_the_device_and_the_stream_shows_it(browser):
    async def next_level(stream):
        event = await stream.content.readuntil(b"\n\n")
        (system,) = json.loads(event.removeprefix(b"data: "))
        return system["cards"][0]["rows"][0]["widgets"][0]

    async with browser.get("/events") as stream:
        slider = await next_level(stream)
        await browser.post("/act", json={"id": slider["id"], "value": 70})
        assert (slider["value"], (await next_level(stream))["value"]) == (10, 70)


async def test_faults_are_switched_from_the_page(browser, port):
    await browser.post("/act", json={"id": "Toy/Faults/Noise", "value": True})
    await browser.post("/act", json={"id": "Toy/Faults/Unplugged", "value": True})

    assert Fault.NOISE in port.faults
    assert not port.plugged


@pytest.mark.parametrize(
    "click",
    [
        {"id": "Toy/Dimmer/Front/Level", "value": 101},
        {"id": "Toy/Dimmer/Front/Level", "value": "70"},
        {"id": "Toy/Nothing"},
        [],
    ],
)
async def test_a_bad_click_changes_nothing(browser, port, click):
    response = await browser.post("/act", json=click)
    assert (response.status, port.simulator.level) == (400, 10)


@pytest.mark.parametrize(
    "header", [{"Origin": "http://site.test"}, {"Host": "site.test"}]
)
async def test_another_site_cannot_work_it(browser, port, header):
    click = {"id": "Toy/Dimmer/Front/Level", "value": 70}
    response = await browser.post("/act", json=click, headers=header)
    assert (response.status, port.simulator.level) == (403, 10)


def test_the_page_names_no_address_to_load_from():
    texts = [path.read_text() for path in (PACKAGE / "panel/static").iterdir()]
    addresses = set(re.findall(r"https?://[^\"' )]+", "".join(texts)))
    assert addresses == {"http://www.w3.org/2000/svg"}
