"""What a system tells the shared code about itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant

from .const import Connection

if TYPE_CHECKING:
    from .coordinator import BusCoordinator
    from .flows.options import OptionsSteps
    from .flows.setup import SetupSteps


@dataclass(frozen=True, kw_only=True)
class System:
    """One row of the table in `systems`."""

    key: str
    name: str
    """Also the first entry's title, and so the start of its devices' names."""
    manufacturer: str
    model: str
    connections: Mapping[Connection, int | None]
    """The ways in, each with its default TCP port."""
    baudrate: int | None = None
    """The rate of the serial wire, where it is fixed."""
    platforms: tuple[Platform, ...]
    coordinator: type[BusCoordinator]
    setup_steps: type[SetupSteps]
    options_steps: type[OptionsSteps]
    register_actions: Callable[[HomeAssistant], None]
