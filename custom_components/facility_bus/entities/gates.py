"""A gate or roller door that takes an impulse, on any system.

Its drive steps through open, stop, close, stop. So a second impulse does harm, and
none is sent while the door may still be moving from the one before.
"""

from dataclasses import dataclass, replace
from typing import Any, override

from homeassistant.components.cover import CoverEntity
from homeassistant.components.cover.const import CoverEntityFeature
from homeassistant.const import Platform
from homeassistant.core import Context, callback

from ..core.coordinator import BusCoordinator
from ..core.errors import refusal
from ..core.output_file import Section
from ..core.outputs import output_type
from ..core.points import Point
from ..core.storage import seconds_until, to_calendar
from ..protocols.errors import BusError
from ..protocols.urgency import urgently
from .base import command
from .covers import TRAVEL
from .partnered import CONTACT, PartneredEntity

IMPULSE_SECONDS = 0.5
# Without a travel time, the contact gets so long to follow an impulse.
LONGEST_TRAVEL = 60.0


class ImpulseUnconfirmedError(BusError):
    """Nobody knows whether the gate got its impulse."""

    key = "impulse_unconfirmed"
    template = "the impulse is not confirmed, and the gate may be moving"


@dataclass(frozen=True, slots=True, kw_only=True)
class _Move:
    """A time in which the door may be moving."""

    opens: bool
    ends: float
    context: Context | None = None
    """That of the action which has sent its impulse."""
    has_failed: bool = False
    """Its impulse was not confirmed, so nobody knows whether the door got it."""


class ImpulseCover(PartneredEntity, CoverEntity):
    """Its point gives the impulse, and its contact tells whether it is open."""

    platform_type = Platform.COVER
    _attr_supported_features = CoverEntityFeature.OPEN | CoverEntityFeature.CLOSE
    _move: _Move | None = None
    _update_context: Context | None = None
    _was_open: bool | None = None
    """None while the contact is out of sight."""

    def __init__(self, coordinator: BusCoordinator, point: Point) -> None:
        """Take the user's settings."""
        self._contact = CONTACT.of(coordinator.settings, point.name)
        super().__init__(coordinator, point, self._contact)

    @property
    @override
    def is_closed(self) -> bool:
        return not self.is_active(self._contact)

    @property
    @override
    def is_opening(self) -> bool:
        return self._is_moving(opens=True)

    @property
    @override
    def is_closing(self) -> bool:
        return self._is_moving(opens=False)

    @override
    async def async_open_cover(self, **kwargs: Any) -> None:
        await self._async_move(opens=True)

    @override
    async def async_close_cover(self, **kwargs: Any) -> None:
        await self._async_move(opens=False)

    @callback
    @override
    def async_begin(self) -> None:
        stored = self.coordinator.output_file.get(Section.GATE_MOVES, self.point.name)
        if stored is not None:
            # A clock that was set back must not block the gate for longer.
            left = min(seconds_until(stored["ends"]), self._travel_seconds)
            self._move = _Move(
                opens=stored["opens"],
                ends=self.hass.loop.time() + left,
                has_failed=stored["has_failed"],
            )

    @callback
    @override
    def async_take_in_points(self) -> None:
        now = self.hass.loop.time()
        is_open = self.is_active(self._contact) if self.available else None
        self._update_context = context = self._move.context if self._move else None
        if is_open and self._was_open is False:
            # A contact opens at the start of the travel, whoever has started it.
            ends = now + self.seconds(TRAVEL)
            self._async_set_move(_Move(opens=True, ends=ends, context=context))
        elif is_open is False and self._was_open:
            self._async_set_move(None)
        self._was_open = is_open
        if self._move is not None and self._move.ends <= now:
            self._async_set_move(None)
        self.async_wake_at(self._move.ends if self._move else None)

    @override
    def context_of_update(self) -> Context | None:
        return self._update_context

    @property
    def _travel_seconds(self) -> float:
        return self.seconds(TRAVEL) or LONGEST_TRAVEL

    @callback
    def _async_set_move(self, move: _Move | None) -> None:
        """Note a move also on the disk, so that no restart lets a second impulse in."""
        self._move = move
        stored = move and {
            "opens": move.opens,
            "ends": to_calendar(move.ends),
            "has_failed": move.has_failed,
        }
        file = self.coordinator.output_file
        file.async_set(Section.GATE_MOVES, self.point.name, stored)

    def _is_moving(self, *, opens: bool) -> bool:
        move = self._move
        return move is not None and move.opens == opens and not move.has_failed

    @command
    async def _async_move(self, *, opens: bool) -> None:
        """Send one impulse, unless the door is there or on its way."""
        now = self.hass.loop.time()
        is_there = self.is_closed != opens
        if self._is_moving(opens=opens) or (is_there and self._move is None):
            return
        if self._move is not None:
            wait = f"{max(self._move.ends - now, 1):.0f}"
            raise refusal("gate_moving", entity_id=self.entity_id, seconds=wait)
        move = _Move(
            opens=opens, ends=now + self._travel_seconds, context=self._context
        )
        self._async_set_move(move)
        is_confirmed = False
        try:
            await self.coordinator.output_file.async_save()
            await self._async_send_impulse()
            is_confirmed = True
        except BusError as error:
            raise ImpulseUnconfirmedError from error
        finally:
            if not is_confirmed and self._move is move:
                self._async_set_move(replace(move, has_failed=True))
            self._handle_point_update()

    async def _async_send_impulse(self) -> None:
        output = output_type(self.point)
        if output.impulse is not None and output.has_impulse(
            self.coordinator, self.point
        ):
            with urgently():
                await output.impulse(self.coordinator, self.point)
        else:
            timed = self.coordinator.timed_outputs
            await timed.async_pulse(self.point, IMPULSE_SECONDS)
