"""A cover on two outputs, on any system."""

import asyncio
from contextlib import suppress
from typing import Any, override

from homeassistant.components.cover import CoverEntity
from homeassistant.components.cover.const import ATTR_POSITION, CoverEntityFeature
from homeassistant.const import Platform
from homeassistant.core import Context, callback

from ..const import LOGGER
from ..controls.motor import Motor
from ..controls.position import PositionTracker
from ..controls.travel import CLOSED, OPEN, Direction
from ..core.coordinator import BusCoordinator
from ..core.points import Point
from ..core.settings import Seconds
from ..protocols.errors import BusError
from .base import command
from .partnered import CLOSE_OUTPUT, CONTACT, PartneredEntity

TRAVEL = Seconds(stored_as="travel_seconds", minimum=1, maximum=500)

_BOTH_ON = "both_outputs_on"
_POSITION_INTERVAL = 1.0


class MotorCover(PartneredEntity, CoverEntity):
    """Its point opens it, and its partner closes it."""

    platform_type = Platform.COVER
    _attr_supported_features = (
        CoverEntityFeature.OPEN
        | CoverEntityFeature.CLOSE
        | CoverEntityFeature.STOP
        | CoverEntityFeature.SET_POSITION
    )
    _tracker: PositionTracker
    _motor: Motor
    _keeps_motor = False
    """It was removed only for a new entity ID, so its run goes on."""
    _command_context: Context | None = None
    _checking: asyncio.Task[None] | None = None

    def __init__(self, coordinator: BusCoordinator, point: Point) -> None:
        """Take the user's settings."""
        self._close_output = CLOSE_OUTPUT.of(coordinator.settings, point.name)
        self._contact = CONTACT.of(coordinator.settings, point.name)
        super().__init__(coordinator, point, self._close_output, self._contact)

    @override
    async def async_open_cover(self, **kwargs: Any) -> None:
        await self._async_go_to(OPEN)

    @override
    async def async_close_cover(self, **kwargs: Any) -> None:
        await self._async_go_to(CLOSED)

    @override
    async def async_set_cover_position(self, **kwargs: Any) -> None:
        await self._async_go_to(kwargs[ATTR_POSITION])

    @override
    async def async_stop_cover(self, **kwargs: Any) -> None:
        await self._async_stop()

    @override
    async def async_will_remove_from_hass(self) -> None:
        self._keeps_motor = self.is_changing_id and self.has_all_partners
        if self.has_all_partners and not self._keeps_motor:
            self.coordinator.before_close.discard(self._motor.async_close)
            await self._motor.async_close()
            # The outputs' listeners have gone by now.
            self._tracker.async_update()
        await super().async_will_remove_from_hass()

    @callback
    @override
    def async_begin(self) -> None:
        if self._keeps_motor:
            return
        outputs = {
            Direction.OPENING: self.point,
            Direction.CLOSING: self.partners[self._close_output],
        }
        self._tracker = PositionTracker(self.coordinator, outputs, self.seconds(TRAVEL))
        self._motor = Motor(self.coordinator, outputs, self._tracker)
        self.coordinator.before_close.add(self._motor.async_close)

    @callback
    @override
    def async_take_in_points(self) -> None:
        self._tracker.async_update()
        if self._contact and self.available and not self.is_active(self._contact):
            self._tracker.async_note_closed()
        # First, so that its reads go out before the motor's "off".
        if self.available and len(self._tracker.directions_on) > 1:
            self._async_suspect_both_on()
        self._motor.async_follow_outputs()
        self._async_show_travel()

    @override
    def context_of_update(self) -> Context | None:
        if self._motor.is_in_control:
            return self._command_context
        # Each second of a run from the wall is no change of its own.
        old = self.hass.states.get(self.entity_id)
        is_moving = self.is_opening or self.is_closing
        return old.context if old and is_moving and old.state == self.state else None

    @callback
    def _async_show_travel(self) -> None:
        """Set the state, and have it set again while the cover moves."""
        now, travel = self.hass.loop.time(), self._tracker.travel
        # An output can stay on long after the limit switch has stopped the motor.
        left = travel.seconds_left(now) if travel.is_watched else 0
        direction = travel.direction if left else Direction.STILL
        position = travel.position(now)
        self._attr_is_opening = direction is Direction.OPENING
        self._attr_is_closing = direction is Direction.CLOSING
        self._attr_current_cover_position = position
        self._attr_is_closed = None if position is None else position == CLOSED
        if self._contact:
            self._attr_is_closed = not self.is_active(self._contact)
        self.async_wake_at(now + min(left, _POSITION_INTERVAL) if left else None)

    @command
    async def _async_go_to(self, target: int) -> None:
        self._command_context = self._context or Context()
        await self._motor.async_go_to(target)
        self._async_withdraw_issue()

    @command
    async def _async_stop(self) -> None:
        self._command_context = self._context or Context()
        await self._motor.async_stop()
        self._async_withdraw_issue()

    @callback
    def _async_suspect_both_on(self) -> None:
        """Look again, since two polls of a reversal can also show both as on."""
        if self._checking is None or self._checking.done():
            self._checking = self.coordinator.async_run(
                self._async_check_both_on(), "cover's outputs"
            )

    async def _async_check_both_on(self) -> None:
        """Raise the repair issue, unless a fresh read finds an output off."""
        is_on = self.coordinator.timed_outputs.async_is_on
        with suppress(BusError):
            both = await asyncio.gather(
                is_on(self.point), is_on(self.partners[self._close_output])
            )
            if not all(both):
                return
        LOGGER.warning("Both outputs of %s are on", self.entity_id)
        self.coordinator.issues.async_raise(
            _BOTH_ON,
            self.point.name,
            entity_id=self.entity_id,
            open_output=self.point.name,
            close_output=self._close_output,
        )

    @callback
    def _async_withdraw_issue(self) -> None:
        """Do so only after a command: the fault may have lasted for just a moment."""
        if len(self._tracker.directions_on) <= 1:
            self.coordinator.issues.async_clear(_BOTH_ON, self.point.name)
