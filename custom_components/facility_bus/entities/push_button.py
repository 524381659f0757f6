"""A wired input as a push button, on any system."""

from typing import override

from homeassistant.components.event import EventEntity
from homeassistant.components.event.const import EventDeviceClass
from homeassistant.const import Platform
from homeassistant.core import callback

from ..core.coordinator import BusCoordinator
from ..core.points import Point
from ..core.presses import ButtonEvent
from .base import PointEntity

# Home Assistant has a constant for it only from 2026.12.
_PRESS_COUNT = "press_count"


class PushButton(PointEntity[BusCoordinator], EventEntity):
    """Declares and fires the events that its input's polling can tell."""

    platform_type = Platform.EVENT
    _attr_device_class = EventDeviceClass.BUTTON

    def __init__(self, coordinator: BusCoordinator, point: Point) -> None:
        """Ask the system how the input is read."""
        super().__init__(coordinator, point)
        types = coordinator.button_sensing(point).event_types
        self._attr_event_types = [each.value for each in types]

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        events = self.coordinator.push_buttons.on_event[self.point.name]
        self.async_on_remove(events.add(self._fire))

    @callback
    @override
    def _handle_point_update(self) -> None:
        """Write nothing: the count of presses is for others, and `_fire` has run."""

    @callback
    def _fire(self, event: ButtonEvent) -> None:
        """Make each event a state of its own, so that triggers see them all."""
        count = event.press_count
        self._trigger_event(event.type.value, {_PRESS_COUNT: count} if count else None)
        self.async_write_ha_state()
