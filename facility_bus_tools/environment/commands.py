"""Progress lines and external commands."""

from __future__ import annotations

import os
from pathlib import Path
import subprocess
import sys


class SetupError(Exception):
    """A step failed; the message says which and why."""


def announce(step: str) -> None:
    """Show the step that starts now."""
    print(f"==> {step}", file=sys.stderr, flush=True)


def run(
    *command: str | Path,
    cwd: Path | None = None,
    env: dict[str, str] | None = None,
) -> str:
    """Run a command and return its output, which a failure carries in full."""
    try:
        result = subprocess.run(
            [str(part) for part in command],
            cwd=cwd,
            env={**os.environ, **(env or {})},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=False,
        )
    except OSError as error:
        raise SetupError(f"Cannot run {command[0]}: {error}") from error
    if result.returncode:
        name = Path(command[0]).name
        raise SetupError(f"{name} failed:\n{result.stdout}{result.stderr}".rstrip())
    return result.stdout
