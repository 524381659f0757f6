"""The other orders that the bits of a command for K9 to K16 could have."""

from collections.abc import Callable

type Reordering = Callable[[int], int]
"""Each is its own inverse."""


def reverse_port(port: int) -> int:
    """Return a port's byte with all its bits in the opposite order."""
    return int(f"{port:08b}"[::-1], 2)


def reverse_last_four(port: int) -> int:
    """Return the right port's byte with K13 to K16 in the opposite order."""
    k9_to_k12 = port & 0xF0
    k16_to_k13 = reverse_port(port) >> 4
    return k9_to_k12 | k16_to_k13


OTHER_BIT_ORDERS: tuple[Reordering, ...] = (reverse_last_four, reverse_port)
