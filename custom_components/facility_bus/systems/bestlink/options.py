"""The options of a line of signs."""

from typing import Any, cast

import voluptuous as vol

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers.selector import BooleanSelector
from homeassistant.helpers.typing import VolDictType

from ...const import CONF_ADDRESSES
from ...flows.fields import dropdown, number_box
from ...flows.forms import async_show_fields
from ...flows.options import OptionsSteps
from ...protocols.bestlink.groups import FILES
from ...protocols.errors import InvalidValueError
from ...protocols.values import format_ranges, whole_number
from .const import (
    CONF_AUTOMATIC_CLOCK,
    CONF_LIVE_FILE,
    CONF_REFRESH,
    CONF_TWELVE_HOURS,
    DEFAULT_OPTIONS,
    REFRESH_CHOICES,
)
from .coordinator import BestlinkCoordinator
from .setup import ADDRESSES_FIELD, addresses_of

_FIELDS: VolDictType = {
    **ADDRESSES_FIELD,
    vol.Optional(CONF_AUTOMATIC_CLOCK): BooleanSelector(),
    vol.Optional(CONF_TWELVE_HOURS): BooleanSelector(),
    vol.Optional(CONF_REFRESH): dropdown(REFRESH_CHOICES, "bestlink_refresh"),
    vol.Optional(CONF_LIVE_FILE): number_box(),
}


class FileInUseError(InvalidValueError):
    """Live messages would overwrite a file that the user stored."""

    key = "sign_file_in_use"
    template = "{field} cannot be {value}, which is a stored file"


class BestlinkOptions(OptionsSteps):
    """One form for the whole line."""

    menu = ("bestlink_signs",)

    async def async_step_bestlink_signs(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Set the addresses, the clock, the refresh and the live file."""
        stored: dict[str, Any] = DEFAULT_OPTIONS | dict(self.config_entry.options)
        values = stored | {
            CONF_ADDRESSES: format_ranges(stored[CONF_ADDRESSES]),
            CONF_REFRESH: str(stored[CONF_REFRESH]),
        }
        error = None
        if user_input is not None:
            # A text field that was emptied is left out of the answers.
            values |= {CONF_ADDRESSES: ""} | user_input
            try:
                return self.async_save(self._checked(values, stored[CONF_LIVE_FILE]))
            except InvalidValueError as invalid:
                error = invalid
        return await async_show_fields(self, "bestlink_signs", _FIELDS, values, error)

    def _checked(self, values: dict[str, Any], old_file: int) -> dict[str, Any]:
        """Return a form's answers as options, or raise an `InvalidValueError`."""
        live_file = whole_number(CONF_LIVE_FILE, values[CONF_LIVE_FILE], FILES)
        if live_file != old_file:
            signs = cast("BestlinkCoordinator", self.coordinator).dispatcher.signs
            if any(sign.uses_file(live_file) for sign in signs.values()):
                raise FileInUseError(CONF_LIVE_FILE, value=live_file)
        return values | {
            CONF_ADDRESSES: addresses_of(values),
            CONF_REFRESH: int(values[CONF_REFRESH]),
            CONF_LIVE_FILE: live_file,
        }
