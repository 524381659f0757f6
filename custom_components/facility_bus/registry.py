"""Keeps what the user has set for a point in Home Assistant's entity registry."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.homeassistant.exposed_entities import KNOWN_ASSISTANTS
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import callback, split_entity_id
from homeassistant.helpers import entity_registry as er

from .const import DOMAIN

_SHOULD_EXPOSE = "should_expose"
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


def _options_that_follow(old: er.RegistryEntry) -> dict[str, Mapping[str, Any]]:
    """Leave out the old platform's own options.

    What is hidden from voice stays so, since a default looks just like a choice.
    """
    return {
        domain: values
        for domain, values in old.options.items()
        if domain.partition(".")[0] != old.domain
    }
