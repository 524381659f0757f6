"""microSYST mipick tags."""

from homeassistant.const import Platform as Platform

from ....const import Connection
from ....flows.options import OptionsSteps as OptionsSteps
from ...system import System
from .actions import async_register_actions
from .coordinator import MipickCoordinator
from .points import CONTROLLER_POINTS, TAG_POINTS
from .setup import MipickSetup

MIPICK = System(
    key="mipick",
    name="mipick",
    manufacturer="microSYST",
    model="mipick distribution unit",
    connections={Connection.NETWORK: 10001, Connection.PROFIBUS: 502},
    gateway_points=CONTROLLER_POINTS,
    unit_points=TAG_POINTS,
    coordinator=MipickCoordinator,
    setup_steps=MipickSetup,
    register_actions=async_register_actions,
)
