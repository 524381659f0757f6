"""What can go wrong with bytes on their way."""

from dataclasses import dataclass
from enum import StrEnum
import math


class Fault(StrEnum):
    """Each strikes the device's frames, except where it says otherwise."""

    LATE = "late"
    SPLIT = "split"
    CORRUPT = "corrupt"
    CUT_OFF = "cut_off"
    DROPPED = "dropped"
    NOISE = "noise"
    ECHO = "echo"
    """The adapter repeats what the host sends."""
    DEAF = "deaf"
    """What the host sends does not reach the device."""


@dataclass(slots=True)
class _Schedule:
    """What a fault has still to do."""

    frames_to_pass: int
    strikes_left: float


class Faults:
    """The faults that are switched on.

    After `add(Fault.DROPPED, after=1, times=2)`, the device's first frame arrives,
    the second and third are dropped, and the fault is off again.
    """

    def __init__(self) -> None:
        """Start with none."""
        self.lateness = 0.45
        """The seconds by which a late frame is late."""
        self.noise = b"\x00\xfe\x7f"
        self.needed_pause = 0.0
        """The device misses a request that follows its reply sooner than this."""
        self.header = b""
        """A serial server puts this, such as its MAC address, before each reply."""
        self._schedules: dict[Fault, _Schedule] = {}

    def __contains__(self, fault: Fault) -> bool:
        """Tell whether a fault has strikes left."""
        return fault in self._schedules

    def add(self, fault: Fault, *, times: float = math.inf, after: int = 0) -> None:
        """Let `after` frames pass, then strike so many."""
        self._schedules[fault] = _Schedule(frames_to_pass=after, strikes_left=times)

    def clear(self, *faults: Fault) -> None:
        """Switch off these faults, or all."""
        for fault in faults or tuple(self._schedules):
            self._schedules.pop(fault, None)

    def strikes(self, fault: Fault) -> bool:
        """Tell whether a fault strikes the present frame, and count that frame."""
        schedule = self._schedules.get(fault)
        if schedule is None:
            return False
        if schedule.frames_to_pass:
            schedule.frames_to_pass -= 1
            return False
        schedule.strikes_left -= 1
        if schedule.strikes_left <= 0:
            del self._schedules[fault]
        return True

    def damage(self, frame: bytes) -> list[bytes]:
        """Return the pieces in which a device's frame arrives."""
        if self.strikes(Fault.DROPPED):
            return []
        if self.strikes(Fault.CORRUPT):
            damaged = bytearray(frame)
            damaged[len(frame) // 2] ^= 0x01
            frame = bytes(damaged)
        if self.strikes(Fault.CUT_OFF):
            frame = frame[: len(frame) // 2]
        if self.strikes(Fault.NOISE):
            frame = self.noise + frame
        frame = self.header + frame
        if self.strikes(Fault.SPLIT):
            return [bytes([byte]) for byte in frame]
        return [frame]
