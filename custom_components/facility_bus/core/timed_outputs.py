"""Outputs that must not stay on, such as a motor's, and how they get off again.

Take an output without a timer, that is to run for 20 s:

1. Its name is saved, and only then is "on" sent.
2. After 20 s "off" is sent, and the output is read until it shows as off.
3. Its name is taken out of the file.

If step 2 fails, it is tried until it works. If Home Assistant dies before step 3, the
next run finds the name and starts at step 2. All of this goes ahead of any lights that
wait for the line.
"""

import asyncio
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any, Protocol

from homeassistant.core import callback

from ..const import LOGGER
from ..protocols.errors import BusError, NoReplyError
from ..protocols.urgency import urgently
from .output_file import OutputFile, Section
from .outputs import output_type
from .points import Point

RETRY_DELAY = 1.0
# Beyond its type's lag, an output gets so long to show as off.
CONFIRM_TIME = 1.0
READ_INTERVAL = 0.2
# Silent devices must not hold up a shutdown.
SHUTDOWN_TIMEOUT = 5.0


class NotOffError(BusError):
    """An output cannot be shown to be off."""

    key = "output_not_off"
    template = "{point} is not confirmed as off"


class UnreadableOutputError(BusError):
    """An output's state cannot be read, so its end could never be confirmed."""

    key = "output_unreadable"
    template = "{point} does not report whether it is on"


class Owner(Protocol):
    """What is needed of the coordinator, which holds this class."""

    def find_point(self, name: str) -> Point | None:
        """Return the point of this name."""

    def is_reachable(self, point: Point) -> bool:
        """Tell whether the point's device answers."""

    def async_run(
        self, work: Coroutine[Any, Any, None], name: str
    ) -> asyncio.Task[None]:
        """Run work in the background until the entry unloads."""


class TimedOutputs:
    """One entry's. It outlasts their entities, whose kinds the user can change."""

    def __init__(self, owner: Owner, file: OutputFile) -> None:
        """Start with none."""
        self._owner = owner
        self._file = file
        self._now = asyncio.get_running_loop().time
        self._on_times: dict[str, float] = {}
        """When the last "on" was confirmed, of the outputs where it was."""
        self._endings: dict[str, asyncio.Task[None]] = {}

    @callback
    def async_start(self) -> None:
        """End what an earlier run has left on."""
        for name in self._file.names(Section.LEFT_ON):
            if point := self._owner.find_point(name):
                self.async_end_after(point, 0)
            else:
                LOGGER.warning("%s may be left on, and is no point any more", name)
                self._file.async_set(Section.LEFT_ON, name, None)

    async def async_stop(self) -> None:
        """Try once to end them all. What fails is left to the next run."""
        points = map(self._owner.find_point, self._file.names(Section.LEFT_ON))
        with suppress(TimeoutError):
            async with asyncio.timeout(SHUTDOWN_TIMEOUT):
                await asyncio.gather(*map(self._async_try_to_end, filter(None, points)))
        for name in self._file.names(Section.LEFT_ON):
            LOGGER.warning("%s could not be confirmed as off", name)

    def may_be_on(self, point: Point) -> bool:
        """Tell whether we have switched an output on, and not yet seen it off."""
        return self._file.get(Section.LEFT_ON, point.name) is not None

    async def async_switch_on(self, point: Point, seconds: float) -> None:
        """Switch on, under the device's timer if it has one. The caller ends it.

        If this fails, the output may be on all the same, and is switched off.
        """
        output = output_type(point)
        if not output.is_readable(self._owner, point):
            raise UnreadableOutputError(point=point.name)
        self._async_cancel_end(point)
        self._on_times.pop(point.name, None)
        self._file.async_set(Section.LEFT_ON, point.name, True)
        try:
            await self._file.async_save()
            with urgently():
                if output.pulse is not None and output.has_timer(point):
                    await output.pulse(self._owner, point, seconds)
                else:
                    await output.switch(self._owner, point, True)
        except BusError:
            self.async_end_after(point, 0)
            raise
        self._on_times[point.name] = self._now()

    async def async_pulse(self, point: Point, seconds: float) -> None:
        """Switch on now, and see to the end. No second pulse is ever sent."""
        output = output_type(point)
        self._async_cancel_end(point)
        try:
            if output.pulse is None:
                await self.async_switch_on(point, seconds)
                self.async_end_after(point, seconds)
            else:
                with urgently():
                    await output.pulse(self._owner, point, seconds)
                self._file.async_set(Section.LEFT_ON, point.name, None)
        except BusError, asyncio.CancelledError:
            if self.may_be_on(point):
                self.async_end_after(point, 0)
            raise

    async def async_switch_off(self, point: Point) -> None:
        """Send "off". Where we had sent "on", it is followed up until it is proven."""
        try:
            await self._async_send_off(point)
        except BusError, asyncio.CancelledError:
            if self.may_be_on(point):
                self.async_end_after(point, 0)
            raise
        if self.may_be_on(point):
            self._async_plan_end(point, self._async_follow_up(point))

    async def async_confirm_off(self, point: Point) -> None:
        """Send "off", and return only when a read has shown the output to be off."""
        await self._async_send_off(point)
        await self._async_read_until_off(point)

    async def async_is_on(self, point: Point) -> bool:
        """Ask the device now, twice if need be: one lost frame proves nothing."""
        read = output_type(point).read
        if read is None:
            raise UnreadableOutputError(point=point.name)
        with urgently():
            try:
                is_on = await read(self._owner, point)
            except NoReplyError:
                is_on = await read(self._owner, point)
        # A gateway goes on answering for a module that it has lost.
        if not self._owner.is_reachable(point):
            raise NoReplyError
        return is_on

    @callback
    def async_end_after(self, point: Point, seconds: float) -> None:
        """Have an output switched off after so long, in as many tries as that takes."""
        self._file.async_set(Section.LEFT_ON, point.name, True)
        self._async_plan_end(point, self._async_end(point, seconds))

    @callback
    def _async_plan_end(self, point: Point, ending: Coroutine[Any, Any, None]) -> None:
        self._async_cancel_end(point)
        self._endings[point.name] = self._owner.async_run(ending, "output's end")

    @callback
    def _async_cancel_end(self, point: Point) -> None:
        """Keep a planned "off" from undoing a newer command."""
        if ending := self._endings.pop(point.name, None):
            ending.cancel()

    async def _async_send_off(self, point: Point) -> None:
        """Send "off" once, ahead of any lights."""
        with urgently():
            await output_type(point).switch(self._owner, point, False)

    async def _async_end(self, point: Point, seconds: float) -> None:
        """Wait, and then switch off. This is one command that outlasts an outage."""
        await asyncio.sleep(seconds)
        while self.may_be_on(point):
            if self._owner.is_reachable(point):
                await self._async_try_to_end(point)
            if self.may_be_on(point):
                await asyncio.sleep(RETRY_DELAY)

    async def _async_follow_up(self, point: Point) -> None:
        """Prove that an "off" has worked, or else send it again."""
        with suppress(BusError):
            await self._async_read_until_off(point)
        await self._async_end(point, 0)

    async def _async_try_to_end(self, point: Point) -> None:
        """Switch off once. If that is not confirmed, the output stays in the file."""
        with suppress(BusError):
            await self.async_confirm_off(point)

    async def _async_read_until_off(self, point: Point) -> None:
        """Follow an "off" that has just been confirmed until it shows, or raise."""
        lag = output_type(point).lag
        deadline = self._now() + lag + CONFIRM_TIME
        if self.may_be_on(point):
            # Until our own "on" has had time to show, reading "off" proves nothing.
            on_time = self._on_times.get(point.name, self._now())
            await asyncio.sleep(on_time + lag - self._now())
        while True:
            is_on = await self.async_is_on(point)
            if not is_on:
                self._file.async_set(Section.LEFT_ON, point.name, None)
                return
            if self._now() > deadline:
                raise NotOffError(point=point.name)
            await asyncio.sleep(READ_INTERVAL)
