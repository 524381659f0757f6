"""The table of systems, in the order of the set-up menu."""

from ..system import System

_ROWS: tuple[System, ...] = ()

SYSTEMS = {system.key: system for system in _ROWS}
