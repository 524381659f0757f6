"""Finds or installs a Python that today's Home Assistant runs on."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from . import debian
from .commands import SetupError, announce
from .uv import Uv

# On an older Python, pip silently picks a Home Assistant that is years old.
REQUIRED = ">=3.14.2,<3.15"


def suitable_python(home: Path, uv: Uv) -> Path:
    """Return an installed Python, else one of uv's builds, else Debian's."""
    unpacked = home / "python"
    finished = unpacked / "interpreter"
    # It holds its own path, so one that was moved is unpacked again.
    if finished.exists() and (known := Path(finished.read_text())).is_relative_to(home):
        return known
    with suppress(SetupError):
        return _find(uv)

    announce("Downloading Python 3.14 with uv")
    try:
        uv("python", "install", "--no-bin", REQUIRED)
        return _find(uv)
    except SetupError as error:
        if not debian.is_debian():
            raise SetupError(
                f"Install Python {REQUIRED} and try again.\n{error}"
            ) from error

    announce("That download is out of reach; unpacking Debian's Python 3.14")
    python = debian.unpack_python(unpacked, uv)
    finished.write_text(str(python))
    return python


def _find(uv: Uv) -> Path:
    return Path(uv("python", "find", "--system", "--no-project", REQUIRED).strip())
