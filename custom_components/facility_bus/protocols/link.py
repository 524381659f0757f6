"""One byte stream, serial or TCP, that is kept open and traced."""

import asyncio
from collections.abc import Callable
import logging
import re
from typing import Literal, Self, override

from .endpoint import Endpoint
from .errors import HungUpError, LinkError, TelnetError
from .listeners import Listeners
from .trace import Counters, Direction, Trace

_LOGGER = logging.getLogger(__name__)

# Five tries cover the first second. The longest delay plus the connect time-out
# keeps recovery under ten seconds.
RECONNECT_DELAYS = (0.05, 0.2, 0.25, 0.25, 0.3, 1.0, 2.0, 4.0)
# A peer that is back within a second causes no outage. The rest is for connecting.
OUTAGE_DELAY = 1.5
# A server that has its one client accepts a second and closes it at once. So a new
# connection is watched for this long before it counts.
SETTLE_TIME = 0.1
# Only a connection that worked, or lasted this long, starts the back-off afresh.
STABLE_TIME = 5.0
MAX_UNSENT_BYTES = 65536
_CLOSE_TIMEOUT = 2.0
# A slow connect makes `SETTLE_TIME` longer, but by no more than this.
_LONGEST_ROUND_TRIP = 0.5
# A start bit, eight data bits and a stop bit.
_BITS_PER_BYTE = 10
# Perhaps a banner, then Telnet's WILL, WONT, DO or DONT with an option's number.
_TELNET_GREETING = re.compile(rb"[ -~\r\n]*\xff[\xfb-\xfe][\x00-\x31]")
_GREETING_SIZE = 256

type Activity = (
    tuple[Direction, bytes]
    | tuple[Literal["failed"], LinkError]
    | tuple[Literal["opened", "lost", "closed"], None]
)
on_any_activity: Listeners[[Link, Activity]] = Listeners()
"""Hears every link, also one that exists only for a single try of a set-up."""


class _Connection(asyncio.Protocol):
    """One life of the stream, from opening to loss."""

    transport: asyncio.Transport

    def __init__(
        self,
        on_data: Callable[[_Connection, bytes], None],
        on_lost: Callable[[_Connection], None],
    ) -> None:
        loop = asyncio.get_running_loop()
        self.first_data: asyncio.Future[None] = loop.create_future()
        """Done once the peer has sent something, before the link took this over."""
        self.closed: asyncio.Future[None] = loop.create_future()
        self.early_data = bytearray()
        """What it sent then. Listeners get it after `on_connected`."""
        self.greeting = b""
        """The first bytes that arrived."""
        self.was_written_to = False
        self.worked = False
        """The peer has answered a write, and we have not given up on it since."""
        self._on_data = on_data
        self._on_lost = on_lost

    @override
    def data_received(self, data: bytes) -> None:
        self.greeting += data[: _GREETING_SIZE - len(self.greeting)]
        self._on_data(self, data)

    @override
    def connection_lost(self, exc: Exception | None) -> None:
        self.closed.set_result(None)
        self._on_lost(self)

    @property
    def speaks_telnet(self) -> bool:
        """Tell whether the server is set to Telnet, which would alter our bytes."""
        return _TELNET_GREETING.match(self.greeting) is not None

    async def close(self) -> None:
        """Close in good order, or by force if that takes too long."""
        self.transport.close()
        await asyncio.wait([self.closed], timeout=_CLOSE_TIMEOUT)
        if not self.closed.done():
            self.transport.abort()


class Link:
    """A byte stream that reconnects with back-off from `open` until `close`.

    Nothing is buffered across a loss: a write fails while the stream is down.

    Not every loss is an outage. A peer that hangs up gets `OUTAGE_DELAY` to come
    back, and until then only `on_lost` tells of it. Take a serial server that is
    switched off and on:

    1. Up. `connected` is true, and `outage` is None.
    2. Hung up, from when the server closes the connection, say at 0 s. `on_lost`
       fires and writes fail, but `outage` is still None. `sit_out_hang_up` waits.
    3. Outage, from 1.5 s. `on_outage` fires, and `outage` holds the cause.
    4. Up again, once a try succeeds. `on_connected` fires. Had that been before
       1.5 s, there would have been no outage.

    `drop` and `close` go from 1 to 3 at once. A link that was never opened is in 3.
    """

    def __init__(self, endpoint: Endpoint) -> None:
        """Prepare the link. Add listeners before opening, to miss nothing."""
        self.endpoint = endpoint
        self.trace = Trace(endpoint.address)
        self.counters = Counters()
        self.on_data: Listeners[[bytes]] = Listeners()
        self.on_connected: Listeners[[]] = Listeners()
        self.on_lost: Listeners[[]] = Listeners()
        self.on_outage: Listeners[[LinkError]] = Listeners()
        """Gets the cause when an outage begins, and after each failed try in it."""
        self.outage: LinkError | None = LinkError()
        """Why the link is down, unless it is up or may be back in a moment."""
        self._outage_timer: asyncio.TimerHandle | None = None
        self._up_or_outage = asyncio.Event()
        """Clear from a loss until the link is back or its outage begins."""
        self._up_or_outage.set()
        self._connection: _Connection | None = None
        self._reconnector: asyncio.Task[None] | None = None
        """Runs from `open` until `close`."""
        self._open_close_lock = asyncio.Lock()

    async def __aenter__(self) -> Self:
        """Open the link for the length of a block."""
        await self.open()
        return self

    async def __aexit__(self, *_: object) -> None:
        """Close the link."""
        await self.close()

    @property
    def connected(self) -> bool:
        """Tell whether bytes can be written now."""
        return self._connection is not None

    def wire_time(self, size: int) -> float:
        """Return the seconds that so many bytes take on the serial wire."""
        baudrate = self.endpoint.baudrate
        return size * _BITS_PER_BYTE / baudrate if baudrate else 0.0

    async def open(self) -> None:
        """Connect, or raise a `LinkError` that names the cause.

        Opening an open link does nothing, so that its users can share it.
        """
        async with self._open_close_lock:
            if self._reconnector is None:
                connection = await self._connect()
                self._reconnector = asyncio.create_task(
                    self._keep_connected(connection), name="facility_bus link"
                )

    async def close(self) -> None:
        """Stop reconnecting, and return once the port is free."""
        async with self._open_close_lock:
            reconnector, self._reconnector = self._reconnector, None
            connection = self._connection
            if connection is not None:
                self._lose(connection)
            self._begin_outage(LinkError())
            if reconnector is not None:
                reconnector.cancel()
                await asyncio.wait([reconnector])
            if connection is not None:
                await connection.close()

    async def sit_out_hang_up(self) -> None:
        """Wait while the link is down, but may be back in a moment."""
        await self._up_or_outage.wait()

    def write(self, data: bytes) -> None:
        """Hand bytes to the port. They may take `wire_time` longer to leave."""
        if (connection := self._connection) is None:
            raise LinkError
        if connection.transport.get_write_buffer_size() > MAX_UNSENT_BYTES:
            self.drop("the peer takes no more bytes")
            raise LinkError
        try:
            connection.transport.write(data)
        except OSError as error:
            _LOGGER.debug("Cannot write to %s: %s", self.endpoint.address, error)
            self._lose(connection)
            connection.transport.abort()
            raise LinkError from error
        # A transport reports a failed write only by closing.
        if connection.transport.is_closing():
            self._lose(connection)
            raise LinkError
        connection.was_written_to = True
        self.counters.requests += 1
        self._record("sent", data)

    def drop(self, reason: str) -> None:
        """Give up a connection that cannot be trusted, and make a new one."""
        _LOGGER.debug("Dropping %s: %s", self.endpoint.address, reason)
        self._give_up(LinkError())

    def cause_of(self, error: LinkError) -> LinkError:
        """Return what is known of why a request found the link down."""
        # A subclass names its cause already.
        if type(error) is LinkError and self.outage is not None:
            return self.outage
        return error

    def _give_up(self, cause: LinkError) -> None:
        """Abort the connection, and begin an outage without the usual delay."""
        if (connection := self._connection) is not None:
            connection.worked = False
            self.outage = cause
            self._lose(connection)
            self._begin_outage(cause)
            connection.transport.abort()

    def _record(self, direction: Direction, data: bytes) -> None:
        """Pass bytes to the trace, and to whoever watches."""
        self.trace.record(direction, data)
        if on_any_activity:
            on_any_activity.notify(self, (direction, data))

    async def _connect(self) -> _Connection:
        """Make one try to bring the link up, and tell whoever watches of a failure."""
        try:
            return await self._try_to_connect()
        except LinkError as error:
            on_any_activity.notify(self, ("failed", error))
            raise

    async def _try_to_connect(self) -> _Connection:
        """Bring the link up, or raise a `LinkError`."""
        loop = asyncio.get_running_loop()
        connection = _Connection(self._receive, self._lose)
        began = loop.time()
        connection.transport = await self.endpoint.connect(connection)
        # What the server does first takes as long to get here as connecting did.
        round_trip = min(loop.time() - began, _LONGEST_ROUND_TRIP)
        try:
            await asyncio.wait(
                [connection.first_data, connection.closed],
                timeout=SETTLE_TIME + round_trip,
                return_when=asyncio.FIRST_COMPLETED,
            )
        except asyncio.CancelledError:
            await connection.close()
            raise
        if connection.speaks_telnet:
            self._record("received", connection.greeting)
            await connection.close()
            raise TelnetError
        if connection.closed.done():
            raise HungUpError
        self._connection = connection
        self.outage = None
        self._end_hang_up()
        on_any_activity.notify(self, ("opened", None))
        self.on_connected.notify()
        if connection.early_data:
            self._receive(connection, bytes(connection.early_data))
        return connection

    async def _keep_connected(self, connection: _Connection) -> None:
        """Wait for each loss, then try again and again with growing delays."""
        loop = asyncio.get_running_loop()
        delay_index = 0
        while True:
            opened_at = loop.time()
            await asyncio.wait([connection.closed])
            if connection.worked or loop.time() - opened_at > STABLE_TIME:
                delay_index = 0
            while connection.closed.done():
                await asyncio.sleep(RECONNECT_DELAYS[delay_index])
                delay_index = min(delay_index + 1, len(RECONNECT_DELAYS) - 1)
                try:
                    connection = await self._connect()
                except LinkError as error:
                    _LOGGER.debug("Cannot reopen %s: %s", self.endpoint.address, error)
                    if self.outage is not None:
                        self._begin_outage(error)
                else:
                    self.counters.reconnects += 1

    def _receive(self, connection: _Connection, data: bytes) -> None:
        """Pass bytes to the listeners, or hold them until the link is up."""
        if connection is not self._connection:
            # The peer spoke while `_connect` was still watching it. That ends the wait.
            connection.early_data += data
            if not connection.first_data.done():
                connection.first_data.set_result(None)
            return
        self._record("received", data)
        if connection.speaks_telnet:
            self._give_up(TelnetError())
            return
        connection.worked = connection.was_written_to
        self.on_data.notify(data)

    def _lose(self, connection: _Connection) -> None:
        """Go from up to hung up, unless this connection is not the one in use."""
        if connection is self._connection:
            self._connection = None
            self._up_or_outage.clear()
            self._outage_timer = asyncio.get_running_loop().call_later(
                OUTAGE_DELAY, self._begin_outage, LinkError()
            )
            was_closed = self._reconnector is None
            on_any_activity.notify(self, ("closed" if was_closed else "lost", None))
            self.on_lost.notify()

    def _begin_outage(self, cause: LinkError) -> None:
        """Report the link as down, or report a newer cause for that."""
        self._end_hang_up()
        self.outage = cause
        self.on_outage.notify(cause)

    def _end_hang_up(self) -> None:
        """Release those who wait, since the link is now either up or in an outage."""
        self._up_or_outage.set()
        if self._outage_timer is not None:
            self._outage_timer.cancel()
            self._outage_timer = None
