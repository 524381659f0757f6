"""The systems of the demo building."""

from ..site import Site

SITES: tuple[Site, ...] = ()
