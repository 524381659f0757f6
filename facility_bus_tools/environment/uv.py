"""The uv installer, taken from the path or fetched with pip."""

from __future__ import annotations

from pathlib import Path
import shutil
import sys

from .commands import SetupError, announce, run

# Behind a proxy that re-signs TLS, uv must trust what the system trusts.
_ENVIRONMENT = {"UV_SYSTEM_CERTS": "1", "UV_NO_CONFIG": "1"}


class Uv:
    """Runs uv."""

    def __init__(self, home: Path) -> None:
        """Find uv, or install it under `home`."""
        private = home / "uv" / "bin" / "uv"
        found = private if private.exists() else shutil.which("uv")
        if found is None:
            announce("Installing uv")
            _install(home / "uv")
        self._executable = Path(found or private)

    def __call__(self, *arguments: str | Path, cwd: Path | None = None) -> str:
        """Run one uv command and return its output."""
        return run(self._executable, *arguments, cwd=cwd, env=_ENVIRONMENT)


def _install(folder: Path) -> None:
    try:
        run(sys.executable, "-m", "pip", "install", "--target", folder, "uv")
    except SetupError:
        # Debian ships pip and venv as separate packages; either will do.
        try:
            run(sys.executable, "-m", "venv", folder)
            run(folder / "bin" / "python", "-m", "pip", "install", "uv")
        except SetupError as error:
            raise SetupError(
                "Cannot install uv with this Python's pip or venv. Install uv, or "
                f"Debian's python3-venv, and try again.\n{error}"
            ) from error
