"""An entity that works with several points, such as a lock and its contact."""

from abc import abstractmethod
import asyncio
from typing import override

from homeassistant.core import Context, callback

from ..core.coordinator import BusCoordinator
from ..core.points import Point
from ..core.settings import INVERT, Partner, Role, Seconds
from .base import PointEntity

CLOSE_OUTPUT = Partner("close_output", Role.OUTPUT)
CONTACT = Partner("contact", Role.INPUT)
EXIT_BUTTON = Partner("exit_button", Role.INPUT)


class PartneredEntity(PointEntity[BusCoordinator, bool]):
    """Is available only while all its points are, and is updated when any changes."""

    def __init__(self, coordinator: BusCoordinator, point: Point, *names: str) -> None:
        """Also follow the points of these names. An empty one is passed over."""
        super().__init__(coordinator, point)
        self._names = [name for name in names if name]
        self.partners: dict[str, Point] = {}
        """By name. One whose unit has left the entry is missing."""
        self._wake_up: asyncio.TimerHandle | None = None

    @property
    def has_all_partners(self) -> bool:
        """Tell whether every point that the settings name exists."""
        return len(self.partners) == len(self._names)

    @property
    @override
    def available(self) -> bool:
        return (
            super().available
            and self.has_all_partners
            and all(map(self.coordinator.is_available, self.partners.values()))
        )

    def is_active(self, name: str) -> bool:
        """Tell whether an input is on, as its own entity would show it."""
        inverted = INVERT.of(self.coordinator.settings, name)
        return bool(self.coordinator.data.get(name)) != inverted

    def seconds(self, setting: Seconds) -> float:
        """Return one of the point's times."""
        return setting.of(self.coordinator.settings, self.point.name)

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        for point in filter(None, map(self.coordinator.find_point, self._names)):
            self.partners[point.name] = point
            self.async_on_remove(
                self.coordinator.async_follow(
                    point, self._handle_point_update, self._handle_point_update
                )
            )
        self.async_on_remove(lambda: self.async_wake_at(None))
        if self.has_all_partners:
            self.async_begin()
            self.async_take_in_points()

    @callback
    def async_begin(self) -> None:
        """Prepare, now that the partners are known."""

    @callback
    @abstractmethod
    def async_take_in_points(self) -> None:
        """Work out the state after a change of a value or of availability."""

    def context_of_update(self) -> Context | None:
        """Return what has caused the update just taken in, if that began earlier."""
        return None

    @callback
    def async_wake_at(self, moment: float | None) -> None:
        """Be updated at this time of the loop's clock, in place of any plan before."""
        if self._wake_up is not None:
            self._wake_up.cancel()
        if moment is not None:
            self._wake_up = self.hass.loop.call_at(moment, self._handle_point_update)

    @callback
    @override
    def _handle_point_update(self) -> None:
        if self.has_all_partners:
            self.async_take_in_points()
            if context := self.context_of_update():
                self.async_write_caused_by(context)
                return
        super()._handle_point_update()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        self._handle_point_update()
