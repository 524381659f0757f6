"""The other orders that the bits of a command for K9 to K16 could have."""

from collections.abc import Callable

type Reordering = Callable[[int], int]
"""Each is its own inverse."""


def reverse_port(port: int) -> int:
    """Return a port's byte with all its bits in the opposite order."""
    return int(f"{port:08b}"[::-1], 2)


def reverse_last_four(port: int) -> int:
    """Return the right port's byte with K13 to K16 in the opposite order."""
    return port & 0xF0 | reverse_port(port) >> 4


OTHER_BIT_ORDERS: tuple[Reordering, ...] = (reverse_last_four, reverse_port)
