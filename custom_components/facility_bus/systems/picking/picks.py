"""A pick, and what was taken for it. It does no I/O.

A pick is one row of an order, or one that stands alone. Actions and events call
picks `lines`. A pick is open until it has a `Result`. Take 150 screws, which lie in
two bins whose tags have two digits:

1. The first tag asks for 99, and is pressed. That is the first `Take`.
2. It asks for 51, and is pressed at 40. The bin is empty, and 11 remain.
3. The second tag asks for 11, and is pressed. The pick ends as `PICKED`.
"""

from dataclasses import dataclass, field, replace
from enum import StrEnum

from homeassistant.util import dt as dt_util
from homeassistant.util.ulid import ulid_now

from ...protocols.tags import SHORTAGE, Press
from .names import Place

MAX_PICKS = 1000
"""In one order, and on one list."""


class Result(StrEnum):
    """How a take or a pick ended."""

    PICKED = "picked"
    CORRECTED = "corrected"
    SHORTAGE = "shortage"
    TICKED = "ticked"
    DELETED = "deleted"
    CANCELLED = "cancelled"


def timestamp() -> str:
    """Return the present time, as picks and orders keep it."""
    return dt_util.utcnow().isoformat()


@dataclass(frozen=True, kw_only=True, slots=True)
class Take:
    """One press or tick: so many came out of one bin. It is stored as it is."""

    place: Place
    item: str
    asked: int
    picked: int
    result: str
    time: str = field(default_factory=timestamp)
    unverified: bool = False
    """The tag may have had too few digits for what was asked."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Pick:
    """So many of one part. It is stored as it is."""

    uid: str = field(default_factory=ulid_now)
    order_id: str | None = None
    reference: str | None = None
    summary: str
    note: str = ""
    quantity: int

    item: str
    """The name of the bins that hold the part."""
    named: bool = True
    """False while that is only a tag's default name, which no other bin shares."""
    alias: str | None = None
    """The further name by which it was asked for, if any."""
    former_item: str | None = None
    """What `item` was before a change that looked like a corrected spelling."""
    place: Place
    """Its present bin, or its last one."""
    rank: int = 0
    """Its position on the lists. At a bin, the lowest rank is lit."""

    takes: tuple[Take, ...] = ()
    result: str | None = None
    completed: str | None = None
    listed: bool = True
    """A pick that has left its list is kept for its order's record."""

    @property
    def is_open(self) -> bool:
        """Tell whether it is still to be picked."""
        return self.result is None

    @property
    def is_withdrawn(self) -> bool:
        """Tell whether it was deleted or cancelled while open."""
        return self.result in (Result.DELETED, Result.CANCELLED)

    @property
    def group(self) -> str:
        """Return what it shares with the other picks of its order, and only them."""
        return self.order_id or self.uid

    @property
    def picked(self) -> int:
        """Return how many have been taken so far."""
        return sum(take.picked for take in self.takes)

    @property
    def remaining(self) -> int:
        """Return how many are still to be taken."""
        return self.quantity - self.picked if self.is_open else 0

    @property
    def emptied(self) -> set[Place]:
        """Return the bins that had fewer than they were asked for."""
        return {take.place for take in self.takes if take.picked < take.asked}

    def pressed(self, press: Press, asked: int, *, unverified: bool) -> Pick:
        """Return the pick after a press on its tag. It stays open while any remain."""
        picked = asked if press.quantity is None else press.quantity
        result = Result.PICKED if picked == asked else Result.CORRECTED
        if press.key == SHORTAGE:
            # The key says that something is missing, and not how much was there.
            picked, result = picked if picked < asked else 0, Result.SHORTAGE
        pick = self._with_take(asked, picked, result, unverified=unverified)
        if pick.remaining > 0:
            return pick
        exact = pick.picked == pick.quantity
        return pick.ended(Result.PICKED if exact else Result.CORRECTED)

    def ticked(self) -> Pick:
        """Return the pick with all that remained taken by hand."""
        rest = self.remaining
        return self._with_take(rest, rest, Result.TICKED).ended(Result.TICKED)

    def reopened(self) -> Pick:
        """Return the pick as if nothing had been taken for it."""
        return replace(self, takes=(), result=None, completed=None)

    def ended(self, result: str) -> Pick:
        """Return the pick as it is once done."""
        return replace(self, result=str(result), completed=timestamp())

    def unlisted(self, result: Result = Result.DELETED) -> Pick:
        """Return the pick off its list. One that was done keeps its own result."""
        return replace(self.ended(result) if self.is_open else self, listed=False)

    def _with_take(
        self, asked: int, picked: int, result: Result, *, unverified: bool = False
    ) -> Pick:
        take = Take(
            place=self.place,
            item=self.item,
            asked=asked,
            picked=picked,
            result=result.value,
            unverified=unverified,
        )
        return replace(self, takes=(*self.takes, take))
