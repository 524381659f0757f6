"""Sends packets no faster than the wire and the signs take them."""

import asyncio
from collections.abc import Iterable

from ..link import Link
from . import groups
from .groups import Group

PACKET_PAUSE = 0.05
CLOCK_PAUSE = 1.0


class BestlinkClient:
    """The signs on one line. They never answer, so a write is all there is.

    Nothing queues up in the port: what is urgent can always go next.
    """

    def __init__(self, link: Link) -> None:
        """Use a link that the caller opens and closes."""
        self._link = link
        self._loop = asyncio.get_running_loop()
        self._sent_at = 0.0
        self._free_at = 0.0
        self._turn = asyncio.Lock()

    @property
    def sending(self) -> bool:
        """Tell whether the last packet is still on the wire."""
        return self._loop.time() < self._sent_at

    async def send(
        self, addresses: Iterable[int], *data: bytes, erase: bool = False
    ) -> None:
        """Send data groups in turn, and return as they start to leave."""
        async with self._turn:
            await self.wait_until_free()
            self.write(addresses, *data, erase=erase)

    async def wait_until_free(self) -> None:
        """Wait until the signs can take another packet."""
        if (delay := self._free_at - self._loop.time()) > 0:
            await asyncio.sleep(delay)

    def write(
        self, addresses: Iterable[int], *data: bytes, erase: bool = False
    ) -> None:
        """Send data groups now, for a caller that has waited until the line is free."""
        packet = groups.packet(
            groups.address(erase=erase), groups.signs_list(addresses), *data
        )
        self._link.write(packet)
        sets_clock = any(group[0] == Group.CLOCK for group in data)
        self._sent_at = self._loop.time() + self._link.wire_time(len(packet))
        self._free_at = self._sent_at + (CLOCK_PAUSE if sets_clock else PACKET_PAUSE)
