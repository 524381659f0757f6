"""The points of a distribution unit and of its tags."""

from dataclasses import replace

from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import EntityCategory

from ....core.points import PointType
from ....entities.buttons import ButtonType
from ....entities.inputs import Flag
from ..points import BUTTON, DISPLAY, LAMP, ORDER_SENSORS, PICK_LIST
from .coordinator import DISPLAY_ERROR, SECOND_INPUT, MipickCoordinator
from .entities import AnyDisplayError

ADDRESS_SECONDS = 10.0
LAMP_TEST_SECONDS = 5.0

# On the distribution unit a point has no address, which makes its command a broadcast.
_IDENTIFY = ButtonType[MipickCoordinator](
    name="identify",
    translation_key="mipick_identify",
    entity_category=EntityCategory.DIAGNOSTIC,
    hidden_from_voice=True,
    press=lambda controller, point: controller.client.show_address(
        point.unit_address, ADDRESS_SECONDS
    ),
)
_LAMP_TEST = ButtonType[MipickCoordinator](
    name="lamp_test",
    translation_key="mipick_lamp_test",
    entity_category=EntityCategory.DIAGNOSTIC,
    hidden_from_voice=True,
    press=lambda controller, point: controller.client.lamp_test(
        point.unit_address, LAMP_TEST_SECONDS
    ),
)
_CLEAR_ALL = ButtonType[MipickCoordinator](
    name="clear_all",
    translation_key="mipick_clear_all",
    entity_category=EntityCategory.CONFIG,
    hidden_from_voice=True,
    press=lambda controller, _: controller.client.clear_all(),
)
_SECOND_INPUT = PointType[MipickCoordinator](
    name=SECOND_INPUT, entity=Flag, translation_key="mipick_input2"
)
_DISPLAY_ERROR = PointType[MipickCoordinator](
    name=DISPLAY_ERROR,
    entity=Flag,
    translation_key="mipick_display_error",
    device_class=BinarySensorDeviceClass.PROBLEM,
    entity_category=EntityCategory.DIAGNOSTIC,
)

CONTROLLER_POINTS: tuple[PointType, ...] = (
    PICK_LIST,
    *ORDER_SENSORS,
    _IDENTIFY,
    _LAMP_TEST,
    _CLEAR_ALL,
    replace(_DISPLAY_ERROR, entity=AnyDisplayError),
)
TAG_POINTS: tuple[PointType, ...] = (
    DISPLAY,
    LAMP,
    BUTTON,
    # Few need these on each of a hundred tags.
    *(
        replace(each, enabled_by_default=False)
        for each in (_IDENTIFY, _LAMP_TEST, _SECOND_INPUT, _DISPLAY_ERROR)
    ),
)
