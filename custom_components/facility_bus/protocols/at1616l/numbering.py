"""Catches a board whose commands count its relays otherwise than its status does.

The manual describes the commands only with J15 installed, and once gives K13 the
lowest bit. While the relays are all alike, no question tells how a board counts.
So the first such write shows it, and is undone; no second one is sent. Take a board
with all relays off, whose commands count K1 to K8 backwards:

1. `K2FF` is sent, and the status then shows K7 on.
2. `K200` switches that relay off again, and the caller gets `WrongRelayError`.
3. Each further command for K1 to K8 is refused unsent, until the identity changes.
"""

from ..listeners import Listeners
from .bit_orders import OTHER_BIT_ORDERS, Reordering, reverse_last_four
from .client import Session
from .errors import WrongRelayError
from .frames import BitOrder, Status


class Numbering:
    """Looks at one board before and after each write."""

    def __init__(self, *, last_four_reversed: bool) -> None:
        """Start without doubt. The user can say that `KF` has K13 in its lowest bit."""
        self.on_doubt: Listeners[[]] = Listeners()
        self._last_four_reversed = last_four_reversed
        self._singles_reversed = False
        """`K1` has switched what the status calls K8."""
        self._port_order: Reordering | None = None
        """What the board has done to a byte for K9 to K16."""

    @property
    def in_doubt(self) -> bool:
        """Tell whether a write has reached another relay."""
        return self._singles_reversed or self._port_order is not None

    def forget(self) -> None:
        """Start afresh, as after a jumper has been moved."""
        self._singles_reversed = False
        self._port_order = None

    async def before_single(
        self, session: Session, relay: int, order: BitOrder
    ) -> None:
        """Refuse a command for one of K1 to K8 that would reach its opposite."""
        if self._singles_reversed:
            raise WrongRelayError
        if order is BitOrder.FIRST_HIGH:
            return
        status = await session.select()
        own, opposite = _own_and_opposite(status, relay, order)
        if own == opposite:
            # A query would get the same answer from either relay.
            return
        queried = await session.is_on(relay)
        if queried == own:
            return
        # Unless a timer ran out just now, that answer was the opposite relay's.
        status_after = await session.select()
        if status_after.relays == status.relays:
            raise WrongRelayError

    def before_port(self, port: int) -> int:
        """Return the byte that sets K9 to K16 so, unless the board would reorder it."""
        if self._port_order is not None and self._port_order(port) != port:
            raise WrongRelayError
        return self._encode(port)

    async def after_single(
        self, session: Session, relay: int, before: Status, order: BitOrder
    ) -> None:
        """If the opposite one of K1 to K8 has gone on, switch it off and raise."""
        _, was_on = _own_and_opposite(before, relay, order)
        _, is_on = _own_and_opposite(await session.select(), relay, order)
        if is_on and not was_on:
            self._singles_reversed = True
            self.on_doubt.notify()
            await session.set_relay(relay, on=False)
            raise WrongRelayError

    async def after_port(self, session: Session, before: int, wanted: int) -> None:
        """If K9 to K16 are as wanted but in another order, put them back and raise."""
        status = await session.select()
        for reorder in OTHER_BIT_ORDERS:
            reordered = reorder(wanted)
            if reordered != wanted and status.right_relays == reordered:
                self._port_order = reorder
                self.on_doubt.notify()
                await session.set_right_relays(self._encode(reorder(before)))
                raise WrongRelayError

    def _encode(self, port: int) -> int:
        """Return the byte for `KF`, in the order that the user has set."""
        return reverse_last_four(port) if self._last_four_reversed else port


def _own_and_opposite(status: Status, relay: int, order: BitOrder) -> tuple[bool, bool]:
    """Return the states of one of K1 to K8 and of its opposite, such as K2 and K7."""
    relays = order.unpack(status.relays[:1])
    return relays[relay - 1], relays[-relay]
