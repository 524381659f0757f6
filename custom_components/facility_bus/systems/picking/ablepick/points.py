"""The points of an ABLEPick controller and of its tags."""

from dataclasses import replace

from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.components.button.const import ButtonDeviceClass
from homeassistant.const import EntityCategory

from ....core.outputs import OutputType
from ....core.points import PointType
from ....core.settings import INVERT, Role
from ....entities.buttons import ButtonType
from ....entities.inputs import INPUT_KINDS, Flag
from ....entities.output_kinds import RELAY_KINDS
from ....entities.outputs import OutputSwitch
from ....protocols.ablepick import tuning
from ....protocols.ablepick.models import Model
from ..points import BUTTON, DISPLAY, LAMP, ORDER_SENSORS, PICK_LIST
from . import const
from .coordinator import AblePickCoordinator
from .entities import PollingRange, Report, Scanner, Siren


def _is_at400(controller: AblePickCoordinator) -> bool:
    """Only that controller has alarms and a serial port of its own."""
    return controller.client.alarms.fitted


def _channels(model: Model) -> range:
    """Return the numbers of an AT520's inputs and relays. Other models have none."""
    return range(1, model.channels + 1)


POLLING_RANGE = PointType[AblePickCoordinator](
    name=const.POLLING_RANGE,
    entity=PollingRange,
    translation_key="ablepick_polling_range",
    entity_category=EntityCategory.CONFIG,
)
ALARMS = [
    PointType[AblePickCoordinator, AblePickCoordinator](
        name=name,
        fitted=_is_at400,
        entity=Flag,
        translation_key=f"ablepick_{name}",
        device_class=BinarySensorDeviceClass.PROBLEM,
        entity_category=EntityCategory.DIAGNOSTIC,
    )
    for name in const.ALARMS
]
ALARM_SETTINGS = [
    OutputType[AblePickCoordinator, AblePickCoordinator](
        name=name,
        fitted=_is_at400,
        entity=OutputSwitch,
        translation_key=f"ablepick_{name}",
        entity_category=EntityCategory.CONFIG,
        switch=lambda controller, point, on: controller.client.alarms.switch(
            const.ALARM_SETTINGS[point.name], on=on
        ),
    )
    for name in const.ALARM_SETTINGS
]
CONTROLLER_SCANNER = PointType[AblePickCoordinator, AblePickCoordinator](
    name="scanner", fitted=_is_at400, entity=Scanner, translation_key="ablepick_scanner"
)

RESTART = ButtonType[AblePickCoordinator, Model](
    name="restart",
    device_class=ButtonDeviceClass.RESTART,
    entity_category=EntityCategory.CONFIG,
    enabled_by_default=False,
    press=lambda controller, point: tuning.restart(controller.client, point.address),
)
# It starts enabled only on a tag whose buffers give it something to say.
BUFFER_REPORT = PointType[AblePickCoordinator, Model](
    name="report",
    fitted=lambda model: model.buffers > 1,
    entity=Report,
    translation_key="ablepick_report",
    entity_category=EntityCategory.DIAGNOSTIC,
)
PLAIN_REPORT = replace(
    BUFFER_REPORT, fitted=lambda model: model.buffers <= 1, enabled_by_default=False
)
IDENTIFY = ButtonType[AblePickCoordinator, Model](
    name="identify",
    fitted=lambda model: model.digits,
    device_class=ButtonDeviceClass.IDENTIFY,
    entity_category=EntityCategory.DIAGNOSTIC,
    press=lambda controller, point: controller.addressing.identify(point.address),
)
SIREN = PointType[AblePickCoordinator, Model](
    name=const.SIREN,
    fitted=lambda model: model.sound,
    is_assumed=lambda controller, point: True,
    entity=Siren,
    translation_key="ablepick_siren",
    hidden_from_voice=True,
)
TAG_SCANNER = PointType[AblePickCoordinator, Model](
    name="scanner",
    fitted=lambda model: model.serial_port,
    entity=Scanner,
    translation_key="ablepick_scanner",
)
INPUT = PointType[AblePickCoordinator, Model](
    name=const.INPUT,
    numbers=_channels,
    entity=INPUT_KINDS,
    settings=(INVERT,),
    role=Role.INPUT,
    translation_key="ablepick_input",
)
RELAY = OutputType[AblePickCoordinator, Model](
    name=const.RELAY,
    numbers=_channels,
    entity=RELAY_KINDS,
    role=Role.OUTPUT,
    translation_key="ablepick_relay",
    hidden_from_voice=True,
    switch=lambda controller, point, on: controller.client.io.set_relay(
        point.address, point.number, on=on
    ),
    is_assumed=lambda controller, point: controller.client.io.relays_assumed(
        point.address
    ),
)

CONTROLLER_POINTS: tuple[PointType, ...] = (
    PICK_LIST,
    *ORDER_SENSORS,
    POLLING_RANGE,
    *ALARMS,
    *ALARM_SETTINGS,
    CONTROLLER_SCANNER,
)
TAG_POINTS = (
    DISPLAY,
    LAMP,
    BUTTON,
    RESTART,
    BUFFER_REPORT,
    PLAIN_REPORT,
    IDENTIFY,
    SIREN,
    TAG_SCANNER,
    INPUT,
    RELAY,
)
