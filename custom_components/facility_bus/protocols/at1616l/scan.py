"""Finds the boards on a line. It only reads."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress

from ..errors import GarbledReplyError, NoReplyError
from . import frames
from .client import Client, Session

# Beyond the frames' time on the wire. A slower reply still counts, by its address.
SCAN_TIMEOUT = 0.015
# Where the baud rate is wrong, every address can sound like a board.
_MAX_SECOND_LOOKS = 16


class _Listener:
    """Notes each address that speaks, whichever request waits at the time."""

    def __init__(self) -> None:
        self.heard: set[int] = set()
        self._spoke = asyncio.Event()
        self._tail = b""

    def receive(self, data: bytes) -> None:
        received = self._tail + data
        self.heard.update(frames.find_statuses(received))
        if self.heard:
            self._spoke.set()
        self._tail = received[-frames.STATUS_SIZE :]

    async def linger(self, seconds: float, *, stop_at_first: bool) -> None:
        """Go on listening for replies that a slow line still holds."""
        if not stop_at_first:
            await asyncio.sleep(seconds)
        elif seconds:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._spoke.wait(), seconds)


async def scan(
    client: Client,
    addresses: Sequence[int] = frames.ADDRESSES,
    *,
    stop_at_first: bool = False,
    patience: float = 0.0,
    on_progress: Callable[[float], object] = lambda fraction: None,
) -> list[int]:
    """Return the addresses that answer.

    After the last request, wait up to `patience` more for a slow line.
    Raises `GarbledReplyError` if bytes came back, but no board's.
    """
    listener = _Listener()
    garbled: list[int] = []

    def found() -> list[int]:
        return sorted(listener.heard.intersection(addresses))

    async def glance(session: Session) -> None:
        await session.status(probe_for=SCAN_TIMEOUT)

    async def look(session: Session) -> None:
        await session.status(probe_for=client.timing.timeout)

    stop_listening = client.bus.link.on_data.add(listener.receive)
    try:
        for done, address in enumerate(addresses, 1):
            try:
                await client.poll(address, glance)
            except GarbledReplyError:
                garbled.append(address)
            except NoReplyError:
                pass
            on_progress(done / len(addresses))
            if stop_at_first and found():
                break
        if not (stop_at_first and found()):
            await asyncio.sleep(client.timing.timeout)
        await listener.linger(patience, stop_at_first=stop_at_first)
        # Asking a known board in earnest shows up a wrong echo setting.
        doubtful = [address for address in garbled if address not in listener.heard]
        for address in (*found()[:1], *doubtful[:_MAX_SECOND_LOOKS]):
            with suppress(NoReplyError):
                await client.poll(address, look)
    finally:
        stop_listening()
    if garbled and not found():
        raise GarbledReplyError
    return found()
