"""A relay or an analog output as a blink sees it: one value to read and to write."""

import asyncio

from homeassistant.core import Context

from ...core.coordinator import BusCoordinator
from ...core.inventory import unique_id
from ...core.outputs import OutputType
from ...core.partners import driven_outputs
from ...core.points import Point
from ...core.timed_outputs import CONFIRM_TIME, READ_INTERVAL
from ...entities.base import PointEntity
from ...protocols.errors import BusError, NoReplyError
from ...systems.cc500.coordinator import CC500Coordinator
from ...systems.cc500.entities.analog import Dimmer

_FULL_LEVEL = 100


class NotRestoredError(BusError):
    """An output that was moved is not known to be back."""

    key = "identify_not_restored"
    template = "{point} may not be as it was"


class BlinkedOutput:
    """Writes past the entity, since an unload removes that before the line closes."""

    def __init__(
        self, coordinator: BusCoordinator, point: Point, context: Context
    ) -> None:
        """Act for the user behind a context."""
        self.coordinator = coordinator
        self.point = point
        self.key = unique_id(coordinator.config_entry, point.name)
        self._context = context
        self._entity = coordinator.entities.get(point.name)
        self._own_actions = (self._last_action, context)

    @property
    def value(self) -> int | None:
        """Return its level, or 1 for "on", if that is known."""
        value = self.coordinator.data.get(self.point.name)
        return None if value is None else int(value)

    @property
    def is_commanded(self) -> bool:
        """Tell whether another command or a fade is under way."""
        return isinstance(self._entity, PointEntity) and self._entity.command_under_way

    @property
    def is_driven(self) -> bool:
        """Tell whether it has become a cover's close output."""
        point_types = self.coordinator.system.unit_points
        return self.point.name in driven_outputs(point_types, self.coordinator.settings)

    @property
    def is_taken_over(self) -> bool:
        """Tell whether an action has come since, even one that changed nothing."""
        return all(self._last_action is not each for each in self._own_actions)

    async def async_move_away(self, value: int) -> None:
        """Switch off what has a value, or else on."""
        if value:
            await self._async_write(0)
        elif isinstance(self._entity, Dimmer):
            # At any other level, it would forget the one that a bare "on" returns to.
            self._entity.async_set_context(self._context)
            await self._entity.async_turn_on()
        else:
            await self._async_write(_FULL_LEVEL)

    async def async_restore(self, value: int) -> None:
        """Set it back, or raise a `BusError`. An "off" counts only once it is read."""
        coordinator, point = self.coordinator, self.point
        await self._async_write(value)
        # A gateway goes on confirming commands for a module that it has lost.
        if not coordinator.is_reachable(point):
            raise NoReplyError
        if not value and isinstance(point.type, OutputType):
            await self._async_wait_until_off(point.type)

    async def _async_wait_until_off(self, output: OutputType) -> None:
        """Read a relay until it is off, for as long as its system may take."""
        if not output.is_readable(self.coordinator, self.point):
            return
        for _ in range(round((output.lag + CONFIRM_TIME) / READ_INTERVAL)):
            if not await self.coordinator.timed_outputs.async_is_on(self.point):
                return
            await asyncio.sleep(READ_INTERVAL)
        raise NotRestoredError(point=self.point.name)

    async def _async_write(self, value: int) -> None:
        """Set a level, or switch a relay on for any above zero."""
        coordinator, point = self.coordinator, self.point
        coordinator.credits.offer(point.name, self._context)
        with coordinator.credits.running(point.name, lambda: self.value):
            if isinstance(point.type, OutputType):
                coordinator.credits.expect(point.name, bool(value))
                await point.type.switch(coordinator, point, bool(value))
            else:
                assert isinstance(coordinator, CC500Coordinator)
                await coordinator.client.set_level(point.wiring.cell, value)

    @property
    def _last_action(self) -> Context | None:
        """Return the context of the entity's newest action, which is not public."""
        return self._entity._context if self._entity else None  # noqa: SLF001
