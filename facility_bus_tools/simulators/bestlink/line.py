"""The line that all signs listen to. None of them ever answers."""

from collections import deque
from collections.abc import Iterable
from typing import override

from ..base import Simulator
from ..widgets import Button, Card, Dots, Note, Row, Toggle, Widget
from .display import HEIGHT, WIDTH, draw
from .parser import IncompleteError, MalformedError, Packet, Schedule, parse
from .reading import Reading
from .sign import Sign

MAX_PACKET = 65536

_LOGGED_PACKETS = 1000
# How a packet for every sign begins.
_PACKET_START = b"\x00\xff\xff"


class BestlinkSimulator(Simulator):
    """Signs by their addresses, and the packets that have passed them."""

    baudrate = 2400

    def __init__(
        self, addresses: Iterable[int] = (0, 1), reading: Reading | None = None
    ) -> None:
        """Put a blank sign at each address."""
        super().__init__()
        self.reading = reading or Reading()
        self.signs = {address: Sign(address, self.reading) for address in addresses}
        self.packets: deque[Packet] = deque(maxlen=_LOGGED_PACKETS)
        self.discarded = 0
        """The number of bytes that belonged to no valid packet."""
        self._buffer = b""

    @override
    def receive(self, data: bytes) -> None:
        self._buffer += data
        # Only a zero can end a packet.
        if 0 not in data and len(self._buffer) <= MAX_PACKET:
            return
        while self._buffer:
            try:
                packet = parse(self._buffer, self.reading)
            except IncompleteError:
                if len(self._buffer) <= MAX_PACKET:
                    return
                self._skip_to_next_start()
            except MalformedError:
                self._skip_to_next_start()
            else:
                self._buffer = self._buffer[packet.size :]
                self.packets.append(packet)
                for sign in self.signs.values():
                    sign.take(packet)

    @override
    def power_cycle(self) -> None:
        self._buffer = b""
        for sign in self.signs.values():
            sign.power_cycle()

    @override
    def cards(self) -> list[Card]:
        return [_card(sign) for sign in self.signs.values()]

    def _skip_to_next_start(self) -> None:
        """Discard at least one byte, and all up to where a packet may begin."""
        start = self._buffer.find(_PACKET_START, 1)
        if start < 0:
            # The end of the buffer may be the beginning of one.
            start = len(self._buffer)
            tail = self._buffer[1:]
            if tail.endswith(_PACKET_START[:2]):
                start -= 2
            elif tail.endswith(_PACKET_START[:1]):
                start -= 1
        self.discarded += start
        self._buffer = self._buffer[start:]


def _card(sign: Sign) -> Card:
    """Return a sign's card on the simulator's page."""
    display = Dots(" | ".join(sign.texts), draw(sign), WIDTH, HEIGHT)
    controls: list[Widget] = [
        Toggle("Power", sign.powered, sign.set_power),
        Button("Power cut", sign.power_cycle),
    ]
    return Card(
        f"Sign {sign.address}",
        [
            Row("", [display]),
            Row("Memory", [Note(each) for each in _memory(sign)]),
            Row("Faults", controls),
        ],
        subtitle="M500N, 80 by 7 dots",
        wide=True,
        powered=sign.powered,
    )


def _memory(sign: Sign) -> list[str]:
    """Return a short note on each thing that a sign holds."""
    notes = [f"Clock {sign.now:%H:%M}" if sign.clock_is_set else "Clock not set"]
    if sign.files:
        notes.append("Files " + ", ".join(f"{name:02}" for name in sorted(sign.files)))
    for slot, special_file in sorted(sign.special_files.items()):
        kind = "Schedule" if isinstance(special_file, Schedule) else "Playlist"
        notes.append(f"{kind} {slot}")
    if sign.graphics:
        notes.append(f"Graphics: {len(sign.graphics)}")
    if sign.on_time and sign.off_time:
        notes.append(f"On from {sign.on_time} to {sign.off_time}")
    times, minutes = sign.alarm
    if times:
        notes.append(f"Alarm {times} times, every {minutes} min")
    if sign.time_alarm:
        notes.append("Time alarm on")
    return notes
