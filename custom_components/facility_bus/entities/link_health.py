"""A link's counts as diagnostic sensors."""

from datetime import timedelta
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, Platform, UnitOfTime
from homeassistant.core import callback
from homeassistant.helpers.event import async_track_time_interval

from ..core.coordinator import BusCoordinator
from ..core.points import PointType
from .base import PointEntity

# The counts change with every frame; this keeps the recorder small.
UPDATE_INTERVAL = timedelta(minutes=1)

_PREFIX = "link_"


class _LinkSensor(PointEntity[BusCoordinator], SensorEntity):
    """One figure of the link. It stays available, since an outage is its subject."""

    platform_type = Platform.SENSOR

    @property
    @override
    def available(self) -> bool:
        return True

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


class LinkCount(_LinkSensor):
    """The one of the link's counters that the point is named after."""

    _attr_state_class = SensorStateClass.TOTAL_INCREASING

    @property
    @override
    def native_value(self) -> int:
        counter = self.point.name.removeprefix(_PREFIX)
        count: int = getattr(self.coordinator.line.link.counters, counter)
        return count


class LinkRoundTrip(_LinkSensor):
    """The time from a request to its reply."""

    _attr_device_class = SensorDeviceClass.DURATION
    _attr_state_class = SensorStateClass.MEASUREMENT
    _attr_native_unit_of_measurement = UnitOfTime.MILLISECONDS

    @property
    @override
    def native_value(self) -> int | None:
        seconds = self.coordinator.line.link.counters.round_trip
        return None if seconds is None else round(seconds * 1000)


LINK_POINTS: tuple[PointType, ...] = tuple(
    PointType(
        name=f"{_PREFIX}{counter}",
        entity=entity,
        translation_key=f"{_PREFIX}{counter}",
        entity_category=EntityCategory.DIAGNOSTIC,
        enabled_by_default=False,
    )
    for counter, entity in (
        ("requests", LinkCount),
        ("timeouts", LinkCount),
        ("bad_frames", LinkCount),
        ("reconnects", LinkCount),
        ("round_trip", LinkRoundTrip),
    )
)
