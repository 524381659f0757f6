"""What events and actions say about picks and orders."""

from collections.abc import Mapping

from homeassistant.const import ATTR_DEVICE_ID, ATTR_ENTITY_ID
from homeassistant.helpers.json import json_bytes

from ....core.storage import Record
from ..const import (
    EVENT_LINE_PICKED,
    EVENT_LINE_REOPENED,
    EVENT_ORDER_CANCELLED,
    EVENT_ORDER_FINISHED,
)
from ..orders.book import Ended, Happening, OrderBook, Taken, Undone
from ..orders.order import Order, Status
from ..orders.routing import Problem
from ..picks import Pick, Take
from .controllers import Controllers

# The recorder refuses an event above 32 kB. The rest is for the event's other keys.
MAX_EVENT_LINE_BYTES = 29_000


class Reports:
    """Words the book's present state."""

    def __init__(
        self, book: OrderBook, controllers: Controllers, problems: Mapping[str, Problem]
    ) -> None:
        """Take `problems` by the uids of open picks."""
        self._book = book
        self._controllers = controllers
        self._problems = problems

    def event(self, happening: Happening) -> tuple[str, Record]:
        """Return the type and the data of the event for a happening."""
        match happening:
            case Taken(pick, take):
                remaining = _given(remaining=pick.remaining)
                return EVENT_LINE_PICKED, self._take_event(pick, take) | remaining
            case Undone(pick, take):
                # Less than zero, so that the sum over both events is what was taken.
                undone = {"picked": -take.picked}
                return EVENT_LINE_REOPENED, self._take_event(pick, take) | undone
            case Ended(order):
                finished = order.status == Status.FINISHED
                event_type = EVENT_ORDER_FINISHED if finished else EVENT_ORDER_CANCELLED
                return event_type, self._order_event(order)

    def order(self, order: Order) -> Record:
        """Return all that is known of an order."""
        picks = self._book.picks_of(order)
        return {
            "order": order.name,
            "id": order.id,
            "status": str(order.status),
            "complete": _is_complete(picks),
            ATTR_ENTITY_ID: self._list(self._controllers.home_of(order)),
            "color": order.color,
            "barcode": order.barcode,
            "request_id": order.request_id,
            "created": order.created,
            "released": order.released,
            "ended": order.ended,
            "updated": order.updated,
            "lines": [self.pick(pick) for pick in picks],
        }

    def pick(self, pick: Pick) -> Record:
        """Return all that is known of a pick."""
        entry_id = self._controllers.list_of(pick, self._book.order_of(pick))
        problem = self._problems.get(pick.uid)
        return {
            "uid": pick.uid,
            "reference": pick.reference,
            **_line(pick),
            "remaining": pick.remaining,
            "problem": problem and problem.value,
            ATTR_ENTITY_ID: self._list(entry_id),
            ATTR_DEVICE_ID: self._controllers.device_id(pick.place),
            "takes": [self._take(take) | {"time": take.time} for take in pick.takes],
        }

    def _take(self, take: Take) -> Record:
        return {
            ATTR_ENTITY_ID: self._list(self._controllers.stand_in(take.place.entry_id)),
            ATTR_DEVICE_ID: self._controllers.device_id(take.place),
            "item": take.item,
            "address": take.place.address,
            "quantity": take.asked,
            "picked": take.picked,
            "result": take.result,
            **_given(unverified=take.unverified),
        }

    def _take_event(self, pick: Pick, take: Take) -> Record:
        order = self._book.order_of(pick)
        return {
            **self._take(take),
            "uid": pick.uid,
            "order": order and order.name,
            "color": order and order.color,
            **_given(reference=pick.reference, request_id=order and order.request_id),
        }

    def _order_event(self, order: Order) -> Record:
        picks = self._book.picks_of(order)
        lines = _as_many_as_fit([_line(pick) for pick in picks])
        return {
            ATTR_ENTITY_ID: self._list(self._controllers.home_of(order)),
            "order": order.name,
            "color": order.color,
            "complete": _is_complete(picks),
            "lines": lines,
            **_given(
                request_id=order.request_id, lines_omitted=len(picks) - len(lines)
            ),
        }

    def _list(self, entry_id: str) -> str | None:
        return self._controllers.lists.get(entry_id)


def _line(pick: Pick) -> Record:
    """Return what an order's event says about one pick."""
    return {
        "item": pick.item,
        "address": pick.place.address,
        "quantity": pick.quantity,
        "picked": pick.picked,
        "result": pick.result,
        **_given(
            reference=pick.reference,
            unverified=any(take.unverified for take in pick.takes),
        ),
    }


def _given(**values: object) -> Record:
    """Return the keys that apply. The others are left out of events."""
    return {key: value for key, value in values.items() if value}


def _is_complete(picks: list[Pick]) -> bool:
    return all(pick.picked == pick.quantity for pick in picks)


def _as_many_as_fit(lines: list[Record]) -> list[Record]:
    """Return the lines that an event has room for. Those picked as asked go first."""

    def is_routine(index: int) -> bool:
        line = lines[index]
        return line["picked"] == line["quantity"] and "unverified" not in line

    kept, size = [], 0
    for index in sorted(range(len(lines)), key=is_routine):
        size += len(json_bytes(lines[index])) + len(",")
        if size > MAX_EVENT_LINE_BYTES:
            break
        kept.append(index)
    return [lines[index] for index in sorted(kept)]
