"""Names that both makes share."""

from typing import Final

from homeassistant.const import Platform

PLATFORMS: Final = (Platform.EVENT, Platform.SELECT, Platform.TEXT, Platform.TODO)

TAG: Final = "tag"
PICK_LIST: Final = "pick_list"

COLORS: Final = ("red", "green", "amber", "blue", "magenta", "cyan", "white")
ARROWS: Final = ("up", "down", "left", "right")
OFF: Final = "off"

ATTR_ARROW: Final = "arrow"
ATTR_BLINK: Final = "blink"
ATTR_BLINK_LAMP: Final = "blink_lamp"
ATTR_BLINK_RATE: Final = "blink_rate"
ATTR_COLOR: Final = "color"
ATTR_CORRECTABLE: Final = "correctable"
ATTR_ITEM: Final = "item"
ATTR_ORDER: Final = "order"
ATTR_QUANTITY: Final = "quantity"
ATTR_TEXT: Final = "text"


def face_points(address: int) -> tuple[str, str]:
    """Return the points that show what a tag displays."""
    return f"{tag_name(address)}_display", f"{tag_name(address)}_lamp"


def tag_name(address: int) -> str:
    """Return a tag's name as a unit, such as `tag4`."""
    return f"{TAG}{address}"
