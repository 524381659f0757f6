"""A driver for each system, and the ways in which each is connected."""

from .ablepick_io import AblePickIo
from .at1616l import At1616l
from .bestlink import Bestlink
from .cc500 import CC500
from .cc500_crowds import CC500Crowds
from .tags import AblePick, Mipick, MipickProfibus

LINES = {
    "cc500 serial": (CC500, "serial"),
    "cc500 network": (CC500, "network"),
    "cc500 crowds": (CC500Crowds, "network"),
    "at1616l serial": (At1616l, "serial"),
    "at1616l network": (At1616l, "network"),
    "ablepick network": (AblePick, "network"),
    "ablepick relays": (AblePickIo, "network"),
    "mipick network": (Mipick, "network"),
    "mipick profibus": (MipickProfibus, "profibus"),
    "bestlink serial": (Bestlink, "serial"),
    "bestlink network": (Bestlink, "network"),
}
