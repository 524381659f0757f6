"""The RS-485 line: frames in, and the answer of the gateway that they address."""

import asyncio
from collections.abc import Callable, Sequence
from itertools import batched
import struct
from typing import override

from ..base import Simulator
from ..widgets import Card
from .address_map import AddressMap, Effect
from .cards import gateway_cards
from .gateway import Gateway, Heard

LATENCY = 0.1
# Modbus RTU ends a frame with 3.5 characters of silence, and counts 11 bits to each.
RTU_SILENCE = 3.5 * 11 / 9600

_MOST_READ = {1: 2000, 2: 2000, 3: 125}
_MOST_WRITTEN = 4
_SHORTEST_FRAME = 8
_SERVER_BUSY = 0x06
_STATUS_REGISTERS = range(0x0A0, 0x0AC)
_TCP_HEADER = 6
_LONGEST_MESSAGE = 7 + 2 * _MOST_WRITTEN


def crc(data: bytes) -> bytes:
    """Return the two bytes that end an RTU frame."""
    total = 0xFFFF
    for byte in data:
        total ^= byte
        for _ in range(8):
            total = total >> 1 ^ (0xA001 if total & 1 else 0)
    return total.to_bytes(2, "little")


class CC500Simulator(Simulator):
    """One or more gateways. None sends an exception reply: it stays silent."""

    baudrate = 9600

    def __init__(
        self, *gateways: Gateway, modbus_tcp: bool = False, strict: bool = False
    ) -> None:
        """With `modbus_tcp`, a converter before the line takes that framing.

        A `strict` line ignores an RTU frame that follows another too soon.
        """
        super().__init__()
        self.gateways = gateways
        self.needed_silence = RTU_SILENCE if strict and not modbus_tcp else 0.0
        self.is_busy: Callable[[Heard], bool] = lambda request: False
        """Says which requests a converter turns away with exception 06."""
        self._modbus_tcp = modbus_tcp
        self._buffer = b""
        self._lagging: dict[object, asyncio.TimerHandle] = {}

    @property
    def lagging(self) -> bool:
        """Tell whether a confirmed write has yet to take effect."""
        return bool(self._lagging)

    @override
    def receive(self, data: bytes) -> None:
        self._buffer += data
        take = self._take_tcp_frame if self._modbus_tcp else self._take_rtu_frame
        while len(self._buffer) >= _SHORTEST_FRAME and (used := take(self._buffer)):
            self._buffer = self._buffer[used:]

    @override
    def client_connected(self) -> None:
        self._buffer = b""

    @override
    def power_cycle(self) -> None:
        self.close()
        self._buffer = b""
        for gateway in self.gateways:
            gateway.power_cycle()

    @override
    def close(self) -> None:
        while self._lagging:
            self._lagging.popitem()[1].cancel()

    @override
    def cards(self) -> Sequence[Card]:
        several = len(self.gateways) > 1
        return [
            card
            for gateway in self.gateways
            for card in gateway_cards(gateway, numbered=several)
        ]

    def _take_rtu_frame(self, data: bytes) -> int:
        """Return how many bytes are done with: a frame, one of noise, or none yet."""
        size = 7 + data[6] if data[1] == 16 else 6
        if size > _LONGEST_MESSAGE:
            return 1
        if len(data) < size + 2:
            return 0
        if crc(data[:size]) != data[size : size + 2]:
            return 1
        if reply := self._answer(data[:size]):
            self.send(reply + crc(reply), delay=LATENCY)
        return size + 2

    def _take_tcp_frame(self, data: bytes) -> int:
        protocol, size = int.from_bytes(data[2:4]), int.from_bytes(data[4:6])
        if protocol or not 6 <= size <= _LONGEST_MESSAGE:
            return 1
        if len(data) < _TCP_HEADER + size:
            return 0
        if reply := self._answer(data[_TCP_HEADER : _TCP_HEADER + size]):
            self.send(data[:4] + len(reply).to_bytes(2) + reply, delay=LATENCY)
        return _TCP_HEADER + size

    def _answer(self, message: bytes) -> bytes | None:
        unit_id, function, address, number = struct.unpack_from(">BBHH", message)
        if self.is_busy(Heard(function, address, number)):
            return bytes([unit_id, function | 0x80, _SERVER_BUSY])
        gateway = next((g for g in self.gateways if g.unit_id == unit_id), None)
        if gateway is None or not gateway.alive or address in gateway.silent_addresses:
            return None
        if function in _MOST_READ:
            if not (data := self._read(gateway, Heard(function, address, number))):
                return None
            is_status = function == 3 and address in _STATUS_REGISTERS
            count = 2 if is_status and gateway.miscounts_status else len(data)
            return message[:2] + bytes([count]) + data
        if function in (5, 6):
            values = [number]
        elif (
            function == 16
            and 1 <= number <= _MOST_WRITTEN
            and len(message) == 7 + 2 * number
        ):
            values = list(struct.unpack_from(f">{number}H", message, 7))
        else:
            return None
        effects = AddressMap(gateway, self._later).write(function, address, values)
        if effects is None:
            return None
        gateway.writes.append(Heard(function, address, values[0]))
        for effect in effects:
            self._later(gateway.lag, effect)
        return message[:6] if gateway.answers_writes else None

    def _read(self, gateway: Gateway, request: Heard) -> bytes | None:
        if not 1 <= request.value <= _MOST_READ[request.function]:
            return None
        if (values := AddressMap(gateway).read(*request)) is None:
            return None
        gateway.reads.append(request)
        if not gateway.answers_reads:
            return None
        if request.function == 3:
            return struct.pack(f">{len(values)}H", *values)
        return bytes(
            sum(bit << place for place, bit in enumerate(eight))
            for eight in batched(values, 8, strict=False)
        )

    def _later(self, lag: float, effect: Effect) -> None:
        token = object()

        def apply() -> None:
            self._lagging.pop(token, None)
            effect()

        if lag:
            self._lagging[token] = asyncio.get_running_loop().call_later(lag, apply)
        else:
            apply()
