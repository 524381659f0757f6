"""Reads a controller's own pick list of format 1 into the order book."""

from collections import defaultdict

from ....core.storage import Record
from ..names import Place
from ..orders.book import OrderBook, final_status
from ..orders.order import Order, Status
from ..picks import Pick, Result, Take, timestamp


def take_over_list(book: OrderBook, entry_id: str, stored: Record) -> None:
    """Add a list's picks and orders, unless a run that crashed has added them."""
    rows = [row for row in stored["lines"] if row["uid"] not in book.tables.picks]
    rows_by_order: defaultdict[str, list[Record]] = defaultdict(list)
    for row in rows:
        if row["order_id"]:
            rows_by_order[row["order_id"]].append(row)
    book.add(
        [_pick(entry_id, row) for row in rows],
        [_order(entry_id, each) for each in rows_by_order.values()],
    )


def _pick(entry_id: str, row: Record) -> Pick:
    place = Place(entry_id, row["address"])
    takes = []
    if row["result"] not in (None, Result.DELETED):
        takes.append(
            Take(
                place=place,
                item=row["item"],
                asked=row["quantity"],
                picked=row["picked"],
                result=row["result"],
                time=row["completed"],
            )
        )
    same = ("uid", "order_id", "summary", "note", "item", "quantity", "listed")
    return Pick(
        **{name: row[name] for name in (*same, "result", "completed")},
        place=place,
        takes=tuple(takes),
    )


def _order(entry_id: str, rows: list[Record]) -> Order:
    """Return the order that these rows share. Format 1 did not note when it began."""
    first, picks = rows[0], [_pick(entry_id, row) for row in rows]
    is_open = any(pick.is_open for pick in picks)
    ended = None if is_open else max(row["completed"] for row in rows)
    indicator = None
    if first["indicator_entry_id"]:
        indicator = Place(first["indicator_entry_id"], first["indicator_address"])
    return Order(
        id=first["order_id"],
        name=first["order"],
        status=Status.OPEN if is_open else final_status(picks),
        entry_id=entry_id,
        targeted=True,
        color=first["color"],
        indicator=indicator,
        ended=ended,
        updated=ended or timestamp(),
    )
