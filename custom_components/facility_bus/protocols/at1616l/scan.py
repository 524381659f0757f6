"""Finds the boards on a line. It only reads."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress

from ..errors import GarbledReplyError, NoReplyError
from . import frames
from .client import Client, Session

# The wait at each address, beyond the frames' time on the wire. A slower reply still
# counts, because it carries its address.
SCAN_TIMEOUT = 0.015
# Where the baud rate is wrong, every address can sound like a board.
_MAX_SECOND_LOOKS = 16


class _Listener:
    """Notes each address that speaks, whichever request waits at the time."""

    def __init__(self) -> None:
        self.heard: set[int] = set()
        self._heard_any = asyncio.Event()
        self._tail = b""
        """The last bytes, which may be the start of a status that comes in pieces."""

    def receive(self, data: bytes) -> None:
        received = self._tail + data
        self.heard.update(frames.find_statuses(received))
        if self.heard:
            self._heard_any.set()
        self._tail = received[-frames.STATUS_SIZE :]

    async def wait_for_late_replies(
        self, seconds: float, *, stop_at_first: bool
    ) -> None:
        """Go on listening for replies that a slow line still holds."""
        if not stop_at_first:
            await asyncio.sleep(seconds)
        elif seconds:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._heard_any.wait(), seconds)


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

    def may_stop() -> bool:
        return stop_at_first and bool(found())

    async def ask_briefly(session: Session) -> None:
        await session.status(probe_for=SCAN_TIMEOUT)

    async def ask_patiently(session: Session) -> None:
        await session.status(probe_for=client.timing.timeout)

    stop_listening = client.bus.link.on_data.add(listener.receive)
    try:
        for done, address in enumerate(addresses, 1):
            try:
                await client.poll(address, ask_briefly)
            except GarbledReplyError:
                garbled.append(address)
            except NoReplyError:
                pass
            on_progress(done / len(addresses))
            if may_stop():
                break
        if not may_stop():
            await asyncio.sleep(client.timing.timeout)
        await listener.wait_for_late_replies(patience, stop_at_first=stop_at_first)
        # Garbled addresses get the full time-out. So does one known board, because
        # that shows up a wrong echo setting.
        doubtful = [address for address in garbled if address not in listener.heard]
        for address in (*found()[:1], *doubtful[:_MAX_SECOND_LOOKS]):
            with suppress(NoReplyError):
                await client.poll(address, ask_patiently)
    finally:
        stop_listening()
    if garbled and not found():
        raise GarbledReplyError
    return found()
