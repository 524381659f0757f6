"""Registers the systems' actions, so that all of them treat targets alike."""

import asyncio
from collections import ChainMap
from collections.abc import Awaitable, Callable, Container, Iterable, Mapping, Sequence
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
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
    Unauthorized,
)
from homeassistant.helpers import config_validation as cv, service
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.helpers.typing import VolDictType

from .const import CONF_SYSTEM, DOMAIN
from .entity import PointEntity


@callback
def async_register_action[E: PointEntity[Any, Any]](
    hass: HomeAssistant,
    name: str,
    *,
    platform: Platform | tuple[Platform, ...],
    target: type[E],
    fields: VolDictType,
    run: Callable[[list[E], ServiceCall], Awaitable[EntityServiceResponse | None]],
    system: str | None = None,
    admin_only: bool = False,
    supports_response: SupportsResponse = SupportsResponse.NONE,
) -> None:
    """Register an action that gets all its targets at once.

    Home Assistant passes over a target that is unavailable. Here one that is
    named by its entity id is an error, and so is one of the wrong kind. Those
    that only came with an area, a device or a label are passed over. `system`
    narrows the kind where two makes share an entity class.
    """
    platforms = platform if isinstance(platform, tuple) else (platform,)

    def is_target(entity: Entity) -> TypeGuard[E]:
        entry = entity.platform.config_entry
        return isinstance(entity, target) and (
            system is None or (entry is not None and entry.data[CONF_SYSTEM] == system)
        )

    def refuse_unavailable(data: dict[str, Any]) -> dict[str, Any]:
        for entity_id in _named(data.get(ATTR_ENTITY_ID)):
            if (
                state := hass.states.get(entity_id)
            ) and state.state == STATE_UNAVAILABLE:
                raise HomeAssistantError(
                    translation_domain=DOMAIN,
                    translation_key="target_unavailable",
                    translation_placeholders={"device": state.name},
                )
        return data

    def refuse_wrong_kind(data: dict[str, Any]) -> dict[str, Any]:
        for entity_id in _named(data.get(ATTR_ENTITY_ID)):
            entity = _our_entities(hass).get(entity_id)
            if entity is not None and not is_target(entity):
                raise ServiceValidationError(
                    translation_domain=DOMAIN,
                    translation_key="wrong_target",
                    translation_placeholders={"entity_id": entity_id, "action": name},
                )
        return data

    async def handle(
        entities: list[Entity], call: ServiceCall
    ) -> EntityServiceResponse | None:
        if admin_only:
            await _async_require_admin(call)
        targets = [each for each in entities if is_target(each)]
        # Unlike the ordinary helper, the batched one gives its targets no context.
        if supports_response is not SupportsResponse.ONLY:
            for each in targets:
                each.coordinator.async_credit(call.context, each.affected_points)
        return await run(targets, call)

    # Home Assistant's own helper for this takes one platform only.
    hass.services.async_register(
        DOMAIN,
        name,
        partial(
            service.batched_entity_service_call,
            hass,
            partial(_our_entities, hass, platforms),
            handle,
        ),
        vol.All(
            cv.make_entity_service_schema(fields), refuse_wrong_kind, refuse_unavailable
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


def _named(entity_ids: object) -> Sequence[str]:
    # The words "all" and "none" stay strings.
    return entity_ids if isinstance(entity_ids, list) else ()


def _our_entities(
    hass: HomeAssistant, platforms: Container[str] = Platform
) -> Mapping[str, Entity]:
    return ChainMap(
        *(
            each.entities
            for each in async_get_platforms(hass, DOMAIN)
            if each.domain in platforms
        )
    )
