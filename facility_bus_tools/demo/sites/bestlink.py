"""Two signs on one serial line."""

from ...simulators.bestlink import BestlinkSimulator
from ..site import Site

BESTLINK = Site(
    system="bestlink",
    title="LED signs",
    connection="serial",
    build=lambda: BestlinkSimulator((0, 1)),
    answers={"addresses": "0-1"},
)
