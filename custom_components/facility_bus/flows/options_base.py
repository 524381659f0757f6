"""What every step of an entry's options uses."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from homeassistant.config_entries import (
    ConfigEntryState,
    ConfigFlowResult,
    OptionsFlowWithReload,
)
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers.typing import VolDictType

from ..coordinator import BusCoordinator
from ..protocols.errors import BusError
from .fields import async_describe_error


class OptionsBase(OptionsFlowWithReload):
    """Shows forms and stores their answers."""

    @property
    def coordinator(self) -> BusCoordinator:
        """Return the entry's coordinator, or end the flow if it is not running."""
        if self.config_entry.state is not ConfigEntryState.LOADED:
            raise AbortFlow("not_loaded")
        coordinator: BusCoordinator = self.config_entry.runtime_data
        return coordinator

    async def async_show_fields(
        self,
        step_id: str,
        fields: VolDictType,
        values: Mapping[str, Any] | None = None,
        error: BusError | None = None,
        **placeholders: str,
    ) -> ConfigFlowResult:
        """Show a form that holds `values`, with an error at the field it names."""
        errors, details = await async_describe_error(
            self.hass, "options", step_id, error
        )
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(fields), values),
            errors=errors,
            description_placeholders={**placeholders, **details},
        )

    def async_save(self, changes: Mapping[str, Any]) -> ConfigFlowResult:
        """Store these options beside the others, and reload the entry."""
        return self.async_create_entry(data={**self.config_entry.options, **changes})
