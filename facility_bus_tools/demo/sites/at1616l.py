"""Two relay boards at the loading door and in the plant room."""

from ...simulators.at1616l import At1616lLine, Board
from ...simulators.loads import Door, Input, Output, RollerDoor
from ..site import Site


def _build() -> At1616lLine:
    loading_bay = Board(
        15,
        labels={
            "K1": "Door strike",
            "K2": "Roller door",
            "K9": "Beacon",
            "IN1": "Door open",
            "IN2": "Motion",
            "IN3": "Roller door open",
            "IN4": "Exit button",
        },
    )
    plant_room = Board(
        16, labels={"K1": "Sump pump", "K2": "Fan", "IN1": "Leak", "IN2": "Pump good"}
    )
    plant_room.set_relay(2, True)
    plant_room.set_input(2, True)
    line = At1616lLine(loading_bay, plant_room)
    line.loads = [
        Door(
            "Loading door",
            strike=Output(loading_bay, 1),
            contact=Input(loading_bay, 1),
            exit_button=Input(loading_bay, 4),
        ),
        RollerDoor(
            "Roller door",
            impulse=Output(loading_bay, 2),
            contact=Input(loading_bay, 3),
            seconds=8,
        ),
    ]
    return line


AT1616L = Site(
    system="at1616l",
    title="AT1616L relay boards",
    connection="serial",
    build=_build,
    answers={"addresses": "15-16"},
)
