"""Keeps what the user has set for a point in Home Assistant's entity registry."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.homeassistant.exposed_entities import KNOWN_ASSISTANTS
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import Event, HomeAssistant, callback, split_entity_id
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN

_SHOULD_EXPOSE = "should_expose"
# Our own entity option. It tells a user's hiding from Home Assistant's default.
_CHOSEN = {"exposure_chosen": True}
HIDDEN_FROM_VOICE: er.EntityOptionsType = {
    assistant: {_SHOULD_EXPOSE: False} for assistant in KNOWN_ASSISTANTS
}


@callback
def async_hide_unless_decided(
    registry: er.EntityRegistry, entity: er.RegistryEntry
) -> None:
    """Hide an entity from the assistants for which the user has made no choice.

    One that has never been enabled can hold only Home Assistant's default.
    """
    never_enabled = entity.disabled_by is er.RegistryEntryDisabler.INTEGRATION
    for assistant, hidden in HIDDEN_FROM_VOICE.items():
        options: Mapping[str, Any] = entity.options.get(assistant, {})
        if never_enabled or _SHOULD_EXPOSE not in options:
            registry.async_update_entity_options(
                entity.entity_id, assistant, {**options, **hidden}
            )


@callback
def async_change_platform(
    registry: er.EntityRegistry,
    entry: ConfigEntry,
    old: er.RegistryEntry,
    platform: str,
) -> None:
    """Register a removed entity's point on another platform, with its settings."""
    options = _options_that_follow(old)
    new = registry.async_get_or_create(
        platform,
        DOMAIN,
        old.unique_id,
        config_entry=entry,
        device_id=old.device_id,
        disabled_by=old.disabled_by,
        hidden_by=old.hidden_by,
        get_initial_options=lambda: options,
        has_entity_name=True,
        original_name=old.original_name,
        suggested_object_id=split_entity_id(old.entity_id)[1],
    )
    # If the point has had this kind before, the registry has brought that time back.
    for domain, values in options.items():
        registry.async_update_entity_options(new.entity_id, domain, values)
    registry.async_update_entity(
        new.entity_id,
        aliases=old.aliases,
        area_id=old.area_id,
        categories=old.categories,
        disabled_by=old.disabled_by,
        hidden_by=old.hidden_by,
        icon=old.icon,
        labels=old.labels,
        name=old.name,
    )


@callback
def async_remember_hiding(hass: HomeAssistant) -> None:
    """Mark each of our entities that the user hides, as a default looks the same."""
    registry = er.async_get(hass)

    @callback
    def mark_if_hidden(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] != "update" or "options" not in event.data["changes"]:
            return
        entity = registry.async_get(event.data["entity_id"])
        if entity is None or entity.platform != DOMAIN:
            return
        if _exposed_to(event.data["changes"]["options"]) - _exposed_to(entity.options):
            registry.async_update_entity_options(entity.entity_id, DOMAIN, _CHOSEN)

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, mark_if_hidden)


def _exposed_to(options: er.EntityOptionsType) -> set[str]:
    """Return the assistants that these options expose an entity to."""
    return {name for name, values in options.items() if values.get(_SHOULD_EXPOSE)}


def _options_that_follow(old: er.RegistryEntry) -> dict[str, Mapping[str, Any]]:
    """Leave out the old platform's own options, and what only its kind caused."""
    # Home Assistant hides a number by itself. As a dimmer, it is wanted.
    is_default = old.domain == Platform.NUMBER and DOMAIN not in old.options
    options: dict[str, Mapping[str, Any]] = {}
    for domain, values in old.options.items():
        kept = dict(values)
        if kept.get(_SHOULD_EXPOSE) is False:
            if is_default:
                del kept[_SHOULD_EXPOSE]
            else:
                options[DOMAIN] = _CHOSEN
        if kept and domain.partition(".")[0] != old.domain:
            options[domain] = kept
    return options
