"""A real Home Assistant process of the newest release, and a browser."""

import asyncio

from playwright.async_api import async_playwright, expect
import pytest

from facility_bus_tools.environment.browser import chromium
from facility_bus_tools.home_assistant.process import HomeAssistantProcess
from facility_bus_tools.simulators.ports import HOST

TABLET = {"width": 1280, "height": 800}
PATIENCE_MS = 60_000


@pytest.fixture
async def home(serve, tmp_path):
    """Run Home Assistant, and stop it before the simulators."""
    async with HomeAssistantProcess(tmp_path / "config") as process:
        yield process


@pytest.fixture
async def page():
    executable = await asyncio.to_thread(chromium)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=executable,
            args=[f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {HOST}"],
        )
        page = await browser.new_page(viewport=TABLET, has_touch=True, locale="en-US")
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        yield page
        await browser.close()
