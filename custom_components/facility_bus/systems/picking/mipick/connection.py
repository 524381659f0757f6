"""The transport that an entry's data describes."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import fields
from typing import Any

from ....const import CONF_CONNECTION, Connection
from ....core.lines import Line
from ....protocols.mipick.client import MipickClient
from ....protocols.mipick.process_image import Layout
from ....protocols.mipick.profibus import ProfibusTransport
from ....protocols.mipick.transport import EthernetTransport, Transport


def layout_of(data: Mapping[str, Any]) -> Layout:
    """Return the gateway's settings, or refuse one by name."""
    return Layout(**{field.name: data[field.name] for field in fields(Layout)})


def create_transport(line: Line, data: Mapping[str, Any]) -> Transport:
    """Return the way to the distribution unit on a line."""
    if data[CONF_CONNECTION] == Connection.PROFIBUS:
        return ProfibusTransport(line.bus, layout_of(data))
    return EthernetTransport(line.link)


async def async_discover(line: Line, data: Mapping[str, Any]) -> None:
    """Raise a `BusError` unless a distribution unit lists its tags on the open line."""
    with closing(MipickClient(create_transport(line, data))) as client:
        await client.discover()
