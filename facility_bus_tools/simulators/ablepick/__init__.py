"""An ABLEPick controller with its tags."""

from .controller import AblePickSimulator

__all__ = ["AblePickSimulator"]
