"""Finds or installs a Python that today's Home Assistant runs on."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
import shutil

from . import debian
from .commands import SetupError, announce
from .uv import Uv

# On an older Python, pip silently picks a Home Assistant that is years old.
REQUIRED = ">=3.14.2,<3.15"
_DEBIAN_SUITE = "forky"
_DEBIAN_PACKAGES = ("python3.14", "libpython3.14-dev", "libstdc++6")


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
    python = _unpack_debians(unpacked, uv)
    finished.write_text(str(python))
    return python


def _find(uv: Uv) -> Path:
    return Path(uv("python", "find", "--system", "--no-project", REQUIRED).strip())


def _unpack_debians(folder: Path, uv: Uv) -> Path:
    root = debian.unpack(folder, _DEBIAN_PACKAGES, _DEBIAN_SUITE)

    # The system's C library is too old for it, so it gets the unpacked one.
    python = root / "usr/bin/python3.14"
    loader = next(root.glob("usr/lib/*/ld-linux*.so.*"))
    patchelf = ("tool", "run", "--no-managed-python", "patchelf")
    uv(*patchelf, "--set-interpreter", loader, python)
    uv(*patchelf, "--force-rpath", "--set-rpath", loader.parent, python)

    # Debian's generic pyconfig.h only includes one from the system's path.
    headers = root / "usr/include"
    shutil.copy(
        headers / loader.parent.name / "python3.14/pyconfig.h", headers / "python3.14"
    )
    return python
