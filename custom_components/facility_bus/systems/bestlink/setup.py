"""The signs' share of the set-up flow."""

import asyncio
from collections.abc import Mapping
from typing import Any, override

import voluptuous as vol

from homeassistant.helpers.selector import TextSelector
from homeassistant.helpers.typing import VolDictType

from ...const import CONF_ADDRESSES
from ...core.lines import Line
from ...flows.setup import SetupSteps
from ...protocols.bestlink.codes import ADDRESSES
from ...protocols.errors import LinkError
from ...protocols.values import parse_ranges

# Long enough for a Telnet greeting that comes over a slow network.
GREETING_TIME = 0.5

ADDRESSES_FIELD: VolDictType = {vol.Optional(CONF_ADDRESSES): TextSelector()}


def addresses_of(answers: Mapping[str, Any]) -> list[int]:
    """Return the signs that a form lists."""
    return parse_ranges(CONF_ADDRESSES, answers.get(CONF_ADDRESSES, ""), ADDRESSES)


class BestlinkSetup(SetupSteps):
    """Asks which signs are on the line, since they cannot be found."""

    @override
    def fields(self) -> VolDictType:
        return {} if self.entry else ADDRESSES_FIELD

    @override
    def accept(self, answers: Mapping[str, Any]) -> None:
        if self.entry is None:
            self.options[CONF_ADDRESSES] = addresses_of(answers)

    @override
    async def async_probe(self, line: Line) -> None:
        """Send nothing: a sign would not answer, and any packet blanks it.

        Only the serial server can give itself away, by what it does unasked.
        """
        if line.link.endpoint.server is None:
            return
        causes: list[LinkError] = []
        stop_listening = line.link.on_outage.add(causes.append)
        try:
            await asyncio.sleep(GREETING_TIME)
        finally:
            stop_listening()
        if causes:
            raise causes[0]
