"""Background work, of which each name has one at a time."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
import logging

from .errors import BusError

_LOGGER = logging.getLogger(__name__)


async def ignoring_bus_errors(work: Awaitable[object]) -> None:
    """Do work, and only log a `BusError`. A later round will repeat it."""
    try:
        await work
    except BusError as error:
        _LOGGER.debug("Background work failed: %s", error)


class BackgroundTasks:
    """A client's tasks, by name. A `BusError` only ends the task that meets it."""

    def __init__(self) -> None:
        """Start with none."""
        self._tasks: dict[Hashable, asyncio.Task[None]] = {}
        self._closed = False

    def start(self, name: Hashable, work: Callable[[], Awaitable[object]]) -> None:
        """Begin work, unless that of the same name is under way."""

        async def run() -> None:
            await ignoring_bus_errors(work())

        task = self._tasks.get(name)
        if not self._closed and (task is None or task.done()):
            self._tasks[name] = asyncio.create_task(run(), name=f"facility_bus {name}")

    def cancel(self, name: Hashable) -> None:
        """End the work of one name."""
        if task := self._tasks.pop(name, None):
            task.cancel()

    def cancel_all(self) -> list[asyncio.Task[None]]:
        """End all work, and return its tasks."""
        tasks = list(self._tasks.values())
        for name in list(self._tasks):
            self.cancel(name)
        return tasks

    async def wait(self) -> None:
        """Wait for what is running now."""
        if running := [task for task in self._tasks.values() if not task.done()]:
            await asyncio.wait(running)

    def close(self) -> None:
        """End all work, and start no more."""
        self._closed = True
        self.cancel_all()
