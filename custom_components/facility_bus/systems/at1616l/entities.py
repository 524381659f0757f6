"""The entities that only an AT1616L has."""

from typing import override

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import Platform, UnitOfTime

from ...entities.base import PointEntity
from ...protocols.at1616l.identity import Jumpers
from .coordinator import LineCoordinator


class TimeBaseSensor(PointEntity[LineCoordinator, float], SensorEntity):
    """The length of one count of the board's timers."""

    platform_type = Platform.SENSOR
    _attr_device_class = SensorDeviceClass.DURATION
    _attr_native_unit_of_measurement = UnitOfTime.SECONDS
    _attr_suggested_display_precision = 2

    @property
    @override
    def native_value(self) -> float | None:
        return self.reported


class JumpersSensor(PointEntity[LineCoordinator, Jumpers], SensorEntity):
    """The installed jumpers among J15 to J24."""

    platform_type = Platform.SENSOR

    @property
    @override
    def native_value(self) -> str | None:
        if (jumpers := self.reported) is None:
            return None
        return " ".join(f"J{number}" for number in sorted(jumpers.installed))

    @property
    @override
    def extra_state_attributes(self) -> dict[str, int] | None:
        jumpers = self.reported
        return {"baudrate": jumpers.baudrate} if jumpers else None
