"""The entity that every system builds on."""

from collections.abc import Awaitable, Callable, Coroutine
from functools import wraps
from typing import Any, ClassVar, Concatenate, cast, override

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .coordinator import BusCoordinator, FacilityBusEntry
from .errors import translated

_ASSISTANTS = ("conversation", "cloud.alexa", "cloud.google_assistant")


class PointEntity[C: BusCoordinator = Any, V = Any](CoordinatorEntity[C]):
    """Shows one point's value, and is written only when that changes."""

    platform_type: ClassVar[Platform]
    hidden_from_voice: bool = False
    """Voice assistants do not get it until the user exposes it."""

    _attr_has_entity_name = True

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
        return cast("V | None", self.coordinator.data.get(self.point))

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
        if self.hidden_from_voice:
            self._hide_from_voice()

    @callback
    def _handle_point_update(self) -> None:
        """Show the point's new value."""
        self.async_write_ha_state()

    def _hide_from_voice(self) -> None:
        registry = er.async_get(self.hass)
        decided = self.registry_entry.options if self.registry_entry else {}
        for assistant in _ASSISTANTS:
            if assistant not in decided:
                registry.async_update_entity_options(
                    self.entity_id, assistant, {"should_expose": False}
                )


def command[E: PointEntity[Any, Any], **P, R](
    method: Callable[Concatenate[E, P], Awaitable[R]],
) -> Callable[Concatenate[E, P], Coroutine[Any, Any, R]]:
    """Make an entity's method raise translated errors that name its device."""

    @wraps(method)
    async def translating(entity: E, /, *args: P.args, **kwargs: P.kwargs) -> R:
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
