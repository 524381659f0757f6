"""microSYST mipick tags."""

from homeassistant.const import Platform

from ....const import Connection
from ....flows.options import OptionsSteps
from ....system import System
from ..const import PLATFORMS
from .actions import async_register_actions
from .coordinator import MipickCoordinator
from .setup import MipickSetup

MIPICK = System(
    key="mipick",
    name="mipick",
    manufacturer="microSYST",
    model="mipick distribution unit",
    connections={Connection.NETWORK: 10001, Connection.PROFIBUS: 502},
    platforms=(*PLATFORMS, Platform.BINARY_SENSOR, Platform.BUTTON),
    coordinator=MipickCoordinator,
    setup_steps=MipickSetup,
    options_steps=OptionsSteps,
    register_actions=async_register_actions,
)
