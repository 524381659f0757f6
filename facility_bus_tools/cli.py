"""The `facility-bus` command.

This runs on Python 3.9. A command that needs more installs its environment, and
goes on in that environment's Python.
"""

from __future__ import annotations

import argparse
import json
import os
from pathlib import Path
import sys
from typing import NoReturn

from .environment.commands import SetupError
from .environment.environments import home_assistant_python, tools_python
from .install import install
from .paths import PACKAGE

SYSTEMS = ("cc500", "at1616l", "ablepick", "mipick", "bestlink")


def main() -> None:
    """Run the command that the arguments name."""
    options = _parser().parse_args()
    try:
        if options.command == "install":
            install(options.folder)
        elif options.command == "demo":
            _hand_over(home_assistant_python(upgrade=options.upgrade), options)
        else:
            _hand_over(tools_python(), options)
    except SetupError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)


def _hand_over(python: Path, options: argparse.Namespace) -> NoReturn:
    settings = json.dumps(vars(options), default=str)
    os.execv(python, [str(python), "-I", "-u", str(PACKAGE / "runner.py"), settings])


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"{text} is not a port from 1 to 65535")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="facility-bus", description="Tools for the Facility Bus integration."
    )
    commands = parser.add_subparsers(dest="command", required=True)

    def add(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose)

    demo = add("demo", "start Home Assistant with a simulated building")
    demo.add_argument(
        "--port", type=_port, default=8123, help="Home Assistant's port (8123)"
    )
    demo.add_argument(
        "--reset", action="store_true", help="forget what earlier runs stored"
    )
    demo.add_argument(
        "--upgrade", action="store_true", help="look for a newer Home Assistant"
    )

    simulate = add("simulate", "start the simulators and their page alone")
    simulate.add_argument(
        "--tcp", action="store_true", help="serve the serial systems on TCP too"
    )
    for command in (demo, simulate):
        command.add_argument(
            "--panel-port",
            type=_port,
            default=8124,
            help="the port of the simulators' page (8124); they take those after it",
        )

    add("install", "copy the integration into a configuration folder").add_argument(
        "folder", type=Path, help="the folder that holds configuration.yaml"
    )

    probe = add("probe", "list what answers on a line; it only reads")
    probe.add_argument("system", choices=SYSTEMS)
    way = probe.add_mutually_exclusive_group(required=True)
    way.add_argument("--device", help="a serial port, or a serial server's URL")
    way.add_argument("--host", help="a host name or an IP address")
    probe.add_argument(
        "--port", type=_port, help="the TCP port (the system's usual one)"
    )
    probe.add_argument("--baudrate", type=int, help="the boards' rate (9600)")
    probe.add_argument(
        "--addresses", help="CC500 unit IDs (1) or boards (all) to ask, such as 1-4,15"
    )
    probe.add_argument(
        "--framing", choices=("rtu", "tcp"), default="rtu", help="for a CC500 (rtu)"
    )
    probe.add_argument(
        "--echo", action="store_true", help="the adapter repeats what is sent"
    )
    probe.add_argument("--trace", metavar="FILE", help="save the last 200 frames")
    return parser
