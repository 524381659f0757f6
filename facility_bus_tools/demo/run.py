"""The `demo` command."""

from collections.abc import Iterator
from contextlib import contextmanager
import fcntl
import shutil

from ..environment.commands import SetupError, announce
from ..home_assistant.api import PASSWORD, USERNAME, ApiError
from ..home_assistant.process import HomeAssistantProcess
from ..paths import DEMO
from ..simulators.ports import HOST
from .building import require_free, serve_building
from .furnish import furnish

_RESTART = 100
"""The exit code with which Home Assistant asks to be started again."""


async def run(*, port: int, panel_port: int, reset: bool, upgrade: bool) -> None:
    """Run Home Assistant and the building until interrupted."""
    require_free(port, "--port")
    with _only_demo():
        folder = DEMO / "config"
        if reset:
            shutil.rmtree(folder, ignore_errors=True)
        announce("Starting the simulators")
        async with serve_building(panel_port, DEMO) as ports:
            require_free(port, "--port")
            announce("Starting Home Assistant")
            try:
                async with HomeAssistantProcess(folder, port) as home:
                    await furnish(home, ports)
                    print(
                        f"\n  Home Assistant  {home.url}"
                        f"\n  Login           {USERNAME} / {PASSWORD}"
                        f"\n  Simulators      http://{HOST}:{panel_port}"
                        f"\n  Log             {home.log_path}\n\nCtrl-C stops."
                    )
                    await _keep_running(home)
            except ApiError as error:
                raise SetupError(f"{error}\n--reset starts afresh.") from error


async def _keep_running(home: HomeAssistantProcess) -> None:
    try:
        while (code := await home.wait()) == _RESTART:
            await home.stop()
            await home.start()
    finally:
        announce("Stopping")
    if code:
        raise SetupError(f"Home Assistant ended with code {code}. See {home.log_path}")


@contextmanager
def _only_demo() -> Iterator[None]:
    DEMO.mkdir(parents=True, exist_ok=True)
    with (DEMO / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise SetupError(f"Another demo is running in {DEMO}.") from None
        yield
