"""Installs an environment, and prints the path of its Python."""

from __future__ import annotations

import argparse
import sys

from .commands import SetupError
from .environments import home_assistant_python, testing_python

_ENVIRONMENTS = {"home-assistant": home_assistant_python, "test": testing_python}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("name", choices=sorted(_ENVIRONMENTS))
try:
    print(_ENVIRONMENTS[parser.parse_args().name]())
except SetupError as error:
    sys.exit(str(error))
except KeyboardInterrupt:
    sys.exit(130)
