"""An assembly bench with four bins."""

from ...simulators.mipick import MipickSimulator
from ..site import Site

MIPICK = Site(
    system="mipick",
    title="Assembly bench",
    connection="network",
    build=lambda: MipickSimulator(range(1, 5)),
)
