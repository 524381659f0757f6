"""Adding a gateway, and changing its connection."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, override

import voluptuous as vol

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers.selector import BooleanSelector
from homeassistant.helpers.typing import VolDictType

from ...const import CONF_ECHO, CONF_POINTS
from ...core.lines import Line
from ...core.settings import KIND, PointSettings, with_values
from ...flows.fields import dropdown, number_box
from ...flows.forms import async_show_fields
from ...flows.pace import LONGEST_DELAY, async_longer_timeout
from ...flows.setup import SetupSteps
from ...protocols.cc500.blocks import SIGN_OF_LIFE, Traits
from ...protocols.cc500.channel import Replies
from ...protocols.cc500.client import Client
from ...protocols.cc500.tables import MANY_MODULES
from ...protocols.errors import InvalidValueError
from ...protocols.modbus import UNIT_IDS, Framing
from ...protocols.values import whole_number
from .config import (
    CONF_CAPACITY,
    CONF_FRAMING,
    CONF_JOINED_STATUS,
    CONF_MODULES,
    CONF_REPLIES,
    CONF_TRACK_PATTERNS,
    CONF_UNIT_ID,
    TIMEOUT,
    answers_reads,
    settings_of,
)
from .fields import ALL_GROUPS_AND_PATTERNS, parse_range_fields, range_fields
from .modules import MODEL, unit_name

# Its request and its reply.
_SIGN_OF_LIFE_BYTES = 15


class CC500Setup(SetupSteps):
    """The connection, then one form for the groups, the patterns and the models."""

    unit_field = CONF_UNIT_ID
    line_fields = (CONF_ECHO, CONF_FRAMING)

    _modules: Sequence[int] = ()

    @override
    def fields(self) -> VolDictType:
        return {vol.Required(CONF_UNIT_ID, default=1): number_box()}

    @override
    def advanced_fields(self) -> VolDictType:
        return {
            vol.Optional(CONF_ECHO, default=False): BooleanSelector(),
            vol.Optional(CONF_FRAMING, default=Framing.RTU.value): dropdown(
                Framing, "cc500_framing"
            ),
            vol.Optional(CONF_REPLIES, default=Replies.ALL.value): dropdown(
                Replies, "cc500_replies"
            ),
        }

    @override
    def accept(self, answers: Mapping[str, Any]) -> None:
        unit_id = whole_number(CONF_UNIT_ID, answers[CONF_UNIT_ID], UNIT_IDS)
        self.data[CONF_UNIT_ID] = unit_id
        for key in (CONF_ECHO, CONF_FRAMING, CONF_REPLIES):
            self.data[key] = answers[key]

    @override
    async def async_probe(self, line: Line) -> None:
        # A gateway that answers nothing cannot be asked, so the user is trusted.
        traits = Traits(MANY_MODULES)
        if answers_reads(self.data):
            await self._async_fit_timeout(line)
            client = Client(line.bus, settings_of(self.data, self.options))
            self._modules = sorted(await client.survey())
            traits = client.traits
        self.data[CONF_CAPACITY] = traits.capacity
        self.data[CONF_JOINED_STATUS] = traits.joined_status

    @override
    async def async_connected(self) -> ConfigFlowResult:
        if answers_reads(self.data):
            return await self.async_step_cc500_layout()
        return await self.async_step_cc500_modules()

    async def async_step_cc500_modules(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the modules, where there is no alive map to read."""
        error = self._take_ranges(user_input)
        if user_input is not None and error is None:
            self._modules = self.options[CONF_MODULES]
            return await self.async_step_cc500_layout()
        return await async_show_fields(
            self.flow,
            "cc500_modules",
            range_fields({CONF_MODULES: [1]}),
            user_input,
            error,
        )

    async def async_step_cc500_layout(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for what the gateway cannot report."""
        error = self._take_ranges(user_input)
        if user_input is not None and error is None:
            self.options[CONF_TRACK_PATTERNS] = True
            self.options[CONF_POINTS] = self._models(user_input)
            return await self.async_finish()
        fields = range_fields(ALL_GROUPS_AND_PATTERNS)
        for number in self._modules:
            key = vol.Required(f"module_{number}", default=MODEL.default)
            fields[key] = dropdown(MODEL.choices, KIND)
        return await async_show_fields(
            self.flow,
            "cc500_layout",
            fields,
            user_input,
            error,
            placeholders={"count": str(len(self._modules))},
        )

    async def _async_fit_timeout(self, line: Line) -> None:
        """Raise the time-out first, since the survey takes silence for a gap."""
        settings = settings_of(self.data, self.options)
        patient = Client(line.bus, replace(settings, timeout=LONGEST_DELAY))
        self.options |= await async_longer_timeout(
            TIMEOUT,
            self.options,
            lambda: patient.read_block(SIGN_OF_LIFE, probing=True),
            line.link.wire_time(_SIGN_OF_LIFE_BYTES),
        )

    def _take_ranges(
        self, answers: Mapping[str, Any] | None
    ) -> InvalidValueError | None:
        """Put a form's ranges in the options, or return what is wrong with them."""
        try:
            self.options |= parse_range_fields(answers or {})
        except InvalidValueError as error:
            return error
        return None

    def _models(self, answers: Mapping[str, Any]) -> PointSettings:
        """Return the settings that give each module the model chosen in the form."""
        models = [
            (unit_name(number), MODEL, answers[f"module_{number}"])
            for number in self._modules
        ]
        return with_values({}, models)
