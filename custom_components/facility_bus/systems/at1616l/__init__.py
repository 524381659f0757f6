"""AT1616L relay boards."""

from homeassistant.const import Platform as Platform

from ...const import Connection
from ..system import System
from .actions import async_register_actions
from .coordinator import LineCoordinator
from .options import LineOptions
from .points import BOARD_POINTS
from .setup import LineSetup

AT1616L = System(
    key="at1616l",
    name="AT1616L",
    manufacturer="RS485.COM",
    model="AT1616L line",
    connections={Connection.SERIAL: None, Connection.NETWORK: 4001},
    unit_points=BOARD_POINTS,
    coordinator=LineCoordinator,
    setup_steps=LineSetup,
    options_steps=LineOptions,
    register_actions=async_register_actions,
)
