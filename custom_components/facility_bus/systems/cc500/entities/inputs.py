"""The modules' contact inputs."""

from typing import TYPE_CHECKING, override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.event import EventEntity
from homeassistant.components.event.const import ButtonEventType, EventDeviceClass
from homeassistant.const import Platform
from homeassistant.core import callback

from ....entity import command
from ....settings import INPUT_KIND, INVERT, input_device_class
from ..points import Point, readable_topic
from .base import CC500Entity

if TYPE_CHECKING:
    from ..coordinator import CC500Coordinator


class Input(CC500Entity, BinarySensorEntity):
    """An input as it is now."""

    platform_type = Platform.BINARY_SENSOR
    _attr_translation_key = "cc500_input"

    def __init__(self, coordinator: CC500Coordinator, spec: Point) -> None:
        """Take the user's device class and inversion."""
        super().__init__(coordinator, spec)
        chosen = coordinator.points
        self._attr_device_class = input_device_class(INPUT_KIND.of(chosen, spec.name))
        self._inverted = INVERT.of(chosen, spec.name)

    @property
    @override
    def is_on(self) -> bool:
        return bool(self.reported) != self._inverted


class Latch(Input):
    """Whether an input has gone high since it was last cleared."""

    _attr_translation_key = "cc500_latch"

    @command
    async def async_clear(self) -> None:
        """Clear this latch, and no other."""
        await self.client.clear_flags([self.cell])


class PushButton(CC500Entity, EventEntity):
    """An input whose latch is read and cleared, so that a short press is seen."""

    platform_type = Platform.EVENT
    _attr_translation_key = "cc500_push_button"
    _attr_device_class = EventDeviceClass.BUTTON
    # The latch is set when the contact closes, and tells nothing of the release.
    _attr_event_types = [ButtonEventType.PRESS_START]  # noqa: RUF012 - never changed

    @property
    @override
    def available(self) -> bool:
        readable = self.coordinator.data.get(readable_topic(self.point), True)
        return super().available and readable

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(
            self.coordinator.async_watch(
                readable_topic(self.point), self.async_write_ha_state
            )
        )

    @callback
    @override
    def _handle_point_update(self) -> None:
        # A module that returns may bring the latch of a press from long ago.
        if self.available:
            self._trigger_event(ButtonEventType.PRESS_START)
            self.async_write_ha_state()
