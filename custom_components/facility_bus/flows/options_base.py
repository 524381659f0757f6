"""What every step of an entry's options uses."""

from collections.abc import Mapping, Sequence
from typing import Any

import voluptuous as vol

from homeassistant.config_entries import (
    ConfigEntryState,
    ConfigFlowResult,
    OptionsFlowWithReload,
)
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers.typing import VolDictType

from ..core.coordinator import BusCoordinator
from ..core.settings import TimeOption
from ..protocols.errors import InvalidValueError
from ..protocols.values import whole_number
from .fields import number_box
from .forms import async_show_fields


class OptionsBase(OptionsFlowWithReload):
    """Reaches the running entry, and stores the forms' answers."""

    @property
    def coordinator(self) -> BusCoordinator:
        """Return the entry's coordinator, or end the flow if it is not running."""
        if self.config_entry.state is not ConfigEntryState.LOADED:
            raise AbortFlow("not_loaded")
        coordinator: BusCoordinator = self.config_entry.runtime_data
        return coordinator

    def async_save(self, changes: Mapping[str, Any]) -> ConfigFlowResult:
        """Store these options beside the others, and reload the entry."""
        return self.async_create_entry(data={**self.config_entry.options, **changes})

    async def async_edit_times(
        self,
        step_id: str,
        times: Sequence[TimeOption],
        user_input: dict[str, Any] | None,
    ) -> ConfigFlowResult:
        """Show a form with a box for each time, or store its answers."""
        error = None
        if user_input is not None:
            try:
                checked = {
                    time.key: whole_number(time.key, user_input[time.key], time.allowed)
                    for time in times
                }
            except InvalidValueError as invalid:
                error = invalid
            else:
                return self.async_save(checked)
        options = self.config_entry.options
        fields: VolDictType = {
            vol.Required(time.key, default=time.stored(options)): number_box(time.unit)
            for time in times
        }
        return await async_show_fields(self, step_id, fields, user_input, error)
