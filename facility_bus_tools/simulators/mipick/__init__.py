"""A mipick distribution unit with its displays, on Ethernet or on Profibus."""

from .ethernet import MipickSimulator
from .gateway import MipickProfibusSimulator
from .readings import Readings

__all__ = ["MipickProfibusSimulator", "MipickSimulator", "Readings"]
