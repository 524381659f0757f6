"""The simulated building: every site on its port, and the web page."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
import socket

from ..environment.commands import SetupError
from ..panel.server import serve_panel
from ..simulators.ports import HOST, Port, SerialPort, TcpPort
from .sites import SITES


def require_free(port: int, option: str) -> None:
    """Raise an error that names the option, if a loopback port is taken."""
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError) as error:
        raise SetupError(
            f"Port {port} is busy or not allowed ({error}). Stop what uses it, "
            f"or choose another with {option}."
        ) from error


@asynccontextmanager
async def serve_building(
    panel_port: int, serial_folder: Path | None
) -> AsyncIterator[dict[str, Port]]:
    """Serve the page, and yield each system's port.

    Serial systems get pseudo-terminals in `serial_folder`, or TCP without one.
    """
    ports: dict[str, Port] = {}
    require_free(panel_port, "--panel-port")
    async with AsyncExitStack() as stack:
        for number, site in enumerate(SITES, start=panel_port + 1):
            port: Port
            if site.connection == "serial" and serial_folder is not None:
                path = serial_folder / f"tty-{site.system}"
                port = SerialPort(site.build(), path, timed=True)
            else:
                require_free(number, "--panel-port")
                port = TcpPort(site.build(), number, timed=True)
            ports[site.system] = await stack.enter_async_context(port)
        titled = {site.title: ports[site.system] for site in SITES}
        await stack.enter_async_context(serve_panel(titled, panel_port))
        yield ports
