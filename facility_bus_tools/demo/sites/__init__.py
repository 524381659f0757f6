"""The systems of the demo building."""

from ..site import Site
from .ablepick import ABLEPICK
from .at1616l import AT1616L
from .bestlink import BESTLINK
from .cc500 import CC500
from .mipick import MIPICK

SITES: tuple[Site, ...] = (CC500, AT1616L, ABLEPICK, MIPICK, BESTLINK)
