"""Commands that need no further input, on any system."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.button import ButtonEntity
from homeassistant.const import Platform

from ..core.coordinator import BusCoordinator
from ..core.points import EntityClass, Kind, Point, PointType
from ..core.settings import Seconds
from .base import PointEntity, command

PULSE = Seconds(stored_as="pulse_seconds", minimum=0.1, maximum=600, default=1)


class CommandButton(PointEntity[BusCoordinator], ButtonEntity):
    """Sends the command that its point's type declares."""

    platform_type = Platform.BUTTON

    @override
    @command
    async def async_press(self) -> None:
        assert isinstance(self.point.type, ButtonType)
        await self.point.type.press(self.coordinator, self.point)


class MomentaryButton(PointEntity[BusCoordinator], ButtonEntity):
    """An output that is only ever pulsed. It has no state for a scene to restore."""

    platform_type = Platform.BUTTON

    @override
    @command
    async def async_press(self) -> None:
        seconds = PULSE.of(self.coordinator.settings, self.point.name)
        await self.coordinator.timed_outputs.async_pulse(self.point, seconds)


@dataclass(frozen=True, kw_only=True, eq=False)
class ButtonType[C = Any, H = Any](PointType[C, H]):
    """Points that have no value, and one command."""

    entity: EntityClass | Mapping[str, Kind] = CommandButton
    press: Callable[[C, Point], Awaitable[None]]
