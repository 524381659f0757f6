"""Copies the integration into a configuration folder. This runs on Python 3.9."""

from __future__ import annotations

from hashlib import sha256
import json
from pathlib import Path
import shutil
import tempfile

from .environment.commands import SetupError
from .paths import BLUEPRINTS, INTEGRATION


def install(folder: Path) -> None:
    """Install into a user's configuration folder, and say what comes next."""
    if not (folder / "configuration.yaml").is_file():
        raise SetupError(
            f"{folder} holds no configuration.yaml. "
            "Name Home Assistant's configuration folder."
        )
    try:
        target = copy_into(folder)
    except OSError as error:
        raise SetupError(f"Cannot install into {folder}: {error}") from error
    print(f"Installed in {target}. Restart Home Assistant, then add Facility Bus.")


def copy_into(folder: Path) -> Path:
    """Put in the integration, whole or not at all, and then its blueprints."""
    target = folder / "custom_components" / INTEGRATION.name
    if target.resolve() == INTEGRATION.resolve():
        return target
    target.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".") as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        shutil.copytree(INTEGRATION, new, ignore=shutil.ignore_patterns("__pycache__"))
        if target.exists() or target.is_symlink():
            target.rename(old)
        new.rename(target)
    _copy_blueprints(folder)
    return target


def _copy_blueprints(folder: Path) -> None:
    """Add those that are missing, update the unchanged ones, and name the rest."""
    versions = json.loads((BLUEPRINTS / "versions.json").read_bytes())
    for source in sorted(BLUEPRINTS.rglob("*.yaml")):
        copy = folder / "blueprints" / source.relative_to(BLUEPRINTS)
        digest = _digest(copy) if copy.is_file() else None
        if digest == _digest(source):
            continue
        is_ours = digest in versions[source.stem] or not copy.exists()
        if is_ours and not copy.is_symlink():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
        else:
            print(f"Kept {copy}, since it has been changed.")


def _digest(path: Path) -> str:
    """Return a file's digest. Git on Windows changes the line ends by itself."""
    return sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
