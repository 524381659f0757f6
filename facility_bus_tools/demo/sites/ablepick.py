"""A stockroom with a row of plain bins, and one tag of each other kind."""

from ...simulators.ablepick import AblePickSimulator
from ..site import Site

_TAGS = {
    **dict.fromkeys(range(1, 5), "AT705"),
    5: "AT503A",
    6: "AT70C",
    7: "AT503-4K",
    8: "AT710M",
    9: "AT730",
    10: "AT520",
}

ABLEPICK = Site(
    system="ablepick",
    title="ABLEPick tags",
    connection="network",
    build=lambda: AblePickSimulator(_TAGS, model="AT400"),
)
