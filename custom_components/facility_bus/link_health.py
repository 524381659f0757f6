"""A link's counts as diagnostic sensors."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, Platform, UnitOfTime
from homeassistant.core import callback
from homeassistant.helpers.event import async_track_time_interval

from .coordinator import BusCoordinator
from .entity import PointEntity
from .protocols.trace import Counters

# The counts change with every frame; this keeps the recorder small.
UPDATE_INTERVAL = timedelta(minutes=1)


@dataclass(frozen=True, kw_only=True)
class _Description(SensorEntityDescription):
    read: Callable[[Counters], float | None]
    state_class: SensorStateClass | None = SensorStateClass.TOTAL_INCREASING


_SENSORS = (
    _Description(key="requests", read=lambda counters: counters.requests),
    _Description(key="timeouts", read=lambda counters: counters.timeouts),
    _Description(key="bad_frames", read=lambda counters: counters.bad_frames),
    _Description(key="reconnects", read=lambda counters: counters.reconnects),
    _Description(
        key="round_trip",
        device_class=SensorDeviceClass.DURATION,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfTime.MILLISECONDS,
        read=lambda counters: counters.round_trip and round(counters.round_trip * 1000),
    ),
)


class LinkSensor(PointEntity[BusCoordinator], SensorEntity):
    """One count of the link. It stays available, since an outage is its subject."""

    platform_type = Platform.SENSOR
    entity_description: _Description
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_entity_registry_enabled_default = False

    def __init__(self, coordinator: BusCoordinator, description: _Description) -> None:
        """Bind to the coordinator's link."""
        super().__init__(coordinator, None, f"link_{description.key}")
        self.entity_description = description
        self._attr_translation_key = self.point

    @property
    @override
    def available(self) -> bool:
        return True

    @property
    @override
    def native_value(self) -> float | None:
        return self.entity_description.read(self.coordinator.line.link.counters)

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(
            async_track_time_interval(
                self.hass,
                callback(lambda _: self.async_write_ha_state()),
                UPDATE_INTERVAL,
                cancel_on_shutdown=True,
            )
        )


def link_sensors(coordinator: BusCoordinator) -> list[PointEntity]:
    """Return the sensors that every gateway gets."""
    return [LinkSensor(coordinator, description) for description in _SENSORS]
