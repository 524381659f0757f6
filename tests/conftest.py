"""Fixtures for all tests."""

from contextlib import AsyncExitStack
from itertools import count

from hypothesis import HealthCheck, settings
import pytest

from homeassistant.util import executor

# Imported first, so that it hides the test plug-in's own custom_components.
import custom_components.facility_bus  # noqa: F401
from facility_bus_tools.simulators.ports import SerialPort, TcpPort

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# On a busy machine, an idle thread would be killed for ending too slowly, and then
# leave the others waiting.
executor.EXECUTOR_SHUTDOWN_TIMEOUT = 300


def pytest_collection_modifyitems(config, items):
    """Give each worker a share of the long end-to-end tests, early in its list."""
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    long = [item for item in items if item.path.parent.name == "e2e"]
    short = [item for item in items if item.path.parent.name != "e2e"]
    share = len(items) // workers
    # Only the first half of a share gets any, so that the workers end together.
    gap = len(items) // (2 * len(long) + 1)
    for worker in range(workers):
        for turn, item in enumerate(long[worker::workers]):
            short.insert(worker * share + turn * gap, item)
    items[:] = short


@pytest.fixture
async def serve(socket_enabled, tmp_path):
    """Return a function that serves a simulator until the test ends."""
    numbers = count()
    async with AsyncExitStack() as stack:

        async def start(simulator, connection="network", *, timed=False):
            if connection == "serial":
                path = tmp_path / f"tty{next(numbers)}"
                port = SerialPort(simulator, path, timed=timed)
            else:
                port = TcpPort(simulator, timed=timed)
            return await stack.enter_async_context(port)

        yield start


@pytest.fixture(params=["network", "serial"])
def connection(request):
    """Run a test over TCP and over a pseudo-terminal."""
    return request.param


@pytest.fixture(autouse=True)
def enable_event_loop_debug():
    """Replace the plug-in's fixture, which has every callback record a traceback."""
