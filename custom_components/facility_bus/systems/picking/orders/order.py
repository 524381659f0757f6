"""An order, without its picks."""

from dataclasses import dataclass, field
from enum import StrEnum

from homeassistant.util.ulid import ulid_now

from ..names import Place
from ..picks import timestamp


class Status(StrEnum):
    """Where an order stands."""

    HELD = "held"
    OPEN = "open"
    FINISHED = "finished"
    CANCELLED = "cancelled"


@dataclass(frozen=True, kw_only=True, slots=True)
class Order:
    """What the picks of one order share. It is stored as it is."""

    id: str = field(default_factory=ulid_now)
    name: str
    """Unlike the id, it can be used again."""
    status: str
    entry_id: str
    """The controller whose list it belongs to: its target, or its first pick's."""
    targeted: bool = False
    color: str | None = None
    color_is_ours: bool = False
    """We chose it. So a tag that lacks it takes its own, and does not stay dark."""
    barcode: str | None = None
    request_id: str | None = None
    indicator: Place | None = None
    created: str | None = None
    released: str | None = None
    ended: str | None = None
    updated: str = field(default_factory=timestamp)

    @property
    def has_ended(self) -> bool:
        """Tell whether it is finished or cancelled."""
        return self.status in (Status.FINISHED, Status.CANCELLED)

    @property
    def is_held(self) -> bool:
        """Tell whether it waits in the dark."""
        return self.status == Status.HELD

    def clashes_with(self, other: Order) -> bool:
        """Tell whether two orders cannot run together, because of their name."""
        on_two_lists = (
            self.targeted and other.targeted and self.entry_id != other.entry_id
        )
        return self.name == other.name and not on_two_lists
