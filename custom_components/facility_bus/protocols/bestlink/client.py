"""Sends packets no faster than the wire and the signs take them."""

import asyncio
from collections.abc import Iterable

from ..link import Link
from . import groups
from .groups import Group

# The seconds that a sign is left alone after a packet, and after one with the time.
PACKET_PAUSE = 0.05
CLOCK_PAUSE = 1.0
# An adapter's echo or a line's noise is at most 240 bytes a second.
MAX_BYTES_A_SECOND = 32768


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
        """When the signs' pause after the last packet is over."""
        self._send_lock = asyncio.Lock()
        self._bytes_heard = 0
        """How many have arrived in the second that began at `_counting_since`."""
        self._counting_since = 0.0

    @property
    def sending(self) -> bool:
        """Tell whether the last packet is still on the wire."""
        return self._loop.time() < self._sent_at

    @property
    def sent_at(self) -> float:
        """Return the loop's time at which the last packet has left the wire."""
        return self._sent_at

    @property
    def connected(self) -> bool:
        """Tell whether a packet can be written now."""
        return self._link.connected

    def discard(self, data: bytes) -> None:
        """Ignore what arrives, but drop a peer that sends more than the wire could."""
        now = self._loop.time()
        if now - self._counting_since > 1:
            self._bytes_heard, self._counting_since = 0, now
        self._bytes_heard += len(data)
        if self._bytes_heard > MAX_BYTES_A_SECOND:
            self._bytes_heard = 0
            self._link.counters.bad_frames += 1
            self._link.drop("the peer floods the line")

    async def send(
        self, addresses: Iterable[int], *data: bytes, erase: bool = False
    ) -> None:
        """Send data groups in turn, and return as they start to leave."""
        async with self._send_lock:
            await self.wait_until_free()
            self.write(addresses, *data, erase=erase)

    async def wait_until_free(self) -> None:
        """Wait until the signs can take another packet."""
        delay = self._free_at - self._loop.time()
        if delay > 0:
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
