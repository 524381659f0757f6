"""Decides which waiting job gets the line next, without I/O.

Say that one action switches lamps 1 to 4 off, of which 3 and 4 are off already.
While lamp 1 is written, a poll, a tap on lamp 9 and a door's command arrive:

    door      it is urgent
    lamp 9    commands that came together take turns with those that came later
    lamp 2
    poll
    lamp 3    it seems to change nothing, so it gets the time that polls leave
    lamp 4

A command never overtakes one that it `must_follow`: that one gets the turn instead.
Nothing starves, since each urgency gets one turn after `MAX_WAIT` without any.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import takewhile
import math

from .urgency import Precedence, Urgency

# Long enough for two dozen lights in one go, short enough to keep the state true.
MAX_WAIT = 3.0
# Polls may never pause, so spare writes get a turn among them this often.
MAX_WAIT_BEHIND_POLLS = 0.45
# Commands that follow each other as closely as this come from one action.
BURST_GAP = 0.02

_COMMANDS = (Urgency.URGENT, Urgency.NORMAL, Urgency.SPARE)


@dataclass(slots=True, eq=False)
class Burst:
    """Commands that came together."""

    waits_since: float
    """When it came, or when its last turn ended."""


@dataclass(slots=True, eq=False)
class Ticket:
    """One job's place in the queue."""

    precedence: Precedence
    queued_at: float
    burst: Burst

    @property
    def is_command(self) -> bool:
        """Tell whether it is neither a poll nor a follow-up."""
        return self.precedence.urgency in _COMMANDS


class TurnOrder:
    """Remembers who has had the line. The bus keeps the tickets."""

    def __init__(self) -> None:
        """Start with a line that nobody has used."""
        self._newest_command: Ticket | None = None
        self._last_urgency: Urgency | None = None
        self._last_turn_at = dict.fromkeys(Urgency, -math.inf)

    def issue(self, precedence: Precedence, now: float) -> Ticket:
        """Return the ticket of a job that has just come."""
        ticket = Ticket(precedence, now, Burst(now))
        if ticket.is_command:
            before, self._newest_command = self._newest_command, ticket
            if before is not None and now - before.queued_at < BURST_GAP:
                ticket.burst = before.burst
        return ticket

    def choose(self, tickets: Collection[Ticket], now: float) -> Ticket | None:
        """Pick from the tickets, given oldest first. None if all are held back."""
        by_urgency: dict[Urgency, list[Ticket]] = {}
        for ticket in tickets:
            if ticket.precedence.not_before <= now:
                by_urgency.setdefault(ticket.precedence.urgency, []).append(ticket)
        for urgency in self._urgencies_in_turn(by_urgency, now):
            for ticket in sorted(by_urgency[urgency], key=_place):
                first = _first_to_go(ticket, tickets)
                if first.precedence.not_before <= now:
                    self._last_urgency = urgency
                    self._last_turn_at[urgency] = now
                    return first
        return None

    def note_turn_ended(self, ticket: Ticket, now: float) -> None:
        """Put the rest of a ticket's burst behind all that has come meanwhile."""
        ticket.burst.waits_since = now

    def _urgencies_in_turn(
        self, waiting: dict[Urgency, list[Ticket]], now: float
    ) -> Iterator[Urgency]:
        """Yield the urgencies that wait, the one with the best claim first."""
        ranked = sorted(waiting)
        if not ranked:
            return
        if Urgency.FOLLOW_UP in waiting and self._last_urgency is not Urgency.FOLLOW_UP:
            yield Urgency.FOLLOW_UP
        # Only a door that follows another gives way to what is overdue.
        if Urgency.URGENT in waiting and self._last_urgency is not Urgency.URGENT:
            yield Urgency.URGENT
        patience = MAX_WAIT_BEHIND_POLLS if ranked[0] is Urgency.POLL else MAX_WAIT
        for urgency in ranked[1:]:
            since = max(waiting[urgency][0].queued_at, self._last_turn_at[urgency])
            if now - since > patience:
                yield urgency
        yield from ranked


def _place(ticket: Ticket) -> tuple[float, bool]:
    """Return what orders the tickets of one urgency."""
    return ticket.burst.waits_since, ticket.precedence.seems_idle


def _first_to_go(ticket: Ticket, tickets: Collection[Ticket]) -> Ticket:
    """Return the ticket, or the earlier command that has to go before it."""
    if not ticket.is_command:
        return ticket
    for earlier in takewhile(lambda each: each is not ticket, tickets):
        if earlier.is_command and ticket.precedence.must_follow(earlier.precedence):
            return _first_to_go(earlier, tickets)
    return ticket
