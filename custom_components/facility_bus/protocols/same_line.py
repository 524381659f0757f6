"""Tells whether two endpoints lead to one line, however they are spelled."""

import asyncio
from contextlib import suppress
from ipaddress import IPv6Address, ip_address
import os
import socket

from .endpoint import CONNECT_TIMEOUT, Endpoint

# A connection to the unspecified address goes to this machine.
_LOOPBACK_BY_VERSION = {4: "127.0.0.1", 6: "::1"}


async def is_same_line(one: Endpoint, other: Endpoint) -> bool:
    """Look where both lead now: adapters swap ports, and names move."""
    if one.address == other.address:
        return True
    if one.address.startswith("/") and other.address.startswith("/"):
        return await asyncio.get_running_loop().run_in_executor(
            None, _is_same_file, one.address, other.address
        )
    if one.server is None or other.server is None:
        return False
    (host, port), (other_host, other_port) = one.server, other.server
    if port != other_port:
        return False
    return not (await _addresses_of(host)).isdisjoint(await _addresses_of(other_host))


def _is_same_file(path: str, other: str) -> bool:
    return os.path.realpath(path) == os.path.realpath(other)


async def _addresses_of(host: str) -> set[str]:
    """Return a host's IP addresses, or its own name if it has none now."""
    with suppress(ValueError):
        return {_canonical(host)}
    try:
        async with asyncio.timeout(CONNECT_TIMEOUT):
            found = await asyncio.get_running_loop().getaddrinfo(
                host, None, type=socket.SOCK_STREAM
            )
    except OSError, UnicodeError:
        return {host.lower().removesuffix(".")}
    return {_canonical(str(place[0])) for *_, place in found}


def _canonical(text: str) -> str:
    """Return the one spelling of an IP address, or raise a `ValueError`."""
    address = ip_address(text)
    if isinstance(address, IPv6Address) and address.ipv4_mapped:
        address = address.ipv4_mapped
    if address.is_unspecified:
        return _LOOPBACK_BY_VERSION[address.version]
    return str(address)
