"""Fits an entry's time-out to its line, which may run through a VPN."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
import math

from ..protocols.errors import NoReplyError

LONGEST_DELAY = 2.0
"""The slowest reply that set-up waits for."""

_SAMPLES = 3
_HEADROOM = 2
_STEP_MS = 50


async def async_needed_timeout(
    ask: Callable[[], Awaitable[object]], wire_time: float
) -> int:
    """Return the milliseconds that leave room for a request's delay, or 0 for silence.

    `ask` must wait `LONGEST_DELAY`. The quickest answer counts, so that one hitch
    does not slow the line down for good.
    """
    now = asyncio.get_running_loop().time
    delays = []
    with suppress(NoReplyError):
        for _ in range(_SAMPLES):
            began = now()
            await ask()
            delays.append(min(now() - began - wire_time, LONGEST_DELAY))
    return math.ceil(min(delays, default=0) * _HEADROOM * 1000 / _STEP_MS) * _STEP_MS
