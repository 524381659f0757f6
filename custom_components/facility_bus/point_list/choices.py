"""What an entry remembers of the user's answers to an import's questions."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from homeassistant.const import CONF_HOST

from ..const import CONF_SYSTEM, DOMAIN
from ..core.coordinator import BusCoordinator
from .cells import name_key
from .layout import Context
from .plan import setting_keys

CONF_IMPORT_CHOICES = "import_choices"
"""In the options, once an import has asked: the fields of `Choices`."""


@dataclass(slots=True)
class Choices:
    """The answers so far. The newest goes before an older one."""

    columns: dict[str, str] = field(default_factory=dict)
    """The role of each heading, by its key."""
    channel_sorts: dict[str, str] = field(default_factory=dict)
    """What the plain numbers under a heading are, or an empty text."""
    sheets: dict[str, bool] = field(default_factory=dict)
    gateways: dict[str, bool] = field(default_factory=dict)
    """Both say by `name_key` whether a name is this entry's."""

    @classmethod
    def stored_in(cls, options: Mapping[str, Any]) -> Choices:
        """Return a copy of an entry's choices."""
        stored = options.get(CONF_IMPORT_CHOICES, {})
        return cls(
            columns=dict(stored.get("columns", {})),
            channel_sorts=dict(stored.get("channel_sorts", {})),
            sheets=dict(stored.get("sheets", {})),
            gateways=dict(stored.get("gateways", {})),
        )


def verdicts(offered: Iterable[str], chosen: Collection[str]) -> dict[str, bool]:
    """Return what to remember of a choice among sheets or gateways."""
    return {name_key(name): name in chosen for name in offered}


def entry_names(coordinator: BusCoordinator) -> set[str]:
    """Return the keys of what a schedule may call this entry."""
    return _names(coordinator.config_entry.title, coordinator.config_entry.data)


def context_of(coordinator: BusCoordinator, choices: Choices) -> Context:
    """Return what an entry knows that helps to read a file."""
    entries = coordinator.hass.config_entries.async_entries(DOMAIN)
    gateways = frozenset(
        name for entry in entries for name in _names(entry.title, entry.data)
    )
    refused = [name for name, is_own in choices.gateways.items() if not is_own]
    systems = [entry.data[CONF_SYSTEM] for entry in entries]
    return Context(
        remembered=dict(choices.columns),
        settings=frozenset(
            setting_keys(coordinator, coordinator.catalog(coordinator.settings))
        ),
        gateways=gateways.union(choices.gateways),
        other_gateways=(gateways - entry_names(coordinator)).union(refused),
        channel_sorts=dict(choices.channel_sorts),
        has_siblings=systems.count(coordinator.system.key) > 1,
    )


def _names(title: str, data: Mapping[str, Any]) -> set[str]:
    """Return the keys of an entry's title and of its host."""
    return {name_key(title), name_key(data.get(CONF_HOST, ""))} - {""}
