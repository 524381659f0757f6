"""Installs a program that the scripts need, and prints its path."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
import sys

from .broker import mosquitto
from .browser import chromium
from .commands import SetupError
from .environments import (
    home_assistant_python,
    javascript_folder,
    pymodbus_folder,
    testing_python,
)

_PROGRAMS: dict[str, Callable[[], Path]] = {
    "chromium": chromium,
    "home-assistant": home_assistant_python,
    "javascript": javascript_folder,
    "mosquitto": mosquitto,
    "pymodbus-newest": partial(pymodbus_folder, "newest"),
    "pymodbus-oldest": partial(pymodbus_folder, "oldest"),
    "test": testing_python,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("name", choices=sorted(_PROGRAMS))
try:
    print(_PROGRAMS[parser.parse_args().name]())
except SetupError as error:
    sys.exit(str(error))
except KeyboardInterrupt:
    sys.exit(130)
