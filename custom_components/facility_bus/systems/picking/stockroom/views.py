"""What one controller shows of the site's orders: on its tags, list and sensors."""

from dataclasses import dataclass

from ..const import LINES_PICKED, OPEN_ORDERS, PICK_LIST
from ..orders.book import OrderBook
from ..orders.order import Order, Status
from ..orders.routing import Problem
from ..picks import Pick
from ..tag_coordinator import TagCoordinator
from .controllers import Controllers
from .lamps import LitPick, lit_pick


@dataclass(frozen=True, slots=True)
class Row:
    """A pick on a list, with all that its to-do item says."""

    pick: Pick
    order: str | None
    is_held: bool
    problem: Problem | None
    unverified: int | None
    """A quantity that the tag may have, or have had, too few digits for."""


class View:
    """Is given a controller's picks from the top down."""

    def __init__(self, controller: TagCoordinator) -> None:
        """Start empty."""
        self.lit: dict[int, LitPick] = {}
        """By address, the pick whose turn it is."""
        self._controller = controller
        self._rows: list[Row] = []

    def add(self, pick: Pick, order: Order | None, problem: Problem | None) -> None:
        """Put a pick on the list, and on its tag if it is the first one there."""
        is_held = pick.is_open and order is not None and order.is_held
        unverified = next((take.asked for take in pick.takes if take.unverified), None)
        # A tag that is down keeps its pick, and shows it the moment that it is back.
        if pick.is_open and problem in (None, Problem.TAG_DOWN):
            address = pick.place.address
            lit = lit_pick(self._controller, pick, order)
            if self._controller.may_be_cut(address, str(lit.asked)):
                unverified = lit.asked
            if not is_held:
                self.lit.setdefault(address, lit)
        name = order.name if order else None
        self._rows.append(Row(pick, name, is_held, problem, unverified))

    def publish(self, book: OrderBook, controllers: Controllers) -> None:
        """Hand the list and the counts to the controller's entities."""
        entry_id = self._controller.config_entry.entry_id
        open_orders = [
            order
            for order in book.running_orders()
            if order.status == Status.OPEN and controllers.home_of(order) == entry_id
        ]
        self._controller.async_publish(
            {
                PICK_LIST: tuple(self._rows),
                OPEN_ORDERS: len(open_orders),
                LINES_PICKED: book.tables.counts.get(entry_id, 0),
            }
        )
