"""Where a host reaches a simulator: loopback TCP, or a pseudo-terminal."""

from abc import ABC, abstractmethod
import asyncio
from contextlib import suppress
import os
from pathlib import Path
import re
import termios
import tty
from typing import NamedTuple, Self, cast, override

from .base import Simulator
from .wire import Wire

HOST = "127.0.0.1"

_BAUDRATE_BY_CODE = {
    getattr(termios, f"B{rate}"): rate
    for rate in (600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)
}
# Where the list from `termios.tcgetattr` has the rate.
_OUTPUT_SPEED = 5
_READ_SIZE = 4096
# "I will suppress go-ahead". To Telnet, FF starts a command unless it is doubled.
_TELNET_GREETING = b"\xff\xfb\x03"
# A doubled FF, of which one is kept; a command with an option; or one without.
_TELNET_COMMAND = re.compile(rb"\xff(?:(\xff)|[\xfb-\xfe].|.)", re.DOTALL)


class Port(ABC):
    """Serves one simulator, from `plug` until `unplug`."""

    def __init__(self, simulator: Simulator, *, timed: bool) -> None:
        """Put a wire between the simulator and this port."""
        self.simulator = simulator
        self.wire = Wire(simulator, self._to_host, timed=timed)
        self.faults = self.wire.faults

    async def __aenter__(self) -> Self:
        """Serve for the length of a block."""
        await self.plug()
        return self

    async def __aexit__(self, *_: object) -> None:
        """Stop serving, and stop the simulator."""
        await self.unplug()
        self.simulator.close()

    @property
    def received(self) -> bytes:
        """Return what the host has sent since `wire.heard` was cleared."""
        return b"".join(data for _, data in self.wire.heard)

    @property
    @abstractmethod
    def plugged(self) -> bool:
        """Tell whether a host can connect."""

    @property
    @abstractmethod
    def address(self) -> str:
        """Return what a person enters to reach it."""

    @abstractmethod
    async def plug(self) -> None:
        """Appear, at the same address as before."""

    @abstractmethod
    async def unplug(self) -> None:
        """Vanish, as a converter without power or a pulled adapter does."""

    @abstractmethod
    def _to_host(self, data: bytes) -> None:
        """Hand the device's bytes to the host, if one is there."""


class _Client(asyncio.Protocol):
    """One TCP connection. Only the one that its port has admitted is heard."""

    transport: asyncio.Transport

    def __init__(self, port: TcpPort) -> None:
        self._port = port

    @override
    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast("asyncio.Transport", transport)
        self._port.admit(self)

    @override
    def data_received(self, data: bytes) -> None:
        if self._port.client is not self:
            return
        if self._port.telnet:
            data = _TELNET_COMMAND.sub(rb"\1", data)
        self._port.wire.from_host(data)

    @override
    def eof_received(self) -> None:
        self._port.release(self)

    @override
    def connection_lost(self, exc: Exception | None) -> None:
        self._port.release(self)


class TcpPort(Port):
    """A server that takes one client, and hangs up on any other."""

    def __init__(
        self, simulator: Simulator, port: int = 0, *, timed: bool = False
    ) -> None:
        """Serve on a loopback port; 0 takes a free one."""
        super().__init__(simulator, timed=timed)
        self.port = port
        self.client: _Client | None = None
        self.accepted = 0
        self.turned_away = 0
        self.telnet = False
        """It greets each client as a Telnet server, and treats the byte FF as one."""
        self._server: asyncio.Server | None = None
        self._plugging = asyncio.Lock()
        """Keeps two calls of `plug` from both starting a server."""

    @property
    @override
    def plugged(self) -> bool:
        return self._server is not None

    @property
    @override
    def address(self) -> str:
        return f"{HOST}:{self.port}"

    @override
    async def plug(self) -> None:
        async with self._plugging:
            if self._server is None:
                self._server = await asyncio.get_running_loop().create_server(
                    lambda: _Client(self), HOST, self.port
                )
                self.port = self._server.sockets[0].getsockname()[1]

    @override
    async def unplug(self) -> None:
        server, self._server = self._server, None
        self.client = None
        self.wire.clear()
        if server is not None:
            server.close()
            server.abort_clients()
            await server.wait_closed()

    def hang_up(self) -> None:
        """Close the connection, and go on listening."""
        if (client := self.client) is not None:
            self.client = None
            client.transport.close()

    def go_half_open(self) -> None:
        """Forget the connection without closing it, as after a silent reboot."""
        self.client = None

    def admit(self, client: _Client) -> None:
        """Take a new client, unless there is one."""
        if self._server is None:
            client.transport.abort()
        elif self.client is not None:
            self.turned_away += 1
            client.transport.close()
        else:
            self.client = client
            self.accepted += 1
            if self.telnet:
                client.transport.write(_TELNET_GREETING)
            self.simulator.client_connected()

    def release(self, client: _Client) -> None:
        """Make room when the client has gone."""
        if self.client is client:
            self.client = None

    @override
    def _to_host(self, data: bytes) -> None:
        if self.client is not None and not self.client.transport.is_closing():
            self.client.transport.write(
                data.replace(b"\xff", b"\xff\xff") if self.telnet else data
            )


class _Terminal(NamedTuple):
    """The file descriptors of a pseudo-terminal's two ends."""

    device_end: int
    host_end: int


class SerialPort(Port):
    """A pseudo-terminal behind a link at a fixed path, like a `by-id` name."""

    def __init__(
        self, simulator: Simulator, path: Path, *, timed: bool = False
    ) -> None:
        """Serve at the given path."""
        super().__init__(simulator, timed=timed)
        self.path = path
        self._terminal: _Terminal | None = None

    @property
    @override
    def plugged(self) -> bool:
        return self._terminal is not None

    @property
    @override
    def address(self) -> str:
        return str(self.path)

    @override
    async def plug(self) -> None:
        if self._terminal is not None:
            return
        # Holding the host's end open too keeps ours alive between hosts.
        terminal = _Terminal(*os.openpty())
        self._terminal = terminal
        tty.setraw(terminal.host_end)
        os.set_blocking(terminal.device_end, False)
        self.path.unlink(missing_ok=True)
        self.path.symlink_to(os.ttyname(terminal.host_end))
        asyncio.get_running_loop().add_reader(terminal.device_end, self._read, terminal)

    @override
    async def unplug(self) -> None:
        terminal, self._terminal = self._terminal, None
        self.wire.clear()
        if terminal is not None:
            self.path.unlink(missing_ok=True)
            asyncio.get_running_loop().remove_reader(terminal.device_end)
            os.close(terminal.device_end)
            os.close(terminal.host_end)

    def _read(self, terminal: _Terminal) -> None:
        """Put what the host has written on the wire."""
        with suppress(BlockingIOError):
            data = os.read(terminal.device_end, _READ_SIZE)
            # A device hears nothing at a wrong rate. An odd rate has no code to check.
            code = termios.tcgetattr(terminal.host_end)[_OUTPUT_SPEED]
            rate = _BAUDRATE_BY_CODE.get(code)
            if rate in (None, self.simulator.baudrate):
                self.wire.from_host(data)

    @override
    def _to_host(self, data: bytes) -> None:
        if self._terminal is not None:
            # With no host reading, the bytes are lost, as on a real wire.
            with suppress(BlockingIOError):
                os.write(self._terminal.device_end, data)
