"""The points that a controller and its tags have on either make."""

from ...core.points import Point, PointType
from ...protocols.tags import TagModel
from . import const
from .entities import TagButton, TagDisplay, TagLamp
from .sensors import LinesPicked, OpenOrders
from .tag_coordinator import TagCoordinator
from .todo import PickListEntity


def _display_and_lamp(_: TagCoordinator, point: Point) -> tuple[str, str]:
    """Either stands for its tag as an action's target, so an action changes both."""
    return const.display_and_lamp(point.address)


PICK_LIST = PointType[TagCoordinator](
    name=const.PICK_LIST, entity=PickListEntity, translation_key="pick_list"
)
ORDER_SENSORS = [
    PointType[TagCoordinator](name=name, entity=entity, translation_key=name)
    for name, entity in (
        (const.OPEN_ORDERS, OpenOrders),
        (const.LINES_PICKED, LinesPicked),
    )
]
DISPLAY = PointType[TagCoordinator, TagModel](
    name=const.DISPLAY,
    fitted=lambda model: model.digits,
    entity=TagDisplay,
    translation_key="tag_display",
    affects=_display_and_lamp,
)
LAMP = PointType[TagCoordinator, TagModel](
    name=const.LAMP,
    fitted=lambda model: model.colors,
    entity=TagLamp,
    translation_key="tag_lamp",
    affects=_display_and_lamp,
)
BUTTON = PointType[TagCoordinator, TagModel](
    name="button",
    fitted=lambda model: model.keys,
    entity=TagButton,
    translation_key="tag_button",
)
