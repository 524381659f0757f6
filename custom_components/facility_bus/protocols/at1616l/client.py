"""Every command of the manual, sent only to a board that is known to be selected."""

from collections.abc import Awaitable, Callable, Container, Hashable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from enum import Enum, auto

from ..background import BackgroundTasks
from ..bus import Bus
from ..errors import BusError, GarbledReplyError, NoReplyError
from ..exchange import Request, Turn
from ..urgency import Precedence, Urgency
from ..values import whole_number
from . import frames
from .bit_orders import OTHER_BIT_ORDERS
from .frames import Status
from .identity import AT1616L_UNIT_TYPE, Jumpers
from .timers import COUNTS, TIME_BASES

# A USB adapter may hold a reply back for 16 ms.
_SHORTEST_TIMEOUT = 0.03
# A word is read at most this often, in search of two readings in a row that agree.
_MOST_READINGS = 4

type Job[T] = Callable[[Session], Awaitable[T]]


@dataclass(frozen=True, slots=True)
class Timing:
    """In seconds. A board answers within a millisecond; the rest is the adapter's."""

    timeout: float = 0.15
    pause: float = 0.0


class Client:
    """Gives one board at a time a turn on the bus."""

    def __init__(self, bus: Bus, timing: Timing | None = None) -> None:
        """Use a bus whose link the caller opens."""
        self.bus = bus
        self.timing = timing or Timing()
        self.overdue: set[int] = set()
        """The addresses from which a status may still arrive late."""
        self.pulse_ends = BackgroundTasks()
        """These wait to end pulses on time. In an outage, the boards' timers do."""
        self._urgent_jobs = 0
        bus.link.on_outage.add(lambda _: self.pulse_ends.cancel_all())

    @property
    def short_timeout(self) -> float:
        """Return how long to wait where silence is likely, by the line's real pace."""
        round_trip = self.bus.link.counters.round_trip
        if round_trip is None:
            return self.timing.timeout
        return min(self.timing.timeout, max(2 * round_trip, _SHORTEST_TIMEOUT))

    @property
    def urgent_job_waits(self) -> bool:
        """Tell whether a door or a pulse's end needs the line."""
        return self._urgent_jobs > 0

    async def command[T](
        self,
        address: int,
        job: Job[T],
        *,
        output: Hashable = None,
        precedence: Precedence | None = None,
    ) -> T:
        """Run a job ahead of the polls. It replaces one that waits for `output`."""
        precedence = precedence or Precedence()
        is_urgent = precedence.urgency is Urgency.URGENT
        with self._counting_as_urgent() if is_urgent else nullcontext():
            return await self.bus.command(
                lambda turn: job(Session(self, turn, address)),
                output=None if output is None else (address, output),
                precedence=precedence,
            )

    async def follow_up[T](self, address: int, job: Job[T]) -> T:
        """Run a job ahead of the commands too."""
        await self.bus.link.sit_out_hang_up()
        with self._counting_as_urgent():
            return await self.bus.follow_up(
                lambda turn: job(Session(self, turn, address))
            )

    async def poll[T](self, address: int, job: Job[T]) -> T:
        """Run a job once no command waits."""
        return await self.bus.poll(lambda turn: job(Session(self, turn, address)))

    @contextmanager
    def _counting_as_urgent(self) -> Iterator[None]:
        """Have a long turn cut itself short for the job in this block."""
        self._urgent_jobs += 1
        try:
            yield
        finally:
            self._urgent_jobs -= 1


class _Selection(Enum):
    """How sure a session is that commands without an address reach its board."""

    UNKNOWN = auto()
    """Another board may be selected."""
    FRESH = auto()
    """The last reply was this board's status. A write needs that."""
    EARLIER = auto()
    """The board has been selected in this turn, which is enough for a read."""


class Session:
    """One board, for one turn.

    Most commands carry no address, and go to whichever board was selected last.
    So a read here comes after a valid status from this board, and a write comes
    directly after one. Take a job that reads the jumpers of board 3, and then
    switches K1 on:

        G03    fresh     sent first, because the selection was unknown
        J      earlier   as is each further read, such as the second `J`
        G03    fresh     sent because a write follows
        K1FF   earlier   or unknown, if it goes unanswered
    """

    def __init__(self, client: Client, turn: Turn, address: int) -> None:
        """Start with no board selected."""
        self._client = client
        self._turn = turn
        self._address = address
        self._selection = _Selection.UNKNOWN
        self._status: Status | None = None
        """The status that last selected the board."""

    async def status(self, *, probe_for: float | None = None) -> Status:
        """Ask once for all relays and inputs (`G`).

        With `probe_for`, wait only so long, and take silence for no fault.
        """
        client, address = self._client, self._address
        request = Request(
            frame=frames.get(address),
            find_reply=lambda received: frames.find_statuses(received).get(address),
            reply_size=frames.STATUS_SIZE,
            timeout=probe_for or client.timing.timeout,
            pause=client.timing.pause,
            anonymous=False,
            probing=probe_for is not None,
        )
        self._selection = _Selection.UNKNOWN
        try:
            status = await self._turn.ask(request)
        except BusError:
            client.overdue.add(address)
            raise
        # A late status would vouch for a selection that has since moved on.
        if address not in client.overdue:
            self._selection = _Selection.FRESH
            self._status = status
        return status

    async def select(self) -> Status:
        """Make sure of the selection, in up to two tries, and return the status."""
        if self._selection is _Selection.FRESH:
            assert self._status is not None
            return self._status
        with suppress(NoReplyError):
            return await self._select_once()
        return await self._select_once()

    async def locate(self) -> int:
        """Select the board, and return its left inputs (`L`)."""
        word = await self._ask(
            frames.locate(self._address), first_bytes=[self._address]
        )
        # Replies keep their order, so no older status can follow this one.
        self._client.overdue.discard(self._address)
        self._selection = _Selection.EARLIER
        return word[1]

    async def inputs(self) -> bytes:
        """Return the left and right inputs (`I`)."""
        return await self._read(frames.READ_INPUTS)

    async def unit_type(
        self, *, probe_for: float | None = None, once: bool = False
    ) -> int | None:
        """Return the product's code (`U`), or None for silence, as without J19.

        Another product's code is read again, unless it is to be asked only `once`.
        """
        try:
            word = await self._read(frames.READ_UNIT_TYPE, probe_for=probe_for)
        except GarbledReplyError:
            raise
        except NoReplyError:
            return None
        if not once and int.from_bytes(word) != AT1616L_UNIT_TYPE:
            word = await self._read_until_agreed(frames.READ_UNIT_TYPE)
        return int.from_bytes(word)

    async def jumpers(self, *, expected: Jumpers | None = None) -> Jumpers:
        """Return the jumpers (`J`). One reading is enough if it is as expected."""
        if expected is not None:
            first_reading = await self._read(frames.READ_JUMPERS)
            if Jumpers.decode(first_reading) == expected:
                return expected
        return Jumpers.decode(await self._read_until_agreed(frames.READ_JUMPERS))

    async def version(self) -> str:
        """Return the software version as the manual writes it, such as 01.0D (`V`)."""
        word = await self._read_until_agreed(frames.READ_VERSION)
        return word.hex(".").upper()

    async def register(self, number: int) -> bytes:
        """Return a register and the next (`R`)."""
        return await self._read(frames.register(number))

    async def time_base(self) -> int:
        """Return the time base, in hundredths of a second (`R38`)."""
        frame = frames.register(frames.TIME_BASE_REGISTER)
        # The second byte is random, and the board takes 0 for 1.
        (hundredths,) = await self._read_until_agreed(frame, size=1)
        return max(hundredths, 1)

    async def timer(self, relay: int) -> int | None:
        """Return the counts that a relay's timer has left, if it runs (`KxFE`)."""
        value = await self._query_relay(relay)
        return value if value in COUNTS else None

    async def is_on(self, relay: int) -> bool:
        """Tell whether the relay that a command calls so is on (`KxFE`)."""
        return await self._query_relay(relay) != frames.RELAY_OFF

    async def set_relay(self, relay: int, *, on: bool) -> None:
        """Switch one of K1 to K8, and end its timer (`Kx00`, `KxFF`)."""
        value = frames.RELAY_ON if on else frames.RELAY_OFF
        await self._write(frames.relay(relay, value), confirmation=[value])

    async def start_timer(self, relay: int, count: int) -> None:
        """Switch one of K1 to K8 on for so many counts (`Kx01` to `KxFD`)."""
        frame = frames.relay(relay, whole_number("count", count, COUNTS))
        # The reply is the timer as it stands, and a count may have passed already.
        await self._write(frame, confirmation=[count, max(count - 1, 1)])

    async def set_left_relays(self, port: int) -> None:
        """Set K1 to K8 together, and end all their timers (`KA`)."""
        await self._write(frames.left_relays(port), confirmation=[port])

    async def set_right_relays(self, port: int) -> None:
        """Set K9 to K16 together (`KF`)."""
        # The reply is the port's new status, which may have another bit order.
        ports = [port, *(reorder(port) for reorder in OTHER_BIT_ORDERS)]
        await self._write(frames.right_relays(port), confirmation=ports)

    async def set_time_base(self, hundredths: int) -> None:
        """Set the time base, also of the timers that run (`KB`)."""
        frame = frames.time_base(whole_number("time_base", hundredths, TIME_BASES))
        # The manual does not say what the reply holds.
        await self._write(frame, confirmation=None)

    async def _query_relay(self, relay: int) -> int:
        """Return a relay's value: `RELAY_OFF`, `RELAY_ON`, or its timer's count."""
        word = await self._read(frames.relay(relay, frames.RELAY_QUERY))
        return word[0]

    async def _select_once(self) -> Status:
        """Ask for the status. If an old one may still arrive, get past it with `L`."""
        if self._address in self._client.overdue:
            await self.locate()
        return await self.status()

    async def _write(
        self, frame: bytes, *, confirmation: Container[int] | None
    ) -> None:
        """Send a write directly after a status, and wait for its confirmation."""
        await self.select()
        await self._ask(frame, first_bytes=confirmation)

    async def _read(self, frame: bytes, *, probe_for: float | None = None) -> bytes:
        """Send a read, after selecting the board if that is needed."""
        if self._selection is _Selection.UNKNOWN:
            await self.select()
        return await self._ask(frame, probe_for=probe_for)

    async def _read_until_agreed(self, frame: bytes, *, size: int = 2) -> bytes:
        """Read until two readings in a row agree, since a word has no checksum."""
        last = None
        for _ in range(_MOST_READINGS):
            reading = (await self._read(frame))[:size]
            if reading == last:
                return reading
            last = reading
        raise GarbledReplyError

    async def _ask(
        self,
        frame: bytes,
        *,
        first_bytes: Container[int] | None = None,
        probe_for: float | None = None,
    ) -> bytes:
        """Send a command once, and return its word. Only `first_bytes` may start it."""
        overdue = self._client.overdue
        locating = frame == frames.locate(self._address)

        def find_reply(received: bytes) -> bytes | None:
            word = frames.find_word(received)
            if word is None or (first_bytes is not None and word[0] not in first_bytes):
                return None
            # A late status that arrives in pieces starts like a word. A board's
            # inputs can look the same for good, so `L` has to take that risk.
            starts_a_status = word[0] in overdue and word[1] in frames.IO_CODES
            return None if starts_a_status and not locating else word

        if self._selection is _Selection.FRESH:
            self._selection = _Selection.EARLIER
        timing = self._client.timing
        try:
            return await self._turn.ask(
                Request(
                    frame=frame,
                    find_reply=find_reply,
                    reply_size=frames.WORD_SIZE,
                    timeout=probe_for or timing.timeout,
                    pause=timing.pause,
                    # A probe's late word arrives ahead of the next selection.
                    anonymous=probe_for is None,
                    probing=probe_for is not None,
                )
            )
        except NoReplyError:
            self._selection = _Selection.UNKNOWN
            raise
