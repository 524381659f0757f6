"""ATOP ABLEPick controllers and their tags."""

from homeassistant.const import Platform

from ....const import Connection
from ....flows.options import OptionsSteps
from ....system import System
from ..const import PLATFORMS
from .actions import async_register_actions
from .coordinator import AblePickCoordinator
from .setup import AblePickSetup

ABLEPICK = System(
    key="ablepick",
    name="ABLEPick",
    manufacturer="ATOP",
    model="ABLEPick controller",
    connections={Connection.NETWORK: 4660},
    platforms=(
        *PLATFORMS,
        Platform.BINARY_SENSOR,
        Platform.BUTTON,
        Platform.NUMBER,
        Platform.SIREN,
        Platform.SWITCH,
    ),
    coordinator=AblePickCoordinator,
    setup_steps=AblePickSetup,
    options_steps=OptionsSteps,
    register_actions=async_register_actions,
)
