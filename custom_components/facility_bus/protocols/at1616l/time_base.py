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
        self._register_works: bool | None = None
        """Whether `R38` showed what was set. None until that has been tried."""

    @property
    def readable(self) -> bool:
        """Tell whether `R38` is believed."""
        tried = self._register_works
        return self._documented if tried is None else tried

    def identify(self, identity: Identity) -> None:
        """Start afresh with what a board has said about itself."""
        self._after_power_cut = (identity.jumpers or FACTORY_JUMPERS).time_base
        self._documented = identity.version == DOCUMENTED_VERSION
        self._register_works = None

    async def read(self, session: Session) -> int | None:
        """Return what the board reports, if that is believed and can be read."""
        return await _ask(session) if self.readable else None

    async def read_if_sure(self, session: Session) -> int | None:
        """Return what the board reports, if it is also what it should be."""
        reported = await self.read(session)
        return reported if reported == (self.written or self._after_power_cut) else None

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
        if self._register_works is False:
            return
        reported = await _ask(session)
        if reported == self.written:
            self._register_works = True
        elif self._register_works and reported is None:
            return
        elif self._register_works or reported == self._after_power_cut:
            raise TimeBaseNotTakenError
        else:
            self._register_works = False


async def _ask(session: Session) -> int | None:
    with suppress(NoReplyError):
        return await session.time_base()
    return None
