"""What an entity or an action addresses: one sign, or all on the line."""

from collections.abc import Collection
from dataclasses import dataclass

from ...core.points import join_name
from .const import ALL_SIGNS, EVERY_ADDRESS

SIGN = "sign"
ALL_SIGNS_NAME = "sign_all"


@dataclass(frozen=True, slots=True)
class Target:
    """One sign, or all on the line."""

    name: str
    """The point of its notify entity, which starts the names of its other points."""
    addresses: Collection[int]
    shown_address: int
    """The address whose state its entities show."""

    @property
    def topic(self) -> str:
        """Return the name under which its state is published to all its entities."""
        return join_name(self.name, "state")


def target_at(address: int | None) -> Target:
    """Return the sign at an address, or with none all signs."""
    if address is None:
        return Target(ALL_SIGNS_NAME, EVERY_ADDRESS, ALL_SIGNS)
    return Target(f"{SIGN}{address}", (address,), address)
