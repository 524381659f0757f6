"""The open lines. Each has one connection, however many entries and flows use it."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
import os
from typing import Any

from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT
from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from .const import CONF_BAUDRATE, CONF_CONNECTION, CONF_ECHO, DOMAIN, Connection
from .protocols.bus import Bus
from .protocols.endpoint import Endpoint, SerialEndpoint, TcpEndpoint
from .protocols.link import Link

_LINES: HassKey[dict[str, Line]] = HassKey(f"{DOMAIN}_lines")


class Line:
    """A link, and the bus on it for systems that take turns."""

    def __init__(self, endpoint: Endpoint, *, echo: bool) -> None:
        """Prepare the line. Its first user opens the link."""
        self.link = Link(endpoint)
        self.bus = Bus(self.link, echo=echo)
        self.users = 0


def endpoint_of(data: Mapping[str, Any]) -> Endpoint:
    """Return where an entry's data points."""
    if data[CONF_CONNECTION] == Connection.SERIAL:
        return SerialEndpoint(data[CONF_DEVICE], data[CONF_BAUDRATE])
    return TcpEndpoint(data[CONF_HOST], data[CONF_PORT], data.get(CONF_BAUDRATE))


async def async_line_id(hass: HomeAssistant, data: Mapping[str, Any]) -> str:
    """Return a name that is the same for every path to one line."""
    address = endpoint_of(data).address
    if address.startswith("/"):
        return await hass.async_add_executor_job(os.path.realpath, address)
    return address


def _same_port(path: str, others: list[str]) -> str:
    port = os.path.realpath(path)
    paths = (each for each in others if each.startswith("/"))
    return next((each for each in paths if os.path.realpath(each) == port), path)


async def _async_find(hass: HomeAssistant, lines: dict[str, Line], address: str) -> str:
    """Return the address under which a line is open, or else the one given.

    Paths are resolved each time, since adapters swap ports when they are replugged.
    """
    seen: list[str] = []
    found = address
    while address.startswith("/") and address not in lines and seen != list(lines):
        seen = list(lines)
        found = await hass.async_add_executor_job(_same_port, address, seen)
    return address if address in lines else found


@asynccontextmanager
async def async_use_line(
    hass: HomeAssistant, data: Mapping[str, Any]
) -> AsyncIterator[Line]:
    """Share the line that an entry's data names. Its last user closes it."""
    lines = hass.data.setdefault(_LINES, {})
    line_id = await _async_find(hass, lines, endpoint_of(data).address)
    if (line := lines.get(line_id)) is None:
        line = lines[line_id] = Line(endpoint_of(data), echo=data.get(CONF_ECHO, False))
    line.users += 1
    try:
        yield line
    finally:
        line.users -= 1
        if not line.users:
            await line.bus.close()
            # Whoever joins while it closes waits in `open`, and keeps the line.
            if not line.users:
                await line.link.close()
            if not line.users and lines.get(line_id) is line:
                del lines[line_id]
