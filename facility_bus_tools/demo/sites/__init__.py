"""The systems of the demo building."""

from ..site import Site
from .ablepick import ABLEPICK
from .at1616l import AT1616L
from .bestlink import BESTLINK
from .mipick import MIPICK

SITES: tuple[Site, ...] = (AT1616L, ABLEPICK, MIPICK, BESTLINK)
