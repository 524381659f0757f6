"""Saves and sends what is asked of the signs, and tells each caller how it fared.

A change passes through these states. Take "Hello" for sign 1, on an idle line:

1. Wanted (`_wanted`). The caller waits, and `signs` still has the old state.
2. Queued (`_queue`), since the sign shows something else. A change that alters no
   display, such as a message beneath a more urgent one, skips this state.
3. Saving (`_saving`), 20 ms later. It goes to disk before its packet is written,
   so no crash leaves on a sign what the next run does not know of.
4. Committed (`signs`), once the packet is written. The caller returns, and the
   entities follow. A duration runs from when the packet has left the wire.

While the connection is lost, a change waits. If an outage comes before it is
committed, its caller gets an error and it is forgotten.
"""

import asyncio
from collections import defaultdict
from collections.abc import (
    AsyncIterator,
    Awaitable,
    Callable,
    Collection,
    Iterable,
    Sequence,
)
from contextlib import asynccontextmanager, nullcontext
from dataclasses import dataclass
from functools import partial

from ...protocols.bestlink.client import BestlinkClient
from ...protocols.errors import LinkError, OverloadError
from ...protocols.listeners import Listeners
from .commands import Command
from .const import ALL_SIGNS, EVERY_ADDRESS
from .displays import Displays
from .send_queue import Job, Plan, SendQueue
from .state import Change, SignState, States, changed

# One action on several signs arrives as several calls, which can share a packet.
GATHER_TIME = 0.02
MAX_WAITING_CHANGES = 1000
MAX_WAITING_COMMANDS = 128


@dataclass(frozen=True, eq=False)
class _Caller:
    """Somebody who waits for a change."""

    addresses: set[int]
    """The signs for which the change is not committed yet."""
    done: asyncio.Future[None]


class Dispatcher:
    """Brings each sign to the newest state that is wanted for it."""

    def __init__(
        self,
        client: BestlinkClient,
        live_file: int,
        save: Callable[[], Awaitable[None]],
    ) -> None:
        """Start offline, knowing nothing. `save` puts `to_remember` on disk."""
        self.signs: States = dict.fromkeys(EVERY_ADDRESS, SignState())
        """The committed state of each address."""
        self.online = False
        """Whether calls are taken. The coordinator's `ConnectionState` decides it."""
        self.on_settled: Listeners[[]] = Listeners()
        """Notified whenever `signs` may have changed."""
        self._client = client
        self._live_file = live_file
        self._save = save
        self._loop = asyncio.get_running_loop()
        self._displays = Displays()
        self._wanted = dict(self.signs)
        """The committed states with every waiting change applied."""
        self._saving: States = {}
        """The states that are on their way to disk, to be committed next."""
        self._about_to_write: Collection[int] = ()
        """The signs whose display the packet after that save will change."""
        self._queue = SendQueue()
        self._callers: list[_Caller] = []
        self._outage_count = 0
        """Lets a step notice an outage that came, and perhaps went, as it saved."""
        self._step_lock = asyncio.Lock()
        """One step at a time saves and commits."""
        self._may_send = asyncio.Event()
        self._may_commit = asyncio.Event()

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
        self._wake_tasks()

    def note_lost(self) -> None:
        """Note that the connection is gone. What waits stays until `suspend`."""
        now = self._loop.time()
        self._displays.note_lost(now)
        # A packet that was cut off has shown nothing, so its repeat starts the time.
        self._apply_fact(EVERY_ADDRESS, lambda state: state.with_durations_unbegun(now))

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
        self._outage_count += 1
        self._displays.note_outage(self._loop.time())
        waiting = [each.done for each in self._callers]
        waiting += [each.done for each in self._queue.jobs]
        for done in waiting:
            if not done.done():
                done.set_exception(LinkError())
        self._wanted = dict(self.signs)
        # Durations run during an outage, or an old message would show after it.
        self._begin_durations(dict(self.signs))
        self._callers.clear()
        self._queue.clear()
        self.on_settled.notify()

    async def change(
        self, addresses: Collection[int], change: Change, *, always_send: bool = False
    ) -> None:
        """Change signs' states; return once that, or something newer, is sent."""
        self._check_can_wait(len(self._callers), MAX_WAITING_CHANGES)
        self._wanted |= changed(self._wanted, addresses, change)
        if always_send:
            self._queue.force(addresses)
        caller = _Caller(set(addresses), self._loop.create_future())
        self._callers.append(caller)
        self._review(addresses)
        await caller.done

    async def command(self, addresses: Collection[int], command: Command) -> None:
        """Send a command in its turn."""
        # Encode it once now, so that bad input raises here, not in the sending task.
        command.groups()
        await self._run_job(addresses, lambda _: [(addresses, command)])

    async def resend(self, addresses: Collection[int], plan: Plan) -> None:
        """Send the commands of a plan, and return once the signs show again."""
        # A message must not wait until a whole memory is filled.
        with_messages = [each for each in addresses if self._wanted[each].live]
        if with_messages:
            await self.change(with_messages, _unchanged, always_send=True)
        await self._run_job(addresses, plan)
        # The plan's commands displace what the signs showed. Wait until that is back.
        await self.change(addresses, _unchanged)

    def refresh(self) -> None:
        """Send the live messages again, in their turn."""
        if self.online:
            self._displays.note_unknown(self._displays.occupied)
            self.catch_up()

    def expire(self, now: float) -> None:
        """Drop the messages whose time is up. Offline, the signs follow later."""
        self._apply_fact(EVERY_ADDRESS, lambda state: state.without_expired(now))
        self._review(EVERY_ADDRESS)
        self.on_settled.notify()

    async def run(self) -> None:
        """Carry out whatever is asked for, for ever."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._keep_sending())
            tasks.create_task(self._keep_committing())

    def _check_can_wait(self, waiting: int, limit: int) -> None:
        """Refuse a call that could not be carried out soon."""
        if not self.online:
            raise LinkError
        if waiting >= limit:
            raise OverloadError

    async def _run_job(self, addresses: Collection[int], plan: Plan) -> None:
        """Queue a plan, and return once its last command is written."""
        self._check_can_wait(len(self._queue.jobs), MAX_WAITING_COMMANDS)
        done: asyncio.Future[None] = self._loop.create_future()
        self._queue.add_job(addresses, plan, done)
        self._may_send.set()
        await done

    def _review(self, addresses: Iterable[int]) -> None:
        """Work out anew which of these signs need a packet, and act on it."""
        self._queue.review(addresses, self._wanted, self._displays)
        self._wake_tasks()

    def _wake_tasks(self) -> None:
        self._may_send.set()
        self._may_commit.set()

    async def _keep_sending(self) -> None:
        """Write one packet after another, each chosen only when the wire is free."""
        while True:
            await self._may_send.wait()
            await asyncio.sleep(GATHER_TIME)
            await self._client.wait_until_free()
            async with self._step_lock:
                if self.online and self._client.connected and self._queue.has_work:
                    await self._attempt(self._send_next())
                else:
                    self._may_send.clear()

    async def _keep_committing(self) -> None:
        """Commit the changes that need no packet, however busy the wire is."""
        while True:
            await self._may_commit.wait()
            async with self._step_lock:
                self._may_commit.clear()
                # A call that still needs a packet may fail, and then as a whole.
                addresses = {
                    address
                    for caller in self._callers
                    if caller.addresses.isdisjoint(self._queue.signs)
                    for address in caller.addresses
                }
                if addresses and self._client.connected:
                    await self._attempt(self._commit_without_packet(addresses))

    async def _attempt(self, step: Awaitable[None]) -> None:
        """Take a step. If the link fails, save again to undo what the step saved."""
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
        outages_before = self._outage_count
        self._saving, self._about_to_write = states, about_to_write
        try:
            await self._save()
            if self._outage_count != outages_before:
                raise LinkError
            yield
        finally:
            self._saving, self._about_to_write = {}, ()

    async def _commit_without_packet(self, addresses: Collection[int]) -> None:
        """Save and commit what is wanted for signs whose display stays the same."""
        states = _only(self._wanted, addresses)
        callers = list(self._callers)
        async with self._saved_first(states):
            self._commit(states, callers)

    async def _send_next(self) -> None:
        first = self._queue.first(self._wanted)
        if isinstance(first, Job):
            await self._advance_job(first)
        else:
            await self._send_display(first)

    async def _send_display(self, state: SignState) -> None:
        """Write one packet to all waiting signs that need the same as this state."""
        data = state.display_groups(self._live_file)
        states = self._queued_alike(state, data)
        callers = list(self._callers)
        # An expiry or a repeat needs no save: a next run would work it out itself.
        has_caller = any(not each.addresses.isdisjoint(states) for each in callers)
        async with (
            self._saved_first(states, states.keys()) if has_caller else nullcontext()
        ):
            self._write(states, data)
            self._displays.note_shown(states, state.live)
            self._commit(states, callers)
            self._queue.note_sent(states)
            # What came in during the save takes a new place in the queue.
            self._review(states)

    def _queued_alike(self, state: SignState, data: tuple[bytes, ...]) -> States:
        """Return the wanted states of the queued signs that this display suits."""
        alike: States = {}
        for address in self._queue.signs:
            other = self._wanted[address]
            # Encoding is slow, so the cheap comparisons come first.
            if other is state or (
                other.live == state.live
                and other.display_groups(self._live_file) == data
            ):
                alike[address] = other
        return alike

    async def _advance_job(self, job: Job) -> None:
        """Send a job's next command, and end the job after its last."""
        if not job.unsent:
            job.unsent.extend(job.plan(_only(self.signs, job.addresses)))
        if job.unsent and not job.done.cancelled():
            # It stays in the job until it is written, since the link may fail.
            addresses, command = job.unsent[0]
            await self._send_command(addresses, command)
            job.unsent.popleft()
        if not job.unsent or job.done.cancelled():
            self._queue.jobs.popleft()
            if not job.done.done():
                job.done.set_result(None)

    async def _send_command(self, addresses: Collection[int], command: Command) -> None:
        """Save and write a command, and queue the displays that it disturbs."""
        disturbed = {
            each for each in addresses if command.upsets_program(self.signs[each])
        }
        if command.takes_display:
            disturbed |= self._displays.occupied.intersection(addresses)
        # An erasure also carries out the removal of the messages that waits behind it.
        emptied = []
        if command.erase:
            emptied = [each for each in addresses if not self._wanted[each].live]
        before = self.signs | _only(self._wanted, emptied)
        states = changed(before, addresses, command.record)
        callers = list(self._callers)
        async with self._saved_first(states, disturbed):
            self._write(addresses, command.groups(), erase=command.erase)
            self._apply_fact(addresses, command.record)
            self._commit(_only(states, emptied), callers)
            self._displays.note_unknown(disturbed)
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
        """Commit states, and answer the callers whose changes they hold.

        `callers` is from before the save: a later change is not in these states.
        """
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
        # Signs that share a state and a start are changed together, to go on sharing.
        alike: defaultdict[tuple[int, float], list[int]] = defaultdict(list)
        for address, state in states.items():
            start = max(now, self._displays.arrival(address))
            alike[id(state), start].append(address)
        for (_, start), addresses in alike.items():
            messages = states[addresses[0]].messages
            self._apply_fact(
                addresses,
                partial(SignState.with_durations_begun, messages=messages, now=start),
            )

    def _apply_fact(self, addresses: Collection[int], fact: Change) -> None:
        """Change the committed and the wanted states alike, for what has happened."""
        self.signs |= changed(self.signs, addresses, fact)
        self._wanted |= changed(self._wanted, addresses, fact)


def _unchanged(state: SignState) -> SignState:
    return state


def _only(signs: States, addresses: Iterable[int]) -> States:
    return {address: signs[address] for address in addresses}
