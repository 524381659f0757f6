"""Has a point go by the name that it was given, without its device's in front.

Since 2026.12, Home Assistant puts the device's name before that of an entity with no
area of its own. A point must stay on its device, which automations target. So in
that case, and only then, its first alias is its name in place of the computed name.
An alias that equals the name counts as the name, and follows a rename.
"""

from collections.abc import Iterable

import attr

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN

# Entity options for a name that starts with its device's, and is stored without that.
_SHORTENED = f"{DOMAIN}.name"
_WHOLE = "whole"
_REST = "rest"


def given_name(entity: er.RegistryEntry) -> str | None:
    """Return the name that an import or the user has given an entity."""
    return _whole_name(entity, entity.name)


def holds_bin_names(entity: er.RegistryEntry) -> bool:
    """Tell whether orders may use its aliases, which then never stand for its name."""
    return entity.domain in (Platform.TEXT, Platform.SELECT)


def further_names(entity: er.RegistryEntry) -> list[str]:
    """Return an entity's aliases, but for one that stands for its name."""
    name = None if holds_bin_names(entity) else given_name(entity)
    return [each for each in entity.aliases if isinstance(each, str) and each != name]


@callback
def async_set_names(
    hass: HomeAssistant,
    entity: er.RegistryEntry,
    *,
    name: str | None,
    area_id: str | None,
    aliases: Iterable[er.AliasEntry],
) -> None:
    """Store a name, an area and aliases. Among those, `COMPUTED_NAME` is the name."""
    registry = er.async_get(hass)
    planned = attr.evolve(entity, name=name, area_id=area_id)
    stored = _without_device_name(hass, planned)
    if name and not holds_bin_names(entity):
        computed = er.async_get_full_entity_name(
            hass, attr.evolve(planned, name=stored)
        )
        spoken = er.COMPUTED_NAME if computed == name else name
        aliases = [
            spoken if each in (er.COMPUTED_NAME, name) else each for each in aliases
        ]
    # First, so that nobody takes the shortened name for the whole.
    shortened = None if stored == name else {_WHOLE: name, _REST: stored}
    if shortened != entity.options.get(_SHORTENED):
        registry.async_update_entity_options(entity.entity_id, _SHORTENED, shortened)
    registry.async_update_entity(
        entity.entity_id,
        name=stored,
        area_id=area_id,
        aliases=list(dict.fromkeys(aliases)),
    )


@callback
def async_refresh_names(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Fit an entry's names to its devices' names and to this Home Assistant."""
    for entity in er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id):
        if given_name(entity):
            _async_refresh(hass, entity)


@callback
def async_follow_renames(hass: HomeAssistant) -> None:
    """Keep voice in step with names and areas, also while an entry is not loaded."""
    registry = er.async_get(hass)

    @callback
    def follow(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] != "update":
            return
        changes = event.data["changes"]
        entity = registry.async_get(event.data["entity_id"])
        if entity is None or entity.platform != DOMAIN:
            return
        # Who sets the aliases along with the name may want the old name among them.
        if "name" in changes and "aliases" not in changes:
            _async_refresh(hass, entity, _whole_name(entity, changes["name"]))
        elif "name" in changes or "area_id" in changes:
            _async_refresh(hass, entity)

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, follow)


@callback
def _async_refresh(
    hass: HomeAssistant, entity: er.RegistryEntry, old_name: str | None = None
) -> None:
    """Store an entity's names anew, with its present name in place of the old one."""
    aliases = entity.aliases
    if not holds_bin_names(entity):
        aliases = [er.COMPUTED_NAME if each == old_name else each for each in aliases]
    async_set_names(
        hass, entity, name=given_name(entity), area_id=entity.area_id, aliases=aliases
    )


def _whole_name(entity: er.RegistryEntry, stored: str | None) -> str | None:
    """Return the name that a stored one stands for."""
    shortened = entity.options.get(_SHORTENED)
    if shortened and shortened[_REST] == stored:
        return str(shortened[_WHOLE])
    return stored


def _without_device_name(hass: HomeAssistant, entity: er.RegistryEntry) -> str | None:
    """Return an entity's name, less the start that Home Assistant would double."""
    if not (name := entity.name):
        return name
    device_name = er.async_get_full_entity_name(hass, entity).removesuffix(name).strip()
    start, rest = name[: len(device_name)], name[len(device_name) :]
    # "Hallway" does not start with "Hall". Chinese has no letter case and no spaces.
    word_goes_on = rest[:1].islower() or rest[:1].isupper() or rest[:1].isdigit()
    if not device_name or start.lower() != device_name.lower() or word_goes_on:
        return name
    return rest.lstrip(" -:")
