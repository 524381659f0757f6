"""The preview, read back dot by dot."""

from io import BytesIO

from PIL import Image
import pytest

from homeassistant.components.image import async_get_image
from homeassistant.util import dt as dt_util

from custom_components.facility_bus.protocols.bestlink.content import (
    CHOICES,
    Frame,
    Kind,
    Part,
)
from custom_components.facility_bus.systems.bestlink.preview.animation import (
    MARGIN,
    MAX_MOMENTS,
    PITCH,
    render,
)
from custom_components.facility_bus.systems.bestlink.preview.layout import Scene
from facility_bus_tools.simulators.bestlink.display import draw
from tests.systems.bestlink.test_pictures import GRAPHIC, save_picture


def dots(picture, moment=0):
    """Return a moment's rows, as the simulator writes them."""
    picture.seek(moment)
    pixels = picture.convert("RGB")

    def dot(x, y):
        left, top = (side + PITCH // 2 for side in MARGIN)
        red, green, _ = pixels.getpixel((left + x * PITCH, top + y * PITCH))
        return " rga"[(red > 90) + 2 * (green > 90)]

    return ["".join(dot(x, y) for x in range(80)) for y in range(7)]


def scene(*frames, twelve_hours=False):
    now = dt_util.parse_datetime("2030-03-30T15:04Z")
    return Scene.at(now, frames, {}, twelve_hours=twelve_hours)


def drawn(*frames):
    return Image.open(BytesIO(render(scene(*frames))))


async def preview(line):
    image = await async_get_image(line.hass, line.ids["sign0_preview"], timeout=60)
    assert image.content_type == "image/png"
    return Image.open(BytesIO(image.content))


async def test_it_follows_what_was_sent(line):
    assert dots(await preview(line)) == [" " * 80] * 7
    before = line.state("sign0_preview").state
    await line.show("sign0", "HT", color="green")
    picture = await preview(line)

    assert line.state("sign0_preview").state != before
    assert not picture.is_animated
    assert [row.strip() for row in dots(picture)][::3] == [
        "g   g ggggg",
        "ggggg   g",
        "g   g   g",
    ]


async def test_it_shows_a_custom_graphic_also_after_a_restart(hass, line, tmp_path):
    await line.act("show_message", "sign0", frames=GRAPHIC)
    assert dots(await preview(line)) == [" " * 80] * 7
    picture = Image.effect_noise((80, 7), 90).convert("RGB")
    await line.act(
        "store_graphic", "sign0", number=2, path=save_picture(hass, tmp_path, picture)
    )
    await line.unload()
    await line.load()
    await line.packets()
    assert [dots(await preview(line))] == draw(line.signs[0])


def test_wide_text_scrolls_a_dot_at_a_time():
    assert not drawn(Frame((Part("x" * 13),))).is_animated
    picture = drawn(Frame((Part("Fourteen signs"),)))
    first, second = dots(picture), dots(picture, 1)
    assert first[0].startswith("rrrrr")
    assert [row[1:] for row in first] == [row[:-1] for row in second]


def test_frames_take_turns_for_their_pauses():
    picture = drawn(Frame((Part("A"),), pause="10"), Frame((Part("B", color="amber"),)))
    seen = [(set("".join(dots(picture, n))), picture.info["duration"]) for n in (0, 1)]
    assert picture.n_frames == 2
    assert seen == [({" ", "r"}, 10_000), ({" ", "a"}, 2000)]


@pytest.mark.parametrize("mode", CHOICES["mode"])
def test_every_mode_starts_with_the_whole_text(mode):
    parts = (Part("Hello"),)
    picture = drawn(Frame(parts, mode), Frame((Part("there"),), mode))
    assert picture.is_animated
    assert dots(picture) == dots(drawn(Frame(parts)))


@pytest.mark.parametrize("field", ["color", "symbol", "animation", "insert"])
def test_every_name_looks_different(field):
    parts = [
        Part("Hello", color=name) if field == "color" else Part(name, Kind(field))
        for name in CHOICES[field]
    ]
    frames = [Frame((part,)) for part in parts]
    assert len({tuple(scene(each).columns(each)) for each in frames}) == len(parts)


def test_fonts_have_their_widths():
    frames = [Frame((Part("a", font=name),)) for name in CHOICES["font"]]
    assert [len(list(scene(each).columns(each))) for each in frames] == [
        6,
        11,
        6,
        11,
        9,
        17,
        6,
    ]


def test_the_clock_follows_the_hour_format():
    frame = Frame((Part("clock", Kind.INSERT),))
    assert scene(frame).inserts == {"clock": "15:04"}
    assert scene(frame, twelve_hours=True).inserts == {"clock": "03:04PM"}


@pytest.mark.parametrize(
    "frames",
    [
        [Frame((Part("Wide text " * 800, color="sawtooth_mix", font="7x17"),))],
        [Frame((Part(str(n)),), "open_from_left") for n in range(800)],
    ],
    ids=["longest", "most frames"],
)
def test_the_largest_content_gives_a_bounded_picture(frames):
    data = render(scene(*frames))
    assert Image.open(BytesIO(data)).n_frames <= MAX_MOMENTS
    assert len(data) < 2_000_000
