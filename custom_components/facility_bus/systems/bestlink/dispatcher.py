"""Decides which packet goes next, and tells each caller how its own fared."""

import asyncio
from collections import defaultdict, deque
from collections.abc import (
    AsyncIterator,
    Awaitable,
    Callable,
    Collection,
    Iterable,
    Sequence,
)
from contextlib import asynccontextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from ...protocols.bestlink.client import BestlinkClient
from ...protocols.errors import LinkError, OverloadError
from ...protocols.listeners import Listeners
from .commands import AddressedCommand, Command
from .const import ALL_SIGNS, EVERY_ADDRESS
from .displays import Displays
from .state import Change, SignState, States, changed

# One action on several signs arrives as several calls, which can share a packet.
GATHER_TIME = 0.02
MAX_WAITING_CHANGES = 1000
MAX_WAITING_COMMANDS = 128

type Plan = Callable[[States], Sequence[AddressedCommand]]


@dataclass(frozen=True, eq=False)
class _Caller:
    """Waits until its change counts for each of the signs that are left."""

    addresses: set[int]
    done: asyncio.Future[None]


@dataclass(eq=False)
class _Job:
    """Commands that go out in order, with no other command between them."""

    ticket: int
    addresses: Collection[int]
    plan: Plan
    """Called when the job's turn has come, with the signs as they are then."""
    done: asyncio.Future[None]
    left: deque[AddressedCommand] = field(default_factory=deque)


class Dispatcher:
    """Brings each sign to the newest state that is wanted for it.

    A change is saved, then its packet is written if it needs one, and then it
    counts. So no crash leaves on a sign what the next run does not know of. If
    an outage comes first, its caller gets an error and it is forgotten.
    """

    def __init__(
        self,
        client: BestlinkClient,
        live_file: int,
        save: Callable[[], Awaitable[None]],
    ) -> None:
        """Start offline, knowing nothing. `save` puts `to_remember` on disk."""
        self.signs: States = dict.fromkeys(EVERY_ADDRESS, SignState())
        self.online = False
        self.on_settled: Listeners[[]] = Listeners()
        self._client = client
        self._live_file = live_file
        self._save = save
        self._loop = asyncio.get_running_loop()
        self._displays = Displays()
        self._wanted = dict(self.signs)
        self._saving: States = {}
        self._about_to_write: Collection[int] = ()
        self._forced: set[int] = set()
        self._tickets = count()
        self._due: dict[int, int] = {}
        """The ticket of each sign that waits for a packet."""
        self._callers: list[_Caller] = []
        self._jobs: deque[_Job] = deque()
        self._outages = 0
        self._turn = asyncio.Lock()
        self._may_send = asyncio.Event()
        self._may_accept = asyncio.Event()

    def to_remember(self) -> tuple[States, set[int]]:
        """Return the states for a next run, and the signs that it must write to."""
        occupied = self._displays.occupied.union(self._about_to_write)
        return self.signs | self._saving, occupied - {ALL_SIGNS}

    def restore(self, signs: States, occupied: Iterable[int]) -> None:
        """Take over from an earlier run."""
        self.signs |= signs
        self._wanted = dict(self.signs)
        self._displays.note_unknown(occupied)

    def note_connected(self) -> None:
        """Go on with what has waited through a short loss."""
        self._displays.note_connected(self._loop.time())
        self._may_send.set()
        self._may_accept.set()

    def note_lost(self) -> None:
        """Note that the connection is gone. What waits stays until `suspend`."""
        now = self._loop.time()
        self._displays.note_lost(now)
        # A packet that was cut off has shown nothing, so its repeat starts the time.
        self._record(EVERY_ADDRESS, lambda state: state.with_durations_unbegun(now))

    def resume(self) -> None:
        """Go online, and send again what may have been lost."""
        self.go_online()
        self.catch_up()

    def go_online(self) -> None:
        """Take changes, and no longer trust what may have been lost. Send nothing."""
        self.online = True
        self._displays.apply_doubts()

    def catch_up(self) -> None:
        """Write to the signs that may not show what they should."""
        self._review(EVERY_ADDRESS)

    def suspend(self) -> None:
        """Go offline. Whatever still waits fails, and is not sent later."""
        self.online = False
        self._outages += 1
        self._displays.note_outage(self._loop.time())
        waiting = [each.done for each in self._callers]
        for done in waiting + [each.done for each in self._jobs]:
            if not done.done():
                done.set_exception(LinkError())
        self._wanted = dict(self.signs)
        # No message may wait through an outage of any length with its time unspent.
        self._begin_durations(dict(self.signs))
        for queue in (self._callers, self._jobs, self._due, self._forced):
            queue.clear()
        self.on_settled.notify()

    async def change(
        self, addresses: Collection[int], change: Change, *, always_send: bool = False
    ) -> None:
        """Change signs' states; return once that, or something newer, is sent."""
        self._admit(len(self._callers), MAX_WAITING_CHANGES)
        self._wanted |= changed(self._wanted, addresses, change)
        if always_send:
            self._forced.update(addresses)
        caller = _Caller(set(addresses), self._loop.create_future())
        self._callers.append(caller)
        self._review(addresses)
        await caller.done

    async def command(self, addresses: Collection[int], command: Command) -> None:
        """Send a command in its turn."""
        # Bad input is its caller's error, and must not wait for the sending task.
        command.groups()
        await self._run_job(addresses, lambda _: [(addresses, command)])

    async def resend(self, addresses: Collection[int], plan: Plan) -> None:
        """Send the commands of a plan, and return once the signs show again."""
        # A message must not wait until a whole memory is filled.
        with_messages = [each for each in addresses if self._wanted[each].live]
        if with_messages:
            await self.change(with_messages, _unchanged, always_send=True)
        await self._run_job(addresses, plan)
        await self.change(addresses, _unchanged)

    def refresh(self) -> None:
        """Send the live messages again, in their turn."""
        if self.online:
            self._displays.note_unknown(self._displays.occupied)
            self.catch_up()

    def expire(self, now: float) -> None:
        """Drop the messages whose time is up. Offline, the signs follow later."""
        self._record(EVERY_ADDRESS, lambda state: state.without_expired(now))
        self._review(EVERY_ADDRESS)
        self.on_settled.notify()

    async def run(self) -> None:
        """Carry out whatever is asked for, for ever."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._keep_sending())
            tasks.create_task(self._keep_accepting())

    def _admit(self, waiting: int, limit: int) -> None:
        """Refuse a call that could not be carried out soon."""
        if not self.online:
            raise LinkError
        if waiting >= limit:
            raise OverloadError

    async def _run_job(self, addresses: Collection[int], plan: Plan) -> None:
        self._admit(len(self._jobs), MAX_WAITING_COMMANDS)
        job = _Job(next(self._tickets), addresses, plan, self._loop.create_future())
        self._jobs.append(job)
        self._may_send.set()
        await job.done

    def _review(self, addresses: Iterable[int]) -> None:
        """Queue the signs that need a packet, and take the others off the queue."""
        ticket = next(self._tickets)
        for address in addresses:
            is_right = self._displays.shows(address, self._wanted[address].live)
            if is_right and address not in self._forced:
                self._due.pop(address, None)
            else:
                self._due.setdefault(address, ticket)
        self._may_send.set()
        self._may_accept.set()

    async def _keep_sending(self) -> None:
        while True:
            await self._may_send.wait()
            await asyncio.sleep(GATHER_TIME)
            await self._client.wait_until_free()
            async with self._turn:
                if self.online and self._client.connected and (self._due or self._jobs):
                    await self._attempt(self._send_next())
                else:
                    self._may_send.clear()

    async def _keep_accepting(self) -> None:
        """Make the changes count that need no packet, however busy the wire is."""
        while True:
            await self._may_accept.wait()
            async with self._turn:
                self._may_accept.clear()
                # A call that still needs a packet may fail, and then as a whole.
                addresses = {
                    address
                    for caller in self._callers
                    if caller.addresses.isdisjoint(self._due)
                    for address in caller.addresses
                }
                if addresses and self._client.connected:
                    await self._attempt(self._accept(addresses))

    async def _attempt(self, step: Awaitable[None]) -> None:
        """Take a step. If the link fails under it, take it off the disk again."""
        try:
            await step
        except LinkError:
            await self._save()
        else:
            self.on_settled.notify()

    @asynccontextmanager
    async def _saved_first(
        self, states: States, about_to_write: Collection[int] = ()
    ) -> AsyncIterator[None]:
        """Enter a block once these states are on disk. Calls come in meanwhile."""
        outages = self._outages
        self._saving, self._about_to_write = states, about_to_write
        try:
            await self._save()
            if self._outages != outages:
                raise LinkError
            yield
        finally:
            self._saving, self._about_to_write = {}, ()

    async def _accept(self, addresses: Collection[int]) -> None:
        states, callers = _only(self._wanted, addresses), list(self._callers)
        async with self._saved_first(states):
            self._commit(states, callers)

    async def _send_next(self) -> None:
        """Send what has the highest priority, and of that what has waited longest."""
        ranks = {
            address: (-self._wanted[address].priority, ticket)
            for address, ticket in self._due.items()
        }
        first = min(ranks, key=ranks.__getitem__, default=None)
        if first is None or (self._jobs and (0, self._jobs[0].ticket) < ranks[first]):
            await self._advance(self._jobs[0])
        else:
            await self._send_display(self._wanted[first])

    async def _send_display(self, state: SignState) -> None:
        """Write one packet to all waiting signs that need the same as this state."""
        data = state.display_groups(self._live_file)
        states = {
            address: other
            for address in self._due
            if (other := self._wanted[address]) is state
            or (
                other.live == state.live
                and other.display_groups(self._live_file) == data
            )
        }
        callers = list(self._callers)
        # An expiry or a repeat brings nothing that a next run would not work out.
        is_news = any(not each.addresses.isdisjoint(states) for each in callers)
        async with (
            self._saved_first(states, states.keys()) if is_news else nullcontext()
        ):
            self._write(states, data)
            self._displays.note_shown(states, state.live)
            self._commit(states, callers)
            for address in states:
                self._forced.discard(address)
                # What came in during the save takes a new place in the queue.
                self._due.pop(address, None)
            self._review(states)

    async def _advance(self, job: _Job) -> None:
        """Send a job's next command, and end the job after its last."""
        if not job.left:
            job.left.extend(job.plan(_only(self.signs, job.addresses)))
        if job.left and not job.done.cancelled():
            await self._send_command(*job.left[0])
            job.left.popleft()
        if not job.left or job.done.cancelled():
            self._jobs.popleft()
            if not job.done.done():
                job.done.set_result(None)

    async def _send_command(self, addresses: Collection[int], command: Command) -> None:
        upset = {each for each in addresses if command.upsets_program(self.signs[each])}
        if command.takes_display:
            upset |= self._displays.occupied.intersection(addresses)
        # An erasure also carries out the removal of the messages that waits behind it.
        emptied = [a for a in addresses if command.erase and not self._wanted[a].live]
        before = self.signs | _only(self._wanted, emptied)
        states, callers = changed(before, addresses, command.record), self._callers[:]
        async with self._saved_first(states, upset):
            self._write(addresses, command.groups(), erase=command.erase)
            self._record(addresses, command.record)
            self._commit(_only(states, emptied), callers)
            self._displays.note_unknown(upset)
            if command.erase:
                self._displays.note_erased(addresses)
            self._review(addresses)

    def _write(
        self, addresses: Iterable[int], data: Sequence[bytes], *, erase: bool = False
    ) -> None:
        """Write a packet, unless it is for no real sign."""
        if signs := set(addresses) - {ALL_SIGNS}:
            self._client.write(signs, *data, erase=erase)
            self._displays.note_packet(self._loop.time(), self._client.sent_at)

    def _commit(self, states: States, callers: Iterable[_Caller]) -> None:
        """Make states count, and answer the callers whose changes they hold."""
        self.signs |= states
        self._begin_durations(states)
        for caller in callers:
            caller.addresses.difference_update(states)
            if not caller.addresses and not caller.done.done():
                caller.done.set_result(None)
        self._callers = [each for each in self._callers if each.addresses]

    def _begin_durations(self, states: States) -> None:
        """Start new messages' time, from when their sign has its whole packet."""
        now = self._loop.time()
        alike: defaultdict[tuple[int, float], list[int]] = defaultdict(list)
        for address, state in states.items():
            alike[id(state), max(now, self._displays.arrival(address))].append(address)
        for (_, start), addresses in alike.items():
            messages = states[addresses[0]].messages
            self._record(
                addresses,
                partial(SignState.with_durations_begun, messages=messages, now=start),
            )

    def _record(self, addresses: Collection[int], fact: Change) -> None:
        """Note what holds whether or not the waiting changes are ever sent."""
        self.signs |= changed(self.signs, addresses, fact)
        self._wanted |= changed(self._wanted, addresses, fact)


def _unchanged(state: SignState) -> SignState:
    return state


def _only(signs: States, addresses: Iterable[int]) -> States:
    return {address: signs[address] for address in addresses}
