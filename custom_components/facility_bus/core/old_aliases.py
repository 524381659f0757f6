"""Mends the aliases that imports added before an entry's version 1.2.

Those gave a point with a name and no area that name as its second alias, after the
computed name, and left no mark. After a rename, it looks like one that the user made.
"""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er, issue_registry as ir

from ..const import DOMAIN
from .names import async_refresh_names, async_set_names, holds_bin_names

_ISSUE = "old_aliases"
_MOST_LISTED = 50


@callback
def async_mend_old_aliases(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Remove the aliases that are surely an import's, and list those in doubt."""
    suspects = _suspects(hass, entry)
    pairs = {(entity.name, alias) for entity, alias in suspects}
    names = {entity.name for entity, _ in suspects}
    in_doubt = []
    for entity, alias in suspects:
        # With an area, the second alias is more likely from the list's own column.
        has_area = entity.area_id is not None
        was_swapped = (alias, entity.name) in pairs
        # The update to 2026.12 copies a name into the first alias, or else cuts the
        # device's name off it.
        was_copied = entity.aliases[0] == alias
        full_name = er.async_get_full_entity_name(hass, entity)
        was_cut = full_name != entity.name and full_name.lower() == alias.lower()
        if was_cut:
            _async_remove_alias(hass, entity, alias, name=alias)
        elif was_swapped or was_copied or (alias in names and not has_area):
            _async_remove_alias(hass, entity, alias, name=entity.name)
        elif not has_area:
            in_doubt.append(f"- `{entity.entity_id}`: {alias}")
    # This removes each alias that still equals its entity's name.
    async_refresh_names(hass, entry)
    if in_doubt:
        _async_raise_issue(hass, entry, in_doubt)


@callback
def async_clear_old_aliases_issue(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Withdraw the list of an entry that is removed."""
    ir.async_delete_issue(hass, DOMAIN, _issue_id(entry))


def _suspects(
    hass: HomeAssistant, entry: ConfigEntry
) -> list[tuple[er.RegistryEntry, str]]:
    """Return the named entities whose second alias may be a former name, with that."""
    return [
        (entity, alias)
        for entity in er.async_entries_for_config_entry(
            er.async_get(hass), entry.entry_id
        )
        if entity.name is not None and not holds_bin_names(entity)
        for alias in entity.aliases[1:2]
        if isinstance(alias, str) and alias != entity.name
    ]


@callback
def _async_remove_alias(
    hass: HomeAssistant, entity: er.RegistryEntry, alias: str, *, name: str | None
) -> None:
    """Store an entity under this name, which it answers to in place of the alias."""
    aliases = [er.COMPUTED_NAME if each == alias else each for each in entity.aliases]
    async_set_names(hass, entity, name=name, area_id=entity.area_id, aliases=aliases)


@callback
def _async_raise_issue(
    hass: HomeAssistant, entry: ConfigEntry, rows: list[str]
) -> None:
    """Ask the user to look at these aliases."""
    ir.async_create_issue(
        hass,
        DOMAIN,
        _issue_id(entry),
        is_fixable=False,
        is_persistent=True,
        severity=ir.IssueSeverity.WARNING,
        translation_key=_ISSUE,
        translation_placeholders={
            "device": entry.title,
            "count": str(len(rows)),
            "aliases": "\n".join(rows[:_MOST_LISTED]),
        },
    )


def _issue_id(entry: ConfigEntry) -> str:
    """Return an id that does not start with the entry's, which an unload clears."""
    return f"{_ISSUE}_{entry.entry_id}"
