"""What each format of the signs' store holds opens whole.

A folder under fixtures holds what its version wrote, and is never edited.
"""

# ruff: noqa: F811 - each test names a fixture that is imported

import asyncio
from datetime import time
import json
from pathlib import Path

import pytest

from .signs import add_signs  # noqa: F401
from facility_bus_tools.simulators.bestlink import Reading

FORMATS = sorted((Path(__file__).parents[1] / "fixtures").glob("signs_*"))


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
@pytest.mark.parametrize(
    ("name", "addresses"), [("some_listed", "0-1"), ("all_listed", "0-127")]
)
async def test_a_stored_line_opens_whole(hass, add_signs, folder, name, addresses):
    stored = json.loads((folder / f"{name}.json").read_text())
    has_settings = stored["minor_version"] > 1
    line = await add_signs(Reading(keeps_pace=True), addresses)
    await hass.config_entries.async_unload(line.entry.entry_id)
    line.disk[line.key] = stored
    await hass.config_entries.async_setup(line.entry.entry_id)

    assert [await line.texts(n) for n in (0, 1)] == [["Brief"], ["Everyone"]]
    assert line.attribute("sign_all", "text") == "Everyone"
    assert line.disk[line.key]["minor_version"] == 2
    await asyncio.sleep(660)
    assert line.signs[0].texts == ["Everyone"]

    await line.press("sign_all_resend")
    await line.act("clear_message", "sign_all", key="news")
    assert [await line.texts(n) for n in (0, 1, 5)] == [["One", "Two"], ["Seven"], []]
    sign = line.signs[0]
    assert (list(sign.graphics), sign.paces) == ([2], [(3, 2), (3, 60)])
    assert sign.off_time == (time(23, 30) if has_settings else None)
    assert line.signs[127].texts == (["Only here"] if name == "all_listed" else [])
