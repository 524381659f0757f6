"""The two virtual environments: one for tests, one for the newest Home Assistant."""

from __future__ import annotations

from collections.abc import Callable
import fcntl
import hashlib
from pathlib import Path

from ..paths import ENVIRONMENTS, INTEGRATION, PROJECT
from .commands import announce
from .interpreter import suitable_python
from .requirements import core_folder, default_integrations, requirements_of
from .uv import Uv

_HOME_ASSISTANT = "homeassistant>=2026.12"
_MANIFEST = INTEGRATION / "manifest.json"
_TEST_REQUIREMENTS = PROJECT / "requirements" / "test.txt"
# Beyond Home Assistant's defaults: what the demo, the tests and the benchmark use.
_DOMAINS = ("conversation", "history", "logbook", "modbus", "template", "todo")


def home_assistant_python(*, upgrade: bool = False) -> Path:
    """Return the Python that has the newest Home Assistant, installing it once."""

    def install(uv: Uv, python: Path) -> None:
        announce("Installing the newest Home Assistant")
        uv("pip", "install", "--python", python, "--upgrade", _HOME_ASSISTANT)

    return _ensure("home-assistant", _HOME_ASSISTANT, install, again=upgrade)


def testing_python() -> Path:
    """Return the Python that has the test tools, installing them once."""

    def install(uv: Uv, python: Path) -> None:
        announce("Installing the test tools")
        uv("pip", "install", "--python", python, "-r", _TEST_REQUIREMENTS)

    return _ensure("test", _TEST_REQUIREMENTS.read_text(), install, again=False)


def _ensure(
    name: str, wanted: str, install: Callable[[Uv, Path], None], *, again: bool
) -> Path:
    folder = ENVIRONMENTS / name
    python, stamp = folder / "bin" / "python", folder / "installed"
    recipe = repr((wanted, _DOMAINS, _MANIFEST.read_text(), str(folder)))
    digest = hashlib.sha256(recipe.encode()).hexdigest()
    ENVIRONMENTS.mkdir(parents=True, exist_ok=True)
    with (ENVIRONMENTS / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if (
            not again
            and python.exists()
            and stamp.exists()
            and stamp.read_text() == digest
        ):
            return python
        stamp.unlink(missing_ok=True)
        uv = Uv(ENVIRONMENTS)
        if not python.exists():
            uv("venv", "--clear", "--python", suitable_python(ENVIRONMENTS, uv), folder)
        install(uv, python)
        announce("Installing what its integrations need (two of them compile)")
        domains = (*default_integrations(python), *_DOMAINS)
        # uv splits a constraint file's path at spaces, so it runs from that folder.
        uv(
            *("pip", "install", "--python", python, "-c", "package_constraints.txt"),
            *requirements_of(python, _MANIFEST, domains),
            cwd=core_folder(python),
        )
        stamp.write_text(digest)
    return python
