"""Patterns, whose flag is read and cleared."""

from typing import Any, override

from homeassistant.components.scene import BaseScene
from homeassistant.const import Platform
from homeassistant.core import callback

from ....entities.base import PointEntity, command
from ..coordinator import CC500Coordinator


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
