"""A gateway's own options."""

from typing import Any

import voluptuous as vol

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers.selector import BooleanSelector
from homeassistant.helpers.typing import VolDictType

from ...flows.fields import number_box
from ...flows.options import OptionsSteps
from ...protocols.errors import InvalidValueError
from ...protocols.values import whole_number
from .config import (
    CONF_GROUPS,
    CONF_MODULES,
    CONF_PATTERNS,
    CONF_TRACK_PATTERNS,
    TIMINGS,
    answers_reads,
)
from .fields import parse_range_fields, range_fields
from .points import module_number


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
            modules = map(module_number, self.coordinator.inventory.units)
            fields |= range_fields({CONF_MODULES: modules})
        return await self.async_show_fields("cc500_layout", fields, user_input, error)

    async def async_step_cc500_timing(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Set the rates, the time-out and the pause."""
        error = None
        if user_input is not None:
            try:
                return self.async_save(
                    {
                        each.key: whole_number(
                            each.key, user_input[each.key], each.allowed
                        )
                        for each in TIMINGS
                    }
                )
            except InvalidValueError as invalid:
                error = invalid
        options = self.config_entry.options
        fields: VolDictType = {
            vol.Required(each.key, default=options.get(each.key, each.default)): (
                number_box(each.unit)
            )
            for each in TIMINGS
        }
        return await self.async_show_fields("cc500_timing", fields, user_input, error)
