"""Fits an entry's time-out to its line, which may run through a VPN."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
import math
from typing import Any

from ..core.settings import TimeOption
from ..protocols.errors import NoReplyError

LONGEST_DELAY = 2.0
"""The slowest reply that set-up waits for."""

_SAMPLES = 3
_HEADROOM = 2
_STEP_MS = 50


async def async_longer_timeout(
    timeout: TimeOption,
    options: Mapping[str, Any],
    ask: Callable[[], Awaitable[object]],
    wire_time: float,
) -> dict[str, int]:
    """Time a request, and return the option to store if its time-out is too short.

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
    exact_ms = min(delays, default=0) * _HEADROOM * 1000
    needed_ms = math.ceil(exact_ms / _STEP_MS) * _STEP_MS
    return {timeout.key: needed_ms} if needed_ms > timeout.stored(options) else {}
