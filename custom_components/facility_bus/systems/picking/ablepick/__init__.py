"""ATOP ABLEPick controllers and their tags."""

from homeassistant.const import Platform as Platform

from ....const import Connection
from ....flows.options import OptionsSteps as OptionsSteps
from ...system import System
from .actions import async_register_actions
from .coordinator import AblePickCoordinator
from .points import CONTROLLER_POINTS, TAG_POINTS
from .setup import AblePickSetup

ABLEPICK = System(
    key="ablepick",
    name="ABLEPick",
    manufacturer="ATOP",
    model="ABLEPick controller",
    connections={Connection.NETWORK: 4660},
    gateway_points=CONTROLLER_POINTS,
    unit_points=TAG_POINTS,
    coordinator=AblePickCoordinator,
    setup_steps=AblePickSetup,
    register_actions=async_register_actions,
)
