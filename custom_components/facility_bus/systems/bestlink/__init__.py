"""Bestlink LED signs."""

from homeassistant.const import Platform

from ...const import Connection
from ...system import System
from .actions import async_register_actions
from .coordinator import BestlinkCoordinator
from .options import BestlinkOptions
from .setup import BestlinkSetup

BESTLINK = System(
    key="bestlink",
    name="Bestlink",
    manufacturer="Bestlink Optoelectronics",
    model="Line of LED signs",
    connections={Connection.SERIAL: None, Connection.NETWORK: 4001},
    baudrate=2400,
    platforms=(Platform.BUTTON, Platform.IMAGE, Platform.NOTIFY, Platform.SELECT),
    coordinator=BestlinkCoordinator,
    setup_steps=BestlinkSetup,
    options_steps=BestlinkOptions,
    register_actions=async_register_actions,
)
