"""The entity that every system builds on."""

from collections.abc import Awaitable, Callable, Coroutine, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from typing import Any, ClassVar, Concatenate, cast, override

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .coordinator import BusCoordinator, FacilityBusEntry
from .errors import translated
from .registry import HIDDEN_FROM_VOICE


class PointEntity[C: BusCoordinator = Any, V = Any](CoordinatorEntity[C]):
    """Shows one point's value, and is written only when that changes."""

    platform_type: ClassVar[Platform]
    hidden_from_voice: bool = False
    """Voice assistants do not get it until the user exposes it."""

    _attr_has_entity_name = True
    _aim: tuple[V] | None = None
    """The value that the newest command under way will bring."""
    deciding = False
    """Home Assistant is working out what an action means, and has not called us yet."""

    def __init__(
        self, coordinator: C, unit: str | None, point: str, **placeholders: object
    ) -> None:
        """Bind to a point of a unit, or of the gateway. Placeholders fill its name."""
        super().__init__(coordinator)
        self.unit = unit
        self.point = point
        self._attr_unique_id = f"{coordinator.config_entry.entry_id}_{point}"
        if placeholders:
            self._attr_translation_placeholders = {
                key: str(value) for key, value in placeholders.items()
            }

    @property
    def reported(self) -> V | None:
        """Return the value that the coordinator holds for the point."""
        return self.or_aim(cast("V | None", self.coordinator.data.get(self.point)))

    @property
    def affected_points(self) -> Sequence[str]:
        """Return the points whose states an action on this entity changes."""
        return (self.point,)

    @property
    def commanded(self) -> bool:
        """Tell whether a command that sets the value is under way."""
        return self._aim is not None

    def or_aim[T](self, shown: T) -> T | V:
        """Return what is shown, or for a toggle or a step what is on its way.

        Home Assistant works those out from `is_on`, `brightness` and the like. They
        must build on the commands before them, which a state may not show unconfirmed.
        """
        return self._aim[0] if self.deciding and self._aim else shown

    @contextmanager
    def aiming_at(self, value: V) -> Iterator[None]:
        """Note the value that the command in this block will bring."""
        self._aim = aim = (value,)
        try:
            yield
        finally:
            if self._aim is aim:
                self._aim = None

    @override
    async def async_request_call[T](self, coro: Coroutine[Any, Any, T]) -> T:
        # It ends at the entity's `command`, before anything else can write a state.
        self.deciding = True
        try:
            return await super().async_request_call(coro)
        finally:
            self.deciding = False

    @override
    def get_initial_entity_options(self) -> er.EntityOptionsType | None:
        # Once it is registered, even as disabled, Home Assistant stores its default.
        return HIDDEN_FROM_VOICE if self.hidden_from_voice else None

    @property
    def device_name(self) -> str:
        """Return the name that errors give the device."""
        return self.coordinator.inventory.device_name(self.unit)

    @property
    @override
    def available(self) -> bool:
        return super().available and self.unit not in self.coordinator.lost_units

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        watch = self.coordinator.async_watch
        self.async_on_remove(watch(self.point, self._handle_point_update))
        if self.unit is not None:
            self.async_on_remove(watch(self.unit, self._handle_coordinator_update))
        self.coordinator.entities[self.point] = self

    @override
    async def async_will_remove_from_hass(self) -> None:
        if self.coordinator.entities.get(self.point) is self:
            del self.coordinator.entities[self.point]
        await super().async_will_remove_from_hass()

    @callback
    def _handle_point_update(self) -> None:
        """Show the point's new value."""
        self.async_write_ha_state()


def command[E: PointEntity[Any, Any], **P, R](
    method: Callable[Concatenate[E, P], Awaitable[R]],
) -> Callable[Concatenate[E, P], Coroutine[Any, Any, R]]:
    """Make an entity's method raise translated errors that name its device."""

    @wraps(method)
    async def translating(entity: E, /, *args: P.args, **kwargs: P.kwargs) -> R:
        entity.deciding = False
        with translated(entity.device_name):
            return await method(entity, *args, **kwargs)

    return translating


def platform_setup(
    platform: Platform,
) -> Callable[
    [HomeAssistant, FacilityBusEntry, AddConfigEntryEntitiesCallback], Awaitable[None]
]:
    """Return a platform's `async_setup_entry`, which serves the entry's inventory."""

    async def async_setup_entry(
        hass: HomeAssistant,
        entry: FacilityBusEntry,
        async_add_entities: AddConfigEntryEntitiesCallback,
    ) -> None:
        entry.runtime_data.inventory.async_attach(platform, async_add_entities)

    return async_setup_entry
