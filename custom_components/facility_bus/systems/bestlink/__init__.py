"""Bestlink LED signs."""

from homeassistant.const import Platform as Platform

from ...const import Connection
from ..system import System
from .actions import async_register_actions
from .coordinator import BestlinkCoordinator
from .options import BestlinkOptions
from .points import ALL_SIGNS_POINTS, SIGN_POINTS
from .setup import BestlinkSetup

BESTLINK = System(
    key="bestlink",
    name="Bestlink",
    manufacturer="Bestlink Optoelectronics",
    model="Line of LED signs",
    connections={Connection.SERIAL: None, Connection.NETWORK: 4001},
    baudrate=2400,
    gateway_points=ALL_SIGNS_POINTS,
    unit_points=SIGN_POINTS,
    coordinator=BestlinkCoordinator,
    setup_steps=BestlinkSetup,
    options_steps=BestlinkOptions,
    register_actions=async_register_actions,
)
