"""Counts what could be left growing."""

import asyncio
from collections import Counter, deque
from dataclasses import dataclass
import gc
import sys

import psutil

_OURS = "custom_components.facility_bus."
_CONTAINERS = (dict, list, set, frozenset, tuple, deque)


@dataclass(frozen=True)
class Census:
    """How much of each resource is in use at one moment."""

    tasks: int
    timers: int
    descriptors: int
    held: Counter
    """For each of our classes, its objects and the items that those hold."""
    blocks: int
    """All that the interpreter has allocated, also for Home Assistant and the test."""

    @classmethod
    def take(cls):
        """Collect the garbage, and count what is left."""
        gc.collect()
        held, seen = Counter(), set()
        for each in gc.get_objects():
            if str(type(each).__module__).startswith(_OURS):
                held[type(each).__qualname__] += 1 + _count_items(each, seen)
        seen.clear()
        timers = asyncio.get_running_loop()._scheduled  # noqa: SLF001
        return cls(
            len(asyncio.all_tasks()),
            sum(not timer.cancelled() for timer in timers),
            psutil.Process().num_fds(),
            held,
            sys.getallocatedblocks(),
        )


def _count_items(owner, seen):
    """Count the items in an object's containers, at any depth, but none twice."""
    total = 0
    for each in gc.get_referents(owner):
        if isinstance(each, (*_CONTAINERS, bytes, bytearray)) and id(each) not in seen:
            seen.add(id(each))
            total += len(each) + _count_items(each, seen)
    return total
