"""The DAE CC500 lighting gateway."""

from homeassistant.const import Platform as Platform

from ...const import Connection
from ..system import System
from .actions import async_register_actions
from .coordinator import CC500Coordinator
from .options import CC500Options
from .points import GATEWAY_POINTS, MODULE_POINTS
from .setup import CC500Setup

CC500 = System(
    key="cc500",
    name="CC500",
    manufacturer="DAE Instrument",
    model="CC500",
    connections={Connection.SERIAL: None, Connection.NETWORK: 502},
    baudrate=9600,
    gateway_points=GATEWAY_POINTS,
    unit_points=MODULE_POINTS,
    coordinator=CC500Coordinator,
    setup_steps=CC500Setup,
    options_steps=CC500Options,
    register_actions=async_register_actions,
)
