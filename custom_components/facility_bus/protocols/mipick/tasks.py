"""Background work, at most one piece for each address."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any


class AddressTasks:
    """Runs one kind of work for many addresses side by side."""

    def __init__(self, work: Callable[[int], Coroutine[Any, Any, None]]) -> None:
        """Start with none running."""
        self._work = work
        self._tasks: dict[int, asyncio.Task[None]] = {}
        self._closed = False

    def start(self, address: int) -> None:
        """Start the work for an address, unless it is running."""
        task = self._tasks.get(address)
        if not self._closed and (task is None or task.done()):
            self._tasks[address] = asyncio.create_task(
                self._work(address), name=f"facility_bus tag {address}"
            )

    async def wait(self) -> None:
        """Wait for what is running now."""
        if running := [task for task in self._tasks.values() if not task.done()]:
            await asyncio.wait(running)

    def close(self) -> None:
        """Cancel all work, and start no more."""
        self._closed = True
        for task in self._tasks.values():
            task.cancel()
