"""One request and its reply on a half-duplex link."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from .errors import (
    BusError,
    BusyError,
    EchoError,
    GarbledReplyError,
    LinkError,
    MissingEchoError,
    NoReplyError,
)
from .link import Link

MAX_REPLY_BYTES = 4096
# A peer that is gone may never close the connection, so silence has to.
MAX_SILENCE = 10.0
# A busy peer is asked again at this interval, and for this long.
BUSY_INTERVAL = 0.05
BUSY_PATIENCE = 2.0
# The longest frame at 9600 baud. A line that never falls silent is used anyway.
_LONGEST_CHATTER = 0.3
# Some serial servers put their MAC address before all that they pass on.
_HEADER_SIZE = 6


@dataclass(frozen=True, slots=True, kw_only=True)
class Request[T]:
    """A frame to send, and how to know its reply."""

    frame: bytes
    find_reply: Callable[[bytes], T | None]
    """Searches all that has arrived. It raises a `BusError` for a refusal."""
    reply_size: int
    timeout: float
    """The device's own delay. The frames' time on the wire is added."""
    pause: float = 0.0
    """How long the line must have been still before this is sent."""
    mirrored: bool = False
    """The reply equals the request, so an echo would pass for it."""
    anonymous: bool = True
    """A late reply could pass for another's, so the line rests after a time-out."""
    probing: bool = False
    """Silence is an ordinary answer, and says nothing about the link."""


class Turn:
    """The use of the line, which `Bus` gives to one job at a time."""

    def __init__(self, link: Link, *, echo: bool) -> None:
        """Listen to the link. With `echo`, each frame returns before its reply."""
        self._link = link
        self._echo = echo
        self._echo_seen = False
        self._loop = asyncio.get_running_loop()
        self._request: Request[Any] | None = None
        self._reply: asyncio.Future[Any] = self._loop.create_future()
        self._received = b""
        self._header = b""
        """What the server put before the last reply, if it has a header's size."""
        self._still_since = 0.0
        self._last_heard = 0.0
        self._silent_since: float | None = None
        self._interrupted = False
        link.on_data.add(self._receive)
        link.on_lost.add(self._lose)

    async def begin(self) -> None:
        """Wait until the line is still, then start a new job's turn."""
        await self._wait_for_stillness(0.0)
        self._interrupted = False

    async def ask[T](self, request: Request[T]) -> T:
        """Send a request, and return its reply.

        It is sent again only to a peer that says it was too busy to take it.
        """
        give_up = self._loop.time() + BUSY_PATIENCE
        while self._loop.time() < give_up:
            with suppress(BusyError):
                return await self._ask_once(request)
            await asyncio.sleep(BUSY_INTERVAL)
        return await self._ask_once(request)

    async def _ask_once[T](self, request: Request[T]) -> T:
        if request.mirrored and self._echo_seen:
            raise EchoError
        await self._send(request.frame, request.pause)
        sent = self._loop.time()
        allowed = request.timeout + self._link.wire_time(
            len(request.frame) + request.reply_size
        )
        reply: asyncio.Future[T] = self._loop.create_future()
        self._request, self._reply, self._received = request, reply, b""
        # Unlike asyncio.timeout, this lets a reply win when a busy loop sees both.
        timer = self._loop.call_later(allowed, self._time_out, request, sent)
        try:
            result = await reply
        except NoReplyError:
            self._rest(allowed if request.anonymous else 0.0)
            raise
        except EchoError, LinkError, asyncio.CancelledError:
            # The real reply may still be on its way, even over a new connection.
            self._rest(2 * allowed - (self._loop.time() - sent))
            raise
        finally:
            timer.cancel()
            self._request = None
        self._rest(0.0)
        self._link.counters.record_round_trip(self._loop.time() - sent)
        return result

    async def tell(
        self, frame: bytes, *, pause: float = 0.0, rest: float = 0.0
    ) -> None:
        """Send a frame that gets no reply.

        The line stays still until the frame has left, and `rest` seconds more.
        """
        await self._send(frame, pause)
        self._rest(self._link.wire_time(len(frame)) + rest)

    async def _send(self, frame: bytes, pause: float) -> None:
        await self._wait_for_stillness(pause)
        # What a turn has learned, such as the selected board, ends with its link.
        if self._interrupted:
            raise LinkError
        self._link.write(frame)

    async def _wait_for_stillness(self, pause: float) -> None:
        """Wait until the line has rested, and has been silent for `pause` more."""
        latest = max(self._still_since, self._loop.time()) + pause + _LONGEST_CHATTER
        while True:
            free = min(max(self._still_since, self._last_heard) + pause, latest)
            if (delay := free - self._loop.time()) <= 0:
                return
            await asyncio.sleep(delay)

    def _rest(self, seconds: float) -> None:
        self._still_since = self._loop.time() + seconds

    def _receive(self, data: bytes) -> None:
        self._silent_since = None
        self._last_heard = self._loop.time()
        if (request := self._request) is None or self._reply.done():
            return
        self._received += data
        if len(self._received) > MAX_REPLY_BYTES:
            self._link.counters.bad_frames += 1
            self._link.drop("the peer floods the line")
            return
        try:
            answer = self._after_echo(request)
            result = request.find_reply(self._without_header(answer))
        except BusError as error:
            self._reply.set_exception(error)
            return
        if result is not None:
            self._echo_seen = False
            self._note_header(answer[: -request.reply_size])
            self._reply.set_result(result)

    def _note_header(self, before_reply: bytes) -> None:
        """Learn the server's header. Noise of another length says nothing."""
        if len(before_reply) in (0, _HEADER_SIZE):
            self._header = before_reply

    def _without_header(self, data: bytes) -> bytes:
        """Take off the header, whose bytes could pass for a reply's or an echo's."""
        return b"" if self._header.startswith(data) else data.removeprefix(self._header)

    def _after_echo(self, request: Request[Any]) -> bytes:
        """Return what follows the echo, or raise if there should be none."""
        received = self._without_header(self._received)
        if self._echo:
            return received.partition(request.frame)[2]
        # A header that is not known yet hides an echo, and can equal a short frame.
        starts = (0, _HEADER_SIZE) if len(request.frame) > 1 else (0,)
        if not request.mirrored and any(
            received.startswith(request.frame, start) for start in starts
        ):
            self._echo_seen = True
            raise EchoError
        return self._received

    def _time_out(self, request: Request[Any], sent: float) -> None:
        if self._reply.done():
            return
        error = self._explain_timeout(request)
        self._reply.set_exception(error)
        if isinstance(error, GarbledReplyError):
            self._link.counters.bad_frames += 1
        if request.probing:
            return
        self._link.counters.timeouts += 1
        if not self._received:
            if self._silent_since is None:
                self._silent_since = sent
            elif self._loop.time() - self._silent_since > MAX_SILENCE:
                self._link.drop("the peer has gone silent")

    def _explain_timeout(self, request: Request[Any]) -> BusError:
        if not self._echo:
            return GarbledReplyError() if self._received else NoReplyError()
        before, echo, after = self._received.partition(request.frame)
        if not echo and before:
            try:
                if request.find_reply(before) is not None:
                    return MissingEchoError()
            except BusError:
                return MissingEchoError()
        return GarbledReplyError() if before or after else NoReplyError()

    def _lose(self) -> None:
        self._interrupted = True
        self._silent_since = None
        if self._request is not None and not self._reply.done():
            self._reply.set_exception(LinkError())
