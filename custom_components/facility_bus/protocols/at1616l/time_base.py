"""What is known of the time base that a board's eight timers share."""

from contextlib import suppress

from ..errors import NoReplyError
from .client import Session
from .errors import TimeBaseNotTakenError
from .identity import DOCUMENTED_VERSION, FACTORY_JUMPERS, Identity


class TimeBase:
    """In hundredths of a second. `R38` holds it, but perhaps not in every version."""

    def __init__(self) -> None:
        """Start with nothing read or written."""
        self.written: int | None = None
        """What was last set. It holds while a timer runs, which a power cut ends."""
        self._after_power_cut = FACTORY_JUMPERS.time_base
        self._documented = False
        self._register_fails = False
        self._seen_right: set[int] = set()
        """The values that `R38` has shown when they were due."""

    @property
    def proven(self) -> bool:
        """Tell whether `R38` has followed a change. One value could be a constant."""
        return len(self._seen_right) > 1

    @property
    def readable(self) -> bool:
        """Tell whether `R38` is believed."""
        return self.proven or (self._documented and not self._register_fails)

    def is_sure(self, reported: int) -> bool:
        """Tell whether a reading is more than a constant's chance hit."""
        untouched = self.written is None and reported == self._after_power_cut
        return self.proven or (self.readable and untouched)

    def identify(self, identity: Identity) -> None:
        """Start afresh with what a board has said about itself."""
        self._after_power_cut = (identity.jumpers or FACTORY_JUMPERS).time_base
        self._documented = identity.version == DOCUMENTED_VERSION
        self._register_fails = False
        self._seen_right.clear()

    async def read(self, session: Session) -> int | None:
        """Return what the board reports, if that is believed and can be read."""
        return await _ask(session) if self.readable else None

    async def read_if_sure(self, session: Session) -> int | None:
        """Return what the board reports, if that is due and can be relied on."""
        reported = None if self._register_fails else await _ask(session)
        if reported is None or reported != (self.written or self._after_power_cut):
            return None
        self._seen_right.add(reported)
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
        if self._register_fails:
            return
        reported = await _ask(session)
        if reported is None:
            self._register_fails = not self._seen_right
        elif reported == self.written:
            self._seen_right.add(reported)
        elif self.proven or reported == self._after_power_cut:
            raise TimeBaseNotTakenError
        else:
            self._register_fails = True


async def _ask(session: Session) -> int | None:
    with suppress(NoReplyError):
        return await session.time_base()
    return None
