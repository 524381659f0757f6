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
    host, port = one.server
    other_host, other_port = other.server
    if port != other_port:
        return False
    addresses = await _addresses_of(host)
    other_addresses = await _addresses_of(other_host)
    return not addresses.isdisjoint(other_addresses)


def _is_same_file(path: str, other: str) -> bool:
    """Compare two paths with their symbolic links followed. This blocks."""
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
    return {_canonical(str(socket_address[0])) for *_, socket_address in found}


def _canonical(text: str) -> str:
    """Return the one spelling of an IP address, or raise a `ValueError`."""
    address = ip_address(text)
    if isinstance(address, IPv6Address) and address.ipv4_mapped:
        address = address.ipv4_mapped
    if address.is_unspecified:
        return _LOOPBACK_BY_VERSION[address.version]
    return str(address)
