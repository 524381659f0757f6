"""What can go wrong with bytes on their way."""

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


class Faults:
    """The faults that are switched on."""

    def __init__(self) -> None:
        """Start with none."""
        self.lateness = 0.45
        self.noise = b"\x00\xfe\x7f"
        self.needed_pause = 0.0
        """The device misses a request that follows its reply sooner than this."""
        self.header = b""
        """A serial server puts this, such as its MAC address, before each reply."""
        self._plan: dict[Fault, tuple[int, float]] = {}

    def __contains__(self, fault: Fault) -> bool:
        """Tell whether a fault has strikes left."""
        return fault in self._plan

    def add(self, fault: Fault, *, times: float = math.inf, after: int = 0) -> None:
        """Let `after` frames pass, then strike so many."""
        self._plan[fault] = (after, times)

    def clear(self, *faults: Fault) -> None:
        """Switch off these faults, or all."""
        for fault in faults or tuple(self._plan):
            self._plan.pop(fault, None)

    def strikes(self, fault: Fault) -> bool:
        """Tell whether a fault strikes the present frame, and count that frame."""
        if fault not in self._plan:
            return False
        after, times = self._plan.pop(fault)
        if after:
            self._plan[fault] = (after - 1, times)
        elif times > 1:
            self._plan[fault] = (0, times - 1)
        return not after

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
