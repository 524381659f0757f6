"""A door strike as a lock, and the action that holds its door open."""

import asyncio
from collections.abc import Collection
from contextlib import suppress
from datetime import datetime, time, timedelta
from typing import Any, override

import voluptuous as vol

from homeassistant.components.lock import LockEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..const import ATTR_DURATION
from ..controls.release import Release
from ..core.coordinator import BusCoordinator
from ..core.errors import refusal
from ..core.points import Point, PointType
from ..core.settings import Seconds
from ..protocols.errors import BusError
from .actions import async_finish_all, async_register_action
from .base import PointEntity, command

RELEASE = Seconds(stored_as="release_seconds", minimum=0.5, maximum=120, default=5)

_STUCK = "strike_left_on"
# So long after a release should have ended, the relay counts as left on.
_STUCK_SECONDS = 10.0

ATTR_UNTIL = "until"
_SHORTEST_HOLD = timedelta(seconds=1)
_LONGEST_HOLD = timedelta(hours=24)


class StrikeLock(PointEntity[BusCoordinator, bool], LockEntity):
    """Is unlocked exactly while its relay reports to be on."""

    platform_type = Platform.LOCK
    _stuck_timer: asyncio.TimerHandle | None = None

    def __init__(self, coordinator: BusCoordinator, point: Point) -> None:
        """Stand for a relay."""
        super().__init__(coordinator, point)
        self._release = Release(coordinator, point, self._handle_point_update)

    @property
    @override
    def available(self) -> bool:
        # Home Assistant would drop a `lock` in an outage, and the hold would go on.
        return super().available or self._release.held_until is not None

    @property
    @override
    def is_locked(self) -> bool | None:
        is_on = self.reported_on
        is_known = is_on is not None and self.coordinator.is_available(self.point)
        return not is_on if is_known else None

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        return {"held_open_until": self._release.held_until}

    @override
    async def async_added_to_hass(self) -> None:
        self._release.async_start()
        self.async_on_remove(self._release.async_close)
        await super().async_added_to_hass()
        self._async_follow_relay()

    @override
    async def async_will_remove_from_hass(self) -> None:
        if self._release.held_until is not None and not self._will_return:
            with suppress(BusError):
                await self._release.async_lock()
        self._async_stop_stuck_timer()
        await super().async_will_remove_from_hass()

    @override
    async def async_lock(self, **kwargs: Any) -> None:
        await self._async_lock()

    @override
    async def async_unlock(self, **kwargs: Any) -> None:
        await self._async_unlock()

    @command
    async def async_hold_open(self, until: datetime) -> None:
        """Keep the door released until then."""
        try:
            await self._release.async_hold_open(until)
        finally:
            self._handle_point_update()

    @command
    async def _async_lock(self) -> None:
        try:
            await self._release.async_lock()
        finally:
            self._handle_point_update()

    @command
    async def _async_unlock(self) -> None:
        seconds = RELEASE.of(self.coordinator.settings, self.point.name)
        await self._release.async_unlock(seconds)
        self._async_stop_stuck_timer()
        self._async_follow_relay()

    @property
    def _will_return(self) -> bool:
        """Tell whether the entity is only being reloaded, and is a lock afterwards."""
        point = self.coordinator.find_point(self.point.name)
        return (
            point is not None
            and point.kind == self.point.kind
            and self.enabled
            and self.coordinator.config_entry.disabled_by is None
        )

    @callback
    def _async_follow_relay(self) -> None:
        """Keep the hold true, and watch for a relay that something else keeps on."""
        self._release.async_follow_relay()
        if self.is_locked is False and self._release.held_until is None:
            if self._stuck_timer is None:
                seconds = RELEASE.of(self.coordinator.settings, self.point.name)
                self._stuck_timer = self.hass.loop.call_later(
                    seconds + _STUCK_SECONDS, self._async_report_stuck
                )
            return
        self._async_stop_stuck_timer()
        if self.is_locked:
            self.coordinator.issues.async_clear(_STUCK, self.point.name)

    @callback
    def _async_report_stuck(self) -> None:
        """Raise the repair issue. Locking could undo what another host has meant."""
        if self._release.held_until is None:
            self.coordinator.issues.async_raise(
                _STUCK, self.point.name, entity_id=self.entity_id
            )

    @callback
    def _async_stop_stuck_timer(self) -> None:
        if self._stuck_timer is not None:
            self._stuck_timer.cancel()
            self._stuck_timer = None

    @callback
    @override
    def _handle_point_update(self) -> None:
        self._async_follow_relay()
        super()._handle_point_update()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        self._handle_point_update()


@callback
def async_register_hold_open(
    hass: HomeAssistant, point_types: Collection[PointType]
) -> None:
    """Register `hold_open` for the locks among these points."""
    async_register_action(
        hass,
        "hold_open",
        targets=point_types,
        platforms=(Platform.LOCK,),
        fields={
            vol.Optional(ATTR_UNTIL): vol.Any(cv.datetime, cv.time),
            vol.Optional(ATTR_DURATION): cv.time_period,
        },
        run=_async_hold_all_open,
    )


async def _async_hold_all_open(locks: list[StrikeLock], call: ServiceCall) -> None:
    until = _end_of_hold(call.data.get(ATTR_UNTIL), call.data.get(ATTR_DURATION))
    await async_finish_all(lock.async_hold_open(until) for lock in locks)


def _end_of_hold(until: datetime | time | None, duration: timedelta | None) -> datetime:
    """Return the moment that the action's fields name, or refuse them."""
    if (until is None) == (duration is None):
        raise refusal("hold_needs_one_end")
    now = dt_util.utcnow()
    if isinstance(until, time):
        # Never tomorrow's: "until 18:00" at 18:01 must not open the door for a night.
        until = datetime.combine(dt_util.now().date(), until)
    if until is not None:
        duration = dt_util.as_utc(until) - now
    assert duration is not None
    if not _SHORTEST_HOLD <= duration <= _LONGEST_HOLD:
        raise refusal("hold_out_of_range")
    return now + duration
