"""One board: what is known of it, and its relays by number."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass

from ..errors import GarbledReplyError, NoReplyError
from ..listeners import Listeners
from ..presence import Presence
from ..values import whole_number
from .client import Client, Job, Session
from .errors import (
    BoardLostError,
    JumperMissingError,
    NotAppliedError,
    OtherProductError,
    TimeBaseInUseError,
)
from .frames import IO_CODE, POINTS, TIMED_RELAYS, BitOrder, Status
from .identity import AT1616L, FACTORY_JUMPERS, MODEL_BY_UNIT_TYPE, Identity
from .timers import COUNTS, TIMER_DURATIONS, best_time_base, count_for, to_seconds

# One lost reply must not pass for a missing jumper.
_SILENCES_WITHOUT_J19 = 3
_UNTIMED_RELAYS = range(TIMED_RELAYS.stop, POINTS.stop)


@dataclass(frozen=True, slots=True)
class State:
    """Relays and inputs, each from number 1 to 16."""

    relays: tuple[bool, ...]
    inputs: tuple[bool, ...]


class Board:
    """Shows and switches nothing until it knows the product and its bit order."""

    def __init__(
        self,
        client: Client,
        address: int,
        *,
        output_order: BitOrder | None = None,
        input_order: BitOrder | None = None,
    ) -> None:
        """Start unheard. An order that is given overrides the board's jumper."""
        self.address = address
        self.identity: Identity | None = None
        self.state: State | None = None
        """None until the board is heard, and while it is lost."""
        self.time_base: float | None = None
        """In seconds, as last read."""
        self.lost = False
        self.on_change: Listeners[[]] = Listeners()
        self._client = client
        self._output_override = output_order
        self._input_override = input_order
        self._jumpers = FACTORY_JUMPERS
        self._identity_in_doubt = True
        self._status: Status | None = None
        self._presence = Presence()

    @property
    def foreign(self) -> bool:
        """Tell whether the address has turned out to be another product's."""
        return self.identity is not None and self.identity.foreign

    def lose(self) -> None:
        """Forget what may change while it is out of reach: it may even be swapped."""
        self.lost = self._identity_in_doubt = True
        self.state = self._status = None

    async def refresh(
        self, *, hurried: bool = False, inspect: bool = False, time_base: bool = False
    ) -> None:
        """Read the relays and inputs, and first the identity where that is due.

        Where silence is likely, `hurried` waits only briefly. `inspect` also looks
        for a jumper that has been moved, and `time_base` reads that too.
        """
        probe_for = self._client.short_timeout if hurried else None

        async def job(session: Session) -> None:
            status = await session.status(probe_for=probe_for)
            if self.state is not None:
                # This much is true, whatever becomes of the reads that follow.
                self._show(status)
            if self._identity_in_doubt:
                await self._identify(session, status)
            elif inspect:
                await self._check_jumpers(session, status)
            self._show(status)
            if time_base and not self.foreign:
                await self._read_time_base(session)

        await self._client.poll(self.address, self._counting_misses(job))

    async def switch(self, relay: int, *, on: bool, replace: bool = True) -> None:
        """Switch one relay, and leave the others and their timers as they are.

        With `replace`, it takes the place of a switch of this relay that waits.
        """
        relay = whole_number("relay", relay, POINTS)

        async def attempt(session: Session) -> None:
            if relay in TIMED_RELAYS:
                await session.set_relay(relay, on=on)
            else:
                await self._set_untimed(session, relay, on=on)

        async def job(session: Session) -> None:
            await session.select()
            try:
                await attempt(session)
            except NoReplyError:
                # Safe to repeat. The cause may also be that J19 has been pulled.
                await self._check_jumpers(session, await session.select())
                self._check_writable()
                await attempt(session)
            if self._show(await session.select()).relays[relay - 1] != on:
                self._identity_in_doubt = True
                raise NotAppliedError

        await self._command(job, output=relay if replace else None)

    async def pulse(self, relay: int, seconds: float) -> None:
        """Switch one of K1 to K8 on, for the board's own timer to switch it off."""
        relay = whole_number("relay", relay, TIMED_RELAYS)
        TIMER_DURATIONS.check(relay, seconds)

        async def job(session: Session) -> None:
            count = await self._prepare_timer(session, relay, seconds)
            await session.start_timer(relay, count)
            await self._show_pulse(session)

        await self._command(job)

    async def begin_pulse(self, relay: int, on_begin: Callable[[], object]) -> None:
        """Switch one of K9 to K16 on, in one try, for the caller to switch it off.

        `on_begin` is called when the relay may be on, whatever happens next.
        """
        relay = whole_number("relay", relay, _UNTIMED_RELAYS)

        async def job(session: Session) -> None:
            await self._set_untimed(session, relay, on=True, on_begin=on_begin)
            await self._show_pulse(session)

        await self._command(job)

    async def remaining(self, relay: int) -> float:
        """Return the seconds that the timer of one of K1 to K8 has left, or 0."""
        relay = whole_number("relay", relay, TIMED_RELAYS)

        async def job(session: Session) -> float:
            time_base = await self._read_time_base(session)
            return to_seconds(time_base, await session.timer(relay) or 0)

        return await self._command(job)

    @property
    def _output_order(self) -> BitOrder:
        return self._output_override or self._jumpers.output_order

    async def _command[T](self, job: Job[T], *, output: Hashable = None) -> T:
        async def checked(session: Session) -> T:
            # It may have been lost while this waited for its turn.
            if self.lost:
                raise BoardLostError
            if self._identity_in_doubt or (self.identity and self.identity.lacks_j19):
                await self._identify(session, await session.select())
            self._check_writable()
            try:
                return await job(session)
            except NoReplyError:
                self._identity_in_doubt = True
                raise

        if self.lost:
            raise BoardLostError
        return await self._client.command(
            self.address, self._counting_misses(checked), output=output
        )

    def _counting_misses[T](self, job: Job[T]) -> Job[T]:
        async def counting(session: Session) -> T:
            try:
                return await job(session)
            except NoReplyError:
                self._presence.missed()
                if self._presence.lost:
                    self.lose()
                raise

        return counting

    def _check_writable(self) -> None:
        if self.identity and self.identity.foreign:
            raise OtherProductError(model=self.identity.model)
        if self.identity and self.identity.lacks_j19:
            raise JumperMissingError

    def _show(self, status: Status) -> State:
        self._presence.answered()
        self.lost = False
        if self.state is None or status != self._status:
            input_order = self._input_override or self._jumpers.input_order
            self._status = status
            self.state = State(
                self._output_order.unpack(status.relays),
                input_order.unpack(status.inputs),
            )
            self.on_change.notify()
        return self.state

    async def _show_pulse(self, session: Session) -> None:
        # The pulse is confirmed, and an error now would invite a second one.
        with suppress(NoReplyError):
            self._show(await session.status())

    async def _identify(self, session: Session, status: Status) -> None:
        identity = await self._read_identity(session, status)
        self._identity_in_doubt = False
        if identity != self.identity:
            self.identity = identity
            self._jumpers = identity.jumpers or self._jumpers
            self._status = None
            self._show(status)

    async def _read_identity(self, session: Session, status: Status) -> Identity:
        timeout = self._client.timing.timeout
        # The manual gives the code with its digits either way round.
        ours = status.io_code in (IO_CODE, IO_CODE >> 4)
        for _ in range(_SILENCES_WITHOUT_J19):
            if (unit_type := await session.unit_type(probe_for=timeout)) is not None:
                break
        else:
            # The silence means something only if the board is still there.
            await session.select()
            return Identity(AT1616L if ours else f"ID {status.io_code:02X}")
        # Another product is not asked again, so the status's checksum has the say.
        if ours and unit_type not in MODEL_BY_UNIT_TYPE:
            raise GarbledReplyError
        model = MODEL_BY_UNIT_TYPE.get(unit_type, f"{unit_type:04X}")
        if model != AT1616L:
            return Identity(model)
        identity = Identity(model, await session.version(), await session.jumpers())
        # Behind a queue of late replies, each word answers an earlier question.
        if await session.unit_type(once=True) != unit_type:
            raise GarbledReplyError
        return identity

    async def _check_jumpers(self, session: Session, status: Status) -> None:
        if self.identity and self.identity.lacks_j19:
            timeout = self._client.short_timeout
            if await session.unit_type(probe_for=timeout) is None:
                return
        else:
            with suppress(NoReplyError):
                if await session.jumpers(expected=self._jumpers) == self._jumpers:
                    return
        await self._identify(session, status)

    async def _set_untimed(
        self,
        session: Session,
        relay: int,
        *,
        on: bool,
        on_begin: Callable[[], object] = lambda: None,
    ) -> None:
        """Write the whole right port, from its status and J15 in this same turn."""
        await self._check_jumpers(session, await session.select())
        self._check_writable()
        port = (await session.select()).relays[1]
        changed = self._output_order.with_point(port, relay, on=on)
        on_begin()
        if changed != port:
            await session.set_right_relays(changed)

    async def _read_time_base(self, session: Session) -> int:
        time_base = await session.time_base()
        if self.time_base != to_seconds(time_base):
            self.time_base = to_seconds(time_base)
            self.on_change.notify()
        return time_base

    async def _prepare_timer(self, session: Session, relay: int, seconds: float) -> int:
        """Change the time base if that helps and harms no timer; return the count."""
        # Read it every time, because a power cut resets it without a sign.
        time_base = await self._read_time_base(session)
        best = best_time_base(seconds, self._jumpers.time_base)
        running = None
        if best != time_base:
            running = await self._other_running_timer(session, relay)
            if running is None:
                await session.set_time_base(best)
                if (time_base := await self._read_time_base(session)) != best:
                    raise NotAppliedError
        if (count := count_for(seconds, time_base)) is None:
            raise TimeBaseInUseError(
                "duration",
                relay=running,
                value=f"{seconds:g}",
                step=f"{to_seconds(time_base):g}",
                maximum=f"{to_seconds(time_base, COUNTS[-1]):g}",
            )
        return count

    async def _other_running_timer(self, session: Session, relay: int) -> int | None:
        if (await session.select()).relays[0]:
            for other in TIMED_RELAYS:
                if other != relay and await session.timer(other):
                    return other
        return None
