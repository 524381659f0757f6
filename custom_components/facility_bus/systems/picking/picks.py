"""A pick, and what changes do to a list of them. It does no I/O.

A pick is one row of an order, or one that stands alone. Actions, events and the
stored file call picks `lines`.

A pick is open until it has a `Result`. Take an order of two, 3 screws and 5 nuts:

1. The screws' key is pressed. That pick ends as `PICKED`, and the order stays open.
2. The user deletes the screws from the list. The pick is kept, unlisted.
3. The nuts are pressed at 4. That pick ends as `CORRECTED`, and the order is
   finished. Its report has both picks.
4. The nuts are deleted too. With nothing of the order listed, both are dropped.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from homeassistant.util import dt as dt_util
from homeassistant.util.ulid import ulid_now

from ...protocols.errors import InvalidValueError
from ...protocols.tags import SHORTAGE, Press

MAX_PICKS = 1000


class ListFullError(InvalidValueError):
    """Even without its finished orders the list has no room."""

    key = "pick_list_full"
    template = "the pick list holds at most {maximum} lines"


class Result(StrEnum):
    """How a pick ended."""

    PICKED = "picked"
    CORRECTED = "corrected"
    SHORTAGE = "shortage"
    TICKED = "ticked"
    DELETED = "deleted"


@dataclass(frozen=True, kw_only=True)
class Pick:
    """So many of one item. Its fields are stored as they are."""

    uid: str = field(default_factory=ulid_now)
    summary: str
    note: str = ""
    address: int
    item: str
    quantity: int
    color: str | None = None
    order: str | None = None
    order_id: str | None = None
    """An order's name can be used again once it is finished."""
    indicator_entry_id: str | None = None
    indicator_address: int | None = None
    result: str | None = None
    picked: int | None = None
    completed: str | None = None
    listed: bool = True
    """A deleted pick is kept for its order's report."""

    @property
    def is_open(self) -> bool:
        """Tell whether it is still to be picked."""
        return self.result is None

    @property
    def group(self) -> str:
        """Return what it shares with the other picks of its order, and only them."""
        return self.order_id or self.uid

    def ended(self, result: Result, picked: int) -> Pick:
        """Return the pick as it is once done."""
        now = dt_util.utcnow().isoformat()
        return replace(self, result=result.value, picked=picked, completed=now)

    def ended_by(self, press: Press) -> Pick:
        """Return the pick as a press on its tag leaves it."""
        shown = self.quantity if press.quantity is None else press.quantity
        if press.key == SHORTAGE:
            # The key says that something is missing, and not how much was there.
            return self.ended(Result.SHORTAGE, shown if shown < self.quantity else 0)
        # In stock mode, the confirm key reports a count.
        result = Result.PICKED if shown == self.quantity else Result.CORRECTED
        return self.ended(result, shown)

    def deleted(self) -> Pick:
        """Return the pick off the list. One that was done keeps its result."""
        ended = self.ended(Result.DELETED, 0) if self.is_open else self
        return replace(ended, listed=False)


type Picks = Mapping[str, Pick]
"""By uid, in the order of the list."""


@dataclass(frozen=True, slots=True)
class Outcome:
    """A list after a change, and what has happened in it."""

    picks: Picks
    addresses: set[int]
    """The tags that may have another pick to show."""
    completed: list[Pick]
    """The picks that were open, and are now done but not by deletion."""
    finished_orders: list[list[Pick]]


def with_changes(picks: Picks, changed: Sequence[Pick]) -> Outcome:
    """Put each pick in the place of the one with its uid, or else at the end."""
    before = [picks[pick.uid] for pick in changed if pick.uid in picks]
    was_open = {pick.uid for pick in before if pick.is_open}
    ended = [pick for pick in changed if pick.uid in was_open and not pick.is_open]
    after: Picks = {**picks, **{pick.uid: pick for pick in changed}}
    orders = [
        [pick for pick in after.values() if pick.order_id == order_id]
        for order_id in {pick.order_id for pick in ended} - {None}
    ]
    if not all(pick.listed for pick in changed):
        listed_groups = {pick.group for pick in after.values() if pick.listed}
        after = _only_groups(after, listed_groups)
    return Outcome(
        picks=after,
        addresses={pick.address for pick in (*before, *changed)},
        completed=[pick for pick in ended if pick.result != Result.DELETED],
        finished_orders=[order for order in orders if _is_finished(order)],
    )


def with_room_for(picks: Picks, needed: int) -> Picks:
    """Drop the oldest finished orders and single picks, as far as needed."""
    sizes = Counter(pick.group for pick in picks.values())
    unfinished = {pick.group for pick in picks.values() if pick.is_open}
    excess = len(picks) + needed - MAX_PICKS
    for group in [each for each in sizes if each not in unfinished]:
        if excess > 0:
            excess -= sizes.pop(group)
    if excess > 0:
        raise ListFullError("lines", maximum=MAX_PICKS)
    return _only_groups(picks, sizes)


def with_moved(picks: Picks, uid: str, after: str | None) -> Picks:
    """Move a pick behind another, or to the top."""
    uids = [each for each in picks if each != uid]
    uids.insert(uids.index(after) + 1 if after else 0, uid)
    return {each: picks[each] for each in uids}


def _is_finished(order: Sequence[Pick]) -> bool:
    # An order that was deleted whole is cancelled, not finished.
    cancelled = all(pick.result == Result.DELETED for pick in order)
    return not cancelled and not any(pick.is_open for pick in order)


def _only_groups(picks: Picks, groups: Collection[str]) -> Picks:
    return {uid: pick for uid, pick in picks.items() if pick.group in groups}
