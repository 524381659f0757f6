"""Sends the one write that sets the most of some relays, and touches no other."""

from collections.abc import Callable

from .client import Session
from .frames import TIMED_RELAYS, BitOrder
from .identity import Jumpers
from .numbering import Numbering
from .ports import UNTIMED_RELAYS, Wanted, can_write_left_port, changed_port, on_port


async def write_once(
    session: Session,
    wanted: Wanted,
    numbering: Numbering,
    order: BitOrder,
    jumpers: Jumpers,
) -> Wanted:
    """Set the first relay and any that can go with it, and return which those are."""
    relay, on = next(iter(wanted.items()))
    if relay in UNTIMED_RELAYS:
        right = on_port(wanted, UNTIMED_RELAYS)
        await write_right_port(session, right, numbering, order)
        return right
    left, port = on_port(wanted, TIMED_RELAYS), (await session.select()).left_relays
    as_in_manual = order is jumpers.output_order is BitOrder.FIRST_HIGH
    if can_write_left_port(port, left, as_in_manual=as_in_manual):
        await session.set_left_relays(changed_port(port, left, order))
        return left
    await numbering.before_single(session, relay, order)
    await session.set_relay(relay, on=on)
    return {relay: on}


async def write_right_port(
    session: Session,
    wanted: Wanted,
    numbering: Numbering,
    order: BitOrder,
    on_begin: Callable[[], object] = lambda: None,
) -> None:
    """Write K9 to K16, with the others as the status just before has them."""
    port = (await session.select()).right_relays
    changed = changed_port(port, wanted, order)
    if changed == port:
        on_begin()
        return
    command = numbering.before_port(changed)
    on_begin()
    await session.set_right_relays(command)
