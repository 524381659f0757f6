"""Finds what would lose an entity if its ID changed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
import re

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_component import DATA_INSTANCES

from ..const import DOMAIN

# Looking ahead finds `light.stage` also inside `states.light.stage.state`.
_ENTITY_ID = re.compile(r"\b(?=([a-z_]+\.[a-z0-9_]+))", re.ASCII)
# A device trigger holds this, but listens to the entity ID that it stood for at first.
_REGISTRY_ID = re.compile(r"[0-9a-f]{32}")
# Where scenes, groups and helpers from YAML show what they work on.
_MEMBER_ATTRIBUTES = ("entity_id", "group_entities", "source")


def users_by_entity(hass: HomeAssistant) -> dict[str, set[str]]:
    """Return the names of the automations and the like that mention each entity ID."""
    registry = er.async_get(hass)
    users: defaultdict[str, set[str]] = defaultdict(set)
    for name, config in _configurations(hass):
        for text in _texts_in(config):
            # Home Assistant takes an entity ID in any letter case.
            for entity_id in _ENTITY_ID.findall(text.lower()):
                users[entity_id].add(name)
            if _REGISTRY_ID.fullmatch(text) and (entity := registry.async_get(text)):
                users[entity.entity_id].add(name)
    return dict(users)


def _configurations(hass: HomeAssistant) -> Iterator[tuple[str, object]]:
    """Yield the name and the settings of everything that can hold an entity ID."""
    for domain in ("automation", "script"):
        if component := hass.data.get(DATA_INSTANCES, {}).get(domain):
            for entity in component.entities:
                state = hass.states.get(entity.entity_id)
                # Unlike its list of entities, this has templates and blueprint inputs.
                config = getattr(entity, "raw_config", None)
                yield state.name if state else entity.entity_id, config
    for state in hass.states.async_all():
        yield state.name, [state.attributes.get(key) for key in _MEMBER_ATTRIBUTES]
    for entry in hass.config_entries.async_entries():
        if entry.domain != DOMAIN:
            parts = [part.data for part in entry.subentries.values()]
            yield entry.title, [entry.data, entry.options, *parts]


def _texts_in(value: object) -> Iterator[str]:
    """Yield every text in nested settings, keys included."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping):
        yield from _texts_in(list(value.items()))
    elif isinstance(value, list | tuple | set):
        for each in value:
            yield from _texts_in(each)
