"""One board: what is known of it, and its relays by number.

Take a board whose power is cut for a while:

1. Unheard. `state` is None, and `lost` is False.
2. Living, from its first reply. Its identity is read, and then `state` is set.
3. Lost, after three unanswered turns in a row. `state` is None again, and commands
   are refused without being sent.
4. Living again, once a poll is answered. The identity is read anew before anything
   is shown, because the board may have been swapped.
"""

import asyncio
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ..errors import BusError, NoReplyError
from ..listeners import Listeners
from ..presence import Presence
from ..urgency import Precedence, Urgency
from ..values import whole_number
from .client import Client, Job, Session
from .errors import (
    BoardLostError,
    JumperMissingError,
    NotAppliedError,
    OtherProductError,
    WrongRelayError,
)
from .frames import POINTS, TIMED_RELAYS, BitOrder, Status
from .identifying import read_identity
from .identity import FACTORY_JUMPERS, Identity
from .numbering import Numbering
from .ports import UNTIMED_RELAYS, Wanted, changed_port, needs_bit_order
from .pulser import Pulser
from .timers import TIMER_DURATIONS, to_seconds
from .waiting import Command, WaitingCommands
from .writing import write_once, write_right_port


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
        last_four_reversed: bool = False,
    ) -> None:
        """Start unheard. An order that is given overrides the board's jumper.

        With `last_four_reversed`, a command has K13 in the lowest bit, and not K16.
        """
        self.address = address
        self.identity: Identity | None = None
        self.state: State | None = None
        """None until the board is heard, and while it is lost."""
        self.time_base: float | None = None
        """In seconds, as last read; None if the board does not report it."""
        self.lost = False
        self.on_change: Listeners[[]] = Listeners()
        self.on_reading: Listeners[[State]] = Listeners()
        """Gets the state after each status, changed or not."""
        self.on_gap: Listeners[[]] = Listeners()
        """Is called when the next state does not follow on from the last."""
        self._client = client
        self._output_override = output_order
        self._input_override = input_order
        self._jumpers = FACTORY_JUMPERS
        """As last read. A board without J19 does not tell them."""
        self._identity_in_doubt = True
        """The identity has to be read before the next poll or command goes on."""
        self._status: Status | None = None
        """What `state` was made from. None has it made anew, as for a new bit order."""
        self._presence = Presence()
        self._waiting = WaitingCommands()
        self._pulser = Pulser(client, self._end_pulse_after)
        self.on_pulse_planned = self._pulser.on_planned
        self._numbering = Numbering(last_four_reversed=last_four_reversed)
        self._numbering.on_doubt.add(self.on_change.notify)

    @property
    def foreign(self) -> bool:
        """Tell whether the address has turned out to be another product's."""
        return self.identity is not None and self.identity.foreign

    @property
    def misnumbered(self) -> bool:
        """Tell whether a command has turned out to reach another relay."""
        return self._numbering.in_doubt

    @property
    def in_outage(self) -> bool:
        """Tell whether its line is down, and not just for a moment."""
        return self._client.bus.link.outage is not None

    def lose(self) -> None:
        """Forget what may change while it is out of reach: it may even be swapped."""
        self.lost = True
        self.state = None
        self._status = None
        self._identity_in_doubt = True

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
            shown = self.state is not None
            if shown:
                # This much is true, whatever becomes of the reads that follow.
                self._show_status(status)
            if self._identity_in_doubt:
                await self._identify(session, status)
            elif inspect:
                await self._check_jumpers(session, status)
            if not shown:
                self._show_status(status)
            if time_base and not self.foreign:
                self._show_time_base(await self._pulser.time_base.read(session))

        await self._client.poll(self.address, self._counting_misses(job))

    async def switch(self, relay: int, *, on: bool, replace: bool = True) -> None:
        """Switch one relay, and leave the others and their timers as they are.

        With `replace`, it takes the place of a switch of this relay that waits.
        Unless it is urgent, it then shares a turn with this board's other switches.
        """
        command = self._command_for(whole_number("relay", relay, POINTS))
        if replace and command.precedence.urgency is Urgency.NORMAL:
            command.shared_value = on
            if not on and self._rests_off(command.relay):
                command.precedence.urgency = Urgency.SPARE

        async def job(session: Session) -> None:
            if not command.is_done:
                await self._switch_together(session, command, on=on)

        try:
            await self._run(command, job, output=relay if replace else None)
        except BusError:
            if not command.is_done:
                raise

    async def pulse(self, relay: int, seconds: float) -> None:
        """Switch one of K1 to K8 on for so long, under the board's own timer."""
        relay = whole_number("relay", relay, TIMED_RELAYS)
        TIMER_DURATIONS.check(relay, seconds)

        async def job(session: Session) -> None:
            await self._numbering.before_single(session, relay, self._output_order)
            before = await session.select()
            time_base = await self._pulser.start(session, relay, seconds)
            self._show_time_base(time_base if self._pulser.time_base.readable else None)
            await self._read_back_pulse(session, relay, before)

        await self._run(self._command_for(relay), job)

    async def begin_pulse(self, relay: int, on_begin: Callable[[], object]) -> None:
        """Switch one of K9 to K16 on, in one try, for the caller to switch it off.

        `on_begin` is called when the relay may be on, whatever happens next.
        """
        relay = whole_number("relay", relay, UNTIMED_RELAYS)

        async def job(session: Session) -> None:
            await self._check_jumpers(session, await session.select())
            self._check_writable()
            before = await session.select()
            await write_right_port(
                session, {relay: True}, self._numbering, self._output_order, on_begin
            )
            await self._read_back_pulse(session, relay, before)

        await self._run(self._command_for(relay), job)

    async def is_on(self, relay: int) -> bool:
        """Read a relay now, after every command that was given to it before."""
        relay = whole_number("relay", relay, POINTS)

        async def job(session: Session) -> bool:
            return self._show_status(await session.select()).relays[relay - 1]

        return await self._run(self._command_for(relay), job)

    async def remaining(self, relay: int) -> float:
        """Return the seconds that the pulse on one of K1 to K8 has left, or 0."""
        relay = whole_number("relay", relay, TIMED_RELAYS)
        return await self._run(
            self._command_for(relay),
            lambda session: self._pulser.remaining(session, relay),
        )

    @property
    def _lacks_j19(self) -> bool:
        return self.identity is not None and self.identity.lacks_j19

    @property
    def _output_order(self) -> BitOrder:
        return self._output_override or self._jumpers.output_order

    def _command_for(self, relay: int) -> Command:
        """Return a new command, which keeps its order with others for that relay."""
        return Command(relay, Precedence(targets=frozenset({(self.address, relay)})))

    def _rests_off(self, relay: int) -> bool:
        """Tell whether a relay was last seen off, and has no command under way."""
        is_off = self.state is not None and not self.state.relays[relay - 1]
        return is_off and not self._waiting.has_any_for(relay)

    async def _run[T](
        self, command: Command, job: Job[T], *, output: Hashable = None
    ) -> T:
        """Run a command's job in its turn, in place of one that waits for `output`."""
        with self._waiting.holding(command):
            return await self._client.command(
                self.address,
                self._checked(job),
                output=output,
                precedence=command.precedence,
            )

    def _checked[T](self, job: Job[T]) -> Job[T]:
        """Wrap a job that needs a living AT1616L with J19, to raise why it is none."""

        async def checked(session: Session) -> T:
            # It may have been lost while this waited for its turn.
            if self.lost:
                raise BoardLostError
            if self._identity_in_doubt or self._lacks_j19:
                await self._identify(session, await session.select())
            self._check_writable()
            try:
                return await job(session)
            except NoReplyError, WrongRelayError:
                self._identity_in_doubt = True
                raise

        if self.lost:
            raise BoardLostError
        return self._counting_misses(checked)

    def _counting_misses[T](self, job: Job[T]) -> Job[T]:
        """Wrap a job, so that its going unanswered counts towards losing the board."""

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
        """Raise if the identity rules out switching a relay."""
        if self.identity and self.identity.foreign:
            raise OtherProductError(model=self.identity.model)
        if self._lacks_j19:
            raise JumperMissingError

    def _show_status(self, status: Status) -> State:
        """Note a status as a sign of life, and tell the listeners of any change."""
        self._presence.answered()
        self.lost = False
        if self._status is None:
            self.on_gap.notify()
        if self.state is None or status != self._status:
            input_order = self._input_override or self._jumpers.input_order
            self._status = status
            self.state = State(
                self._output_order.unpack(status.relays),
                input_order.unpack(status.inputs),
            )
            self.on_change.notify()
        self.on_reading.notify(self.state)
        return self.state

    def _show_time_base(self, time_base: int | None) -> None:
        """Publish a time base that is given in hundredths of a second."""
        if time_base is None and self._pulser.time_base.readable:
            # Only this reading was lost.
            return
        seconds = None if time_base is None else to_seconds(time_base)
        if seconds != self.time_base:
            self.time_base = seconds
            self.on_change.notify()

    async def _switch_together(
        self, session: Session, first: Command, *, on: bool
    ) -> None:
        """Carry out a switch, then others that wait, until a door needs the line."""
        status = await session.select()
        # On a board that counts otherwise, one command must not make another fail.
        others = [] if self.misnumbered else self._waiting.to_take_along(first)
        values = {first: on} | {each: bool(each.shared_value) for each in others}
        if needs_bit_order({each.relay: value for each, value in values.items()}):
            await self._check_jumpers(session, status)
            self._check_writable()
        while values:
            wanted = {each.relay: value for each, value in values.items()}
            shown = await self._switch_some(session, wanted)
            for each in values:
                if shown.get(each.relay) == values[each]:
                    each.note_done()
            if not shown.items() <= wanted.items():
                self._identity_in_doubt = True
                raise NotAppliedError
            if self._client.urgent_job_waits:
                return
            left = self._waiting.to_take_along(first)
            values = {each: value for each, value in values.items() if each in left}

    async def _switch_some(self, session: Session, wanted: Wanted) -> Wanted:
        """Make one write, and return how the relays that it was for are now."""

        async def attempt() -> Wanted:
            return await write_once(
                session, wanted, self._numbering, self._output_order, self._jumpers
            )

        before = await session.select()
        try:
            written = await attempt()
        except NoReplyError:
            # Safe to repeat. The cause may also be that J19 has been pulled.
            await self._check_jumpers(session, await session.select())
            self._check_writable()
            written = await attempt()
        state = await self._read_back(session, written, before)
        return {relay: state.relays[relay - 1] for relay in written}

    async def _read_back(
        self, session: Session, written: Wanted, before: Status
    ) -> State:
        """Show what a write has done, once any wrong relay has been put back."""
        after = await session.select()
        (relay, on), *others = written.items()
        if relay in UNTIMED_RELAYS:
            port = before.right_relays
            wanted = changed_port(port, written, self._output_order)
            await self._numbering.after_port(session, port, wanted)
        elif not others and self._output_order.unpack(after.relays)[relay - 1] != on:
            # J15 may just have been moved, and then the right relay has switched.
            await self._check_jumpers(session, after)
            await self._numbering.after_single(
                session, relay, before, self._output_order
            )
        return self._show_status(await session.select())

    async def _read_back_pulse(
        self, session: Session, relay: int, before: Status
    ) -> None:
        """Read back as after any write, but put up with silence."""
        # The pulse is confirmed, and an error now would invite a second one.
        with suppress(NoReplyError):
            await self._read_back(session, {relay: True}, before)

    def _end_pulse_after(self, relay: int, seconds: float) -> None:
        """Plan to end a pulse from the host, in place of any earlier such plan."""
        ends = self._client.pulse_ends
        name = (self.address, relay)
        ends.cancel(name)
        ends.start(name, partial(self._end_pulse, relay, seconds))

    async def _end_pulse(self, relay: int, seconds: float) -> None:
        """End a pulse ahead of its timer. If this fails, the timer does it."""

        async def job(session: Session) -> None:
            await self._pulser.end(session, relay)
            self._show_status(await session.select())

        await asyncio.sleep(seconds)
        await self._client.follow_up(self.address, self._checked(job))

    async def _identify(self, session: Session, status: Status) -> None:
        """Read the identity. If it has changed, forget what was learnt of the board."""
        identity = await read_identity(
            session, status, self.identity, self._client.timing.timeout
        )
        self._identity_in_doubt = False
        if identity != self.identity:
            self.identity = identity
            self._jumpers = identity.jumpers or self._jumpers
            self._pulser.time_base.identify(identity)
            self._numbering.forget()
            self._status = None
            self._show_status(status)

    async def _check_jumpers(self, session: Session, status: Status) -> None:
        """Read the identity anew, unless a quick look finds the jumpers unmoved."""
        unmoved = await self._confirm_jumpers(session)
        if not unmoved:
            await self._identify(session, status)

    async def _confirm_jumpers(self, session: Session) -> bool:
        """Ask the board, and tell whether its jumpers are as last read."""
        if self._lacks_j19:
            # Any answer to `U` means that J19 has been installed.
            unit_type = await session.unit_type(probe_for=self._client.short_timeout)
            return unit_type is None
        try:
            jumpers = await session.jumpers(expected=self._jumpers)
        except NoReplyError:
            return False
        return jumpers == self._jumpers
