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
from ..core.points import Point, PointType
from .base import PointEntity, command


@dataclass(frozen=True, kw_only=True, eq=False)
class OutputType[C = Any, H = Any](PointType[C, H]):
    """Points that are switched. A point's value is true while it is on."""

    switch: Callable[[C, Point, bool], Awaitable[None]]
    """Returns once the device has taken the command, or raises a `BusError`."""


async def async_switch(coordinator: BusCoordinator, point: Point, *, on: bool) -> None:
    """Switch an output of any system. This is all that an entity needs of one."""
    assert isinstance(point.type, OutputType)
    await point.type.switch(coordinator, point, on)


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
            await async_switch(self.coordinator, self.point, on=on)


class OutputSwitch(_OnOffEntity, SwitchEntity):
    """An output as a switch."""

    platform_type = Platform.SWITCH


class OutputLight(_OnOffEntity, LightEntity):
    """An output that feeds a lamp."""

    platform_type = Platform.LIGHT
    _attr_color_mode = ColorMode.ONOFF
    _attr_supported_color_modes = {ColorMode.ONOFF}  # noqa: RUF012 - never changed
