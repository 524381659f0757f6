"""An ABLEPick controller with its tags."""

from .controller import AblePickSimulator
from .readings import Readings

__all__ = ["AblePickSimulator", "Readings"]
