"""How soon the panel shows the large site's points, and how smoothly they scroll."""

import asyncio
import json

from ..paths import ENVIRONMENTS, PROJECT
from .figures import Figure, Target, Unit
from .rig import Rig, progress, require

# Only the tests' environment has Playwright.
_PYTHON = ENVIRONMENTS / "test" / "bin" / "python"
# One frame at 60 Hz may be missed, but not two in a row.
_LONGEST_FRAME = 0.034


async def measure(rig: Rig) -> list[Figure]:
    """Add every site, and have Chromium open and scroll the list."""
    require(_PYTHON.exists(), "Run scripts/test once, which installs the browser")
    await rig.start()
    for site in (*rig.size.small_site, *rig.size.extension):
        progress(f"Adding {site.title}")
        await rig.add(site, await rig.serve(site))
    await asyncio.sleep(rig.size.settling)

    progress("Opening and scrolling")
    arguments = ("-m", f"{__package__}.panel_browser", rig.home.url, rig.size.starts)
    browser = await asyncio.create_subprocess_exec(
        _PYTHON, *map(str, arguments), cwd=PROJECT, stdout=asyncio.subprocess.PIPE
    )
    output, _ = await browser.communicate()
    require(browser.returncode == 0, "The browser did not get through the panel")
    times = json.loads(output.splitlines()[-1])
    return [
        Figure(
            f"Panel with {times['rows']:,} rows: open",
            times["openings"],
            Unit.SECONDS,
            Target("at most", 1),
        ),
        Figure(
            "frame while scrolling",
            times["frames"],
            target=Target("at most", _LONGEST_FRAME, "30 Hz", on_percentile=True),
        ),
    ]
