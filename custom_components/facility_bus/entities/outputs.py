"""Whatever is switched on and off, on any system."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.light import LightEntity
from homeassistant.components.light.const import ColorMode
from homeassistant.components.switch import SwitchEntity
from homeassistant.const import Platform
from homeassistant.helpers.entity import ToggleEntity

from ..core.coordinator import BusCoordinator
from ..core.outputs import OutputType, output_type
from ..core.points import Point
from .base import PointEntity, command


@dataclass(frozen=True, kw_only=True, eq=False)
class GroupedOutputType[C = Any, H = Any](OutputType[C, H]):
    """Outputs that a command for another point can switch, such as a group's."""

    is_uncertain: Callable[[C, Point], bool]
    """Tells whether that may have happened since the output was last read."""
    toggle: Callable[[C, Point], Awaitable[None]]
    """Reads the output after those commands, and switches it the other way."""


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

    @override
    async def async_toggle(self, **kwargs: Any) -> None:
        output = self.point.type
        if isinstance(output, GroupedOutputType) and output.is_uncertain(
            self.coordinator, self.point
        ):
            await self._async_toggle_at_device(output)
        else:
            await super().async_toggle(**kwargs)

    @command
    async def _async_toggle_at_device(self, output: GroupedOutputType) -> None:
        """Toggle by what the device reports, since the state may be out of date."""
        await output.toggle(self.coordinator, self.point)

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
