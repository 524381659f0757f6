"""The systems of the demo building."""

from ..site import Site
from .mipick import MIPICK

SITES: tuple[Site, ...] = (MIPICK,)
