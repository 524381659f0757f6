"""Chooses a colour that tells a released order from the others."""

from collections import Counter

from ....protocols.tags import TagModel
from ..picks import Pick
from .book import OrderBook
from .order import Order
from .stock import Stock, color_on


def free_color(order: Order, book: OrderBook, stock: Stock) -> str | None:
    """Return the colour that most of its tags have, of those that nothing else has."""
    taken: set[str | None] = set()
    for pick in book.listed():
        other = book.order_of(pick)
        if pick.is_open and pick.order_id != order.id:
            if other is not None and other.color is not None:
                taken.add(other.color)
            elif (model := _model(pick, stock)) and not (other and other.is_held):
                taken.add(color_on(model, other))
    offered = Counter(
        color
        for pick in book.picks_of(order)
        if pick.is_open and (model := _model(pick, stock))
        for color in model.colors
        if color not in taken
    )
    return offered.most_common(1)[0][0] if offered else None


def _model(pick: Pick, stock: Stock) -> TagModel | None:
    stocked = stock.by_place.get(pick.place)
    return stocked.model if stocked else None
