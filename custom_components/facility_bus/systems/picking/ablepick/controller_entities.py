"""The controller's own entities."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.components.number import NumberEntity
from homeassistant.components.number.const import NumberMode
from homeassistant.components.switch import SwitchEntity
from homeassistant.const import EntityCategory, Platform

from ....entity import PointEntity, command
from ....protocols.ablepick.commands import AlarmTopic
from ....protocols.ablepick.frames import ADDRESSES
from ....protocols.ablepick.messages import Alarm
from .tag_entities import Scanner

if TYPE_CHECKING:
    from .coordinator import AblePickCoordinator

POLLING_RANGE = "polling_range"

_ALARMS = {
    "voltage_low": Alarm.VOLTAGE_LOW,
    "voltage_high": Alarm.VOLTAGE_HIGH,
    "system_fault": Alarm.SYSTEM_FAULT,
}
_ALARM_SETTINGS = {
    "alarm_report": AlarmTopic.AUTO_REPORT,
    "alarm_buzzer": AlarmTopic.BUZZER,
}


class _ControllerEntity[V](PointEntity["AblePickCoordinator", V]):
    """A point of the controller, which is named after it."""

    def __init__(self, coordinator: AblePickCoordinator, point: str) -> None:
        super().__init__(coordinator, None, point)
        self._attr_translation_key = f"ablepick_{point}"


class PollingRange(_ControllerEntity[int], NumberEntity):
    """The highest address that the controller polls."""

    platform_type = Platform.NUMBER
    _attr_entity_category = EntityCategory.CONFIG
    _attr_mode = NumberMode.BOX
    _attr_native_min_value = ADDRESSES[0]
    _attr_native_max_value = ADDRESSES[-1]
    _attr_native_step = 1

    @property
    @override
    def native_value(self) -> int | None:
        return self.reported

    @override
    @command
    async def async_set_native_value(self, value: float) -> None:
        await self.coordinator.addressing.set_polling_range(value)


class AlarmSensor(_ControllerEntity[bool], BinarySensorEntity):
    """One of an AT400's alarms."""

    platform_type = Platform.BINARY_SENSOR
    _attr_device_class = BinarySensorDeviceClass.PROBLEM
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported


class AlarmSetting(_ControllerEntity[bool], SwitchEntity):
    """Whether an AT400 reports an alarm unasked, or sounds its buzzer."""

    platform_type = Platform.SWITCH
    _attr_entity_category = EntityCategory.CONFIG

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._async_switch(on=True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._async_switch(on=False)

    @command
    async def _async_switch(self, *, on: bool) -> None:
        with self.aiming_at(on):
            await self.coordinator.client.alarms.switch(
                _ALARM_SETTINGS[self.point], on=on
            )


def alarm_values(values: Mapping[AlarmTopic, int]) -> dict[str, bool]:
    """Return what an AT400 has reported, by point."""
    points = {
        point: bool(values[topic])
        for point, topic in _ALARM_SETTINGS.items()
        if topic in values
    }
    if (status := values.get(AlarmTopic.STATUS)) is not None:
        points |= {point: bool(status & bit) for point, bit in _ALARMS.items()}
    return points


def controller_entities(coordinator: AblePickCoordinator) -> list[PointEntity[Any]]:
    """Return those that the controller has the hardware for."""
    entities: list[PointEntity[Any]] = [PollingRange(coordinator, POLLING_RANGE)]
    if coordinator.client.alarms.fitted:
        entities += (
            *(AlarmSensor(coordinator, point) for point in _ALARMS),
            *(AlarmSetting(coordinator, point) for point in _ALARM_SETTINGS),
            Scanner(coordinator, None),
        )
    return entities
