"""Whatever is only read as on or off, on any system."""

from collections.abc import Mapping
from typing import override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import Platform

from ..core.coordinator import BusCoordinator
from ..core.points import Kind, Point
from ..core.push_buttons import PUSH_BUTTON
from ..core.settings import INVERT
from .base import PointEntity
from .push_button import PushButton


class Flag(PointEntity[BusCoordinator], BinarySensorEntity):
    """A bit whose meaning the device fixes, such as an alarm."""

    platform_type = Platform.BINARY_SENSOR

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported_on


class Contact(Flag):
    """A wired input. The user gives it a device class as its kind, and `INVERT`."""

    def __init__(self, coordinator: BusCoordinator, point: Point) -> None:
        """Take the user's settings."""
        super().__init__(coordinator, point)
        self._inverted = INVERT.of(coordinator.settings, point.name)

    @property
    @override
    def is_on(self) -> bool | None:
        closed = self.reported_on
        return None if closed is None else closed != self._inverted


CONTACT_KINDS: Mapping[str, Kind] = {
    "input": Kind(entity=Contact),
    **{
        each.value: Kind(entity=Contact, device_class=each)
        for each in BinarySensorDeviceClass
    },
}
INPUT_KINDS: Mapping[str, Kind] = {
    **CONTACT_KINDS,
    PUSH_BUTTON: Kind(entity=PushButton, translation_key="push_button"),
}
