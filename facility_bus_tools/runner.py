"""Runs one command of the command line inside its environment.

It loads this package from its own folder, because the folder above can be
another Python's site-packages.
"""

import asyncio
from collections.abc import Coroutine
import importlib
import importlib.util
import json
from pathlib import Path
import signal
import sys
from types import ModuleType
from typing import Any

_NAME = "facility_bus_tools"
_MODULES = {"demo": "demo.run", "simulate": "demo.simulate", "probe": "probe.run"}


def _load_package() -> None:
    spec = importlib.util.spec_from_file_location(
        _NAME, Path(__file__).with_name("__init__.py")
    )
    assert spec is not None
    assert spec.loader is not None
    sys.modules[_NAME] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[_NAME])


def _expose_clients() -> None:
    """Make the clients importable without the parts that need Home Assistant."""
    integration = importlib.import_module(f"{_NAME}.paths").INTEGRATION
    for name, path in (
        ("custom_components", []),
        ("custom_components.facility_bus", [str(integration)]),
    ):
        sys.modules[name] = ModuleType(name)
        sys.modules[name].__path__ = path


async def _until_interrupted(command: Coroutine[Any, Any, int | None]) -> int | None:
    task = asyncio.create_task(command)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(number, task.cancel)
    await asyncio.wait([task])
    return None if task.cancelled() else task.result()


def _main() -> int | str | None:
    _load_package()
    _expose_clients()
    options = json.loads(sys.argv[1])
    module = importlib.import_module(f"{_NAME}.{_MODULES[options.pop('command')]}")
    failure = importlib.import_module(f"{_NAME}.environment.commands").SetupError
    try:
        return asyncio.run(_until_interrupted(module.run(**options)))
    except failure as error:
        return str(error)


if __name__ == "__main__":
    sys.exit(_main())
