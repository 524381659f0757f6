"""Registers the systems' actions, so that all of them treat targets alike."""

import asyncio
from collections import ChainMap
from collections.abc import (
    Awaitable,
    Callable,
    Collection,
    Container,
    Iterable,
    Mapping,
    Sequence,
)
from functools import partial
from typing import Any, TypeGuard

import voluptuous as vol

from homeassistant.const import ATTR_ENTITY_ID, STATE_UNAVAILABLE, Platform
from homeassistant.core import (
    EntityServiceResponse,
    HomeAssistant,
    ServiceCall,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import config_validation as cv, service
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.helpers.typing import VolDictType

from ..const import DOMAIN
from ..core.errors import refusal
from ..core.points import PointType
from .base import PointEntity


@callback
def async_register_action[E: PointEntity](
    hass: HomeAssistant,
    name: str,
    *,
    targets: Collection[PointType],
    fields: VolDictType,
    run: Callable[[list[E], ServiceCall], Awaitable[EntityServiceResponse | None]],
    system: str | None = None,
    platforms: Collection[Platform] | None = None,
    admin_only: bool = False,
    supports_response: SupportsResponse = SupportsResponse.NONE,
) -> None:
    """Register an action on points of some types. It gets all its targets at once.

    Home Assistant passes over a target that is unavailable. Here one that is
    named by its entity id is an error, and so is one of the wrong type. Those
    that only came with an area, a device or a label are passed over. `system`
    narrows the targets where two systems share a type, and `platforms` to some kinds.
    """
    wanted_platforms = platforms or {
        platform for each in targets for platform in each.platforms
    }

    def is_target(entity: Entity) -> TypeGuard[E]:
        return (
            isinstance(entity, PointEntity)
            and entity.point.type in targets
            and entity.point.platform in wanted_platforms
            and system in (None, entity.coordinator.system.key)
        )

    def refuse_wrong_target(data: dict[str, Any]) -> dict[str, Any]:
        for entity_id in _named_entity_ids(data):
            entity = _our_entities(hass).get(entity_id)
            if entity is not None and not is_target(entity):
                raise refusal("wrong_target", entity_id=entity_id, action=name)
        return data

    async def handle(
        entities: list[Entity], call: ServiceCall
    ) -> EntityServiceResponse | None:
        if admin_only:
            await _async_require_admin(call)
        chosen = [entity for entity in entities if is_target(entity)]
        # Unlike the ordinary helper, the batched one gives its targets no context.
        if supports_response is not SupportsResponse.ONLY:
            for entity in chosen:
                affected = entity.point.type.affects(entity.coordinator, entity.point)
                entity.coordinator.async_credit(call.context, affected)
        try:
            return await run(chosen, call)
        except HomeAssistantError:
            # An action that was refused must not be credited with a change at the wall.
            for entity in chosen:
                entity.coordinator.credits.withdraw(entity.point.name)
            raise

    # Home Assistant's own helper for this takes one platform only.
    hass.services.async_register(
        DOMAIN,
        name,
        partial(
            service.batched_entity_service_call,
            hass,
            partial(_our_entities, hass, wanted_platforms),
            handle,
        ),
        vol.All(
            cv.make_entity_service_schema(fields),
            refuse_wrong_target,
            partial(_refuse_unavailable, hass),
        ),
        supports_response,
    )


async def async_finish_all(commands: Iterable[Awaitable[object]]) -> None:
    """Run commands together and to their end, then raise the first failure."""
    for outcome in await asyncio.gather(*commands, return_exceptions=True):
        if isinstance(outcome, BaseException):
            raise outcome


async def _async_require_admin(call: ServiceCall) -> None:
    """Refuse a user who is no administrator. An automation has no user."""
    if call.context.user_id:
        user = await call.hass.auth.async_get_user(call.context.user_id)
        if user is None or not user.is_admin:
            raise Unauthorized(context=call.context)


def _refuse_unavailable(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    """Return an action's data, unless it names an entity that is unavailable."""
    for entity_id in _named_entity_ids(data):
        state = hass.states.get(entity_id)
        if state and state.state == STATE_UNAVAILABLE:
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="target_unavailable",
                translation_placeholders={"device": state.name},
            )
    return data


def _named_entity_ids(data: Mapping[str, Any]) -> Sequence[str]:
    entity_ids = data.get(ATTR_ENTITY_ID)
    # The words "all" and "none" stay strings.
    return entity_ids if isinstance(entity_ids, list) else ()


def _our_entities(
    hass: HomeAssistant, platforms: Container[str] = Platform
) -> Mapping[str, Entity]:
    """Return the integration's running entities on these platforms, by entity id."""
    return ChainMap(
        *(
            each.entities
            for each in async_get_platforms(hass, DOMAIN)
            if each.domain in platforms
        )
    )
