"""Reads from manifests what a Home Assistant needs to start with `--skip-pip`."""

from __future__ import annotations

from collections.abc import Iterable
import json
from pathlib import Path

from .commands import run

_ASK = """
import json, homeassistant.bootstrap as b
print(json.dumps(sorted(b.DEFAULT_INTEGRATIONS | b.CORE_INTEGRATIONS)))
"""


def core_folder(python: Path) -> Path:
    """Return the folder of the installed `homeassistant` package."""
    return next(python.parent.parent.glob("lib/python*/site-packages/homeassistant"))


def default_integrations(python: Path) -> list[str]:
    """Return the integrations that Home Assistant always sets up."""
    domains: list[str] = json.loads(run(python, "-c", _ASK))
    return domains


def requirements_of(python: Path, manifest: Path, domains: Iterable[str]) -> list[str]:
    """Return the requirements of a manifest, of the domains, and of all they need."""
    components = core_folder(python) / "components"
    waiting = [manifest, *(components / name / "manifest.json" for name in domains)]
    seen: set[Path] = set()
    found: set[str] = set()
    while waiting:
        path = waiting.pop()
        if path in seen or not path.exists():
            continue
        seen.add(path)
        content = json.loads(path.read_text())
        found.update(content.get("requirements", ()))
        # Code imports from its optional dependencies too.
        for key in ("dependencies", "after_dependencies"):
            waiting += (
                components / name / "manifest.json" for name in content.get(key, ())
            )
    return sorted(found)
