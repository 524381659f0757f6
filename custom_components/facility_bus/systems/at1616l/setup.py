"""The set-up flow of a line of boards."""

from collections.abc import Mapping
from typing import Any, override

import voluptuous as vol

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers.selector import BooleanSelector, SelectSelector, TextSelector
from homeassistant.helpers.typing import VolDictType

from ...const import CONF_ADDRESSES, CONF_BAUDRATE, CONF_ECHO
from ...core.lines import Line, async_use_line
from ...flows.fields import dropdown
from ...flows.pace import LONGEST_DELAY
from ...flows.setup import SetupSteps
from ...protocols.at1616l.identity import BAUDRATES, DEFAULT_BAUDRATE
from ...protocols.at1616l.scan import scan
from ...protocols.errors import NoReplyError
from ...protocols.values import one_of
from .scanning import ScanStep, async_slow_line_options, entered_addresses
from .settings import client_for

_RATES = [str(rate) for rate in BAUDRATES]


class _BaudrateSelector(SelectSelector):
    """A list to choose from, which also takes a number from a script."""

    @override
    def __call__(self, data: Any) -> str:
        return str(data).removesuffix(".0")


class LineSetup(SetupSteps):
    """Asks for the baud rate and the addresses, and scans if none is given."""

    _scan: ScanStep

    @override
    def fields(self) -> VolDictType:
        rates = _BaudrateSelector(dropdown(_RATES, CONF_BAUDRATE).config)
        fields: VolDictType = {
            vol.Required(CONF_BAUDRATE, default=str(DEFAULT_BAUDRATE)): rates
        }
        if self.entry is None:
            fields[vol.Optional(CONF_ADDRESSES)] = TextSelector()
        return fields

    @override
    def advanced_fields(self) -> VolDictType:
        return {vol.Required(CONF_ECHO, default=False): BooleanSelector()}

    @override
    def shown_values(self, answers: Mapping[str, Any]) -> Mapping[str, Any]:
        # The entry holds the rate as a number, but the list knows it as text.
        if CONF_BAUDRATE in answers:
            return {**answers, CONF_BAUDRATE: str(answers[CONF_BAUDRATE])}
        return answers

    @override
    def accept(self, answers: Mapping[str, Any]) -> None:
        rate = one_of(CONF_BAUDRATE, answers[CONF_BAUDRATE], _RATES)
        self.data |= {CONF_BAUDRATE: int(rate), CONF_ECHO: answers[CONF_ECHO]}
        if self.entry is None:
            self.options[CONF_ADDRESSES] = entered_addresses(answers)

    @override
    async def async_probe(self, line: Line) -> None:
        # One board proves the line. With no address, the scan that follows does.
        if not (addresses := self.options[CONF_ADDRESSES]):
            return
        client = client_for(line.bus, self.options)
        # The second try is for a lost frame, so only the first waits for a slow line.
        for patience in (LONGEST_DELAY, 0.0):
            if found := await scan(
                client, addresses, stop_at_first=True, patience=patience
            ):
                self.options |= await async_slow_line_options(
                    line, self.options, found[0]
                )
                return
        raise NoReplyError

    @override
    async def async_connected(self) -> ConfigFlowResult:
        if self.options[CONF_ADDRESSES]:
            return await self.async_finish()
        line = async_use_line(self.hass, self.data)
        self._scan = ScanStep(self.flow, line, self.options)
        return self._scan.show()

    async def async_step_at1616l_scan(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the scan's progress."""
        return self._scan.show()

    async def async_step_at1616l_scanned(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Add the boards that were found, or say why there are none."""
        if self._scan.error is not None:
            return await self.async_show_connection(self._scan.error)
        self.options[CONF_ADDRESSES] = self._scan.addresses
        self.options |= self._scan.slow_line_options
        return await self.async_finish()
