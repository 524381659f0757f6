"""Custom graphics from picture files."""

import os

from PIL import Image
import pytest

from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component

from facility_bus_tools.simulators.bestlink.display import draw

GRAPHIC = [{"parts": [{"graphic": "custom_2"}]}]


def save_picture(hass, folder, picture=None, name="logo.png"):
    """Put a picture into a folder that Home Assistant may read."""
    hass.config.allowlist_external_dirs = {str(folder)}
    (picture or Image.new("RGB", (80, 7), "red")).save(folder / name)
    return str(folder / name)


def media(name):
    return {
        "media_content_id": f"media-source://{name}",
        "media_content_type": "image/png",
    }


async def shown(line, **source):
    await line.act("store_graphic", "sign0", number=2, **source)
    await line.act("show_message", "sign0", frames=GRAPHIC)
    await line.packets()
    return draw(line.signs[0])[0]


async def test_colours_become_red_green_amber_or_dark(hass, line, tmp_path):
    picture = Image.new("RGBA", (80, 7))
    colors = ["red", "green", "orange", "yellow", "white", "black", "#f000", "#400"]
    for x, color in enumerate(colors):
        picture.paste(color, (x, 0, x + 1, 7))
    rows = await shown(line, path=save_picture(hass, tmp_path, picture))
    assert rows == ["rgaaa".ljust(80)] * 7


async def test_a_picture_keeps_its_shape_and_is_centred(hass, line, tmp_path):
    picture = Image.new("RGB", (1000, 700), "lime")
    rows = await shown(line, path=save_picture(hass, tmp_path, picture, "photo.jpg"))
    assert rows == [("g" * 10).center(80)] * 7


@pytest.fixture
def media_folder(hass, tmp_path):
    hass.config.media_dirs = {"local": str(tmp_path)}
    return tmp_path


async def test_a_picture_from_the_media_browser(hass, media_folder, line):
    assert await async_setup_component(hass, "media_source", {})
    save_picture(hass, media_folder)
    rows = await shown(line, media=media("media_source/local/logo.png"))
    assert rows == ["r" * 80] * 7


async def test_bad_pictures_are_refused_and_nothing_is_sent(hass, line, tmp_path):
    assert await async_setup_component(hass, "media_source", {})
    folder = tmp_path / "allowed"
    folder.mkdir()
    outside = save_picture(hass, tmp_path)
    save_picture(hass, folder, Image.new("1", (2001, 2000)), "large.png")
    save_picture(hass, folder, Image.new("1", (14000, 14000)), "huge.png")
    save_picture(hass, folder, Image.effect_noise((80, 70), 50))
    (folder / "cut.png").write_bytes((folder / "logo.png").read_bytes()[:200])
    (folder / "heavy.png").write_bytes(bytes(5_000_001))
    (folder / "text.png").write_text("no picture")
    (folder / "link.png").symlink_to(outside)
    os.mkfifo(folder / "pipe.png")

    def paths(*names):
        return [{"path": str(folder / name)} for name in names]

    for words, sources in {
        "allowlist_external_dirs": paths("../logo.png", "link.png"),
        "at most 5 MB and 4 megapixels": paths("large.png", "huge.png", "heavy.png"),
        "readable picture file": [
            *paths("cut.png", "text.png", "pipe.png", "missing.png", "a\0.png"),
            {"media": media("unknown/logo.png")},
            {"media": media(f"image/{line.ids['sign0_preview']}")},
        ],
        "exactly one of path, media": [{}],
    }.items():
        for source in sources:
            with pytest.raises(ServiceValidationError, match=words):
                await line.act("store_graphic", "sign0", number=1, **source)
    assert await line.packets() == []
