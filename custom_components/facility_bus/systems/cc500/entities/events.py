"""Points whose flag is read and cleared: patterns and push buttons."""

from typing import Any, override

from homeassistant.components.event import EventEntity
from homeassistant.components.event.const import ButtonEventType, EventDeviceClass
from homeassistant.components.scene import BaseScene
from homeassistant.const import Platform
from homeassistant.core import callback

from ....entities.base import PointEntity, command
from ..coordinator import CC500Coordinator
from ..wiring import readable_topic


class Pattern(PointEntity[CC500Coordinator], BaseScene):
    """Records each activation: a wall panel's, and ours once it is confirmed."""

    platform_type = Platform.SCENE

    @override
    @command
    async def _async_activate(self, /, **kwargs: Any) -> None:
        await self.coordinator.client.activate_pattern(self.point.number)

    @callback
    @override
    def _handle_point_update(self) -> None:
        self._async_record_activation()
        self.async_write_ha_state()


class PushButton(PointEntity[CC500Coordinator], EventEntity):
    """An input whose latch is read and cleared, so that a short press is seen."""

    platform_type = Platform.EVENT
    _attr_device_class = EventDeviceClass.BUTTON
    # The latch is set when the contact closes, and tells nothing of the release.
    _attr_event_types = [ButtonEventType.PRESS_START]  # noqa: RUF012 - never changed

    @property
    @override
    def available(self) -> bool:
        readable = self.coordinator.data.get(readable_topic(self.point.name), True)
        return super().available and readable

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(
            self.coordinator.async_watch(
                readable_topic(self.point.name), self.async_write_ha_state
            )
        )

    @callback
    @override
    def _handle_point_update(self) -> None:
        # A module that returns may bring the latch of a press from long ago.
        if self.available:
            self._trigger_event(ButtonEventType.PRESS_START)
            self.async_write_ha_state()
