"""Follows a cover's two outputs, and keeps its position across a restart."""

import asyncio
from collections.abc import Mapping
from typing import TypedDict

from homeassistant.core import callback

from ..core.coordinator import BusCoordinator
from ..core.output_file import Section
from ..core.points import Point
from ..core.storage import seconds_until, to_calendar
from .travel import CLOSED, Direction, Travel


class _Stored(TypedDict):
    low: float
    high: float
    since: str
    direction: int
    timer_ends: str | None


class PositionTracker:
    """Goes by what the outputs show, so a run from the wall counts like our own."""

    def __init__(
        self,
        coordinator: BusCoordinator,
        outputs: Mapping[Direction, Point],
        seconds: float,
    ) -> None:
        """Begin with what was stored."""
        self._coordinator = coordinator
        self._outputs = outputs
        self._name = outputs[Direction.OPENING].name
        self._now = asyncio.get_running_loop().time
        stored = coordinator.output_file.get(Section.POSITIONS, self._name)
        self.travel = (
            self._from_stored(stored, seconds) if stored else Travel(seconds=seconds)
        )

    @property
    def position(self) -> int | None:
        """Return the position now, if it is known."""
        return self.travel.position(self._now())

    @property
    def directions_on(self) -> list[Direction]:
        """Return the directions whose outputs are shown as on."""
        return [
            direction
            for direction, point in self._outputs.items()
            if self._coordinator.data.get(point.name)
        ]

    @callback
    def async_update(self) -> None:
        """Take in what the outputs show now."""
        on = self.directions_on
        is_current = all(map(self._coordinator.is_available, self._outputs.values()))
        # With both on, nobody can tell which way it goes.
        if not is_current or len(on) > 1:
            self._async_keep(self.travel.unwatched(self._now()))
        else:
            direction = on[0] if on else Direction.STILL
            self._async_keep(self.travel.seen(direction, self._now()))

    @callback
    def async_note_closed(self) -> None:
        """Take a contact's word that it is closed, unless it is just leaving there."""
        if self.travel.direction is not Direction.OPENING and self.position != CLOSED:
            self._async_keep(self.travel.closed(self._now()))

    @callback
    def async_prepare_run(self, direction: Direction) -> None:
        """Store a run that may begin, so that a crash leaves no false position."""
        now = self._now()
        self._async_store(self.travel.seen(direction, now).with_timer(None))

    @callback
    def async_note_run(self, timer_seconds: float | None) -> None:
        """Note that our run has begun, and after how long its timer ends it."""
        ends = None if timer_seconds is None else self._now() + timer_seconds
        self.travel = self.travel.with_timer(ends)
        self._async_store(self.travel)

    @callback
    def _async_keep(self, travel: Travel) -> None:
        """Go on with this knowledge, and store it if it is new."""
        if travel != self.travel:
            self.travel = travel
            self._async_store(travel)

    @callback
    def _async_store(self, travel: Travel) -> None:
        ends = travel.timer_ends
        stored = _Stored(
            low=travel.low,
            high=travel.high,
            since=to_calendar(travel.since),
            direction=int(travel.direction),
            timer_ends=None if ends is None else to_calendar(ends),
        )
        self._coordinator.output_file.async_set(Section.POSITIONS, self._name, stored)

    def _from_stored(self, stored: _Stored, seconds: float) -> Travel:
        ends = stored["timer_ends"]
        return Travel(
            seconds=seconds,
            low=stored["low"],
            high=stored["high"],
            since=self._now() + seconds_until(stored["since"]),
            direction=Direction(stored["direction"]),
            timer_ends=None if ends is None else self._now() + seconds_until(ends),
            is_watched=False,
        )
