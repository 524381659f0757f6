"""Decides when one write can set several relays of a port. No I/O."""

from collections.abc import Mapping

from .frames import POINTS, TIMED_RELAYS, BitOrder

UNTIMED_RELAYS = range(TIMED_RELAYS.stop, POINTS.stop)

type Wanted = Mapping[int, bool]
"""Whether each of some relays is to be on, by its number."""


def on_port(wanted: Wanted, port: range) -> Wanted:
    """Return the part that is for one port."""
    return {relay: on for relay, on in wanted.items() if relay in port}


def is_uniform(wanted: Wanted) -> bool:
    """Tell whether one port's byte is 00 or FF, whatever its order and its state."""
    return len(wanted) == len(TIMED_RELAYS) and len(set(wanted.values())) == 1


def needs_bit_order(wanted: Wanted) -> bool:
    """Tell whether a byte may be written whose meaning depends on J15."""
    left, right = on_port(wanted, TIMED_RELAYS), on_port(wanted, UNTIMED_RELAYS)
    return (len(left) > 1 and not is_uniform(left)) or (
        bool(right) and not is_uniform(right)
    )


def changed_port(port: int, wanted: Wanted, order: BitOrder) -> int:
    """Return a port's byte with these of its relays set."""
    for relay, on in wanted.items():
        port = order.with_point(port, relay, on=on)
    return port


def can_write_left_port(port: int, wanted: Wanted, *, as_in_manual: bool) -> bool:
    """Tell whether `KA` can set these of K1 to K8, given their byte in the status.

    It ends all timers, and any relay that is on may have one. So the others must
    be off. The manual gives its bit order only with J15 installed.
    """
    if is_uniform(wanted):
        return True
    others = changed_port(port, dict.fromkeys(wanted, False), BitOrder.FIRST_HIGH)
    return as_in_manual and len(wanted) > 1 and not others
