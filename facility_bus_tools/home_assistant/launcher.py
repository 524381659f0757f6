"""Runs Home Assistant with its web client kept on this machine.

No setting does that: the client's resolver opens multicast DNS on every
interface, and the front end's brand icons are fetched from the internet.
"""

from functools import wraps
import sys
from typing import Any, NoReturn

from aiohttp_asyncmdnsresolver.api import AsyncDualMDNSResolver
from zeroconf import IPVersion, Zeroconf

from homeassistant.__main__ import main

_open_zeroconf = Zeroconf.__init__


@wraps(_open_zeroconf)
def _open_on_loopback(self: Zeroconf, *_: Any, **__: Any) -> None:
    _open_zeroconf(self, ["127.0.0.1"], unicast=True, ip_version=IPVersion.V4Only)


async def _resolve_nothing(*_: Any, **__: Any) -> NoReturn:
    raise OSError("This Home Assistant stays on loopback")


if __name__ == "__main__":
    Zeroconf.__init__ = _open_on_loopback  # type: ignore[method-assign]
    AsyncDualMDNSResolver.resolve = _resolve_nothing  # type: ignore[method-assign]
    sys.exit(main())
