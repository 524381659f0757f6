"""The `simulate` command: the building without Home Assistant."""

import asyncio
from pathlib import Path
import tempfile

from ..simulators.ports import HOST
from .building import serve_building


async def run(*, panel_port: int, tcp: bool) -> None:
    """Serve until interrupted."""
    with tempfile.TemporaryDirectory(prefix="facility-bus-") as folder:
        async with serve_building(panel_port, None if tcp else Path(folder)) as ports:
            for system, port in ports.items():
                print(f"  {system:<12}{port.address}")
            print(f"  {'page':<12}http://{HOST}:{panel_port}\n\nCtrl-C stops.")
            await asyncio.Event().wait()
