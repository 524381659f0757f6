"""A controller's share of the site's orders, as sensors."""

from typing import override

from homeassistant.components.sensor import SensorEntity, SensorStateClass
from homeassistant.const import Platform

from ...entities.base import PointEntity
from .tag_coordinator import TagCoordinator


class _Count(PointEntity[TagCoordinator, int], SensorEntity):
    """A count from the order book, which an outage does not make unknown."""

    platform_type = Platform.SENSOR

    @property
    @override
    def available(self) -> bool:
        return True

    @property
    @override
    def native_value(self) -> int | None:
        return self.reported


class OpenOrders(_Count):
    """The open orders that belong to this controller's list."""

    _attr_state_class = SensorStateClass.MEASUREMENT


class LinesPicked(_Count):
    """The picks done at this controller's bins. Unticking one counts back."""

    _attr_state_class = SensorStateClass.TOTAL
