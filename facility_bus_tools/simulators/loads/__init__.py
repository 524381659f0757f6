"""What relays move: blinds and doors, for any simulator's outputs and inputs."""

from .blind import Blind
from .door import Door
from .load import Input, Load, Output
from .roller_door import RollerDoor

__all__ = ["Blind", "Door", "Input", "Load", "Output", "RollerDoor"]
