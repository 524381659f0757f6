"""What all of a CC500's entities share."""

from functools import partial
from typing import TYPE_CHECKING, override

from ....entity import PointEntity
from ..points import Point

if TYPE_CHECKING:
    from ..coordinator import CC500Coordinator


class CC500Entity(PointEntity["CC500Coordinator", int]):
    """Has its point polled for as long as it is enabled."""

    def __init__(self, coordinator: CC500Coordinator, spec: Point) -> None:
        """Bind to a point."""
        channel = spec.cell.channel
        super().__init__(
            coordinator, spec.unit, spec.name, number=channel, next=channel + 1
        )
        self.spec = spec
        self.cell = spec.cell
        self.client = coordinator.client
        self._attr_assumed_state = spec.has_value and not spec.reads

    @property
    @override
    def available(self) -> bool:
        polled = self.spec.has_value and bool(self.spec.reads)
        return super().available and not (polled and self.reported is None)

    @property
    def reported_on(self) -> bool | None:
        """Return whether the value is above zero, if it is known."""
        return None if self.reported is None else self.reported > 0

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.coordinator.async_poll(self.spec)
        self.async_on_remove(
            partial(self.coordinator.poller.mirror.unwatch, self.point)
        )
