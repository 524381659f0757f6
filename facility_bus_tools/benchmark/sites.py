"""Each system at a chosen size, with the answers that add it."""

from collections.abc import Sequence
from itertools import cycle, islice

from ..demo.site import Site
from ..simulators.ablepick import AblePickSimulator
from ..simulators.at1616l import At1616lLine
from ..simulators.bestlink import BestlinkSimulator
from ..simulators.cc500 import CC500Simulator, Gateway, Module
from ..simulators.mipick import MipickSimulator

# Mostly relays, with some inputs and some dimmers.
_FLOOR = (
    "LT2508",
    "LT2508",
    "LT2508",
    "LT3100",
    "LT2508",
    "LT2508",
    "LT4514",
    "LT2508",
)


def numbers(count: int) -> range:
    """Return so many numbers, from 1."""
    return range(1, count + 1)


def lighting(models: Sequence[str], *, groups: int, patterns: int = 0) -> Site:
    """Return a CC500 with a module of each of these models."""
    by_number = dict(enumerate(models, start=1))
    return Site(
        system="cc500",
        title="CC500",
        connection="network",
        build=lambda: CC500Simulator(
            Gateway({number: Module(model) for number, model in by_number.items()})
        ),
        answers={
            "groups": f"1-{groups}",
            "patterns": f"1-{patterns}" if patterns else "0",
            **{f"module_{number}": each.lower() for number, each in by_number.items()},
        },
    )


def mixed_lighting(modules: int) -> Site:
    """Return the CC500 of one floor of a building."""
    models = list(islice(cycle(_FLOOR), modules))
    return lighting(models, groups=2 * modules, patterns=modules)


def relay_boards(count: int, connection: str = "network") -> Site:
    """Return a line of AT1616L boards at 9600 baud."""
    return Site(
        system="at1616l",
        title="AT1616L",
        connection=connection,
        build=lambda: At1616lLine(*numbers(count)),
        answers={"addresses": f"1-{count}"},
    )


def tags(count: int) -> Site:
    """Return an ABLEPick controller with AT705 tags."""
    return Site(
        system="ablepick",
        title="ABLEPick",
        connection="network",
        build=lambda: AblePickSimulator(numbers(count)),
    )


def mipick_tags(count: int) -> Site:
    """Return a mipick distribution unit on Ethernet."""
    return Site(
        system="mipick",
        title="mipick",
        connection="network",
        build=lambda: MipickSimulator(numbers(count)),
    )


def signs(count: int) -> Site:
    """Return a line of signs."""
    return Site(
        system="bestlink",
        title="Signs",
        connection="network",
        build=lambda: BestlinkSimulator(numbers(count)),
        answers={"addresses": f"1-{count}"},
    )
