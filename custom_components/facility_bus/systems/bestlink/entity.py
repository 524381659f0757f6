"""What the entities of a sign, or of all signs, build on."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, override

from homeassistant.core import callback

from ...entity import PointEntity
from ...inventory import Unit
from .dispatcher import Dispatcher
from .state import SignState

if TYPE_CHECKING:
    from .coordinator import BestlinkCoordinator


@dataclass(frozen=True, slots=True)
class Target:
    """One sign, or all on the line."""

    unit: Unit | None
    addresses: Collection[int]
    sample: int
    """The address whose state the entities show."""

    @property
    def point(self) -> str:
        """Return the name of its notify entity, which starts those of the others."""
        return self.unit.name if self.unit else "sign_all"

    @property
    def topic(self) -> str:
        """Return the name under which its state is published to all its entities."""
        return self.point_of("state")

    def point_of(self, feature: str) -> str:
        """Return the point of one of its entities."""
        return "_".join(filter(None, (self.point, feature)))


class SignEntity(PointEntity["BestlinkCoordinator"]):
    """Shows one aspect of a sign's state, and is written when that changes."""

    def __init__(
        self, coordinator: BestlinkCoordinator, target: Target, feature: str = ""
    ) -> None:
        """Bind to a target. The feature ends the point's name."""
        point = target.point_of(feature)
        super().__init__(coordinator, target.unit.name if target.unit else None, point)
        self.target = target
        self.dispatcher: Dispatcher = coordinator.dispatcher
        self._attr_translation_key = f"sign_{feature or 'all'}"
        self._aspect_written: object = None

    @property
    def sign(self) -> SignState:
        """Return what the sign was sent."""
        return self.dispatcher.signs[self.target.sample]

    @property
    def aspect(self) -> object:
        """Return the share of the sign's state that this entity shows."""
        return None

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._aspect_written = self.aspect
        self.async_on_remove(
            self.coordinator.async_watch(self.target.topic, self._handle_point_update)
        )

    @callback
    @override
    def _handle_point_update(self) -> None:
        if (aspect := self.aspect) != self._aspect_written:
            self._aspect_written = aspect
            self._handle_new_aspect()

    @callback
    def _handle_new_aspect(self) -> None:
        self.async_write_ha_state()
