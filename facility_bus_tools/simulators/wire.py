"""The wire between a port and a simulator: its time and its faults."""

import asyncio
from collections import deque
from collections.abc import Callable
from functools import partial
import heapq
from itertools import count

from .base import Simulator
from .faults import Fault, Faults

_BITS_PER_BYTE = 10
_PIECE_GAP = 0.001
_LOGGED_PIECES = 10_000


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
        self._due: list[tuple[float, int, Callable[[], None]]] = []
        self._order = count()
        self._timer: asyncio.TimerHandle | None = None
        self._host_done = 0.0
        self._device_done = 0.0
        self._now: float | None = None
        simulator.transmit = self._from_device

    def from_host(self, data: bytes) -> None:
        """Take bytes that the host sent."""
        now = self._loop.time()
        self.heard.append((now, data))
        too_soon = self._is_too_soon(now)
        self.too_soon += too_soon
        self._host_done = max(now, self._host_done) + self._duration(data)
        if self.faults.strikes(Fault.ECHO):
            self._at(self._host_done, partial(self._to_host, self.faults.header + data))
        if not self.faults.strikes(Fault.DEAF) and not too_soon:
            self._at(self._host_done, partial(self._simulator.receive, data))

    def clear(self) -> None:
        """Lose the bytes that are on their way."""
        self._due.clear()
        self._host_done = self._device_done = 0.0
        self._arm()

    def _is_too_soon(self, now: float) -> bool:
        pause, silence = self.faults.needed_pause, self._simulator.needed_silence
        after_reply = now - self._device_done
        after_any_frame = min(after_reply, now - self._host_done)
        return (pause > 0 and after_reply < pause) or (
            silence > 0 and after_any_frame < silence
        )

    def _from_device(self, data: bytes, delay: float) -> None:
        # A reply counts from when its request was due, so timer slack does not add up.
        start = (self._now or self._loop.time()) + (delay if self._timed else 0.0)
        late = self.faults.lateness if self.faults.strikes(Fault.LATE) else 0.0
        end = max(start + late, self._device_done)
        pieces = self.faults.damage(data)
        for piece in pieces:
            end += max(self._duration(piece), _PIECE_GAP if len(pieces) > 1 else 0.0)
            self._at(end, partial(self._to_host, piece))
        self._device_done = end

    def _duration(self, data: bytes) -> float:
        baudrate = self._simulator.baudrate
        return (
            len(data) * _BITS_PER_BYTE / baudrate if self._timed and baudrate else 0.0
        )

    def _at(self, time: float, action: Callable[[], None]) -> None:
        # The loop's own timers keep no order among equal times.
        heapq.heappush(self._due, (time, next(self._order), action))
        self._arm()

    def _arm(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer = (
            self._loop.call_at(self._due[0][0], self._run) if self._due else None
        )

    def _run(self) -> None:
        try:
            while self._due and self._due[0][0] <= self._loop.time():
                self._now, _, action = heapq.heappop(self._due)
                action()
        finally:
            self._now = None
            self._arm()
