"""Reads a picture, and fits it to the sign's dots."""

from pathlib import Path

from PIL import Image, ImageOps
import voluptuous as vol

from homeassistant.components import media_source
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.selector import MediaSelector
from homeassistant.helpers.typing import VolDictType

from ...protocols.bestlink.codes import HEIGHT, WIDTH
from ...protocols.bestlink.groups import Dots
from ...protocols.errors import InvalidValueError
from .messages import ExactlyOneError, Fields

MAX_MEGABYTES = 5
MAX_MEGAPIXELS = 4
FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP")
PICTURE_FIELDS: VolDictType = {
    vol.Optional("path"): cv.string,
    vol.Optional("media"): MediaSelector({"accept": ["image/*"]}),
}

# A pixel lights its dot if its brightest channel reaches this, of 255.
_LIT_FROM = 96


class PathNotAllowedError(InvalidValueError):
    """The file lies outside the folders that Home Assistant may read."""

    key = "sign_path_not_allowed"
    template = "{field} must lie in an allowed folder"


class UnreadablePictureError(InvalidValueError):
    """There is no such local file, or it is no picture."""

    key = "sign_picture_unreadable"
    template = "{field} must be a local, readable picture: {formats}"

    def __init__(self, field: str) -> None:
        """Name the formats."""
        super().__init__(field, formats=", ".join(FORMATS))


class OversizedPictureError(InvalidValueError):
    """Decoding the picture would take too much time or memory."""

    key = "sign_picture_oversized"
    template = "{field} must be at most {megabytes} MB and {megapixels} megapixels"

    def __init__(self, field: str) -> None:
        """Name the limits."""
        super().__init__(field, megabytes=MAX_MEGABYTES, megapixels=MAX_MEGAPIXELS)


async def async_load_dots(hass: HomeAssistant, fields: Fields) -> Dots:
    """Return the dots of the picture in `path` or `media`."""
    if ("path" in fields) == ("media" in fields):
        raise ExactlyOneError("picture", choices="path, media")
    if "path" in fields:
        return await hass.async_add_executor_job(_read_allowed, hass, fields["path"])
    try:
        media = await media_source.async_resolve_media(
            hass, fields["media"]["media_content_id"], None
        )
    except HomeAssistantError as error:
        raise UnreadablePictureError("media") from error
    if media.path is None:
        raise UnreadablePictureError("media")
    return await hass.async_add_executor_job(_read, "media", media.path)


def _read_allowed(hass: HomeAssistant, name: str) -> Dots:
    """Read a picture by its path, if Home Assistant may read there. This blocks."""
    path = hass.config.path(name)
    if not hass.config.is_allowed_path(path.replace("\0", "")):
        raise PathNotAllowedError("path")
    return _read("path", Path(path))


def _read(field: str, path: Path) -> Dots:
    """Return a file's dots. `field` is for the errors. This blocks."""
    try:
        # Opening a pipe or a device could block for ever.
        if not path.is_file():
            raise UnreadablePictureError(field)
        if path.stat().st_size > MAX_MEGABYTES * 1e6:
            raise OversizedPictureError(field)
        with Image.open(path, formats=FORMATS) as picture:
            if picture.width * picture.height > MAX_MEGAPIXELS * 1e6:
                raise OversizedPictureError(field)
            return _fit(ImageOps.exif_transpose(picture).convert("RGBA"))
    except InvalidValueError:
        raise
    except Image.DecompressionBombError as error:
        raise OversizedPictureError(field) from error
    # Each of Pillow's decoders has errors of its own for a damaged file.
    except Exception as error:
        raise UnreadablePictureError(field) from error


def _fit(picture: Image.Image) -> Dots:
    """Scale a picture to the strip, keep its shape, and centre it."""
    scale = min(WIDTH / picture.width, HEIGHT / picture.height)
    width, height = (max(1, round(side * scale)) for side in picture.size)
    small = picture.resize((width, height), Image.Resampling.BOX)
    strip = Image.new("RGB", (WIDTH, HEIGHT))
    strip.paste(small, ((WIDTH - width) // 2, (HEIGHT - height) // 2), small)
    planes = (plane.tobytes() for plane in strip.split())
    dots = "".join(map(_nearest_dot, *planes, strict=True))
    return tuple(dots[start : start + WIDTH] for start in range(0, len(dots), WIDTH))


def _nearest_dot(red: int, green: int, blue: int) -> str:
    """Return the dot for a pixel: dark, red, green, or for all else amber."""
    if max(red, green, blue) < _LIT_FROM:
        return " "
    if red > 2 * green:
        return "r"
    return "g" if green > 1.5 * red else "a"
