"""The steps from a system's name to a tried connection, for set-up and reconfigure."""

from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from itertools import count
from typing import Any, ClassVar

import voluptuous as vol

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigEntryState,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT
from homeassistant.data_entry_flow import AbortFlow, section
from homeassistant.helpers.selector import SerialPortSelector, TextSelector
from homeassistant.helpers.typing import VolDictType

from ..const import (
    CONF_BAUDRATE,
    CONF_CONNECTION,
    CONF_SYSTEM,
    DOMAIN,
    SECTION_ADVANCED,
    Connection,
)
from ..core.lines import Line, LineInUseError, async_use_line, endpoint_of
from ..core.system_info import SystemInfo
from ..protocols.errors import BusError
from ..protocols.same_line import is_same_line
from ..protocols.values import host_name, whole_number
from .fields import number_box
from .forms import async_show_fields

_PORTS = range(1, 65536)


class SetupSteps(ABC):
    """One run of the flow. A system adds its fields, its probe and further steps.

    The flow hands `async_step_<id>` to this object. The connection form's id is
    `<system>_<connection>`, so that each has its own text.
    """

    unit_field: ClassVar[str | None] = None
    """Where entries can share a line, the field in the data that tells them apart."""
    line_fields: ClassVar[tuple[str, ...]] = ()
    """The fields in the data on which those entries must agree."""

    def __init__(self, flow: ConfigFlow, system: SystemInfo) -> None:
        """Start a new entry, or the change of the flow's."""
        self.flow = flow
        self.hass = flow.hass
        self.system = system
        self.entry: ConfigEntry | None = None
        if flow.source == SOURCE_RECONFIGURE:
            self.entry = self.hass.config_entries.async_get_known_entry(
                flow.context["entry_id"]
            )
        self.connection = next(iter(system.connections))
        self.data: dict[str, Any] = {}
        self.options: dict[str, Any] = dict(self.entry.options) if self.entry else {}
        self._answers: dict[str, Any] = dict(self.entry.data) if self.entry else {}
        """What the connection form shows: the stored data, then the last answers."""

    def fields(self) -> VolDictType:
        """Return the fields that follow the port or the host."""
        return {}

    def advanced_fields(self) -> VolDictType:
        """Return the fields of the collapsed section."""
        return {}

    def shown_values(self, answers: Mapping[str, Any]) -> Mapping[str, Any]:
        """Return the entry's data or earlier answers in the form that fields take."""
        return answers

    def accept(self, answers: Mapping[str, Any]) -> None:  # noqa: B027 - optional
        """Check the answers to these fields, and put them in the data or options."""

    @abstractmethod
    async def async_probe(self, line: Line) -> None:
        """Raise a `BusError` unless the system answers on the open line. Only read."""

    async def async_connected(self) -> ConfigFlowResult:
        """Go on with a new entry whose probe has passed."""
        return await self.async_finish()

    async def async_begin(self) -> ConfigFlowResult:
        """Offer the ways in, if there are several."""
        if len(self.system.connections) == 1:
            return await self.async_choose(self.connection)
        return self.flow.async_show_menu(
            step_id="connection",
            menu_options=[way.value for way in self.system.connections],
            description_placeholders={"system": self.system.name},
        )

    async def async_choose(self, connection: Connection) -> ConfigFlowResult:
        """Show the form for one way in."""
        self.connection = connection
        return await self.async_show_connection()

    @property
    def connection_step_id(self) -> str:
        """Return the id of the connection form."""
        return f"{self.system.key}_{self.connection}"

    async def async_show_connection(
        self, error: BusError | None = None
    ) -> ConfigFlowResult:
        """Show the connection form, with what was entered last."""
        schema: VolDictType
        if self.connection is Connection.SERIAL:
            schema = {vol.Required(CONF_DEVICE): SerialPortSelector()}
        else:
            port = self.system.connections[self.connection]
            schema = {
                vol.Required(CONF_HOST): TextSelector(),
                vol.Required(CONF_PORT, default=port): number_box(),
            }
        schema |= self.fields()
        if advanced := self.advanced_fields():
            schema[vol.Optional(SECTION_ADVANCED)] = section(
                vol.Schema(advanced), {"collapsed": True}
            )
        shown = self.shown_values(self._answers)
        values = {**shown, SECTION_ADVANCED: shown}
        return await async_show_fields(
            self.flow, self.connection_step_id, schema, values, error
        )

    async def async_submit_connection(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Check the connection form, and try the connection."""
        if user_input is None:
            return await self.async_show_connection()
        self.options = dict(self.entry.options) if self.entry else {}
        self._answers = self._with_advanced_answers(user_input)
        try:
            self.data = self._connection_data(self._answers)
            self.accept(self._answers)
            await self._async_check_line_is_free()
            async with self._entry_paused(), self.async_open_line() as line:
                await self.async_probe(line)
                if self.entry is not None:
                    self.hass.config_entries.async_update_entry(
                        self.entry, data=self.data, options=self.options
                    )
        except BusError as error:
            return await self.async_show_connection(error)
        if self.entry is not None:
            return self.flow.async_abort(reason="reconfigure_successful")
        return await self.async_connected()

    @asynccontextmanager
    async def async_open_line(self) -> AsyncIterator[Line]:
        """Open the line that was entered, or join the entries that have it open."""
        async with async_use_line(self.hass, self.data) as line:
            await line.link.open()
            yield line

    async def async_finish(self) -> ConfigFlowResult:
        """Create the entry."""
        try:
            # Another flow may have taken the line while a form was open.
            await self._async_check_line_is_free()
        except LineInUseError as error:
            return await self.async_show_connection(error)
        return self.flow.async_create_entry(
            title=self._unused_title(), data=self.data, options=self.options
        )

    def _unused_title(self) -> str:
        """Return the system's name, with a number from the second entry on."""
        taken = {
            entry.title for entry in self.hass.config_entries.async_entries(DOMAIN)
        }
        name = self.system.name
        titles = (name if number == 1 else f"{name} {number}" for number in count(1))
        return next(title for title in titles if title not in taken)

    def _with_advanced_answers(self, user_input: Mapping[str, Any]) -> dict[str, Any]:
        """Flatten the form's answers, and fill in a section that was left closed."""
        advanced = vol.Schema(self.advanced_fields())
        defaults = advanced({})
        data = self.entry.data if self.entry else {}
        stored = {key: data[key] for key in map(str, advanced.schema) if key in data}
        entered = user_input.get(SECTION_ADVANCED, {})
        return {**defaults, **stored, **entered, **user_input}

    def _connection_data(self, answers: Mapping[str, Any]) -> dict[str, Any]:
        """Return the share of an entry's data that every system has, once checked."""
        data: dict[str, Any] = {
            CONF_SYSTEM: self.system.key,
            CONF_CONNECTION: self.connection.value,
        }
        if self.connection is Connection.SERIAL:
            data[CONF_DEVICE] = answers[CONF_DEVICE].strip()
        else:
            data[CONF_HOST] = host_name(CONF_HOST, answers[CONF_HOST])
            data[CONF_PORT] = whole_number(CONF_PORT, answers[CONF_PORT], _PORTS)
        if self.system.baudrate is not None:
            data[CONF_BAUDRATE] = self.system.baudrate
        return data

    async def _async_check_line_is_free(self) -> None:
        """End the flow or raise `LineInUseError`, if another entry is in the way."""
        endpoint = endpoint_of(self.data)
        for other in self.hass.config_entries.async_entries(DOMAIN):
            same_system = other.data[CONF_SYSTEM] == self.system.key
            # A disabled entry holds no line, but its device is not added twice.
            could_be_twin = same_system and self.entry is None
            if other is self.entry or (other.disabled_by and not could_be_twin):
                continue
            if not await is_same_line(endpoint, endpoint_of(other.data)):
                continue
            if not same_system:
                raise LineInUseError(entry=other.title)
            unit = self.unit_field
            if unit is None or other.data[unit] == self.data[unit]:
                raise AbortFlow("already_configured")
            # Entries that share a line are reconfigured one by one, so one that is
            # not running may disagree for now.
            if other.state is ConfigEntryState.LOADED and any(
                other.data.get(key) != self.data.get(key) for key in self.line_fields
            ):
                raise LineInUseError(entry=other.title)

    @asynccontextmanager
    async def _entry_paused(self) -> AsyncIterator[None]:
        """Unload the entry meanwhile, since its converter may take one client only.

        A new address can be another name for the same converter.
        """
        entry = self.entry
        if entry is None or entry.disabled_by is not None:
            yield
            return
        if entry.state is not ConfigEntryState.NOT_LOADED and entry.state.recoverable:
            await self.hass.config_entries.async_unload(entry.entry_id)
        try:
            yield
        finally:
            self.hass.config_entries.async_schedule_reload(entry.entry_id)
