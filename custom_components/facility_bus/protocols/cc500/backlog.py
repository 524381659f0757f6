"""One gateway's commands that wait, and what reads say about them.

Take "all off" for lamps 1 to 100, of which only lamp 50 is on:

    0.0  all 100 wait, so the outputs are read
    0.1  read: only 50 is on      the other 99 become spare, and lamp 50 goes dark
    0.3  the spare writes begin, in the time that the polls leave
    5.0  read: 90 is on           somebody did that after the command: 90 is overruled
    8.0  group 3 on               it goes at once, and the spare writes pause for 3 s
    8.3  read: 70 and 71 are on   they are its members, and are overruled too

Every other write is sent, since it may end an authorization or meet a wrong report.
"""

from collections import deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import batched
import math

from ..turn_order import BURST_GAP
from ..urgency import Urgency
from .claims import COLLECTIVE_TABLES, MEMBER_TABLES, Claim, Progress, may_move
from .settling import SETTLE_TIME
from .tables import ANALOG_OUTPUTS, GROUPS, MOST_WRITTEN, OUTPUTS, Cell, Table

# So many writes take a second, which is not worth a read to sort them.
FEW_WRITES = 8
# A spare write is sent only so soon after a read has shown that it undoes nothing.
FRESH_TIME = 0.45
# A write gets so long to show, or longer where reads have lagged by more.
SHORTEST_LAG = 0.5


@dataclass(frozen=True, slots=True)
class _Report:
    """What one read said of a cell."""

    value: int | None
    """None where any write would change something."""
    asked: float
    answered: float


class Backlog:
    """Does no I/O. It sets each claim's urgency and progress."""

    def __init__(self) -> None:
        """Start with none."""
        self.waiting: list[Claim] = []
        """Oldest first, with the one that is being sent."""
        self.lag = SHORTEST_LAG
        """How long a write takes to show in reads."""
        self._recent: deque[Claim] = deque()
        """Those that have been sent and may not show yet, oldest first."""
        self._reports: dict[Cell, _Report] = {}
        """Kept only while something waits."""
        self._table_read_at: dict[Table, float] = {}
        self._burst_began = -math.inf
        self._last_given_at = -math.inf

    def add(self, claim: Claim, *, replaces: bool = False) -> None:
        """Take a command. With `replaces`, it takes the place of its cell's write."""
        now = claim.given_at
        self._forget_settled(now)
        if now - self._last_given_at >= BURST_GAP:
            self._burst_began = now
        self._last_given_at = now
        if replaces and not claim.is_door:
            claim.watched_from = self._undisturbed_from(claim)
        if replaces:
            self.waiting = [
                each for each in self.waiting if not _is_write_to(claim.cell, each)
            ]
        if claim.is_toggle:
            self._hold_toggle(claim)
        self.waiting.append(claim)

    def end(self, claim: Claim, now: float) -> None:
        """Take a command out, which may have reached the gateway."""
        if claim in self.waiting:
            self.waiting.remove(claim)
        if not self.waiting:
            self._reports.clear()
        if claim.progress is Progress.OVERRULED:
            return
        claim.ended_at = now
        self._forget_settled(now)
        self._recent.append(claim)
        for other in self.waiting:
            if other.is_toggle:
                self._hold_toggle(other)
            elif _has_overtaken(claim, other):
                other.not_before = now + SETTLE_TIME

    def to_survey(self, last_read: Callable[[Cell], int | None]) -> set[Table]:
        """Return the tables to read now, to learn which writes change nothing."""
        if len(self.waiting) <= FEW_WRITES:
            return set()
        tables: set[Table] = set()
        for claim in self.waiting:
            is_new, claim.is_surveyed = not claim.is_surveyed, True
            if is_new and not claim.is_door and last_read(claim.cell) == claim.value:
                tables.add(claim.cell.table)
        return tables.union(MEMBER_TABLES) if GROUPS in tables else tables

    def note_table_read(self, table: Table, asked: float) -> None:
        """Note that the states of a table's points are as new as `asked`."""
        self._table_read_at[table] = asked

    def note_values(
        self, values: Mapping[Cell, int | None], asked: float, now: float
    ) -> None:
        """Take what a read made at `asked` has reported."""
        self._forget_settled(asked)
        for cell, value in values.items():
            before = self._reports.get(cell)
            self._reports[cell] = _Report(value, asked, now)
            if before is None or before.value is None or value is None:
                continue
            if before.value != value:
                self._note_change(cell, value, since=before.asked)
        if len(self.waiting) <= FEW_WRITES:
            return
        for claim in self.waiting:
            is_write = claim.value is not None and claim.urgency is Urgency.NORMAL
            if not is_write or claim.cell not in values:
                continue
            is_as_wanted = values[claim.cell] == claim.value
            claim.seems_idle = is_as_wanted and not self._has_members_to_switch(claim)
            # Until then, an earlier group may still show that it has switched the cell.
            if claim.seems_idle and _is_watched(claim, asked):
                claim.urgency = Urgency.SPARE

    def reported_cells(self, registers: range) -> list[Cell]:
        """Return the cells in these registers that reads have reported on."""
        return [cell for cell in self._reports if cell.register in registers]

    def needs_read(self, claim: Claim, now: float) -> bool:
        """Tell whether a spare write could undo a change that has not been read."""
        report = self._reports.get(claim.cell)
        if claim.urgency is not Urgency.SPARE or claim.cell.table is GROUPS:
            return False
        fresh_from = max(now - FRESH_TIME, claim.not_before)
        return report is None or report.answered < fresh_from

    def neighbours(self, claim: Claim) -> list[Claim]:
        """Return the levels that can share a write with one, in register order.

        Levels 1 to 6 go out as 1 to 4, and 5 and 6, whichever has the first turn.
        """
        ready = {
            each.cell.register: each
            for index, each in enumerate(self.waiting)
            if _is_write_to(each.cell, each)
            and each.cell.table is ANALOG_OUTPUTS
            and each.progress is Progress.WAITING
            and each.urgency is Urgency.NORMAL
            and not any(map(each.must_follow, self.waiting[:index]))
        }
        own = first = last = claim.cell.register
        if ready.get(own) is not claim:
            return [claim]
        while first - 1 in ready:
            first -= 1
        while last + 1 in ready:
            last += 1
        runs = batched(range(first, last + 1), MOST_WRITTEN, strict=False)
        return [ready[each] for each in next(run for run in runs if own in run)]

    def is_uncertain(self, cell: Cell, now: float) -> bool:
        """Tell whether a command may have changed a cell in a way not read yet."""
        self._forget_settled(now)
        # One action that toggles a group and its members means them as they are now.
        same_action = now - self._last_given_at < BURST_GAP
        earlier = [
            each
            for each in self.waiting
            if each.cell == cell or not same_action or each.given_at < self._burst_began
        ]
        cause = _last_to_move(cell, (*self._recent, *earlier))
        if cause is None or (cause.cell == cell and not _is_open_toggle(cause)):
            return False
        return self._table_read_at.get(cell.table, 0.0) < cause.ended_at + self.lag

    def last_written(self, cell: Cell, now: float) -> int | None:
        """Return the value that reads may not show yet, unless it may be undone."""
        self._forget_settled(now)
        cause = _last_to_move(cell, self._recent)
        if cause is None or cause.cell != cell:
            return None
        is_shown = self._table_read_at.get(cell.table, 0.0) > cause.ended_at + self.lag
        is_confirmed = cause.progress is Progress.CARRIED_OUT
        return cause.value if is_confirmed and not is_shown else None

    def _undisturbed_from(self, claim: Claim) -> float:
        """Return when earlier commands can no longer give its cell another value."""
        settled = [
            each.ended_at + SETTLE_TIME
            for each in (*self._recent, *self.waiting)
            if claim.conflicts_with(each)
            and (each.cell, each.value) != (claim.cell, claim.value)
        ]
        return max([claim.given_at, *settled])

    def _note_change(self, cell: Cell, value: int, *, since: float) -> None:
        """Overrule the writes that were given before a change, and would undo it."""
        is_foreign_member = cell.table in MEMBER_TABLES and not any(
            each.cell == cell for each in self._recent
        )
        for claim in self.waiting:
            if not _is_watched(claim, since):
                continue
            if claim.cell == cell:
                would_undo = value != claim.value
            else:
                is_spare = claim.urgency is Urgency.SPARE
                may_contain = claim.cell.table is GROUPS and is_foreign_member
                would_undo = is_spare and may_contain and _is_contrary(claim, value)
            if would_undo:
                claim.progress = Progress.OVERRULED
                # Its turn takes no time, so its caller need not wait for the others.
                claim.urgency, claim.not_before = Urgency.NORMAL, 0.0

    def _has_members_to_switch(self, claim: Claim) -> bool:
        """Tell whether a group may switch a lamp that has no write of its own."""
        if claim.cell.table is not GROUPS:
            return False
        if self._table_read_at.get(OUTPUTS, -math.inf) < claim.given_at:
            return True
        written = {each.cell for each in (*self._recent, *self.waiting)}
        return any(
            cell.table in MEMBER_TABLES
            and _is_contrary(claim, report.value)
            and cell not in written
            for cell, report in self._reports.items()
        )

    def _hold_toggle(self, toggle: Claim) -> None:
        """Have a toggle wait until a read can show what was sent before it."""
        cause = _last_to_move(toggle.cell, self._recent)
        if cause is not None and cause.cell != toggle.cell:
            toggle.not_before = cause.ended_at + self.lag

    def _forget_settled(self, now: float) -> None:
        """Drop the commands that have had their time to show."""
        while self._recent and self._recent[0].ended_at < now - SETTLE_TIME:
            self._recent.popleft()


def _is_write_to(cell: Cell, claim: Claim) -> bool:
    """Tell whether a claim sets this cell, and is not on the wire."""
    is_write = claim.value is not None and not claim.is_toggle
    return is_write and claim.cell == cell and claim.progress is not Progress.SENDING


def _is_watched(claim: Claim, asked: float) -> bool:
    """Tell whether a read made at `asked` shows a waiting write's point undisturbed."""
    return claim.progress is Progress.WAITING and claim.watched_from <= asked


def _is_contrary(group: Claim, value: int | None) -> bool:
    """Tell whether a group's write would switch a member that has this value."""
    return value is None or bool(value) != bool(group.value)


def _is_open_toggle(claim: Claim) -> bool:
    """Tell whether a claim is a toggle whose outcome is not shown yet."""
    return claim.is_toggle and claim.progress is not Progress.CARRIED_OUT


def _has_overtaken(sent: Claim, waiting: Claim) -> bool:
    """Tell whether a group or a pattern went before a write that could undo it."""
    return (
        sent.cell.table in COLLECTIVE_TABLES
        and waiting.urgency is Urgency.SPARE
        and waiting.conflicts_with(sent)
    )


def _last_to_move(cell: Cell, claims: Collection[Claim]) -> Claim | None:
    """Return the last of the commands that may change a cell."""
    causes = [
        each
        for each in claims
        if not each.is_door and (each.cell == cell or may_move(each.cell, cell))
    ]
    return causes[-1] if causes else None
