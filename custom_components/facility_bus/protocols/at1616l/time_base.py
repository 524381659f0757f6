"""What is known of the time base that a board's eight timers share.

The register `R38` holds it in the documented version. In another it may hold anything,
so it has to earn trust. Take such a board, whose time base starts at 100:

1. Untested. `R38` reads 100, but a constant could do that by chance.
2. The time base is set to 2, and `R38` is read back.
3. Proven, if it reads 2. Useless, and not read again, if it reads 7. If it still
   reads 100, the write may have failed, and that is an error.
"""

from contextlib import suppress
from enum import Enum, auto

from ..errors import NoReplyError
from .client import Session
from .errors import TimeBaseNotTakenError
from .identity import DOCUMENTED_VERSION, FACTORY_JUMPERS, Identity


class _Register(Enum):
    """How far `R38` is trusted to hold the time base."""

    UNTESTED = auto()
    """The version is not the manual's, so it is not believed yet."""
    DOCUMENTED = auto()
    """It is believed on the manual's word."""
    PROVEN = auto()
    """It has shown two different values when they were due."""
    USELESS = auto()
    """It is silent, or holds something else."""


class TimeBase:
    """In hundredths of a second. `R38` holds it, but perhaps not in every version."""

    def __init__(self) -> None:
        """Start with nothing read or written."""
        self.written: int | None = None
        """What was last set. It holds while a timer runs, which a power cut ends."""
        self._after_power_cut = FACTORY_JUMPERS.time_base
        self._register = _Register.UNTESTED
        self._seen_right: set[int] = set()
        """The values that `R38` has shown when they were due."""

    @property
    def proven(self) -> bool:
        """Tell whether `R38` has followed a change. One value could be a constant."""
        return self._register is _Register.PROVEN

    @property
    def readable(self) -> bool:
        """Tell whether `R38` is believed."""
        return self._register in (_Register.DOCUMENTED, _Register.PROVEN)

    def is_sure(self, reported: int) -> bool:
        """Tell whether a reading is more than a constant's chance hit."""
        untouched = self.written is None and reported == self._after_power_cut
        return self.proven or (self.readable and untouched)

    def identify(self, identity: Identity) -> None:
        """Start afresh with what a board has said about itself."""
        self._after_power_cut = (identity.jumpers or FACTORY_JUMPERS).time_base
        documented = identity.version == DOCUMENTED_VERSION
        self._register = _Register.DOCUMENTED if documented else _Register.UNTESTED
        self._seen_right.clear()

    async def read(self, session: Session) -> int | None:
        """Return what the board reports, if that is believed and can be read."""
        return await _read_register(session) if self.readable else None

    async def read_if_sure(self, session: Session) -> int | None:
        """Return what the board reports, if that is due and can be relied on."""
        if self._register is _Register.USELESS:
            return None
        reported = await _read_register(session)
        due = self._after_power_cut if self.written is None else self.written
        if reported is None or reported != due:
            return None
        self._note_right(reported)
        return reported if self.is_sure(reported) else None

    async def write(self, session: Session, time_base: int) -> None:
        """Set it, in up to two tries. Timers that run change their pace at once."""
        self.written = None
        try:
            await session.set_time_base(time_base)
        except NoReplyError:
            await session.set_time_base(time_base)
        self.written = time_base

    async def check(self, session: Session) -> None:
        """Read back what was written, and so learn whether `R38` holds it."""
        if self._register is _Register.USELESS:
            return
        reported = await _read_register(session)
        if reported is None:
            # If it has been right before, only this reading was lost.
            if not self._seen_right:
                self._register = _Register.USELESS
        elif reported == self.written:
            self._note_right(reported)
        elif self.proven or reported == self._after_power_cut:
            # Beside a running timer, the next pulse would be counted on it.
            self.written = reported if self.proven else None
            raise TimeBaseNotTakenError
        else:
            self._register = _Register.USELESS

    def _note_right(self, reported: int) -> None:
        """Count a reading that was as due towards proving the register."""
        self._seen_right.add(reported)
        if len(self._seen_right) > 1:
            self._register = _Register.PROVEN


async def _read_register(session: Session) -> int | None:
    """Return what `R38` holds, or None if no valid reading comes."""
    with suppress(NoReplyError):
        return await session.time_base()
    return None
