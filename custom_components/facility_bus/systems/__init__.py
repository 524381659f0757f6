"""The table of systems, in the order of the set-up menu."""

from .at1616l import AT1616L
from .bestlink import BESTLINK
from .cc500 import CC500
from .picking.ablepick import ABLEPICK
from .picking.mipick import MIPICK
from .system import System

_ROWS: tuple[System, ...] = (CC500, AT1616L, ABLEPICK, MIPICK, BESTLINK)

SYSTEMS = {system.key: system for system in _ROWS}
