"""Python 3.14 from Debian's packages, unpacked into a private folder.

This serves machines that cannot reach uv's own Python builds. It needs no root
rights and changes nothing outside its folder.
"""

from __future__ import annotations

from pathlib import Path
import shutil

from .commands import SetupError, run
from .uv import Uv

_SUITE = "forky"
_PACKAGES = ("python3.14", "libpython3.14-dev", "libstdc++6")
_KEYRING = Path("/usr/share/keyrings/debian-archive-keyring.gpg")
# How the system reaches and judges its mirror holds for this download too.
_INHERITED = (
    "Acquire::http",
    "Acquire::https",
    "Acquire::Check-Date",
    "Acquire::Check-Valid-Until",
)


def is_debian() -> bool:
    """Tell whether this machine can fetch Debian's packages."""
    return _KEYRING.exists() and shutil.which("apt-get") is not None


def unpack_python(folder: Path, uv: Uv) -> Path:
    """Unpack the interpreter under `folder` and return its path."""
    shutil.rmtree(folder, ignore_errors=True)
    apt, root = folder / "apt", folder / "root"
    for package in _download(apt):
        run("dpkg-deb", "-x", package, root)
    shutil.rmtree(apt)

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


def _download(apt: Path) -> list[Path]:
    for name in ("lists/partial", "cache/archives/partial", "empty"):
        (apt / name).mkdir(parents=True)
    (apt / "status").touch()
    (apt / "sources.list").write_text(
        f"deb [signed-by={_KEYRING}] {_mirror()} {_SUITE} main\n"
    )
    # Given through APT_CONFIG, so that the system's hooks are never loaded.
    settings = {
        "Dir::Etc::Parts": apt / "empty",
        "Dir::Etc::SourceList": apt / "sources.list",
        "Dir::Etc::SourceParts": apt / "empty",
        "Dir::Etc::PreferencesParts": apt / "empty",
        "Dir::State::Lists": apt / "lists",
        "Dir::State::Status": apt / "status",
        "Dir::State::Extended_States": apt / "extended_states",
        "Dir::Cache": apt / "cache",
        "Dir::Log": apt,
        "Debug::NoLocking": "true",
        "APT::Install-Recommends": "false",
        "APT::Update::Error-Mode": "any",
        "Acquire::Languages": "none",
        "Acquire::Retries": "3",
    }
    (apt / "apt.conf").write_text(
        run("apt-config", "dump", "--no-empty", *_INHERITED)
        + "".join(f'{key} "{value}";\n' for key, value in settings.items())
    )
    private = {"APT_CONFIG": str(apt / "apt.conf")}
    run("apt-get", "update", env=private)
    run("apt-get", "install", "--yes", "--download-only", *_PACKAGES, env=private)
    return sorted((apt / "cache/archives").glob("*.deb"))


def _mirror() -> str:
    """Return the Debian mirror that the system's source lists name."""
    listing = run(
        "apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)"
    )
    for address in listing.split():
        if address.rstrip("/").endswith(("/debian", "/debian.list")):
            return address
    raise SetupError("The system's package sources name no Debian mirror.")
