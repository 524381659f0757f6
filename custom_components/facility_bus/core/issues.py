"""Repair issues: faults that a person must mend."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from ..protocols.errors import (
    BusError,
    EchoError,
    MissingEchoError,
    PortDeniedError,
    TelnetError,
)
from .points import join_name

_LINK_FAULTS = (EchoError, MissingEchoError, PortDeniedError, TelnetError)


class Issues:
    """One entry's repair issues. Each clears itself once its cause is gone."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Bind to an entry."""
        self._hass = hass
        self._entry = entry

    @callback
    def async_raise(
        self, key: str, unit: str = "", *, fixable: bool = False, **placeholders: str
    ) -> None:
        """Show the issue whose translation is `key`; `{device}` is the entry."""
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            self._issue_id(key, unit),
            is_fixable=fixable,
            data={"entry_id": self._entry.entry_id} if fixable else None,
            severity=ir.IssueSeverity.ERROR,
            translation_key=key,
            translation_placeholders={"device": self._entry.title, **placeholders},
        )

    @callback
    def async_clear(self, key: str, unit: str = "") -> None:
        """Withdraw an issue, if it is shown."""
        ir.async_delete_issue(self._hass, DOMAIN, self._issue_id(key, unit))

    @callback
    def async_set(
        self, key: str, unit: str, *, applies: bool, **placeholders: str
    ) -> None:
        """Show a unit's issue if it applies, and else withdraw it."""
        if applies:
            self.async_raise(key, unit, fixable=False, **placeholders)
        else:
            self.async_clear(key, unit)

    @callback
    def async_follow_link(self, error: BusError | None) -> None:
        """Show the issue for a link's fault, or withdraw it when the link works."""
        for fault in _LINK_FAULTS:
            if error is None:
                self.async_clear(fault.key)
            elif isinstance(error, fault):
                self.async_raise(fault.key)

    @callback
    def async_clear_all(self, unit: str = "") -> None:
        """Withdraw every issue of one unit, or of the whole entry."""
        for domain, issue_id in list(ir.async_get(self._hass).issues):
            if (
                domain == DOMAIN
                and issue_id.startswith(self._entry.entry_id)
                and issue_id.endswith(f"_{unit}" if unit else "")
            ):
                ir.async_delete_issue(self._hass, DOMAIN, issue_id)

    def _issue_id(self, key: str, unit: str) -> str:
        return join_name(self._entry.entry_id, key, unit)
