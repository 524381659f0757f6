"""Where a point lies in the gateway's registers, and what is read for it."""

from dataclasses import dataclass
from enum import Enum, auto

from ...protocols.cc500.tables import Cell

DIMMER = "dimmer"
"""The kind of an analog output that is a light."""


class Shows(Enum):
    """What a point's entity makes of its cell."""

    VALUE = auto()
    EVENTS = auto()
    """The cell is a flag that is cleared after each event."""
    NOTHING = auto()


@dataclass(frozen=True, slots=True)
class Wiring:
    """One point's place on the bus."""

    cell: Cell
    shows: Shows
    reads: tuple[Cell, ...]
    """What is polled while its entity is enabled."""
    contact: Cell | None = None
    """The live input that is polled beside a push button's latch, if any."""
