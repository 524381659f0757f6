"""The wire between a port and a simulator: its time and its faults."""

import asyncio
from collections import deque
from collections.abc import Callable
from functools import partial
import heapq
from itertools import count
from typing import NamedTuple

from .base import Simulator
from .faults import Fault, Faults

# A start bit, eight data bits and a stop bit.
_BITS_PER_BYTE = 10
# The least seconds between the pieces of a split frame, so that they arrive apart.
_PIECE_GAP = 0.001
_LOGGED_PIECES = 10_000


class _Delivery(NamedTuple):
    """Bytes on their way. Deliveries sort by their time, then as they were made."""

    time: float
    order: int
    action: Callable[[], None]


class Wire:
    """Carries bytes both ways. When `timed`, as slowly as the real wire would."""

    def __init__(
        self, simulator: Simulator, to_host: Callable[[bytes], None], *, timed: bool
    ) -> None:
        """Connect a simulator to the function that reaches the host."""
        self.faults = Faults()
        self.heard: deque[tuple[float, bytes]] = deque(maxlen=_LOGGED_PIECES)
        """What the host sent, with the loop's time at which it began."""
        self.too_soon = 0
        """How many of those the device has missed for want of silence before them."""
        self._simulator = simulator
        self._to_host = to_host
        self._timed = timed
        self._loop = asyncio.get_running_loop()
        self._deliveries: list[_Delivery] = []
        """A heap, with the next delivery first."""
        self._order = count()
        self._timer: asyncio.TimerHandle | None = None
        self._host_done_at = 0.0
        """When the host's last byte has crossed the wire."""
        self._device_done_at = 0.0
        """When the device's last byte has."""
        self._delivery_time: float | None = None
        """When the delivery that is being made was due. None between deliveries."""
        simulator.transmit = self._from_device

    def from_host(self, data: bytes) -> None:
        """Take bytes that the host sent."""
        now = self._loop.time()
        self.heard.append((now, data))
        too_soon = self._is_too_soon(now)
        if too_soon:
            self.too_soon += 1
        self._host_done_at = max(now, self._host_done_at) + self._duration(data)
        if self.faults.strikes(Fault.ECHO):
            self._schedule(
                self._host_done_at, partial(self._to_host, self.faults.header + data)
            )
        deaf = self.faults.strikes(Fault.DEAF)
        if not deaf and not too_soon:
            self._schedule(self._host_done_at, partial(self._simulator.receive, data))

    def clear(self) -> None:
        """Lose the bytes that are on their way."""
        self._deliveries.clear()
        self._host_done_at = self._device_done_at = 0.0
        self._reset_timer()

    def _is_too_soon(self, now: float) -> bool:
        """Tell whether the device misses a frame that begins now."""
        pause, silence = self.faults.needed_pause, self._simulator.needed_silence
        after_reply = now - self._device_done_at
        after_any_frame = min(after_reply, now - self._host_done_at)
        pause_too_short = pause > 0 and after_reply < pause
        silence_too_short = silence > 0 and after_any_frame < silence
        return pause_too_short or silence_too_short

    def _from_device(self, data: bytes, delay: float) -> None:
        """Put a device's frame on the wire, with the faults that strike it."""
        # A reply counts from when its request was due, so timer slack does not add up.
        start = (
            self._loop.time() if self._delivery_time is None else self._delivery_time
        )
        if self._timed:
            start += delay
        late = self.faults.lateness if self.faults.strikes(Fault.LATE) else 0.0
        end = max(start + late, self._device_done_at)
        pieces = self.faults.damage(data)
        gap = _PIECE_GAP if len(pieces) > 1 else 0.0
        for piece in pieces:
            end += max(self._duration(piece), gap)
            self._schedule(end, partial(self._to_host, piece))
        self._device_done_at = end

    def _duration(self, data: bytes) -> float:
        """Return the seconds that bytes take to cross the wire."""
        baudrate = self._simulator.baudrate
        if not self._timed or not baudrate:
            return 0.0
        return len(data) * _BITS_PER_BYTE / baudrate

    def _schedule(self, time: float, action: Callable[[], None]) -> None:
        # The loop's own timers keep no order among equal times.
        heapq.heappush(self._deliveries, _Delivery(time, next(self._order), action))
        self._reset_timer()

    def _reset_timer(self) -> None:
        """Keep the one timer set for the next delivery."""
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
        if self._deliveries:
            self._timer = self._loop.call_at(
                self._deliveries[0].time, self._deliver_due
            )

    def _deliver_due(self) -> None:
        """Make each delivery whose time has come."""
        try:
            while self._deliveries and self._deliveries[0].time <= self._loop.time():
                delivery = heapq.heappop(self._deliveries)
                self._delivery_time = delivery.time
                delivery.action()
        finally:
            self._delivery_time = None
            self._reset_timer()
