"""Finds or installs the MQTT broker that the test of an estate runs."""

from __future__ import annotations

from pathlib import Path
import shutil

from ..paths import ENVIRONMENTS
from . import debian
from .commands import SetupError, announce


def mosquitto() -> Path:
    """Return the Mosquitto that is installed, or else Debian's."""
    # A user's path often lacks the folder that packages put it in.
    if found := shutil.which("mosquitto") or shutil.which("/usr/sbin/mosquitto"):
        return Path(found)
    folder = ENVIRONMENTS / "mosquitto"
    starter = folder / "mosquitto"
    if not starter.exists():
        if not debian.is_debian():
            raise SetupError("Install Mosquitto 2, put it on the path, and try again.")
        announce("Unpacking Debian's Mosquitto")
        root = debian.unpack(folder, ("mosquitto",))
        debian.write_starter(starter, root, "usr/sbin/mosquitto", {})
    return starter
