"""Which of a gateway's commands may overtake each other.

The gateway does not tell what is in a group or a pattern, so any output or level may
be. Two commands keep their order unless the outcome is the same either way:

    earlier        later           may the later go first?
    output 1 off   output 2 on     yes
    group 3 off    output 2 off    yes, both switch off
    group 3 off    output 2 on     no, the group would undo it
    pattern 7      output 2 off    no
    group 3 on     a motor's off   yes, a motor or a door belongs in no group
"""

from dataclasses import dataclass
from enum import Enum, auto
import math
from typing import override

from ..urgency import Precedence, Urgency
from .tables import ANALOG_OUTPUTS, GROUPS, OUTPUTS, PATTERNS, Cell

COLLECTIVE_TABLES = (GROUPS, PATTERNS)
MEMBER_TABLES = (OUTPUTS, ANALOG_OUTPUTS)
SWITCHED_TABLES = (*COLLECTIVE_TABLES, *MEMBER_TABLES)
# Each group that overtakes a spare write holds it back, so that has to end.
LONGEST_OVERTAKING = 30.0


class Progress(Enum):
    """How far a command has got."""

    WAITING = auto()
    SENDING = auto()
    IN_DOUBT = auto()
    """It went out together with its neighbours, and no confirmation came."""
    CARRIED_OUT = auto()
    """It is confirmed, perhaps in the turn of a neighbour that it went out with."""
    OVERRULED = auto()
    """Something later has changed its point, which it would only undo."""


@dataclass(eq=False, kw_only=True)
class Claim(Precedence):
    """A command for one cell."""

    unit_id: int
    cell: Cell
    given_at: float
    value: int | None = None
    """What it sets. None if it does something else, or that is not known yet."""
    is_door: bool = False
    is_toggle: bool = False
    progress: Progress = Progress.WAITING
    watched_from: float = math.inf
    """From this time on, no earlier command of ours can change what reads report."""
    is_surveyed: bool = False
    """A read has been made to see whether it changes anything."""
    ended_at: float = math.inf

    @override
    def must_follow(self, earlier: Precedence) -> bool:
        if not isinstance(earlier, Claim):
            return super().must_follow(earlier)
        return self.conflicts_with(earlier) and not self._may_overrule(earlier)

    def conflicts_with(self, other: Claim) -> bool:
        """Tell whether the order of two commands can make a difference."""
        if not self.targets.isdisjoint(other.targets):
            return True
        if self.unit_id != other.unit_id or self.is_door or other.is_door:
            return False
        if not may_move(self.cell, other.cell) and not may_move(other.cell, self.cell):
            return False
        tables = (self.cell.table, other.cell.table)
        if self.value is None or self.value != other.value or PATTERNS in tables:
            return True
        # A group's "on" is no level.
        return bool(self.value) and ANALOG_OUTPUTS in tables

    def _may_overrule(self, earlier: Claim) -> bool:
        """Tell whether to overtake a spare write. A read shows if that is a member."""
        return (
            self.cell.table in COLLECTIVE_TABLES
            and self.value is not None
            and earlier.cell.table in MEMBER_TABLES
            and earlier.urgency is Urgency.SPARE
            and self.given_at - earlier.given_at < LONGEST_OVERTAKING
        )


def may_move(cause: Cell, cell: Cell) -> bool:
    """Tell whether switching one cell may change what another reports."""
    if cause.table in COLLECTIVE_TABLES:
        return cell.table in SWITCHED_TABLES
    # A group may count as on when any of its members is.
    return cause.table in MEMBER_TABLES and cell.table is GROUPS
