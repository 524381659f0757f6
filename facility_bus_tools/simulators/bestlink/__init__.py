"""Bestlink M500N signs on one line."""

from .line import BestlinkSimulator
from .reading import Reading

__all__ = ["BestlinkSimulator", "Reading"]
