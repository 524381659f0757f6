"""Times the panel in Chromium, and prints JSON. Takes an address and a count."""

import json
import sys

from playwright.sync_api import Page, sync_playwright

from ..environment.browser import chromium
from ..home_assistant.api import PASSWORD, USERNAME
from ..simulators.ports import HOST

_PATIENCE_MS = 120_000
# From the click in the sidebar to the frame after the one with the first rows.
_OPEN = """async (item) => {
  const frame = () => new Promise(requestAnimationFrame);
  const inside = (parent, name) => parent?.shadowRoot?.querySelector(name);
  const main = inside(document.querySelector("home-assistant"), "home-assistant-main");
  const path = ["facility-bus-panel", "facility-bus-points", "facility-bus-point-list"];
  const start = performance.now();
  (inside(item, "a") ?? item).click();
  while (!inside(path.reduce(inside, main), "li")) {
    if (performance.now() - start > 60000) throw new Error("No row came");
    await frame();
  }
  await frame();
  return (performance.now() - start) / 1000;
}"""
# Two rows a frame is a brisk flick. It turns round at the end of a short list.
_SCROLL = """async (list) => {
  const frame = () => new Promise(requestAnimationFrame);
  const times = [];
  let last = await frame();
  for (let step = 1; step <= 300; step += 1) {
    list.scrollTop = (step * 112) % list.scrollHeight;
    const now = await frame();
    times.push((now - last) / 1000);
    last = now;
  }
  return times;
}"""


def _measure(page: Page, url: str, count: int) -> dict[str, object]:
    """Sign in, open the panel from a freshly loaded page each time, and scroll."""
    page.goto(url)
    page.locator("input[name=username]").fill(USERNAME)
    page.locator("input[name=password]").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.locator("home-assistant-main").wait_for()
    openings = []
    for _ in range(count):
        page.goto(f"{url}/profile")
        page.locator("ha-panel-profile").wait_for(state="attached")
        page.wait_for_load_state("networkidle")
        openings.append(page.locator("#sidebar-panel-facility-bus").evaluate(_OPEN))
    points = page.locator("facility-bus-point-list")
    rows = int(points.locator("li").first.get_attribute("aria-setsize") or 0)
    return {"rows": rows, "openings": openings, "frames": points.evaluate(_SCROLL)}


def _main(url: str, count: str) -> None:
    """Measure in a browser that can reach nothing but this machine."""
    executable = chromium()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=executable,
            args=[f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {HOST}"],
        )
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.set_default_timeout(_PATIENCE_MS)
        print(json.dumps(_measure(page, url, int(count))))


if __name__ == "__main__":
    _main(*sys.argv[1:])
