"""What each sign is believed to show, and which packets a lost connection took."""

from collections import deque
from collections.abc import Iterable
import math

# TCP takes up to 20 s to give up on a converter, and then drops what it still holds.
UNNOTICED_TIME = 30.0
# No idle time-out is shorter, and two hang-ups by one differ by no more.
SHORTEST_IDLE_TIME = 3.0
IDLE_TOLERANCE = 1.0

# Equal to no content, so a sign that holds this is written to.
_UNCERTAIN = b"\x00"


class Displays:
    """A sign never answers, so this is worked out from what was written, and when.

    It does no I/O. All times are on the loop's clock.
    """

    def __init__(self) -> None:
        """Start with every sign showing its program, or its own content."""
        self._live: dict[int, bytes] = {}
        self._arrivals: dict[int, float] = {}
        """When each sign's newest display on this connection has left the wire."""
        self._doubted: set[int] = set()
        self._last_write = 0.0
        self._last_arrival = 0.0
        self._silences = deque([math.inf] * 2, maxlen=2)
        """How long the line was silent before each of the last losses."""
        self._repeated: dict[int, bytes] = {}
        """What the previous loss made us send again."""

    @property
    def occupied(self) -> set[int]:
        """Return the signs that may show something other than their program."""
        return self._live.keys() | self._doubted

    def shows(self, address: int, live: bytes) -> bool:
        """Tell whether a sign has these live frames, or without any its program."""
        return self._live.get(address, b"") == live

    def arrival(self, address: int) -> float:
        """Return when a sign has, or had, the whole of its newest display."""
        return self._arrivals.get(address, -math.inf)

    def note_packet(self, now: float, arrival: float) -> None:
        """Note that any packet was written."""
        self._last_write, self._last_arrival = now, arrival

    def note_shown(self, addresses: Iterable[int], live: bytes) -> None:
        """Note that the last packet gave signs live frames, or their program."""
        for address in addresses:
            self._arrivals[address] = self._last_arrival
            if live:
                self._live[address] = live
            else:
                self._live.pop(address, None)

    def note_erased(self, addresses: Iterable[int]) -> None:
        """Note that signs are blank, which needs no further packet."""
        for address in addresses:
            self._live.pop(address, None)

    def note_unknown(self, addresses: Iterable[int]) -> None:
        """Note that signs need a packet, whatever they are to show."""
        self._live |= dict.fromkeys(addresses, _UNCERTAIN)

    def note_connected(self, now: float) -> None:
        """Note a new connection, on which nothing has been written."""
        self._arrivals.clear()
        self.note_packet(now, now)

    def note_lost(self, now: float) -> None:
        """Doubt what a dead connection may have taken, and all messages.

        A power cut can show as no more than one reset, once the converter is back.
        """
        earlier, previous = (self._is_as_long(each, now) for each in self._silences)
        recent = dict.fromkeys(self._arriving_after(now - UNNOTICED_TIME), b"")
        recent |= self._live
        # A server that always hangs up after the same silence has an idle timer, and
        # the packet that restarted it has arrived. Twice may be chance, which is
        # enough only to stop sending the same a third time.
        is_idle = previous and (earlier or recent.items() <= self._repeated.items())
        self._repeated = {} if is_idle else recent
        self._doubted.update(self._repeated)
        self._silences.append(now - self._last_arrival)

    def note_outage(self, now: float) -> None:
        """Doubt a packet that is cut off, and all messages: the power may be gone."""
        self._doubted.update(self._arriving_after(now), self._live)

    def apply_doubts(self) -> None:
        """Have the doubted signs written to again."""
        self.note_unknown(self._doubted)
        self._doubted.clear()

    def _arriving_after(self, moment: float) -> list[int]:
        return [each for each, arrival in self._arrivals.items() if arrival > moment]

    def _is_as_long(self, silence: float, now: float) -> bool:
        """Tell whether the present silence could end by the same idle timer.

        That counts from when the last packet came in, or from when it had gone out.
        """
        shortest, longest = now - self._last_arrival, now - self._last_write
        return (
            shortest >= SHORTEST_IDLE_TIME
            and shortest - IDLE_TOLERANCE <= silence <= longest + IDLE_TOLERANCE
        )
