"""A gateway's own options."""

from typing import Any

import voluptuous as vol

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers.selector import BooleanSelector

from ...flows.forms import async_show_fields
from ...flows.options import OptionsSteps
from ...protocols.errors import InvalidValueError
from .config import (
    CONF_GROUPS,
    CONF_MODULES,
    CONF_PATTERNS,
    CONF_TRACK_PATTERNS,
    TIMINGS,
    answers_reads,
)
from .fields import parse_range_fields, range_fields
from .modules import module_address


class CC500Options(OptionsSteps):
    """What is on the bus, and how fast it is polled."""

    menu = ("cc500_layout", "cc500_timing")

    async def async_step_cc500_layout(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Set the groups and patterns, and the modules where none can be found."""
        error = None
        if user_input is not None:
            try:
                return self.async_save(user_input | parse_range_fields(user_input))
            except InvalidValueError as invalid:
                error = invalid
        options = self.config_entry.options
        fields = range_fields(
            {key: options[key] for key in (CONF_GROUPS, CONF_PATTERNS)}
        )
        if answers_reads(self.config_entry.data):
            tracked = options[CONF_TRACK_PATTERNS]
            fields[vol.Required(CONF_TRACK_PATTERNS, default=tracked)] = (
                BooleanSelector()
            )
        else:
            modules = map(module_address, self.coordinator.inventory.units)
            fields |= range_fields({CONF_MODULES: modules})
        return await async_show_fields(self, "cc500_layout", fields, user_input, error)

    async def async_step_cc500_timing(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Set the rates, the time-out and the pause."""
        return await self.async_edit_times("cc500_timing", TIMINGS, user_input)
