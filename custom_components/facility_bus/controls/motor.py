"""Drives a motor through two outputs that are never on together.

Take a blind that is closing, and is told to open:

1. The command before is dropped, wherever it has got to.
2. "Off" goes to the close output, which is then read until it shows as off.
3. The motor rests for 0.5 s. The close output is read once more.
4. "On" goes to the open output. The action returns here.
5. When the time is up, or somebody has stopped it, "off" goes to the open output.

If anything fails in steps 2 and 3, step 4 never comes.
"""

import asyncio
from collections.abc import Coroutine, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from homeassistant.core import callback

from ..const import LOGGER
from ..core.coordinator import BusCoordinator
from ..core.outputs import output_type
from ..core.points import Point
from ..core.timed_outputs import SHUTDOWN_TIMEOUT, NotOffError
from ..protocols.errors import BusError
from .position import PositionTracker
from .travel import CLOSED, OPEN, Direction

REST_SECONDS = 0.5
# A run to an end takes the whole travel and more, whatever the estimate says. The
# motor's limit switch stops it, and so the estimate is true again.
_END_RUN_FACTOR = 1.1
_SHORTEST_RUN = 0.1
_TIMER_ERROR = 0.05
_LONGEST_HEAD_START = 0.15
_DIRECTION_TO_END = {OPEN: Direction.OPENING, CLOSED: Direction.CLOSING}


@dataclass(slots=True)
class _Run:
    """An output that we have switched on, and are waiting to switch off."""

    direction: Direction
    ends: float
    leeway: float
    """A device's timer can be over so many seconds early."""
    is_over: asyncio.Event = field(default_factory=asyncio.Event)


class Motor:
    """Runs one command at a time, and the newest wins."""

    def __init__(
        self,
        coordinator: BusCoordinator,
        outputs: Mapping[Direction, Point],
        tracker: PositionTracker,
    ) -> None:
        """Stand still."""
        self._coordinator = coordinator
        self._timed = coordinator.timed_outputs
        self._outputs = outputs
        self._tracker = tracker
        self._now = asyncio.get_running_loop().time
        self._command: asyncio.Task[None] | None = None
        self._run: _Run | None = None
        self._is_overruled = False
        """Somebody else has ended the run of the newest command."""

    @property
    def is_in_control(self) -> bool:
        """Tell whether what the outputs do now is the newest command's doing."""
        is_working = self._command is not None and not self._command.done()
        return is_working and not self._is_overruled

    async def async_go_to(self, target: int) -> None:
        """Start for a position, and return once the motor runs or has no need to."""
        started: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        await self._async_command(self._async_travel(target, started), started)

    async def async_stop(self) -> None:
        """Switch both outputs off, whoever has switched them on."""
        done: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        await self._async_command(self._async_switch_both_off(), done)

    async def async_close(self) -> None:
        """End our own run, since nobody will be there when its time is up."""
        if self._command is not None:
            self._command.cancel()
        with suppress(BusError, TimeoutError):
            async with asyncio.timeout(SHUTDOWN_TIMEOUT):
                for point in filter(self._timed.may_be_on, self._outputs.values()):
                    await self._timed.async_switch_off(point)

    @callback
    def async_follow_outputs(self) -> None:
        """Give up our run if it was stopped, or the other output has come on."""
        run = self._run
        if run and self._tracker.directions_on != [run.direction]:
            self._run = None
            self._is_overruled = self._now() < run.ends - run.leeway
            run.is_over.set()

    async def _async_command(
        self, work: Coroutine[Any, Any, None], answer: asyncio.Future[None]
    ) -> None:
        """Put work in the place of the command before, and wait for its answer.

        It runs in a task of its own, so a script that is stopped leaves nothing on.
        """

        def finish(task: asyncio.Task[None]) -> None:
            work.close()
            if not answer.done():
                answer.set_result(None)

        if self._command is not None:
            self._command.cancel()
        self._run = None
        self._is_overruled = False
        self._command = self._coordinator.async_run(
            self._async_report_failure(work, answer), "cover"
        )
        self._command.add_done_callback(finish)
        await answer

    async def _async_report_failure(
        self, work: Coroutine[Any, Any, None], answer: asyncio.Future[None]
    ) -> None:
        """Run a command. If it fails, stop what we began, and say why."""
        try:
            await work
        except BusError as error:
            for point in filter(self._timed.may_be_on, self._outputs.values()):
                self._timed.async_end_after(point, 0)
            if answer.done():
                name = self._outputs[Direction.OPENING].name
                LOGGER.warning("The run of the cover on %s failed: %s", name, error)
            else:
                answer.set_exception(error)

    async def _async_travel(self, target: int, started: asyncio.Future[None]) -> None:
        """Go to a position. If the present one is unknown, go by the nearer end."""
        stops = [target]
        if self._tracker.position is None and target not in _DIRECTION_TO_END:
            stops.insert(0, OPEN if target > OPEN / 2 else CLOSED)
        for stop in stops:
            run = await self._async_start_run(stop)
            if run is None:
                await self._async_switch_both_off()
                return
            if not started.done():
                started.set_result(None)
            await self._async_finish_run(run)
            if self._is_overruled:
                return

    async def _async_start_run(self, target: int) -> _Run | None:
        """Switch on the output that leads to a position, unless it is reached."""
        direction = self._direction_to(target)
        if direction is Direction.STILL:
            return None
        is_running = await self._async_is_running(direction)
        if not is_running:
            await self._async_rest(direction.opposite)
        # It has moved meanwhile, and may have come close enough.
        if self._direction_to(target) is not direction:
            return None
        point, seconds = self._outputs[direction], self._seconds_to(target)
        self._tracker.async_prepare_run(direction)
        asked = self._now()
        await self._timed.async_switch_on(point, seconds)
        ends = self._now() + seconds
        if output_type(point).has_timer(point):
            self._tracker.async_note_run(seconds)
            return _Run(direction, ends, leeway=seconds * _TIMER_ERROR + _SHORTEST_RUN)
        self._tracker.async_note_run(None)
        # "Off" will take about as long as "on" has, so it sets out that much sooner.
        head_start = min(self._now() - asked, _LONGEST_HEAD_START)
        return _Run(direction, ends - head_start, leeway=0)

    async def _async_finish_run(self, run: _Run) -> None:
        """Switch off when a run's time is up, or when something else has ended it."""
        self._run = run
        self.async_follow_outputs()
        with suppress(TimeoutError):
            async with asyncio.timeout_at(run.ends):
                await run.is_over.wait()
        self._run = None
        await self._timed.async_switch_off(self._outputs[run.direction])

    async def _async_is_running(self, direction: Direction) -> bool:
        """Tell whether the motor runs this way already, so that it needs no rest."""
        other = self._outputs[direction.opposite]
        if self._tracker.directions_on != [direction] or self._timed.may_be_on(other):
            return False
        is_on = await self._timed.async_is_on(self._outputs[direction])
        other_is_on = await self._timed.async_is_on(other)
        return is_on and not other_is_on

    async def _async_rest(self, direction: Direction) -> None:
        """Return only when this direction's output has been off for the whole rest."""
        point = self._outputs[direction]
        await self._timed.async_confirm_off(point)
        await asyncio.sleep(REST_SECONDS)
        # Somebody at the wall may have switched it on again.
        is_on = await self._timed.async_is_on(point)
        if is_on:
            raise NotOffError(point=point.name)

    async def _async_switch_both_off(self) -> None:
        """Send "off" to both, first to the one that runs, and also if one fails."""
        on = self._tracker.directions_on
        first = on[0] if on else Direction.OPENING
        try:
            await self._timed.async_switch_off(self._outputs[first])
        except BusError:
            with suppress(BusError):
                await self._timed.async_switch_off(self._outputs[first.opposite])
            raise
        await self._timed.async_switch_off(self._outputs[first.opposite])

    def _direction_to(self, target: int) -> Direction:
        """Return the way to a position. There is always one to an end."""
        if target in _DIRECTION_TO_END:
            return _DIRECTION_TO_END[target]
        position = self._tracker.position
        if position in (None, target) or self._seconds_to(target) < _SHORTEST_RUN:
            return Direction.STILL
        assert position is not None
        return Direction.OPENING if target > position else Direction.CLOSING

    def _seconds_to(self, target: int) -> float:
        """Return how long to run, in the hundredths that a timer counts."""
        travel = self._tracker.travel
        if target in _DIRECTION_TO_END:
            return round(travel.seconds * _END_RUN_FACTOR, 2)
        return round(travel.seconds_to(target, self._now()), 2)
