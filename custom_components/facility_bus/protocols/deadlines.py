"""Timers for a set of times that changes."""

import asyncio
from collections.abc import Callable, Set


class Deadlines:
    """Calls back at each of a set of times, on the loop's clock, which never jumps.

    After `keep({10, 20})` and then `keep({20, 30})`, it calls back at 20 and at 30.
    """

    def __init__(self, on_due: Callable[[float], None]) -> None:
        """Start with none. `on_due` gets the time that has come."""
        self._on_due = on_due
        self._timers: dict[float, asyncio.TimerHandle] = {}

    def keep(self, times: Set[float]) -> None:
        """Have one timer for each of these times, and no other."""
        for time in self._timers.keys() - times:
            self._timers.pop(time).cancel()
        for time in times - self._timers.keys():
            self._timers[time] = asyncio.get_running_loop().call_at(
                time, self._fire, time
            )

    def cancel(self) -> None:
        """Drop them all."""
        self.keep(set())

    def _fire(self, time: float) -> None:
        del self._timers[time]
        self._on_due(time)
