"""The demo's lighting: a lobby, a hall with a stage, and motorized blinds."""

from ...simulators.cc500 import CC500Simulator, Gateway, Module
from ...simulators.loads import Blind, Output
from ..site import Site

_LOBBY = [(1, 1), (1, 2), (1, 3)]
_HALL = [(2, 1), (2, 2)]


def _build() -> CC500Simulator:
    gateway = Gateway(
        modules={
            1: Module("LT2504", outputs={1, 2, 3}, wired_outputs=4),
            2: Module("LT4514", wired_outputs=2, wired_inputs=3, wired_analog=1),
            3: Module("LT3506", wired_outputs=2),
            4: Module("LT4500", analog_inputs={1: 62}, wired_outputs=0, wired_analog=1),
        },
        groups={1: _LOBBY, 2: _HALL, 3: _LOBBY + _HALL},
        patterns={
            1: dict.fromkeys(_LOBBY + _HALL, True),
            2: {(2, 1): True, (2, 2): False},
            3: dict.fromkeys(_LOBBY + _HALL, False) | {(1, 1): True},
        },
        groups_on={1},
    )
    motor = gateway.modules[3]
    simulator = CC500Simulator(gateway, strict=True)
    simulator.loads = [
        Blind("Hall blinds", up=Output(motor, 1), down=Output(motor, 2), seconds=10)
    ]
    return simulator


CC500 = Site(
    system="cc500",
    title="Lighting",
    connection="network",
    build=_build,
    answers={
        "groups": "1-3",
        "patterns": "1-3",
        "module_1": "lt2504",
        "module_2": "lt4514",
        "module_3": "lt3506",
        "module_4": "lt4500",
    },
)
