"""All orders and picks of the site, and what a change means for them.

A caller makes the changed pick and `put`s it. The book sees the difference, and so
no way of changing a pick can forget an event. Take an order of screws and nuts:

1. The screws come back with a take. That is `Taken`, and the order stays open.
2. The nuts come back deleted. Nothing is open now, so the order has `Ended`.
3. The screws come back without their take. That is `Undone`, and the order is open.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any

from homeassistant.util import dt as dt_util

from ....protocols.errors import InvalidValueError
from .. import picks as pick_limits
from ..picks import Pick, Result, Take, timestamp
from .order import Order, Status

KEPT_FOR = timedelta(days=30)
MAX_KEPT_PICKS = 10_000


class ListFullError(InvalidValueError):
    """Even without its finished orders a list has no room."""

    key = "pick_list_full"
    template = "the pick list holds at most {maximum} lines"


@dataclass(frozen=True, slots=True)
class Taken:
    """Something came out of a bin."""

    pick: Pick
    take: Take


@dataclass(frozen=True, slots=True)
class Undone:
    """A take no longer counts, since its pick was unticked."""

    pick: Pick
    take: Take


@dataclass(frozen=True, slots=True)
class Ended:
    """An order was finished or cancelled."""

    order: Order


type Happening = Taken | Undone | Ended


@dataclass(frozen=True, slots=True)
class Tables:
    """All that is stored. Orders and picks stand in the order of their making."""

    orders: dict[str, Order] = field(default_factory=dict)
    picks: dict[str, Pick] = field(default_factory=dict)
    answers: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By an order's id, what the caller with its `request_id` was told."""
    counts: dict[str, int] = field(default_factory=dict)
    """By entry, how many picks have been done at its bins."""


@dataclass(slots=True)
class Change:
    """The picks and orders that have changed in any way, or gone, by uid and id."""

    picks: set[str] = field(default_factory=set)
    orders: set[str] = field(default_factory=set)
    everything: bool = False
    """The bins, the lists or the whole book have changed, and so may any pick."""


class OrderBook:
    """Holds the tables, and notes which of their rows have changed."""

    def __init__(self, tables: Tables) -> None:
        """Take over what was stored."""
        self.tables = tables
        self.unsaved: dict[tuple[str, str], None] = {}
        """The table and the key of each changed row, in the order of the changes."""
        self.unshown = Change()
        """What has changed since somebody put a new one here."""
        self._running = {
            key: order for key, order in tables.orders.items() if not order.has_ended
        }
        self._listed = {uid: pick for uid, pick in tables.picks.items() if pick.listed}
        self._uids_by_order: defaultdict[str, list[str]] = defaultdict(list)
        for pick in tables.picks.values():
            if pick.order_id:
                self._uids_by_order[pick.order_id].append(pick.uid)
        self._last_rank = max((pick.rank for pick in tables.picks.values()), default=0)

    def listed(self) -> list[Pick]:
        """Return the picks that are on a list, from the top down."""
        return self.listed_among(self._listed)

    def listed_among(self, uids: Iterable[str]) -> list[Pick]:
        """Return those of these picks that are on a list, from the top down."""
        picks = (self._listed[uid] for uid in uids if uid in self._listed)
        return sorted(picks, key=lambda pick: pick.rank)

    def order_of(self, pick: Pick) -> Order | None:
        """Return a pick's order, unless it stands alone."""
        return self.tables.orders.get(pick.order_id or "")

    def picks_of(self, order: Order) -> list[Pick]:
        """Return an order's picks, as the caller gave them."""
        return [self.tables.picks[uid] for uid in self._uids_by_order[order.id]]

    def running_orders(self) -> list[Order]:
        """Return the held and the open orders."""
        return list(self._running.values())

    def requested(self, request_id: str) -> Order | None:
        """Return the order that a request has started, if it is still kept."""
        orders = self.tables.orders.values()
        return next((order for order in orders if order.request_id == request_id), None)

    def keep_answer(self, order: Order, answer: dict[str, Any]) -> None:
        """Remember what the request that started an order was told."""
        self._write("answers", order.id, answer)

    def at_the_end(self, pick: Pick) -> Pick:
        """Return a pick that waits behind all others, and so displaces none."""
        self._last_rank += 1
        return replace(pick, rank=self._last_rank)

    def add(self, picks: Sequence[Pick], orders: Iterable[Order] = ()) -> None:
        """Append picks as they are, with their orders. Nothing counts as happened."""
        for order in orders:
            self._write_order(order)
        for pick in picks:
            if pick.order_id:
                self._uids_by_order[pick.order_id].append(pick.uid)
            self._write_pick(self.at_the_end(pick))

    def put(self, changed: Iterable[Pick]) -> list[Happening]:
        """Put each pick in the place of the one with its uid."""
        happened: list[Happening] = []
        progressed: dict[str, None] = {}
        for pick in changed:
            old = self.tables.picks[pick.uid]
            happened += [Undone(pick, t) for t in old.takes[len(pick.takes) :]]
            happened += [Taken(pick, t) for t in pick.takes[len(old.takes) :]]
            self._write_pick(pick)
            if pick.order_id and (old.takes, old.result) != (pick.takes, pick.result):
                progressed[pick.order_id] = None
        for order_id in progressed:
            happened += self._follow_picks(self.tables.orders[order_id])
        return happened

    def release(self, order: Order, color: str | None) -> None:
        """Open a held order, in this colour if it has none of its own."""
        now = timestamp()
        if order.color is None and color is not None:
            order = replace(order, color=color, color_is_ours=True)
        order = replace(order, status=Status.OPEN, released=now, updated=now)
        self._write_order(order)
        self.put(self.at_the_end(pick) for pick in self.picks_of(order) if pick.is_open)

    def move(self, uid: str, after: str | None, neighbours: Sequence[Pick]) -> None:
        """Move one of a list's picks behind another, or to the top."""
        uids = [pick.uid for pick in neighbours if pick.uid != uid]
        uids.insert(uids.index(after) + 1 if after else 0, uid)
        ranks = sorted(pick.rank for pick in neighbours)
        self.put(
            replace(self.tables.picks[each], rank=rank)
            for each, rank in zip(uids, ranks, strict=True)
        )

    def to_make_room(self, entry_id: str, needed: int) -> list[Pick]:
        """Return the oldest finished picks of a list, unlisted, as far as needed.

        An order's picks leave together, and only once it has ended.
        """
        listed = self.listed()
        here = [pick for pick in listed if pick.place.entry_id == entry_id]
        unfinished = {pick.group for pick in listed if pick.is_open}
        excess = len(here) + needed - pick_limits.MAX_PICKS
        leaving = set()
        for group, size in Counter(pick.group for pick in here).items():
            if excess > 0 and group not in unfinished:
                leaving.add(group)
                excess -= size
        if excess > 0:
            raise ListFullError("lines", maximum=pick_limits.MAX_PICKS)
        return [pick.unlisted() for pick in here if pick.group in leaving]

    def forget_old_orders(self) -> None:
        """Drop ended orders that are too old or too many, unless a list shows them."""
        oldest = (dt_util.utcnow() - KEPT_FOR).isoformat()
        on_lists = {pick.order_id for pick in self._listed.values()}
        ended = [order for order in self.tables.orders.values() if order.has_ended]
        kept_picks = 0
        for order in sorted(ended, key=lambda order: order.updated, reverse=True):
            kept_picks += len(self._uids_by_order[order.id])
            expired = order.updated < oldest or kept_picks > MAX_KEPT_PICKS
            if expired and order.id not in on_lists:
                for uid in self._uids_by_order.pop(order.id):
                    self._write("picks", uid, None)
                self._write("answers", order.id, None)
                self._write("orders", order.id, None)
                self.unshown.orders.add(order.id)

    def _follow_picks(self, order: Order) -> list[Happening]:
        """Give an order the status that its picks call for."""
        picks, now = self.picks_of(order), timestamp()
        if any(pick.is_open for pick in picks):
            status = Status.HELD if order.is_held else Status.OPEN
            self._write_order(replace(order, status=status, ended=None, updated=now))
            return []
        order = replace(order, status=final_status(picks), ended=now, updated=now)
        self._write_order(order)
        return [Ended(order)]

    def _write_order(self, order: Order) -> None:
        """Store an order, and keep the index of running ones in step."""
        if order.has_ended:
            self._running.pop(order.id, None)
        else:
            self._running[order.id] = order
        self.unshown.orders.add(order.id)
        self._write("orders", order.id, order)

    def _write_pick(self, pick: Pick) -> None:
        """Store a pick, and keep the counts and the index of listed picks in step."""
        old = self.tables.picks.get(pick.uid)
        if pick == old:
            return
        if _counts(pick) != _counts(old):
            # An unticked pick may have moved on, so it comes off where it was counted.
            counted, step = (old, -1) if old and _counts(old) else (pick, 1)
            entry_id = counted.place.entry_id
            self._write("counts", entry_id, self.tables.counts.get(entry_id, 0) + step)
        if pick.listed:
            self._listed[pick.uid] = pick
        else:
            self._listed.pop(pick.uid, None)
        self.unshown.picks.add(pick.uid)
        is_kept = pick.listed or pick.order_id is not None
        self._write("picks", pick.uid, pick if is_kept else None)

    def _write(self, table: str, key: str, row: object | None) -> None:
        """Set a row of one of the tables, or with None delete it."""
        rows = getattr(self.tables, table)
        if row is None:
            rows.pop(key, None)
        else:
            rows[key] = row
        self.unsaved[table, key] = None


def final_status(picks: Sequence[Pick]) -> Status:
    """Return how an order has ended that has no open pick."""
    cancelled = any(pick.result == Result.CANCELLED for pick in picks)
    all_withdrawn = all(pick.is_withdrawn for pick in picks)
    return Status.CANCELLED if cancelled or all_withdrawn else Status.FINISHED


def _counts(pick: Pick | None) -> bool:
    """Tell whether a pick is done, and something was taken for it."""
    return pick is not None and not pick.is_open and pick.picked > 0
