"""Chooses the entry's system, and hands the flow over to it."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigFlow, ConfigFlowResult
from homeassistant.core import callback

from .const import CONF_SYSTEM, DOMAIN, Connection
from .flows.options import OptionsSteps
from .flows.setup import SetupSteps
from .systems import SYSTEMS

type _Step = Callable[[dict[str, Any] | None], Awaitable[ConfigFlowResult]]


class FacilityBusConfigFlow(ConfigFlow, domain=DOMAIN):
    """Set-up and reconfigure for every system."""

    VERSION = 1
    MINOR_VERSION = 2

    _steps: SetupSteps | None = None

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsSteps:
        return SYSTEMS[config_entry.data[CONF_SYSTEM]].options_steps()

    @override
    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return self.async_show_menu(step_id="user", menu_options=list(SYSTEMS))

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change an entry's connection."""
        return await self._async_begin(self._get_reconfigure_entry().data[CONF_SYSTEM])

    def __getattr__(self, name: str) -> _Step:
        """Find a step by its id, so that a new system needs no method here."""
        step_id = name.removeprefix("async_step_")
        if step_id == name:
            raise AttributeError(name)
        if step_id in SYSTEMS:
            return partial(self._async_begin, step_id)
        if (steps := self._steps) is None:
            raise AttributeError(name)
        if step_id == "connection":
            return lambda _: steps.async_begin()
        if step_id in steps.system.connections:
            return lambda _: steps.async_choose(Connection(step_id))
        if step_id == steps.connection_step_id:
            return steps.async_submit_connection
        step: _Step = getattr(steps, name)
        return step

    async def _async_begin(
        self, key: str, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Hand the rest of the flow to one system's steps."""
        system = SYSTEMS[key]
        self._steps = system.setup_steps(self, system)
        return await self._steps.async_begin()
