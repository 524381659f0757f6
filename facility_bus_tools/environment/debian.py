"""Debian's packages, unpacked into a private folder.

This serves machines that reach no other download. It needs no root rights and
changes nothing outside its folder.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
import shlex
import shutil

from .commands import SetupError, run

_KEYRING = Path("/usr/share/keyrings/debian-archive-keyring.gpg")
_INSTALLED = Path("/var/lib/dpkg/status")
# How the system reaches and judges its mirror holds for this download too.
_INHERITED = (
    "Acquire::http",
    "Acquire::https",
    "Acquire::Check-Date",
    "Acquire::Check-Valid-Until",
)
_LIBRARIES = (
    "lib/*/*.so*",
    "usr/lib/*.so*",
    "usr/lib/*/*.so*",
    "usr/lib/*/pulseaudio/*.so",
)


def is_debian() -> bool:
    """Tell whether this machine can fetch Debian's packages."""
    return _KEYRING.exists() and shutil.which("apt-get") is not None


def unpack(folder: Path, packages: Sequence[str], suite: str | None = None) -> Path:
    """Unpack packages under `folder`, and return the root of their files.

    Those of another suite come with all that they depend on. Those of the
    system's own come with what the system lacks.
    """
    shutil.rmtree(folder, ignore_errors=True)
    apt, root = folder / "apt", folder / "root"
    for name in ("lists/partial", "cache/archives/partial", "empty"):
        (apt / name).mkdir(parents=True)
    (apt / "status").write_bytes(b"" if suite else _INSTALLED.read_bytes())
    (apt / "sources.list").write_text(
        "".join(
            f"deb [signed-by={_KEYRING}] {mirror} {name} main\n"
            for mirror, name in _sources(suite)
        )
    )
    private = {"APT_CONFIG": str(_configure(apt))}
    run("apt-get", "update", env=private)
    download = ("install", "--yes", "--download-only", "--reinstall")
    run("apt-get", *download, *packages, env=private)
    for package in sorted((apt / "cache/archives").glob("*.deb")):
        run("dpkg-deb", "-x", package, root)
    shutil.rmtree(apt)
    return root


def write_starter(
    starter: Path, root: Path, program: str, variables: Mapping[str, str]
) -> None:
    """Write a script that runs an unpacked program with the unpacked libraries."""
    libraries = {
        str(library.parent) for pattern in _LIBRARIES for library in root.glob(pattern)
    }
    exported = {"LD_LIBRARY_PATH": ":".join(sorted(libraries)), **variables}
    starter.write_text(
        "#!/bin/sh\n"
        + "".join(f"export {k}={shlex.quote(v)}\n" for k, v in exported.items())
        + f'exec {shlex.quote(str(root / program))} "$@"\n'
    )
    starter.chmod(0o755)


def _configure(apt: Path) -> Path:
    """Write a configuration for APT_CONFIG, with which no system hook is loaded."""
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
    return apt / "apt.conf"


def _sources(suite: str | None) -> list[tuple[str, str]]:
    """Return the mirrors and suites that the system names, or one other suite."""
    listing = run(
        *("apt-get", "indextargets", "--no-release-info"),
        *("--format", "$(REPO_URI) $(RELEASE)", "Identifier: Packages"),
    )
    named = dict.fromkeys(line.partition(" ") for line in listing.splitlines())
    own = [
        (mirror, name)
        for mirror, _, name in named
        if Path(mirror).stem in ("debian", "debian-security")
    ]
    main = next((mirror for mirror, _ in own if Path(mirror).stem == "debian"), None)
    if main is None:
        raise SetupError("The system's package sources name no Debian mirror.")
    return [(main, suite)] if suite else own
