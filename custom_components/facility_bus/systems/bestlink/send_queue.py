"""What waits for the wire, and which of it goes next. It does no I/O."""

import asyncio
from collections import deque
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count

from .commands import AddressedCommand
from .displays import Displays
from .state import SignState, States

# A job ranks with a message that names no priority.
_JOB_PRIORITY = 0

type Plan = Callable[[States], Sequence[AddressedCommand]]


@dataclass(eq=False)
class Job:
    """Commands that go out in order, with no other command between them."""

    ticket: int
    addresses: Collection[int]
    plan: Plan
    """Called when the job's turn has come, with the signs as they are then."""
    done: asyncio.Future[None]
    unsent: deque[AddressedCommand] = field(default_factory=deque)
    """Empty until the plan is called. The job ends when it is empty again."""


class SendQueue:
    """Signs that need their display written, and jobs.

    The highest priority goes first, and among equals the lowest ticket, which has
    waited longest. Say that sign 1 gets a plain message, then a file is to be
    stored, then sign 2 gets a message of priority 5. The order is sign 2, sign 1,
    the file. A second message for sign 1 keeps that sign's ticket.
    """

    def __init__(self) -> None:
        """Start with nothing waiting."""
        self.signs: dict[int, int] = {}
        """The ticket of each sign that waits for a packet."""
        self.jobs: deque[Job] = deque()
        self._forced: set[int] = set()
        """The signs that get a packet even if they seem to show the right thing."""
        self._tickets = count()

    @property
    def has_work(self) -> bool:
        """Tell whether any sign or job waits."""
        return bool(self.signs or self.jobs)

    def add_job(
        self, addresses: Collection[int], plan: Plan, done: asyncio.Future[None]
    ) -> None:
        """Queue a job behind the others."""
        self.jobs.append(Job(next(self._tickets), addresses, plan, done))

    def force(self, addresses: Iterable[int]) -> None:
        """Have `review` queue these signs whatever they show, until they are sent."""
        self._forced.update(addresses)

    def review(self, addresses: Iterable[int], wanted: States, shown: Displays) -> None:
        """Queue the signs that need a packet, and take the others off the queue."""
        ticket = next(self._tickets)
        for address in addresses:
            is_right = shown.shows(address, wanted[address].live)
            if is_right and address not in self._forced:
                self.signs.pop(address, None)
            else:
                self.signs.setdefault(address, ticket)

    def note_sent(self, addresses: Iterable[int]) -> None:
        """Take signs off the queue whose display has been written."""
        for address in addresses:
            self._forced.discard(address)
            self.signs.pop(address, None)

    def first(self, wanted: States) -> Job | SignState:
        """Return the job to go on with, or the state to show next. One must wait."""
        if not self.signs:
            return self.jobs[0]
        # The lowest rank goes first.
        ranks = {
            address: (-wanted[address].priority, ticket)
            for address, ticket in self.signs.items()
        }
        first_sign = min(ranks, key=ranks.__getitem__)
        if self.jobs and (-_JOB_PRIORITY, self.jobs[0].ticket) < ranks[first_sign]:
            return self.jobs[0]
        return wanted[first_sign]

    def clear(self) -> None:
        """Forget all that waits."""
        self.jobs.clear()
        self.signs.clear()
        self._forced.clear()
