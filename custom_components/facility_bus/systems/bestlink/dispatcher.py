"""Decides which packet goes next, and tells each caller how its own fared."""

import asyncio
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count

from ...protocols.bestlink.client import BestlinkClient
from ...protocols.bestlink.codes import ADDRESSES
from ...protocols.errors import LinkError, OverloadError
from ...protocols.listeners import Listeners
from .state import SignState

# One action on several signs arrives as several calls, which can share a packet.
GATHER_TIME = 0.02
# TCP takes up to 20 s to give up on a converter, and then drops what it still holds.
UNNOTICED_TIME = 30.0
MAX_WAITING_CHANGES = 1000
MAX_WAITING_COMMANDS = 128

# Equal to no content, so a sign that holds this is written to.
_UNCERTAIN = b"\x00"

type Change = Callable[[SignState], SignState]


@dataclass(frozen=True, kw_only=True)
class Command:
    """Data groups that are sent once, and never again."""

    groups: Callable[[], Sequence[bytes]]
    """Called at the moment of sending, so that a clock is not late."""
    record: Change = lambda state: state
    takes_display: bool = False
    erase: bool = False


@dataclass(frozen=True, eq=False)
class _Caller:
    addresses: set[int]
    done: asyncio.Future[None]


class Dispatcher:
    """Brings each sign to the newest state that is wanted for it.

    A change counts once its packet is written, or at once if it needs none. If
    the link is lost before that, its caller gets an error and it is forgotten.
    """

    def __init__(self, client: BestlinkClient, live_file: int) -> None:
        """Start offline, knowing nothing of any sign."""
        self.signs = dict.fromkeys(ADDRESSES, SignState())
        self.online = False
        self.on_settled: Listeners[[]] = Listeners()
        self._client = client
        self._live_file = live_file
        self._wanted = dict(self.signs)
        self._on_display: dict[int, bytes] = {}
        self._just_cleared: list[int] = []
        self._cleared_at: dict[int, float] = {}
        self._forced: set[int] = set()
        self._tickets = count()
        self._due: dict[int, int] = {}
        self._callers: list[_Caller] = []
        self._commands: dict[int, tuple[Command, _Caller]] = {}
        self._work = asyncio.Event()

    @property
    def occupied(self) -> Collection[int]:
        """Return the signs that a live message may be showing on."""
        return self._on_display.keys()

    def restore(self, signs: dict[int, SignState], occupied: Iterable[int]) -> None:
        """Take over from an earlier run."""
        self.signs |= signs
        self._wanted = dict(self.signs)
        self._on_display = dict.fromkeys(occupied, _UNCERTAIN)

    def resume(self) -> None:
        """Go online, and send the live messages again."""
        self.go_online()
        self.catch_up()

    def go_online(self) -> None:
        """Take changes again, and doubt what the signs show. Send nothing yet."""
        self.online = True
        self._on_display = dict.fromkeys(self._on_display, _UNCERTAIN)

    def catch_up(self) -> None:
        """Send the live messages to the signs that may not show them."""
        self._review(ADDRESSES)

    def doubt_removals(self) -> None:
        """Note that the link is lost, and may have been dead for a while."""
        since = asyncio.get_running_loop().time() - UNNOTICED_TIME
        recent = (each for each, time in self._cleared_at.items() if time > since)
        self._on_display |= dict.fromkeys(recent, _UNCERTAIN)

    def suspend(self) -> None:
        """Go offline. Whatever still waits fails, and is not sent later."""
        self.online = False
        if self._client.sending:
            # The packet may be cut off, which would leave a cleared alarm showing.
            self._on_display |= dict.fromkeys(self._just_cleared, _UNCERTAIN)
        for caller in (*self._callers, *(each for _, each in self._commands.values())):
            if not caller.done.done():
                caller.done.set_exception(LinkError())
        self._wanted = dict(self.signs)
        for waiting in (self._callers, self._commands, self._due, self._forced):
            waiting.clear()
        self.on_settled.notify()

    async def change(self, addresses: Collection[int], change: Change) -> None:
        """Change signs' states; return once that, or something newer, is sent."""
        self._admit(len(self._callers), MAX_WAITING_CHANGES)
        self._wanted |= _changed(self._wanted, addresses, change)
        await self._follow(addresses)

    async def resend(self, addresses: Collection[int]) -> None:
        """Send again what these signs were last told to show, if anything."""
        self._admit(len(self._callers), MAX_WAITING_CHANGES)
        self._forced.update(each for each in addresses if self._wanted[each].program)
        await self._follow(addresses)

    async def command(self, addresses: Collection[int], command: Command) -> None:
        """Send a command in its turn."""
        self._admit(len(self._commands), MAX_WAITING_COMMANDS)
        # Bad input is its caller's error, and must not wait for the sending task.
        command.groups()
        caller = _caller(addresses)
        self._commands[next(self._tickets)] = command, caller
        self._work.set()
        await caller.done

    def refresh(self) -> None:
        """Send the live messages again, in their turn."""
        if self.online:
            self.resume()

    def expire(self, now: datetime) -> None:
        """Drop the messages whose time is up. Offline, the signs follow later."""
        self._record(ADDRESSES, lambda state: state.without_expired(now))
        self._review(ADDRESSES)

    async def run(self) -> None:
        """Send whatever is due, for ever."""
        while True:
            await self._work.wait()
            await asyncio.sleep(GATHER_TIME)
            await self._client.wait_until_free()
            if not self.online or not (self._due or self._commands):
                self._work.clear()
                continue
            try:
                self._send_next()
            except LinkError:
                self.suspend()

    def _admit(self, waiting: int, limit: int) -> None:
        if not self.online:
            raise LinkError
        if waiting >= limit:
            raise OverloadError

    async def _follow(self, addresses: Collection[int]) -> None:
        caller = _caller(addresses)
        self._callers.append(caller)
        self._review(addresses)
        await caller.done

    def _review(self, addresses: Iterable[int]) -> None:
        """Queue the signs that need a packet, and settle the others."""
        settled = set()
        ticket = next(self._tickets)
        for address in addresses:
            state = self._wanted[address]
            if address in self._forced or state.live != self._on_display.get(
                address, b""
            ):
                self._due.setdefault(address, ticket)
                self._work.set()
            else:
                self._due.pop(address, None)
                self.signs[address] = state
                settled.add(address)
        for caller in self._callers:
            caller.addresses.difference_update(settled)
            if not caller.addresses and not caller.done.done():
                caller.done.set_result(None)
        self._callers = [each for each in self._callers if not each.done.done()]
        self.on_settled.notify()

    def _send_next(self) -> None:
        """Send what has the highest priority, and of that what has waited longest."""
        _, ticket, address = min(
            [
                (-self._wanted[each].priority, due, each)
                for each, due in self._due.items()
            ]
            + [(0, ticket, -1) for ticket in self._commands]
        )
        if ticket in self._commands:
            self._send_command(ticket)
        else:
            self._send_display(self._wanted[address])

    def _send_display(self, state: SignState) -> None:
        data = state.display_groups(self._live_file)
        addresses = [
            address
            for address in self._due
            if (other := self._wanted[address]) is state
            or (
                other.live == state.live
                and other.display_groups(self._live_file) == data
            )
        ]
        self._client.write(addresses, *data)
        self._forced.difference_update(addresses)
        self._just_cleared = []
        for address in addresses:
            if state.live:
                self._on_display[address] = state.live
            elif self._on_display.pop(address, None):
                self._just_cleared.append(address)
                self._cleared_at[address] = asyncio.get_running_loop().time()
        self._review(addresses)

    def _send_command(self, ticket: int) -> None:
        command, caller = self._commands[ticket]
        if caller.done.cancelled():
            del self._commands[ticket]
            return
        self._client.write(caller.addresses, *command.groups(), erase=command.erase)
        del self._commands[ticket]
        self._just_cleared = []
        self._record(caller.addresses, command.record)
        for address in caller.addresses & self._on_display.keys():
            if command.erase:
                del self._on_display[address]
            elif command.takes_display:
                self._on_display[address] = _UNCERTAIN
        self._review(caller.addresses)
        caller.done.set_result(None)

    def _record(self, addresses: Collection[int], fact: Change) -> None:
        """Note what holds whether or not the waiting changes are ever sent."""
        self.signs |= _changed(self.signs, addresses, fact)
        self._wanted |= _changed(self._wanted, addresses, fact)


def _caller(addresses: Iterable[int]) -> _Caller:
    return _Caller(set(addresses), asyncio.get_running_loop().create_future())


def _changed(
    signs: dict[int, SignState], addresses: Collection[int], change: Change
) -> dict[int, SignState]:
    """Apply a change once for each distinct state, so that sharing survives it."""
    distinct = {id(signs[address]): signs[address] for address in addresses}
    results = {identity: change(state) for identity, state in distinct.items()}
    return {address: results[id(signs[address])] for address in addresses}
