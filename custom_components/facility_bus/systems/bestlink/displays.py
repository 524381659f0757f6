"""What each sign is believed to show, and which packets a lost connection took."""

from collections import deque
from collections.abc import Iterable
import math

# How long a dead connection can go unnoticed, with a margin. TCP takes up to 20 s to
# give up on a converter, and then drops what it still holds.
UNNOTICED_TIME = 30.0
# Some serial servers hang up on a silent connection. None does so sooner than this.
SHORTEST_IDLE_TIME = 3.0
# Two silences that the same idle timer ended differ by no more than this.
IDLE_TOLERANCE = 1.0

# Equal to no content, so a sign that holds this is written to.
_UNCERTAIN = b"\x00"


class Displays:
    """A sign never answers, so this is worked out from what was written, and when.

    A sign is known to show something, doubted after a loss, or unknown and so due
    for a packet. Take one with a message, behind a server that hangs up after 60 s
    of silence:

    1. At the first hang-up the sign is doubted. On the next connection it becomes
       unknown, the message is sent again, and it is known.
    2. The second hang-up comes after the same silence, and would only repeat the
       same message. That looks like an idle timer, so nothing is doubted.

    It does no I/O. All times are on the loop's clock.
    """

    def __init__(self) -> None:
        """Start with every sign showing its program, or its own content."""
        self._live: dict[int, bytes] = {}
        """Each sign's live frames, or `_UNCERTAIN`. Absent if it has its program."""
        self._arrivals: dict[int, float] = {}
        """When each sign's newest display on this connection has left the wire."""
        self._doubted: set[int] = set()
        """The signs that become unknown when the line is next online."""
        self._last_write = 0.0
        self._last_arrival = 0.0
        self._silences = deque([math.inf] * 2, maxlen=2)
        """How long the line was silent before the last two losses, oldest first."""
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
        # No frames stand for a sign that was lately sent back to its program.
        at_risk = dict.fromkeys(self._arriving_after(now - UNNOTICED_TIME), b"")
        at_risk |= self._live
        self._repeated = {} if self._is_idle_hang_up(at_risk, now) else at_risk
        self._doubted.update(self._repeated)
        self._silences.append(now - self._last_arrival)

    def note_outage(self, now: float) -> None:
        """Doubt a packet that is cut off, and all messages: the power may be gone."""
        self._doubted.update(self._arriving_after(now), self._live)

    def apply_doubts(self) -> None:
        """Have the doubted signs written to again."""
        self.note_unknown(self._doubted)
        self._doubted.clear()

    def _is_idle_hang_up(self, at_risk: dict[int, bytes], now: float) -> bool:
        """Tell whether a loss comes from the server's idle timer, and so took nothing.

        A server that always hangs up after the same silence has such a timer, and
        the packet that restarted it has arrived. Three times prove it. Twice may be
        chance, which is enough only to stop sending the same a third time.
        """
        earlier_silence, previous_silence = self._silences
        if not self._matches_silence(previous_silence, now):
            return False
        already_repeated = at_risk.items() <= self._repeated.items()
        return already_repeated or self._matches_silence(earlier_silence, now)

    def _arriving_after(self, moment: float) -> list[int]:
        """Return the signs whose newest display had not left the wire by then."""
        return [each for each, arrival in self._arrivals.items() if arrival > moment]

    def _matches_silence(self, silence: float, now: float) -> bool:
        """Tell whether one idle timer could have ended that silence and this one.

        The timer may count from when the last packet reached the server, or from
        when it had left on the wire.
        """
        shortest, longest = now - self._last_arrival, now - self._last_write
        return (
            shortest >= SHORTEST_IDLE_TIME
            and shortest - IDLE_TOLERANCE <= silence <= longest + IDLE_TOLERANCE
        )
