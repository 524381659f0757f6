"""Patterns, as scenes."""

from typing import Any, override

from homeassistant.components.scene import BaseScene
from homeassistant.const import Platform
from homeassistant.core import callback

from ....entity import command
from .base import CC500Entity


class Pattern(CC500Entity, BaseScene):
    """Records each activation: a wall panel's, and ours once it is confirmed."""

    platform_type = Platform.SCENE
    _attr_translation_key = "cc500_pattern"

    @override
    @command
    async def _async_activate(self, /, **kwargs: Any) -> None:
        await self.client.activate_pattern(self.cell.channel)

    @callback
    @override
    def _handle_point_update(self) -> None:
        self._async_record_activation()
        self.async_write_ha_state()
