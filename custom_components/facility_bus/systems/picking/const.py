"""Names that both makes share."""

from typing import Final

from ...const import DOMAIN

MAKES: Final = ("ablepick", "mipick")

TAG: Final = "tag"
PICK_LIST: Final = "pick_list"
OPEN_ORDERS: Final = "open_orders"
LINES_PICKED: Final = "lines_picked"
DISPLAY: Final = "display"
LAMP: Final = "lamp"

OFF: Final = "off"

EVENT_LINE_PICKED: Final = f"{DOMAIN}_line_picked"
EVENT_LINE_REOPENED: Final = f"{DOMAIN}_line_reopened"
EVENT_ORDER_CANCELLED: Final = f"{DOMAIN}_order_cancelled"
EVENT_ORDER_FINISHED: Final = f"{DOMAIN}_order_finished"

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


def tag_name(address: int) -> str:
    """Return a tag's name as a unit, such as `tag4`."""
    return f"{TAG}{address}"


def tag_point(address: int, part: str) -> str:
    """Return the name of one of a tag's points, such as `tag4_lamp`."""
    return f"{tag_name(address)}_{part}"


def display_and_lamp(address: int) -> tuple[str, str]:
    """Return the points that show what a tag displays."""
    return tag_point(address, DISPLAY), tag_point(address, LAMP)
