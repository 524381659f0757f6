"""A system's facts, joined with the classes that run it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..core.coordinator import BusCoordinator
from ..core.lines import Line, async_claim_line
from ..core.points import PointType
from ..core.system_info import SystemInfo
from ..entities.link_health import LINK_POINTS
from ..flows.options import OptionsSteps
from ..flows.setup import SetupSteps


@dataclass(frozen=True, kw_only=True)
class System(SystemInfo):
    """One row of the table of systems."""

    link_points: Sequence[PointType] = LINK_POINTS
    coordinator: type[BusCoordinator]
    setup_steps: type[SetupSteps]
    options_steps: type[OptionsSteps] = OptionsSteps
    register_actions: Callable[[HomeAssistant], None] | None = None

    def async_claim_line(
        self, hass: HomeAssistant, entry: ConfigEntry
    ) -> AbstractAsyncContextManager[Line]:
        """Use an entry's line, beside those entries that this system lets share it."""
        return async_claim_line(hass, entry, self.setup_steps.unit_field)

    async def async_ping(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Raise a `BusError` unless the hardware of an entry that is down answers."""
        async with self.async_claim_line(hass, entry) as line:
            await line.link.open()
            await self.coordinator.async_ping(entry, line)
