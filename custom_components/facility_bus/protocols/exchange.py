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
# A longer pause is one device's need, which others on its line should not wait for.
_LONGEST_FRAME_GAP = 0.005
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
    """The use of the line, which `Bus` gives to one job at a time.

    Take a request of 8 bytes with a reply of 7, at 9600 baud, with a time-out of
    0.1 s. Its reply may take 0.116 s, since the 15 bytes need 0.016 s on the wire.

    - If the reply comes, the line is free at once.
    - If nothing comes, `ask` raises at 0.116 s. The line then rests until 0.232 s, so
      that a late reply cannot pass for the next request's. A request that is not
      `anonymous` needs no such rest.
    - If the link is lost, `ask` raises at once, and the line rests until 0.232 s too.
    """

    def __init__(self, link: Link, *, echo: bool) -> None:
        """Listen to the link. With `echo`, each frame returns before its reply."""
        self._link = link
        self._expects_echo = echo
        self._saw_unexpected_echo = False
        """Until a true reply comes, a mirrored request cannot be trusted."""
        self._loop = asyncio.get_running_loop()
        self._request: Request[Any] | None = None
        """The request that waits for its reply now."""
        self._reply: asyncio.Future[Any] = self._loop.create_future()
        self._received = b""
        """All that has arrived since that request was sent."""
        self._header = b""
        """What the server put before the last reply, if it has a header's size."""
        self._rest_until = 0.0
        """Nothing is sent before this time."""
        self._last_heard_at = 0.0
        self._frame_gap = 0.0
        """The last frame's pause. A command that comes within it can still be next."""
        self._unanswered_since: float | None = None
        """When the first request went out that timed out with no byte since."""
        self._link_lost_in_turn = False
        link.on_data.add(self._receive)
        link.on_lost.add(self._handle_link_lost)

    async def begin(self) -> None:
        """Wait until the line is still, then start a new job's turn."""
        await self._wait_for_stillness(self._frame_gap)
        self._link_lost_in_turn = False

    async def ask[T](self, request: Request[T]) -> T:
        """Send a request, and return its reply.

        It is sent again only to a peer that says it was too busy to take it.
        """
        give_up_at = self._loop.time() + BUSY_PATIENCE
        while self._loop.time() < give_up_at:
            with suppress(BusyError):
                return await self._ask_once(request)
            await asyncio.sleep(BUSY_INTERVAL)
        return await self._ask_once(request)

    async def _ask_once[T](self, request: Request[T]) -> T:
        """Send a request once, and leave the line the rest that its outcome needs."""
        if request.mirrored and self._saw_unexpected_echo:
            raise EchoError
        await self._send(request.frame, request.pause)
        sent_at = self._loop.time()
        allowed_seconds = request.timeout + self._link.wire_time(
            len(request.frame) + request.reply_size
        )
        reply: asyncio.Future[T] = self._loop.create_future()
        self._request = request
        self._reply = reply
        self._received = b""
        # Unlike asyncio.timeout, this lets a reply win when a busy loop sees both.
        timer = self._loop.call_later(allowed_seconds, self._time_out, request, sent_at)
        try:
            result = await reply
        except NoReplyError:
            self._rest(allowed_seconds if request.anonymous else 0.0)
            raise
        except EchoError, LinkError, asyncio.CancelledError:
            # The real reply may still be on its way, even over a new connection.
            self._rest(2 * allowed_seconds - (self._loop.time() - sent_at))
            raise
        finally:
            timer.cancel()
            self._request = None
        self._rest(0.0)
        self._link.counters.record_round_trip(self._loop.time() - sent_at)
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
        """Write a frame once the line has been still for `pause` seconds."""
        self._frame_gap = min(pause, _LONGEST_FRAME_GAP)
        await self._wait_for_stillness(pause)
        # What a turn has learned, such as the selected board, ends with its link.
        if self._link_lost_in_turn:
            raise LinkError
        self._link.write(frame)

    async def _wait_for_stillness(self, pause: float) -> None:
        """Wait until the line has rested, and has been silent for `pause` more."""
        deadline = max(self._rest_until, self._loop.time()) + pause + _LONGEST_CHATTER
        while True:
            # Bytes that arrive during the sleep put this off.
            still_at = max(self._rest_until, self._last_heard_at) + pause
            delay = min(still_at, deadline) - self._loop.time()
            if delay <= 0:
                return
            await asyncio.sleep(delay)

    def _rest(self, seconds: float) -> None:
        """Keep the line free for so long from now, in place of any earlier rest."""
        self._rest_until = self._loop.time() + seconds

    def _receive(self, data: bytes) -> None:
        """Add bytes to what has arrived, and end the request if its reply is there."""
        self._unanswered_since = None
        self._last_heard_at = self._loop.time()
        request = self._request
        if request is None or self._reply.done():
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
            self._saw_unexpected_echo = False
            self._note_header(answer[: -request.reply_size])
            self._reply.set_result(result)

    def _note_header(self, before_reply: bytes) -> None:
        """Learn the server's header. Noise of another length says nothing."""
        if len(before_reply) in (0, _HEADER_SIZE):
            self._header = before_reply

    def _without_header(self, data: bytes) -> bytes:
        """Take off the header, whose bytes could pass for a reply's or an echo's."""
        if self._header.startswith(data):
            # No more than the header has arrived so far.
            return b""
        return data.removeprefix(self._header)

    def _after_echo(self, request: Request[Any]) -> bytes:
        """Return what follows the echo, or raise if there should be none."""
        received = self._without_header(self._received)
        if self._expects_echo:
            _, _, after_echo = received.partition(request.frame)
            return after_echo
        # A header that is not known yet hides an echo, and can equal a short frame.
        starts = (0, _HEADER_SIZE) if len(request.frame) > 1 else (0,)
        if not request.mirrored and any(
            received.startswith(request.frame, start) for start in starts
        ):
            self._saw_unexpected_echo = True
            raise EchoError
        return self._received

    def _time_out(self, request: Request[Any], sent_at: float) -> None:
        """Fail a request, count that, and drop a link that stays silent."""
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
            if self._unanswered_since is None:
                self._unanswered_since = sent_at
            elif self._loop.time() - self._unanswered_since > MAX_SILENCE:
                self._link.drop("the peer has gone silent")

    def _explain_timeout(self, request: Request[Any]) -> BusError:
        """Return the error that fits what arrived in place of a reply."""
        if not self._expects_echo:
            return GarbledReplyError() if self._received else NoReplyError()
        before, echo, after = self._received.partition(request.frame)
        if not echo and before:
            # A reply or a refusal with no echo before it: the adapter has no echo.
            try:
                if request.find_reply(before) is not None:
                    return MissingEchoError()
            except BusError:
                return MissingEchoError()
        return GarbledReplyError() if before or after else NoReplyError()

    def _handle_link_lost(self) -> None:
        """Fail the request that waits, and any later one in this turn."""
        self._link_lost_in_turn = True
        self._unanswered_since = None
        if self._request is not None and not self._reply.done():
            self._reply.set_exception(LinkError())
