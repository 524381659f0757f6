"""The open lines. Each has one connection, however many entries and flows use it."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT
from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..const import (
    CONF_BAUDRATE,
    CONF_CONNECTION,
    CONF_ECHO,
    CONF_SYSTEM,
    DOMAIN,
    Connection,
)
from ..protocols.bus import Bus
from ..protocols.endpoint import Endpoint, SerialEndpoint, TcpEndpoint
from ..protocols.errors import BusError, LinkError
from ..protocols.link import Link
from ..protocols.same_line import is_same_line


class LineInUseError(BusError):
    """Another entry has the line, and cannot share it with this one."""

    key = "line_in_use"
    template = "{entry} already uses this connection, with another system or settings"


class Line:
    """A link, and the bus on it for systems that take turns."""

    def __init__(self, endpoint: Endpoint, *, echo: bool) -> None:
        """Prepare the line. Its first user opens the link."""
        self.link = Link(endpoint)
        self.bus = Bus(self.link, echo=echo)
        self.users = 0
        self.entries: list[ConfigEntry] = []
        """Those of its users that are entries, and not flows."""


@dataclass(frozen=True, slots=True)
class _OpenLines:
    lines: list[Line] = field(default_factory=list)
    joining: asyncio.Lock = field(default_factory=asyncio.Lock)
    """Two entries that start together must not each make the same line."""


_LINES: HassKey[_OpenLines] = HassKey(f"{DOMAIN}_lines")


def endpoint_of(data: Mapping[str, Any]) -> Endpoint:
    """Return where an entry's data points."""
    if data[CONF_CONNECTION] == Connection.SERIAL:
        return SerialEndpoint(data[CONF_DEVICE], data[CONF_BAUDRATE])
    return TcpEndpoint(data[CONF_HOST], data[CONF_PORT], data.get(CONF_BAUDRATE))


@asynccontextmanager
async def async_use_line(
    hass: HomeAssistant, data: Mapping[str, Any]
) -> AsyncIterator[Line]:
    """Share the line that an entry's data names. Its last user closes it."""
    state = hass.data.setdefault(_LINES, _OpenLines())
    async with state.joining:
        line = await _async_find(state.lines, endpoint_of(data))
        if line is None:
            line = Line(endpoint_of(data), echo=data.get(CONF_ECHO, False))
            state.lines.append(line)
        line.users += 1
    try:
        yield line
    except LinkError as error:
        if (cause := line.link.cause_of(error)) is error:
            raise
        raise cause from error
    finally:
        line.users -= 1
        await _async_close_if_unused(line, state.lines)


@asynccontextmanager
async def async_claim_line(
    hass: HomeAssistant, entry: ConfigEntry, unit_field: str | None = None
) -> AsyncIterator[Line]:
    """Use an entry's line, or raise `LineInUseError` if another entry is its master.

    Entries of one system can share it if they differ in their `unit_field`. The flow
    checks this too, but names move, adapters swap and disabled entries return.
    """
    async with async_use_line(hass, entry.data) as line:
        for other in line.entries:
            shares = (
                other.data[CONF_SYSTEM] == entry.data[CONF_SYSTEM]
                and unit_field is not None
                and other.data[unit_field] != entry.data[unit_field]
            )
            if other is not entry and not shares:
                raise LineInUseError(entry=other.title)
        line.entries.append(entry)
        try:
            yield line
        finally:
            line.entries.remove(entry)


async def _async_close_if_unused(line: Line, lines: list[Line]) -> None:
    """Close a line step by step, and stop as soon as it has a user again.

    Whoever joins while it closes waits in `Link.open`, and keeps the line.
    """
    if not line.users:
        await line.bus.close()
    if not line.users:
        await line.link.close()
    if not line.users and line in lines:
        lines.remove(line)


async def _async_find(lines: list[Line], endpoint: Endpoint) -> Line | None:
    """Return the open line that an endpoint leads to, if there is one."""
    # The same spelling comes first, and needs no look-up.
    candidates = sorted(
        lines, key=lambda line: line.link.endpoint.address != endpoint.address
    )
    for line in candidates:
        # A line can close during the look-up.
        if await is_same_line(line.link.endpoint, endpoint) and line in lines:
            return line
    return None
