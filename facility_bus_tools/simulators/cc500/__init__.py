"""DAE CC500 gateways, with the LT modules behind them."""

from .gateway import Gateway
from .line import CC500Simulator
from .module import Module

__all__ = ["CC500Simulator", "Gateway", "Module"]
