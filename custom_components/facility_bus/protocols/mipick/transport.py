"""How commands reach the distribution unit, and its messages reach us."""

from abc import ABC, abstractmethod
import asyncio
from typing import override

from ..link import Link
from ..listeners import Listeners
from .commands import ADDRESSES
from .messages import Decoder, Message, Reading

# The unit sends a message without a gap, so silence for this long lies between two
# messages. It allows for one TCP retransmission.
PAUSE = 0.4
# A peer that sends this much, and no clean piece, is not a distribution unit.
MAX_NOISE_BYTES = 1024


class Transport(ABC):
    """Carries whole messages over a link."""

    def __init__(self, link: Link) -> None:
        """Start with no listener."""
        self.link = link
        self.delay = 0.0
        """How much longer than the unit's own second an answer may take."""
        self.places = len(ADDRESSES)
        """How many commands that nobody waits for may be under way at once."""
        self.carries_versions = True
        """The longest message fits, which is the answer to the version query."""
        self.on_message: Listeners[[Message]] = Listeners()
        self.on_restart: Listeners[[]] = Listeners()
        """The unit started afresh, although the link stayed open."""

    async def open(self) -> None:
        """Start carrying messages, or raise a `BusError`. Twice is as once."""
        await self.link.open()

    @abstractmethod
    async def send(self, frame: bytes) -> None:
        """Return once a command is on its way. Cancelling withdraws one that waits."""

    @abstractmethod
    def recover(self) -> None:
        """Do what may help when the unit has gone silent."""

    @abstractmethod
    def close(self) -> None:
        """Stop using the link."""


class EthernetTransport(Transport):
    """The unit's own TCP port, on which both sides send at any time."""

    def __init__(self, link: Link) -> None:
        """Listen to the link."""
        super().__init__(link)
        self._decoder = Decoder()
        self._noise_bytes = 0
        """The size of the damaged pieces since the last clean one."""
        self._pause_timer: asyncio.TimerHandle | None = None
        self._unsubscribers = (
            link.on_data.add(self._receive),
            link.on_lost.add(self._start_afresh),
        )

    @override
    async def send(self, frame: bytes) -> None:
        self.link.write(frame)

    @override
    def recover(self) -> None:
        self.link.drop("the unit has gone silent")

    @override
    def close(self) -> None:
        for stop in self._unsubscribers:
            stop()
        self._start_afresh()

    def _start_afresh(self) -> None:
        """Forget what has arrived of a stream that has ended."""
        self._cancel_pause_timer()
        self._decoder = Decoder()
        self._noise_bytes = 0

    def _receive(self, data: bytes) -> None:
        # Searching a whole flood for messages would hold up everything else.
        for start in range(0, len(data), MAX_NOISE_BYTES):
            if self.link.connected:
                self._decode(data[start : start + MAX_NOISE_BYTES])

    def _decode(self, data: bytes) -> None:
        """Deliver the messages in one piece, or drop a peer that sends only noise."""
        self._cancel_pause_timer()
        reading = self._decoder.feed(data)
        self._noise_bytes = self._noise_bytes + len(data) if reading.damaged else 0
        if self._noise_bytes > MAX_NOISE_BYTES:
            self.link.counters.bad_frames += 1
            self.link.drop("the peer floods the line")
            return
        if self._decoder.unsettled:
            self._pause_timer = asyncio.get_running_loop().call_later(
                PAUSE, lambda: self._deliver(self._decoder.settle())
            )
        self._deliver(reading)

    def _deliver(self, reading: Reading) -> None:
        if reading.damaged:
            self.link.counters.bad_frames += 1
        for message in reading.messages:
            self.on_message.notify(message)

    def _cancel_pause_timer(self) -> None:
        if self._pause_timer is not None:
            self._pause_timer.cancel()
            self._pause_timer = None
