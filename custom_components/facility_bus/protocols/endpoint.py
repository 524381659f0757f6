"""The two ways to reach a wire, and why opening one fails."""

import asyncio
from contextlib import suppress
from dataclasses import dataclass
import errno
import socket
from typing import cast
from urllib.parse import urlsplit

import serialx

from .errors import (
    LinkError,
    PortBusyError,
    PortDeniedError,
    PortMissingError,
    PortUnusableError,
    ProxyNotReadyError,
    RefusedError,
    UnknownHostError,
    UnreachableError,
)

CONNECT_TIMEOUT = 5.0

_TCP_SCHEMES = ("socket", "tcp", "rfc2217")

_CAUSE_BY_TYPE: dict[type[Exception], type[LinkError]] = {
    socket.gaierror: UnknownHostError,
    TimeoutError: UnreachableError,
    ConnectionRefusedError: RefusedError,
    FileNotFoundError: PortMissingError,
}
_CAUSE_BY_SERIAL_ERRNO: dict[int | None, type[LinkError]] = {
    errno.EACCES: PortDeniedError,
    errno.EPERM: PortDeniedError,
    errno.EBUSY: PortBusyError,
    errno.EAGAIN: PortBusyError,
    errno.ENODEV: PortMissingError,
    errno.ENXIO: PortMissingError,
    errno.EHOSTUNREACH: UnreachableError,
    errno.ENETUNREACH: UnreachableError,
}
# A sign never answers, so only TCP itself can notice that its converter is gone.
# These give up after 20 s. Each platform knows some of the names.
_KEEP_ALIVE = {
    "TCP_KEEPIDLE": 8,
    "TCP_KEEPALIVE": 8,
    "TCP_KEEPINTVL": 4,
    "TCP_KEEPCNT": 3,
    "TCP_USER_TIMEOUT": 20_000,
}


def _known_cause(error: Exception) -> type[LinkError] | None:
    """Return the `LinkError` that an error's type alone points to, if any."""
    for kind, cause in _CAUSE_BY_TYPE.items():
        if isinstance(error, kind):
            return cause
    return None


@dataclass(frozen=True, slots=True)
class SerialEndpoint:
    """A serial port at 8N1, by its path or by a URL that serialx knows."""

    device: str
    baudrate: int

    @property
    def address(self) -> str:
        """Return what two endpoints share when they are the same line."""
        if "://" not in self.device:
            return self.device
        try:
            url = urlsplit(self.device)
        except ValueError:
            return self.device
        # This goes into the log, so it leaves out any password, and all of the query
        # but the choice of a port: the query can hold a key.
        host_and_port = url.netloc.rpartition("@")[2].lower()
        if url.scheme in ("socket", "tcp"):
            return host_and_port
        options = (part for part in url.query.split("&") if part.startswith("port"))
        return "?".join((f"{url.scheme}://{host_and_port}{url.path}", *options))

    @property
    def server(self) -> tuple[str, int] | None:
        """Return the host and port that a serial server's URL names."""
        with suppress(ValueError):
            url = urlsplit(self.device)
            if url.scheme in _TCP_SCHEMES and url.hostname and url.port:
                return url.hostname, url.port
        return None

    async def connect(self, protocol: asyncio.Protocol) -> asyncio.Transport:
        """Open the port."""
        try:
            async with asyncio.timeout(CONNECT_TIMEOUT):
                transport, _ = await serialx.create_serial_connection(
                    asyncio.get_running_loop(),
                    lambda: protocol,
                    self.device,
                    self.baudrate,
                )
        # Each of serialx's back ends has errors of its own, termios.error for one.
        except Exception as error:
            raise self._cause_of(error) from error
        return transport

    def _cause_of(self, error: Exception) -> type[LinkError]:
        """Return the `LinkError` that tells a user why the port did not open."""
        if cause := _known_cause(error):
            return cause
        if self.device.startswith("esphome"):
            return ProxyNotReadyError
        error_number = getattr(error, "errno", None)
        return _CAUSE_BY_SERIAL_ERRNO.get(error_number, PortUnusableError)


@dataclass(frozen=True, slots=True)
class TcpEndpoint:
    """A TCP port. `baudrate` is that of the serial wire behind it, if any."""

    host: str
    port: int
    baudrate: int | None = None

    @property
    def address(self) -> str:
        """Return what two endpoints share when they are the same line."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{host}:{self.port}"

    @property
    def server(self) -> tuple[str, int]:
        """Return its host and port."""
        return self.host, self.port

    async def connect(self, protocol: asyncio.Protocol) -> asyncio.Transport:
        """Open the connection."""
        loop = cast("asyncio.BaseEventLoop", asyncio.get_running_loop())
        try:
            async with asyncio.timeout(CONNECT_TIMEOUT):
                transport, _ = await loop.create_connection(
                    lambda: protocol, self.host, self.port, all_errors=True
                )
        except* UnicodeError as errors:
            raise UnknownHostError from errors
        except* OSError as errors:
            # Each of the host's addresses has an error. The first known one is named.
            causes = filter(None, map(_known_cause, errors.exceptions))
            raise next(causes, UnreachableError) from errors

        try:
            _keep_alive(transport.get_extra_info("socket"))
        except OSError as error:
            transport.abort()
            raise UnreachableError from error
        return transport


def _keep_alive(connection: socket.socket) -> None:
    """Have TCP itself notice a peer that is gone."""
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEP_ALIVE.items():
        if (option := getattr(socket, name, None)) is not None:
            connection.setsockopt(socket.IPPROTO_TCP, option, value)


type Endpoint = SerialEndpoint | TcpEndpoint
