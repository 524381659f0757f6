"""Two relay boards at the loading door and in the plant room."""

from ...simulators.at1616l import At1616lLine, Board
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
        },
    )
    plant_room = Board(
        16, labels={"K1": "Sump pump", "K2": "Fan", "IN1": "Leak", "IN2": "Pump good"}
    )
    plant_room.set_relay(2, True)
    plant_room.set_input(2, True)
    return At1616lLine(loading_bay, plant_room)


AT1616L = Site(
    system="at1616l",
    title="AT1616L relay boards",
    connection="serial",
    build=_build,
    answers={"addresses": "15-16"},
)
