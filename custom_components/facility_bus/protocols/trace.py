"""What passed over a link: its last frames and its counts."""

from collections import deque
from dataclasses import dataclass
from datetime import UTC, datetime
import logging
import time
from typing import Literal

_LOGGER = logging.getLogger(__name__)

TRACED_FRAMES = 200
TRACED_BYTES = 512
# A serial port delivers one frame in pieces that lie this close together.
_SAME_FRAME_SECONDS = 0.02
_AVERAGED_ROUND_TRIPS = 10

type Direction = Literal["sent", "received"]


@dataclass(slots=True)
class Counters:
    """How a link has fared since it was opened."""

    requests: int = 0
    timeouts: int = 0
    bad_frames: int = 0
    reconnects: int = 0
    round_trip: float | None = None
    """Seconds from a request to its reply, on average. None before the first."""

    def record_round_trip(self, seconds: float) -> None:
        """Fold one round trip into a moving average over about ten."""
        average = seconds if self.round_trip is None else self.round_trip
        self.round_trip = average + (seconds - average) / _AVERAGED_ROUND_TRIPS


@dataclass(frozen=True, slots=True)
class _Frame:
    time: float
    direction: Direction
    data: bytes


class Trace:
    """The last frames in both directions, also logged at debug level."""

    def __init__(self, name: str) -> None:
        """Start empty. The name tells links apart in the log."""
        self._name = name
        self._frames: deque[_Frame] = deque(maxlen=TRACED_FRAMES)

    def record(self, direction: Direction, data: bytes) -> None:
        """Add bytes that passed just now."""
        if _LOGGER.isEnabledFor(logging.DEBUG):
            _LOGGER.debug("%s %s %s", self._name, direction, data.hex(" "))
        now = time.time()
        if direction == "received" and self._continues_last_frame(data, now):
            data = self._frames.pop().data + data
        self._frames.append(_Frame(now, direction, data[:TRACED_BYTES]))

    def lines(self) -> list[str]:
        """Return one line of text for each frame, oldest first."""
        return [
            f"{datetime.fromtimestamp(frame.time, UTC):%Y-%m-%dT%H:%M:%S.%fZ} "
            f"{frame.direction} {frame.data.hex(' ')}"
            for frame in self._frames
        ]

    def _continues_last_frame(self, received: bytes, now: float) -> bool:
        """Tell whether these bytes are a further piece of the last received frame."""
        if not self._frames:
            return False
        last = self._frames[-1]
        return (
            last.direction == "received"
            and now - last.time < _SAME_FRAME_SECONDS
            and len(last.data) + len(received) <= TRACED_BYTES
        )
