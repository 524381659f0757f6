"""How soon a command needs the line, and which commands it may not overtake.

Whoever drives a door says so around the call, and no signature in between changes:

    with urgently():
        await output.switch(coordinator, point, False)

The mark holds in that task alone, so an automation that the door's new state starts
does not inherit it. A client that sends from a task of its own takes
`current_urgency()` where it is called, and gives the bus a `Precedence` with it.
"""

import asyncio
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import IntEnum

_URGENT_TASK: ContextVar[object] = ContextVar("urgent_task", default=None)


class Urgency(IntEnum):
    """The sorts of job on a bus. The lowest number goes first."""

    FOLLOW_UP = 0
    """It completes a job that has just ended, or is due now."""
    URGENT = 1
    """It is for a door, a gate or a motor, or ends a pulse."""
    NORMAL = 2
    POLL = 3
    SPARE = 4
    """It is a write that seems to change nothing."""


@contextmanager
def urgently() -> Iterator[None]:
    """Mark the commands that this task gives within the block as urgent."""
    token = _URGENT_TASK.set(asyncio.current_task())
    try:
        yield
    finally:
        _URGENT_TASK.reset(token)


def current_urgency() -> Urgency:
    """Return the urgency of a command that is given here and now."""
    task = _URGENT_TASK.get()
    is_urgent = task is not None and task is asyncio.current_task()
    return Urgency.URGENT if is_urgent else Urgency.NORMAL


@dataclass(eq=False, kw_only=True)
class Precedence:
    """A job's claim to the line. Its owner may change it while the job waits."""

    urgency: Urgency = field(default_factory=current_urgency)
    targets: frozenset[Hashable] = frozenset()
    """What the job reads or changes, where that is known."""
    not_before: float = 0.0
    """It gets no turn before this time on the loop's clock."""
    seems_idle: bool = False
    """It probably changes nothing, so it goes after those that came with it."""

    def must_follow(self, earlier: Precedence) -> bool:
        """Tell whether an earlier command has to be carried out first.

        Commands with a target in common keep their order. So do those whose
        targets are unknown, except that the more urgent goes first.
        """
        if self.targets and earlier.targets:
            return not self.targets.isdisjoint(earlier.targets)
        return earlier.urgency <= self.urgency
