"""What one controller shows of the site's orders: on its tags, list and sensors."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from ....protocols.tags import Content, Press
from ..const import LINES_PICKED, OPEN_ORDERS, PICK_LIST
from ..orders.order import Order
from ..orders.routing import Problem
from ..orders.stock import color_on, largest_quantity
from ..picks import Pick
from ..tag_coordinator import TagCoordinator


@dataclass(frozen=True, slots=True)
class Row:
    """A pick on a list, with all that its to-do item says."""

    pick: Pick
    order: str | None
    is_held: bool
    problem: Problem | None
    unverified: int | None
    """A quantity that the tag may have, or have had, too few digits for."""


@dataclass(frozen=True, slots=True)
class LitPick:
    """A pick at its tag. A press belongs to it only if it finished this `content`."""

    uid: str
    takes: int
    """Tells the next part of a large quantity from the last, which may look alike."""
    asked: int
    content: Content


class View:
    """Is told of each pick that changes. Only `light` and `publish` have any effect."""

    def __init__(self, controller: TagCoordinator) -> None:
        """Start empty."""
        self._controller = controller
        self._entry_id = controller.config_entry.entry_id
        self._rows: dict[str, Row] = {}
        self._waiting: defaultdict[int, dict[str, LitPick]] = defaultdict(dict)
        """By address and uid, the picks that want a tag."""
        self._lit: dict[int, LitPick] = {}
        self._due: set[int] = set()
        """The tags that may have another pick to show."""

    def remove(self, uid: str) -> None:
        """Take a pick off the list and out of its bin's queue, if it is here."""
        if row := self._rows.pop(uid, None):
            address = row.pick.place.address
            if self._waiting[address].pop(uid, None):
                self._due.add(address)

    def clear(self) -> None:
        """Take all picks off."""
        for uid in list(self._rows):
            self.remove(uid)

    def add(self, pick: Pick, order: Order | None, problem: Problem | None) -> None:
        """Put a pick on the list, and in its bin's queue if it can light."""
        is_held = pick.is_open and order is not None and order.is_held
        unverified = next((take.asked for take in pick.takes if take.unverified), None)
        # A tag that is down keeps its pick, and shows it the moment that it is back.
        can_light = pick.is_open and problem in (None, Problem.TAG_DOWN)
        if can_light and pick.place.entry_id == self._entry_id:
            address, lit = pick.place.address, self._next_part(pick, order)
            if self._controller.may_be_cut(address, str(lit.asked)):
                unverified = lit.asked
            if not is_held:
                self._waiting[address][pick.uid] = lit
                self._due.add(address)
        name = order.name if order else None
        self._rows[pick.uid] = Row(pick, name, is_held, problem, unverified)

    def light(self, also: Iterable[int] = ()) -> None:
        """Give each tag whose queue has changed, and these, its first pick."""
        due, self._due = self._due.union(also), set()
        for address in sorted(due):
            waiting = self._waiting[address]
            first = min(
                waiting, key=lambda uid: self._rows[uid].pick.rank, default=None
            )
            if first is None:
                self._lit.pop(address, None)
            # An equal one must stay the same object, since a press is matched by that.
            elif self._lit.get(address) != waiting[first]:
                self._lit[address] = waiting[first]
            lit = self._lit.get(address)
            self._controller.client.set_pick(address, lit.content if lit else None)

    def publish(self, *, open_orders: int, lines_picked: int) -> None:
        """Hand the list and the counts to the controller's entities."""
        self._controller.async_publish(
            {
                PICK_LIST: dict(self._rows),
                OPEN_ORDERS: open_orders,
                LINES_PICKED: lines_picked,
            }
        )

    def pressed(self, press: Press) -> LitPick | None:
        """Return the pick that a press took off its tag, if there is one."""
        lit = self._lit.get(press.address)
        return lit if lit is not None and press.finished is lit.content else None

    def _next_part(self, pick: Pick, order: Order | None) -> LitPick:
        """Return what a pick's tag asks for: all that remains, or all that fits."""
        model = self._controller.tags[pick.place.address].model
        asked = min(pick.remaining, largest_quantity(model))
        color = color_on(model, order)
        if model.quantity_digits:
            content = self._controller.pick_content(asked, color)
        else:
            content = Content(color=color)
        return LitPick(pick.uid, len(pick.takes), asked, content)
