"""A mipick distribution unit with its displays, on Ethernet or on Profibus."""

from .ethernet import MipickSimulator
from .gateway import MipickProfibusSimulator

__all__ = ["MipickProfibusSimulator", "MipickSimulator"]
