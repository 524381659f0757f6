"""A line's options: its boards and its timing."""

from typing import Any

import voluptuous as vol

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers.selector import TextSelector

from ...const import CONF_ADDRESSES
from ...core.lines import async_claim_line
from ...flows.forms import async_show_fields
from ...flows.options import OptionsSteps
from ...protocols.errors import BusError, InvalidValueError
from ...protocols.values import format_ranges
from .scanning import ScanStep, entered_addresses
from .settings import PAUSE, POLL_INTERVAL, TIMEOUT

_TIMES = (POLL_INTERVAL, TIMEOUT, PAUSE)


class LineOptions(OptionsSteps):
    """Both forms also work while no board answers, since they may be the cure."""

    menu = ("at1616l_boards", "at1616l_timing")

    _scan: ScanStep

    async def async_step_at1616l_boards(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change the list of addresses, or scan for more."""
        entry = self.config_entry
        if user_input is None:
            listed = format_ranges(entry.options[CONF_ADDRESSES])
            return await self._async_show_boards({CONF_ADDRESSES: listed})
        try:
            addresses = entered_addresses(user_input)
        except InvalidValueError as error:
            return await self._async_show_boards(user_input, error)
        if addresses:
            return self.async_save({CONF_ADDRESSES: addresses})
        self._scan = ScanStep(self, async_claim_line(self.hass, entry), entry.options)
        return self._scan.show()

    async def async_step_at1616l_scan(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the scan's progress."""
        return self._scan.show()

    async def async_step_at1616l_scanned(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Add the boards that were found. One that is only switched off stays."""
        if self._scan.error is not None:
            return await self._async_show_boards({}, self._scan.error)
        listed = self.config_entry.options[CONF_ADDRESSES]
        addresses = sorted({*listed, *self._scan.addresses})
        return self.async_save(
            {CONF_ADDRESSES: addresses, **self._scan.slow_line_options}
        )

    async def async_step_at1616l_timing(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change the poll interval, the time-out and the pause."""
        return await self.async_edit_times("at1616l_timing", _TIMES, user_input)

    async def _async_show_boards(
        self, values: dict[str, Any], error: BusError | None = None
    ) -> ConfigFlowResult:
        return await async_show_fields(
            self,
            "at1616l_boards",
            {vol.Optional(CONF_ADDRESSES): TextSelector()},
            values,
            error,
        )
