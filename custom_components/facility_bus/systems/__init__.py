"""The table of systems, in the order of the set-up menu."""

from ..system import System
from .picking.mipick import MIPICK

_ROWS: tuple[System, ...] = (MIPICK,)

SYSTEMS = {system.key: system for system in _ROWS}
