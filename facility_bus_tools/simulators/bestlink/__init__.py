"""Bestlink M500N signs on one line."""

from .line import BestlinkSimulator

__all__ = ["BestlinkSimulator"]
