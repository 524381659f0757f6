"""The entity that every system builds on."""

from collections.abc import Awaitable, Callable, Coroutine, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, wraps
from typing import Any, ClassVar, Concatenate, cast, override

from homeassistant.const import (
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
    EntityCategory,
    Platform,
)
from homeassistant.core import Context, HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from ..core.causes import ATTR_CAUSE, ATTR_ENTITY, EVENT_CHANGED, Cause, Reason
from ..core.coordinator import BusCoordinator, FacilityBusEntry
from ..core.errors import translated
from ..core.inventory import unique_id
from ..core.names import given_name
from ..core.points import UNNUMBERED, Point
from ..core.registry import initial_options

_EXPLAINED_PLATFORMS = frozenset(
    {Platform.COVER, Platform.LIGHT, Platform.LOCK, Platform.NUMBER, Platform.SWITCH}
)


@dataclass(frozen=True, slots=True, eq=False)
class _Expectation[V]:
    """The value that one command will bring. Two commands never share one."""

    value: V


class PointEntity[C: BusCoordinator = Any, V = Any](CoordinatorEntity[C]):
    """Shows one point's value, and is written only when that changes.

    A state shows only confirmed values. But Home Assistant works out a toggle or a
    step from `is_on`, `brightness` and the like, and must build on the commands
    before it. For example, an output is off and is toggled twice in a row:

    1. The first toggle reads "off". Its command is `expecting(True)`.
    2. The second is `resolving_action`, so it reads the expected "on", and sends "off".
    3. Any state that is written meanwhile still shows what was last confirmed.

    Where it `explains_changes`, each change carries the first cause that applies:

    1. The one that is given to `async_write_caused_by`.
    2. The action whose `command` is running, or that `async_set_context` just named.
    3. What the coordinator knows of the value that it is publishing.
    4. "Changed outside Home Assistant".
    """

    platform_type: ClassVar[Platform]
    resolving_action = False
    """Home Assistant is working out what an action means, and has not called us yet."""

    _attr_has_entity_name = True
    _expectation: _Expectation[V] | None = None
    """That of the newest command under way."""
    _given_cause: Cause | None = None
    """That of the state which `async_write_caused_by` is writing."""

    def __init__(self, coordinator: C, point: Point) -> None:
        """Stand for a point."""
        super().__init__(coordinator)
        self.point = point
        self._attr_unique_id = unique_id(coordinator.config_entry, point.name)
        if point.number != UNNUMBERED:
            self._attr_translation_placeholders = _name_placeholders(point.number)
        if point.device_class is not None:
            self._attr_device_class = point.device_class

    @property
    @override
    def translation_key(self) -> str | None:
        return self.point.translation_key

    @property
    @override
    def entity_category(self) -> EntityCategory | None:
        return self.point.type.entity_category

    @property
    @override
    def entity_registry_enabled_default(self) -> bool:
        return self.point.type.enabled_by_default

    @override
    def get_initial_entity_options(self) -> er.EntityOptionsType | None:
        # Once it is registered, even as disabled, Home Assistant stores its default.
        return initial_options(self.point)

    @property
    @override
    def available(self) -> bool:
        return self.coordinator.is_available(self.point)

    @property
    @override
    def assumed_state(self) -> bool:
        return self.point.type.is_assumed(self.coordinator, self.point)

    @property
    def explains_changes(self) -> bool:
        """Tell whether the activity log gets a cause for each change."""
        return self.platform_type in _EXPLAINED_PLATFORMS

    @property
    def device_name(self) -> str:
        """Return the name that errors give the device."""
        return self.coordinator.inventory.device_name(self.point.unit)

    @property
    def is_changing_id(self) -> bool:
        """Tell whether it is being removed only to be added under another entity ID."""
        entry = self.registry_entry
        return entry is not None and self.enabled and entry.entity_id != self.entity_id

    @property
    def reported(self) -> V | None:
        """Return the value that the coordinator holds for the point."""
        value = cast("V | None", self.coordinator.data.get(self.point.name))
        return self.expected_or(value)

    @property
    def reported_on(self) -> bool | None:
        """Return whether that value is true or above zero, if it is known."""
        value = self.reported
        return None if value is None else bool(value)

    @property
    def command_under_way(self) -> bool:
        """Tell whether a command that sets the value is under way."""
        return self._expectation is not None

    def expected_or[T](self, confirmed: T) -> T | V:
        """Return the confirmed value, or for a toggle or a step the one on its way."""
        if self.resolving_action and self._expectation is not None:
            return self._expectation.value
        return confirmed

    @contextmanager
    def expecting(self, value: V) -> Iterator[None]:
        """Note the value that the command in this block will bring.

        From here on, its action is credited only while the point has that value.
        """
        self.coordinator.credits.expect(self.point.name, value)
        self._expectation = own = _Expectation(value)
        try:
            yield
        finally:
            # A newer command may have replaced it, and then that one clears it.
            if self._expectation is own:
                self._expectation = None

    @override
    async def async_request_call[T](self, coro: Coroutine[Any, Any, T]) -> T:
        # It ends at the entity's `command`, before anything else can write a state.
        self.resolving_action = True
        try:
            return await super().async_request_call(coro)
        finally:
            if self.resolving_action:
                # It was refused before it came to a command.
                self.coordinator.credits.withdraw(self.point.name)
            self.resolving_action = False

    @callback
    @override
    def async_set_context(self, context: Context) -> None:
        super().async_set_context(context)
        self.coordinator.credits.offer(self.point.name, context)

    @callback
    def async_write_caused_by(self, cause: Cause) -> None:
        """Write the state, and name an action's context or a `Reason` as its cause."""
        self._given_cause = cause
        self.async_write_ha_state()

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(
            self.coordinator.async_follow(
                self.point, self._handle_point_update, self._handle_coordinator_update
            )
        )
        self.coordinator.entities[self.point.name] = self

    @override
    async def async_will_remove_from_hass(self) -> None:
        if self.coordinator.entities.get(self.point.name) is self:
            del self.coordinator.entities[self.point.name]
        await super().async_will_remove_from_hass()

    @callback
    def _handle_point_update(self) -> None:
        """Show the point's new value."""
        self.async_write_ha_state()

    @callback
    @override
    def _async_write_ha_state(self) -> None:
        if (entry := self.registry_entry) and (name := given_name(entry)):
            # Since 2026.12 the device's name would come first, with no public way out.
            self._cached_friendly_name = (entry.original_name, name)
        if not self.explains_changes:
            super()._async_write_ha_state()
            return
        # Home Assistant would give the last action every change for five seconds.
        context = self._async_context_of_change()
        last_action = self._context
        self._context, self._context_set = context, None
        super()._async_write_ha_state()
        # A listener may have started another action meanwhile.
        if self._context is context:
            self._context = last_action

    @callback
    def _async_context_of_change(self) -> Context | None:
        """Return the context for the state that is about to be written, if any."""
        cause, self._given_cause = self._given_cause, None
        old = self.hass.states.get(self.entity_id)
        if old is None or old.state == STATE_UNAVAILABLE or not self._differs_from(old):
            return None
        coordinator, name = self.coordinator, self.point.name
        cause = (
            cause
            or coordinator.credits.claim(name, coordinator.data.get(name))
            or coordinator.present_cause
            or Reason.OUTSIDE
        )
        if isinstance(cause, Context):
            return cause
        if old.state == STATE_UNKNOWN:
            # Learning a value is no change.
            return None
        # The activity log takes the first event with a state's context for its cause.
        context = Context()
        data = {ATTR_ENTITY: self.entity_id, ATTR_CAUSE: cause.value}
        self.hass.bus.async_fire(EVENT_CHANGED, data, context=context)
        return context

    def _differs_from(self, old: State) -> bool:
        """Tell whether there is a known state now, with another value or level."""
        if not self.available or (state := self.state) is None:
            return False
        return str(state) != old.state or any(
            old.attributes.get(key) != value
            for key, value in (self.state_attributes or {}).items()
        )


@cache
def _name_placeholders(number: int) -> Mapping[str, str]:
    """Return what fills a numbered point's name. Thousands of entities share a few."""
    return {"number": str(number), "next": str(number + 1)}


def command[E: PointEntity[Any, Any], **P, R](
    method: Callable[Concatenate[E, P], Awaitable[R]],
) -> Callable[Concatenate[E, P], Coroutine[Any, Any, R]]:
    """Make an entity's method raise translated errors that name its device.

    What changes while it runs is credited to the action that called it.
    """

    @wraps(method)
    async def translating(entity: E, /, *args: P.args, **kwargs: P.kwargs) -> R:
        entity.resolving_action = False
        coordinator, name = entity.coordinator, entity.point.name
        with (
            translated(entity.device_name),
            coordinator.credits.running(name, lambda: coordinator.data.get(name)),
        ):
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
