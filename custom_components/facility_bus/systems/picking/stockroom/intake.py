"""Turns what a caller asks for into picks, or refuses it."""

from dataclasses import replace
from functools import cached_property

from ....core.errors import translated
from ....protocols.errors import LinkError
from ....protocols.segments import UnsupportedFieldError
from ....protocols.tags import Content
from ....protocols.values import one_of, whole_number
from ..const import ATTR_COLOR, ATTR_QUANTITY
from ..names import BinNames, FoundBin, UnknownBinError
from ..orders.order import Order
from ..orders.routing import route
from ..orders.stock import largest_quantity
from ..picks import Pick
from .controllers import Controllers

MAX_PARTS = 1000
"""A quantity that would take more presses is surely a mistake."""
_MAX_QUANTITY_WITHOUT_MODEL = 99_000


class Intake:
    """Reads names for one request. The bins of its target, if any, come first."""

    def __init__(self, controllers: Controllers, target: str | None) -> None:
        """Take the target as an entry's id."""
        self._controllers = controllers
        bins = [each.bin for each in controllers.stock.by_place.values()]
        self._bins = sorted(bins, key=lambda each: each.entry_id != target)
        self._own_names = BinNames(
            each for each in self._bins if each.entry_id == target
        )

    @cached_property
    def _all_names(self) -> BinNames:
        return BinNames(self._bins)

    def typed(self, text: str) -> Pick:
        """Return a checked pick for text such as `3 M4 screws`."""
        quantity, found = self.parse(text)
        pick = replace(self.at_best_bin(found, None), summary=" ".join(text.split()))
        with translated(found.name):
            self.require_tag(pick)
            return self.with_quantity(pick, quantity, None)

    def parse(self, text: str) -> tuple[int, FoundBin]:
        """Read a quantity and a bin from typed text."""
        # A looser reading on the target must not beat a better one elsewhere.
        return self._own_names.parse_plain(text) or self._all_names.parse(text)

    def named(self, item: str) -> FoundBin:
        """Return a bin of the part that has exactly this name."""
        try:
            return self._own_names.only(item)
        except UnknownBinError:
            return self._all_names.only(item)

    def at_best_bin(self, found: FoundBin, order: Order | None) -> Pick:
        """Return a pick of one piece, at the best of the bins that hold the part."""
        pick = Pick(
            order_id=order.id if order else None,
            summary=found.name,
            quantity=1,
            item=found.name,
            named=found.named,
            alias=found.alias,
            place=found.place,
        )
        return route(pick, order, self._controllers.stock, is_new=True)[0]

    def require_tag(self, pick: Pick) -> None:
        """Raise a `BusError` unless a pick's tag answers."""
        controller = self._controllers.running.get(pick.place.entry_id)
        if controller is None:
            raise LinkError
        controller.client.check(pick.place.address, Content())

    def with_quantity(self, pick: Pick, asked: float, order: Order | None) -> Pick:
        """Return a pick with its quantity, or refuse what its tag could never show."""
        stocked = self._controllers.stock.by_place[pick.place]
        most = _MAX_QUANTITY_WITHOUT_MODEL
        if stocked.model is not None:
            most = MAX_PARTS * largest_quantity(stocked.model)
        quantity = whole_number(ATTR_QUANTITY, asked, range(1, most + 1))
        if order and stocked.model and not stocked.suits(order):
            if not stocked.model.colors:
                raise UnsupportedFieldError(ATTR_COLOR)
            one_of(ATTR_COLOR, order.color, stocked.model.colors)
        return replace(pick, quantity=quantity)
