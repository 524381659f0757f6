"""Helpers for all tests."""

import asyncio
import inspect
from itertools import pairwise

from custom_components.facility_bus.protocols.endpoint import (
    SerialEndpoint,
    TcpEndpoint,
)
from custom_components.facility_bus.protocols.link import Link
from facility_bus_tools.paths import PROJECT
from facility_bus_tools.simulators.ports import HOST, TcpPort

# Only a failing test waits this long, so a busy machine fails none.
PATIENCE = 30.0


async def until(condition, *, patience=PATIENCE):
    """Wait until a plain or async function returns something true, and return that."""
    deadline = asyncio.get_running_loop().time() + patience
    while True:
        result = condition()
        if inspect.isawaitable(result):
            result = await result
        if result:
            return result
        assert asyncio.get_running_loop().time() < deadline, "it never came true"
        await asyncio.sleep(0.01)


def link_to(port):
    """Return a link, not yet open, to a simulator's port."""
    baudrate = port.simulator.baudrate
    if isinstance(port, TcpPort):
        return Link(TcpEndpoint(HOST, port.port, baudrate))
    return Link(SerialEndpoint(port.address, baudrate))


def pieces(data, cuts):
    """Split bytes at the given places."""
    edges = [0, *sorted(cut % (len(data) + 1) for cut in cuts), len(data)]
    return [data[start:end] for start, end in pairwise(edges) if start < end]


def system_docs(system):
    """Return a system's page for users, followed by its protocol notes."""
    pages = (f"{system}.md", f"{system}-protocol.md")
    return "\n".join((PROJECT / "docs" / page).read_text() for page in pages)
