"""Puts picks on a controller's tags, and tells whose a press is."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ....protocols.tags import Content, Press
from ..orders.order import Order
from ..orders.stock import color_on, largest_quantity
from ..picks import Pick
from ..tag_coordinator import TagCoordinator


@dataclass(frozen=True, slots=True)
class LitPick:
    """A pick at its tag. A press belongs to it only if it finished this `content`."""

    uid: str
    takes: int
    """Tells the next part of a large quantity from the last, which may look alike."""
    asked: int
    content: Content


def lit_pick(controller: TagCoordinator, pick: Pick, order: Order | None) -> LitPick:
    """Return what a pick's tag asks for next: all that remains, or all that fits."""
    model = controller.tags[pick.place.address].model
    asked = min(pick.remaining, largest_quantity(model))
    color = color_on(model, order)
    if model.quantity_digits:
        content = controller.pick_content(asked, color)
    else:
        content = Content(color=color)
    return LitPick(pick.uid, len(pick.takes), asked, content)


class Lamps:
    """The picks that one controller's tags have been given."""

    def __init__(self, controller: TagCoordinator) -> None:
        """Start with none."""
        self._client = controller.client
        self._lit: dict[int, LitPick] = {}

    def show(self, wanted: Mapping[int, LitPick]) -> None:
        """Light these picks, by address, and no other."""
        # An equal one must stay the same object, since a press is matched by that.
        changed = [
            address
            for address in wanted.keys() | self._lit.keys()
            if wanted.get(address) != self._lit.get(address)
        ]
        for address in changed:
            self._lit.pop(address, None)
            if address in wanted:
                self._lit[address] = wanted[address]
        self.send(changed)

    def send(self, addresses: Collection[int]) -> None:
        """Tell the client what these tags have been given."""
        for address in sorted(addresses):
            lit = self._lit.get(address)
            self._client.set_pick(address, lit.content if lit else None)

    def pressed(self, press: Press) -> LitPick | None:
        """Return the pick that a press took off its tag, if there is one."""
        lit = self._lit.get(press.address)
        return lit if lit is not None and press.finished is lit.content else None
