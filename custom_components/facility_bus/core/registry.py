"""Keeps what the user has set for a point in Home Assistant's entity registry."""

from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.components.homeassistant.exposed_entities import KNOWN_ASSISTANTS
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import Event, HomeAssistant, callback, split_entity_id
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from .points import Kind, Point

type _AnyEntry = er.RegistryEntry | er.DeletedRegistryEntry

_SHOULD_EXPOSE = "should_expose"
# Our own entity options. The first tells a user's hiding from a default.
_CHOSEN = "exposure_chosen"
_GUARDED = "guards_access"
HIDDEN_FROM_VOICE: er.EntityOptionsType = {
    assistant: {_SHOULD_EXPOSE: False} for assistant in KNOWN_ASSISTANTS
}


def initial_options(point: Point) -> er.EntityOptionsType | None:
    """Return the options that a point's first registry entry starts with."""
    if point.as_kind.guards_access:
        return {**HIDDEN_FROM_VOICE, DOMAIN: {_GUARDED: True}}
    return HIDDEN_FROM_VOICE if point.hidden_from_voice else None


@callback
def async_prepare_entry(
    registry: er.EntityRegistry,
    entry: ConfigEntry,
    device_id: str,
    unique_id: str,
    point: Point,
    old: _AnyEntry,
) -> None:
    """Fit a point's registry entry to its kind, before its entity is added.

    `old` is its entry now, or else the one that was removed last.
    """
    old_kind = _kind_of(old, point)
    if old_kind is not point.as_kind:
        options = _options_that_follow(old, old_kind, point)
        _register(registry, entry, device_id, unique_id, point, old, options)
    elif isinstance(old, er.RegistryEntry) and point.hidden_from_voice:
        _hide_unless_decided(registry, old)


@callback
def async_hide_from_voice(
    registry: er.EntityRegistry, entity: er.RegistryEntry
) -> None:
    """Hide an entity from every assistant, whatever was chosen before."""
    for assistant in KNOWN_ASSISTANTS:
        _hide_from(registry, entity, assistant)


def last_removed(
    registry: er.EntityRegistry, platforms: Iterable[str], unique_id: str
) -> er.DeletedRegistryEntry | None:
    """Return what the registry has kept of a point's last entity, if it had one."""
    found = (
        registry.deleted_entities.get((platform, DOMAIN, unique_id))
        for platform in platforms
    )
    removed = [each for each in found if each is not None]
    return max(removed, key=lambda each: each.modified_at, default=None)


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
            marks = {**entity.options.get(DOMAIN, {}), _CHOSEN: True}
            registry.async_update_entity_options(entity.entity_id, DOMAIN, marks)

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, mark_if_hidden)


def _exposed_to(options: er.EntityOptionsType) -> set[str]:
    """Return the assistants that these options expose an entity to."""
    return {name for name, values in options.items() if values.get(_SHOULD_EXPOSE)}


def _kind_of(old: _AnyEntry, point: Point) -> Kind | None:
    """Return the kind that an entry was made for, or one that is exposed alike."""
    on_platform = [
        kind
        for kind in point.type.kinds.values()
        if kind.entity.platform_type == old.domain
    ]
    guarded = bool(_options_of(old).get(DOMAIN, {}).get(_GUARDED))
    # A gate and a blind share their platform, so only our mark tells them apart.
    alike = [kind for kind in on_platform if kind.guards_access == guarded]
    if point.as_kind in alike:
        return point.as_kind
    return next(iter(alike or on_platform), None)


def _options_of(old: _AnyEntry) -> Mapping[str, Mapping[str, Any]]:
    # What an old release of Home Assistant removed has no options.
    return old.options if isinstance(old.options, Mapping) else {}


def _if_known[T](value: object, expected: type[T]) -> T | None:
    """Return a removed entry's value, unless an old release has left it undefined."""
    return value if isinstance(value, expected) else None


def _hide_unless_decided(registry: er.EntityRegistry, entity: er.RegistryEntry) -> None:
    """Hide an entity from the assistants for which the user has made no choice.

    One that has never been enabled can hold only Home Assistant's default.
    """
    never_enabled = entity.disabled_by is er.RegistryEntryDisabler.INTEGRATION
    for assistant in KNOWN_ASSISTANTS:
        if never_enabled or _SHOULD_EXPOSE not in entity.options.get(assistant, {}):
            _hide_from(registry, entity, assistant)


def _hide_from(
    registry: er.EntityRegistry, entity: er.RegistryEntry, assistant: str
) -> None:
    """Hide an entity from one assistant, and keep its other options there."""
    options = {**entity.options.get(assistant, {}), _SHOULD_EXPOSE: False}
    registry.async_update_entity_options(entity.entity_id, assistant, options)


def _options_that_follow(
    old: _AnyEntry, old_kind: Kind | None, point: Point
) -> dict[str, dict[str, Any]]:
    """Return the user's options for a new kind, without what the old one caused."""
    old_options = _options_of(old)
    # Home Assistant hides a number by itself. As a dimmer, it is wanted.
    hidden_by_kind = old.domain == Platform.NUMBER or (
        old_kind is not None and point.type.is_hidden_as(old_kind)
    )
    user_has_hidden = _CHOSEN in old_options.get(DOMAIN, {})
    options: dict[str, dict[str, Any]] = {}
    for domain, values in old_options.items():
        belongs_to_platform = domain.partition(".")[0] == old.domain != point.platform
        if domain == DOMAIN or belongs_to_platform:
            continue
        options[domain] = dict(values)
        if values.get(_SHOULD_EXPOSE) is False:
            if hidden_by_kind and not user_has_hidden:
                del options[domain][_SHOULD_EXPOSE]
            else:
                user_has_hidden = True
    if point.hidden_from_voice:
        for assistant in KNOWN_ASSISTANTS:
            own = options.setdefault(assistant, {})
            # To expose a light was no decision about a door.
            if point.as_kind.guards_access or _SHOULD_EXPOSE not in own:
                own[_SHOULD_EXPOSE] = False
    marks = {_CHOSEN: user_has_hidden, _GUARDED: point.as_kind.guards_access}
    options[DOMAIN] = {mark: True for mark, applies in marks.items() if applies}
    return {domain: values for domain, values in options.items() if values}


def _register(
    registry: er.EntityRegistry,
    entry: ConfigEntry,
    device_id: str,
    unique_id: str,
    point: Point,
    old: _AnyEntry,
    options: Mapping[str, Mapping[str, Any]],
) -> None:
    """Give a point an entry on its platform, with the old one's settings."""
    disabled_by = _if_known(old.disabled_by, er.RegistryEntryDisabler)
    hidden_by = _if_known(old.hidden_by, er.RegistryEntryHider)
    new = registry.async_get_or_create(
        point.platform,
        DOMAIN,
        unique_id,
        config_entry=entry,
        device_id=device_id,
        disabled_by=disabled_by,
        hidden_by=hidden_by,
        get_initial_options=lambda: options,
        has_entity_name=True,
        original_name=old.original_name if isinstance(old, er.RegistryEntry) else None,
        suggested_object_id=split_entity_id(old.entity_id)[1],
    )
    # If the point has had this kind before, the registry has brought that time back.
    # Our marks are last, since hiding it here would pass for the user's choice.
    for domain in (*({*new.options, *options} - {DOMAIN}), DOMAIN):
        if domain.partition(".")[0] != point.platform:
            registry.async_update_entity_options(
                new.entity_id, domain, options.get(domain)
            )
    registry.async_update_entity(
        new.entity_id,
        aliases=old.aliases,
        area_id=old.area_id,
        categories=old.categories,
        disabled_by=disabled_by,
        hidden_by=hidden_by,
        icon=old.icon,
        labels=old.labels,
        name=old.name,
    )
