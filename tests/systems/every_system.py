"""A small installation of each system, for tests of what all of them share."""

import pytest

from .common import add_entry, entity_ids
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.at1616l import At1616lLine
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from facility_bus_tools.simulators.mipick import MipickSimulator

# For each: its simulator, the flow's further answers, and one of its points.
INSTALLATIONS = {
    "cc500": (
        lambda: CC500Simulator(Gateway({2: Module("LT4514")}, groups={3: [(2, 5)]})),
        {"groups": "1-3", "patterns": "7"},
        "lt2_do5",
    ),
    "at1616l": (lambda: At1616lLine(15), {"addresses": "15"}, "board15_relay9"),
    "ablepick": (lambda: AblePickSimulator([4]), {}, "tag4_display"),
    "mipick": (lambda: MipickSimulator([4]), {}, "tag4_display"),
    "bestlink": (lambda: BestlinkSimulator([0]), {"addresses": "0"}, "sign0"),
}
# For each: an action on its point, and whether the simulator has obeyed it.
COMMANDS = {
    "cc500": ("light.turn_on", {}, lambda sim: 5 in sim.gateways[0].modules[2].outputs),
    "at1616l": ("switch.turn_on", {}, lambda sim: 9 in sim.boards[15].relays),
    "ablepick": ("text.set_value", {"value": "7"}, lambda sim: sim.tags[4].text == "7"),
    "mipick": ("text.set_value", {"value": "7"}, lambda sim: sim.tags[4].text == "7"),
    "bestlink": ("notify.send_message", {"message": "Hi"}, lambda sim: sim.packets),
}

each_system = pytest.mark.parametrize("system", INSTALLATIONS)


async def install(hass, serve, system, simulator=None, **answers):
    """Add a system, and return its entry, its port and its entity ids."""
    build, usual, _ = INSTALLATIONS[system]
    port = await serve(simulator or build())
    entry = await add_entry(hass, system, port, **usual | answers)
    return entry, port, entity_ids(hass, entry)
