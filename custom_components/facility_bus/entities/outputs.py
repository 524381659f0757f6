"""Whatever is switched on and off, on any system."""

from typing import Any, override

from homeassistant.components.light import LightEntity
from homeassistant.components.light.const import ColorMode
from homeassistant.components.switch import SwitchEntity
from homeassistant.const import Platform
from homeassistant.helpers.entity import ToggleEntity

from ..core.coordinator import BusCoordinator
from ..core.outputs import output_type
from .base import PointEntity, command


class _OnOffEntity(PointEntity[BusCoordinator, bool], ToggleEntity):
    """Shows an output as it is, and passes commands straight on."""

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported_on

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._async_switch(on=True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._async_switch(on=False)

    @command
    async def _async_switch(self, *, on: bool) -> None:
        with self.expecting(on):
            await output_type(self.point).switch(self.coordinator, self.point, on)


class OutputSwitch(_OnOffEntity, SwitchEntity):
    """An output as a switch."""

    platform_type = Platform.SWITCH


class OutputLight(_OnOffEntity, LightEntity):
    """An output that feeds a lamp."""

    platform_type = Platform.LIGHT
    _attr_color_mode = ColorMode.ONOFF
    _attr_supported_color_modes = {ColorMode.ONOFF}  # noqa: RUF012 - never changed
