"""Blinks an output, and sees to it that the output ends as it was.

1. The output's value is saved, and only then is it moved.
2. It is moved back, and the saved value is dropped.

A value that is still saved is owed. It is sent until that works: after a failed
command, before the entry unloads, and after a crash. Nothing is owed any more once
somebody else has switched the output, at the wall or through an action.
"""

import asyncio
from collections.abc import Coroutine
from contextlib import suppress
from functools import partial
from typing import Any, TypedDict

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
)
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.storage import Store

from ...const import DOMAIN
from ...core.coordinator import BusCoordinator
from ...core.errors import refusal
from ...core.points import Point
from ...core.storage import seconds_until, to_calendar
from ...core.timed_outputs import RETRY_DELAY, SHUTDOWN_TIMEOUT
from ...protocols.errors import BusError
from .blinked_output import BlinkedOutput, NotRestoredError
from .entries import running_coordinator

STEP_SECONDS = 1.5
# Later than this, nobody expects an output to come on by itself.
SWITCH_ON_PATIENCE = 300.0
_VERSION = 1


class _Debt(TypedDict):
    """What an output has to be set back to."""

    value: int
    kind: str
    until: str
    """The last date for switching it on. Switching off is never too late."""


class Blinks:
    """The blinks of all entries, and the file of what they owe."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with none."""
        self._hass = hass
        self._store = Store[dict[str, Any]](
            hass, _VERSION, f"{DOMAIN}.blinks", atomic_writes=True
        )
        self._debts: dict[str, _Debt] = {}
        """By the unique id of the point."""
        self._tasks: dict[str, asyncio.Task[None]] = {}
        """By the same, the work on each output."""
        self._blinking: dict[str, str] = {}
        """By entry, the point that blinks."""

    async def async_load(self) -> None:
        """Take over what an earlier run owes, and pay it as each entry loads."""
        self._debts = await self._store.async_load() or {}
        async_dispatcher_connect(self._hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._resume)

    async def async_blink(
        self, coordinator: BusCoordinator, point: Point, times: int, context: Context
    ) -> None:
        """Return when the blinking is over. It goes on if the caller is cancelled."""
        output = BlinkedOutput(coordinator, point, context)
        entry_id = coordinator.config_entry.entry_id
        # Two unknown outputs of one entry may be the two directions of a motor.
        if entry_id in self._blinking:
            raise refusal("identify_busy", point=self._blinking[entry_id])
        if output.key in self._tasks or output.is_commanded:
            raise refusal("identify_busy", point=point.name)
        self._blinking[entry_id] = point.name
        outcome = asyncio.Future[BusError | None]()

        def end(error: BusError | None = None) -> None:
            if not outcome.done():
                del self._blinking[entry_id]
                outcome.set_result(error)

        async def blink_and_restore() -> None:
            try:
                await self._async_blink(output, times)
            except BusError as error:
                is_owed = output.key in self._debts
                end(NotRestoredError(point=point.name) if is_owed else error)
            await self._async_restore(output)

        self._start(output, blink_and_restore()).add_done_callback(lambda _: end())
        if error := await asyncio.shield(outcome):
            raise error

    @callback
    def _resume(self, change: ConfigEntryChange, entry: ConfigEntry) -> None:
        """Start on what an entry owes once it runs, or drop that with the entry."""
        coordinator = running_coordinator(self._hass, entry.entry_id)
        for key in self._debts.keys() - self._tasks.keys():
            entry_id, _, name = key.partition("_")
            if entry_id != entry.entry_id:
                continue
            if coordinator and (point := coordinator.find_point(name)):
                output = BlinkedOutput(coordinator, point, Context())
                self._start(output, self._async_restore(output))
            elif coordinator or change is ConfigEntryChange.REMOVED:
                del self._debts[key]
                self._store.async_delay_save(self._debts.copy)

    def _start(
        self, output: BlinkedOutput, work: Coroutine[Any, Any, None]
    ) -> asyncio.Task[None]:
        """Run the work on an output, and have an unload or a shutdown finish it."""
        coordinator = output.coordinator
        task = self._tasks[output.key] = coordinator.async_run(work, "identify")
        finish = partial(self._async_finish_now, output, task)
        coordinator.before_close.add(finish)

        def forget(_: object) -> None:
            del self._tasks[output.key]
            # A shutdown cancels the task before it closes the entry.
            if output.key not in self._debts:
                coordinator.before_close.discard(finish)

        task.add_done_callback(forget)
        return task

    async def _async_blink(self, output: BlinkedOutput, times: int) -> None:
        """Move an output away and back, until somebody else takes it over."""
        before = output.value
        for turn in range(times):
            # An output that is on may be in a module's own pulse, which ends by then.
            if turn or before:
                await asyncio.sleep(STEP_SECONDS)
            if before is None or output.value != before or output.is_taken_over:
                return
            until = to_calendar(self._hass.loop.time() + SWITCH_ON_PATIENCE)
            debt = _Debt(value=before, kind=output.point.kind, until=until)
            await self._async_set_debt(output, debt)
            await output.async_move_away(before)
            await asyncio.sleep(STEP_SECONDS)
            if output.value is not None and bool(output.value) == bool(before):
                await self._async_set_debt(output, None)
                return
            await self._async_pay(output)

    async def _async_restore(self, output: BlinkedOutput) -> None:
        """Pay what an output is owed, in as many tries as that takes."""
        while output.key in self._debts:
            if output.coordinator.is_reachable(output.point):
                with suppress(BusError):
                    await self._async_pay(output)
                    return
            await asyncio.sleep(RETRY_DELAY)

    async def _async_finish_now(
        self, output: BlinkedOutput, task: asyncio.Task[None]
    ) -> None:
        """End the work, and try once to pay. What fails is left to the next run."""
        task.cancel()
        await asyncio.wait([task])
        with suppress(BusError, TimeoutError):
            async with asyncio.timeout(SHUTDOWN_TIMEOUT):
                await self._async_pay(output)

    async def _async_pay(self, output: BlinkedOutput) -> None:
        """Set an output back, unless that is no longer what anybody expects."""
        if (debt := self._debts.get(output.key)) is None:
            return
        may_go_on = (
            debt["kind"] == output.point.kind
            and not output.is_driven
            and seconds_until(debt["until"]) > 0
            # Any other level than ours is somebody's choice.
            and output.value in (None, 0, debt["value"])
        )
        if not output.is_taken_over and (may_go_on or not debt["value"]):
            await output.async_restore(debt["value"])
        await self._async_set_debt(output, None)

    async def _async_set_debt(self, output: BlinkedOutput, debt: _Debt | None) -> None:
        """Put a debt on the disk, or take it off."""
        if debt is None:
            self._debts.pop(output.key, None)
        else:
            self._debts[output.key] = debt
        await self._store.async_save(dict(self._debts))
