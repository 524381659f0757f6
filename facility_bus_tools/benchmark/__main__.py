"""Measures a real Home Assistant against simulators that take the wire's time."""

import argparse
import asyncio
from collections.abc import Awaitable, Callable, Iterable
import os
from pathlib import Path
from random import Random
from selectors import SelectSelector
import signal
import sys
from tempfile import TemporaryDirectory

from homeassistant.const import __version__

from ..environment.commands import announce
from ..home_assistant.api import ApiError
from . import ablepick, at1616l, cc500, cc500_crowds, panel, picks, scale
from .figures import Figure, table
from .rig import MeasurementError, Rig
from .sizes import SIZES, Size

GROUPS: dict[str, Callable[[Rig], Awaitable[list[Figure]]]] = {
    "cc500": cc500.measure,
    "crowds": cc500_crowds.measure,
    "at1616l": at1616l.measure,
    "ablepick": ablepick.measure,
    "picks": picks.measure,
    "scale": scale.measure,
    "panel": panel.measure,
}


async def _run(groups: Iterable[str], size: Size, seed: int, folder: Path) -> None:
    # Home Assistant has a process group of its own, so only we can stop it.
    task = asyncio.current_task()
    assert task is not None
    for number in (signal.SIGTERM, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(number, task.cancel)

    load = os.getloadavg()[0]
    figures: list[Figure] = []
    try:
        for name in groups:
            announce(f"Measuring {name}")
            async with Rig(folder / name, size, Random(seed)) as rig:
                figures += await GROUPS[name](rig)
    finally:
        if figures:
            print(
                f"\nHome Assistant {__version__}, Python {sys.version.split()[0]}, "
                f"{os.cpu_count()} cores, load {load:.2f} before the run, seed {seed}"
                f"\n\n{table(figures)}"
            )


def _main() -> int | str | None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument(
        "groups", nargs="*", choices=GROUPS, help="the groups of measures to take (all)"
    )
    parser.add_argument(
        "--size",
        choices=SIZES,
        default="full",
        help="full (the default), or tiny, which only shows that it works",
    )
    parser.add_argument("--seed", type=int, default=1, help="for random moments (1)")
    options = parser.parse_args()
    groups = dict.fromkeys(options.groups or GROUPS)
    try:
        with TemporaryDirectory(prefix="benchmark-") as folder:
            asyncio.run(
                _run(groups, SIZES[options.size], options.seed, Path(folder)),
                # epoll rounds each wait up to a millisecond, which no wire does.
                loop_factory=lambda: asyncio.SelectorEventLoop(SelectSelector()),
            )
    except (ApiError, MeasurementError) as error:
        return str(error)
    except KeyboardInterrupt, asyncio.CancelledError:
        return 130
    return None


sys.exit(_main())
