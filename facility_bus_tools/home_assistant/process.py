"""Starts and stops Home Assistant."""

import asyncio
from contextlib import suppress
import os
from pathlib import Path
import socket
from typing import Self

import aiohttp

from ..install import copy_into
from ..paths import ENVIRONMENTS
from ..simulators.ports import HOST
from . import config_folder
from .api import Api, ApiError

PYTHON = ENVIRONMENTS / "home-assistant" / "bin" / "python"
_LAUNCHER = Path(__file__).with_name("launcher.py")
# Without its bytecode files, each start compiles Home Assistant anew.
_NOT_INHERITED = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
_START_TIMEOUT = 180.0
_STOP_TIMEOUT = 30.0


def free_port() -> int:
    """Return a loopback port that nothing uses now."""
    with socket.create_server((HOST, 0)) as server:
        port: int = server.getsockname()[1]
        return port


class HomeAssistantProcess:
    """The newest Home Assistant, with the integration installed and a user."""

    api: Api

    def __init__(
        self, folder: Path, port: int | None = None, *, extra_yaml: str = ""
    ) -> None:
        """Use a configuration folder, which may hold an earlier run's state."""
        self.folder = folder
        self.port = port or free_port()
        self.url = f"http://{HOST}:{self.port}"
        self.log_path = folder / "output.log"
        self._extra_yaml = extra_yaml
        self._has_integration = False
        self._process: asyncio.subprocess.Process | None = None

    async def __aenter__(self) -> Self:
        """Run for the length of a block."""
        await self.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        """Stop."""
        await self.stop()

    @property
    def pid(self) -> int:
        """Return the id of the running process."""
        assert self._process is not None
        return self._process.pid

    async def start(self) -> None:
        """Return once Home Assistant runs and `api` is signed in."""
        config_folder.prepare(self.folder, self.port, extra_yaml=self._extra_yaml)
        # A new copy has no bytecode, and a user's restart compiles nothing either.
        if not self._has_integration:
            copy_into(self.folder)
            self._has_integration = True
        with self.log_path.open("ab") as log:
            self._process = await asyncio.create_subprocess_exec(
                *(PYTHON, "-P", _LAUNCHER, "--config", self.folder),
                *("--skip-pip", "--log-no-color"),
                cwd=self.folder,
                env=self._environment(),
                stdin=asyncio.subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                # Ctrl-C then reaches only us, and we stop it before the simulators.
                process_group=0,
            )
        self.api = Api(self.url)
        try:
            await self._sign_in_when_running(self._process)
        except BaseException:
            await self.stop()
            raise

    async def wait(self) -> int:
        """Wait until the process ends by itself, and return its exit code."""
        assert self._process is not None
        return await self._process.wait()

    async def stop(self, *, crash: bool = False) -> None:
        """Shut down in order, or with `crash` as in a power cut."""
        process, self._process = self._process, None
        if process is None:
            return
        try:
            if not crash:
                await self.api.close()
                with suppress(ProcessLookupError, TimeoutError):
                    process.terminate()
                    await asyncio.wait_for(process.wait(), _STOP_TIMEOUT)
        finally:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
            await self.api.close()

    def complaints(self) -> list[str]:
        """Return the log's warnings and errors that concern the integration."""
        records = self.log_path.read_text().split("\n20")
        return [
            record
            for record in records
            if "facility_bus" in record
            and any(f" {level} (" in record for level in ("WARNING", "ERROR"))
            # Every custom integration gets this one.
            and "has not been tested by Home Assistant" not in record
        ]

    def _environment(self) -> dict[str, str]:
        # Each Home Assistant empties the upload folder in TMPDIR as its own.
        (scratch := self.folder / "tmp").mkdir(exist_ok=True)
        inherited = {k: v for k, v in os.environ.items() if k not in _NOT_INHERITED}
        return inherited | {"TMPDIR": str(scratch)}

    async def _sign_in_when_running(self, process: asyncio.subprocess.Process) -> None:
        deadline = asyncio.get_running_loop().time() + _START_TIMEOUT
        problem: Exception | None = None
        while (
            process.returncode is None and asyncio.get_running_loop().time() < deadline
        ):
            try:
                await self.api.sign_in()
                if (await self.api.get("config"))["state"] == "RUNNING":
                    return
            except (aiohttp.ClientError, ApiError) as error:
                problem = error
            await asyncio.sleep(0.2)
        tail = "\n".join(self.log_path.read_text().splitlines()[-20:])
        raise ApiError(
            f"Home Assistant did not start ({problem}). Its log ends:\n{tail}"
        )
