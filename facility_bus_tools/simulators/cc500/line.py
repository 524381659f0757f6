"""The RS-485 line: frames in, and the answer of the gateway that they address."""

import asyncio
from collections.abc import Callable, Sequence
from itertools import batched
import struct
from typing import override

from ..base import Simulator
from ..widgets import Card
from .address_map import AddressMap, Effect, Function
from .cards import gateway_cards
from .gateway import Gateway, Heard

# The seconds that a gateway takes to answer.
LATENCY = 0.1
# Modbus RTU ends a frame with 3.5 characters of silence, and counts 11 bits to each.
RTU_SILENCE = 3.5 * 11 / 9600

_MOST_READ: dict[int, int] = {
    Function.READ_COILS: 2000,
    Function.READ_INPUTS: 2000,
    Function.READ_REGISTERS: 125,
}
_MOST_WRITTEN = 4
_EXCEPTION_BIT = 0x80
_BAD_VALUE = 0x03
_SERVER_BUSY = 0x06
_STATUS_REGISTERS = range(0x0A0, 0x0AC)
_MISCOUNTED_BYTES = 2

# A message is a frame without its framing: the unit, the function code, an address,
# and a count or a value. Function code 16 adds a count of bytes, and then its words.
_SHORTEST_MESSAGE = 6
_BYTE_COUNT_AT = 6
_WORDS_AT = 7
_LONGEST_MESSAGE = _WORDS_AT + 2 * _MOST_WRITTEN
_CRC_SIZE = 2
_SHORTEST_FRAME = _SHORTEST_MESSAGE + _CRC_SIZE
# A transaction number, the protocol (0) and the message's size, of two bytes each.
_TCP_HEADER = 6

# How many bytes to take from the buffer where it does not start with a whole frame.
_INCOMPLETE = 0
_NOISE = 1


def crc(data: bytes) -> bytes:
    """Return the two bytes that end an RTU frame."""
    total = 0xFFFF
    for byte in data:
        total ^= byte
        for _ in range(8):
            total = (total >> 1) ^ (0xA001 if total & 1 else 0)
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
        """The timer of each effect that is still to come."""

    @property
    def lagging(self) -> bool:
        """Tell whether a confirmed write has yet to take effect."""
        return bool(self._lagging)

    @override
    def receive(self, data: bytes) -> None:
        self._buffer += data
        take = self._take_tcp_frame if self._modbus_tcp else self._take_rtu_frame
        while len(self._buffer) >= _SHORTEST_FRAME:
            used = take(self._buffer)
            if used == _INCOMPLETE:
                break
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
        for timer in self._lagging.values():
            timer.cancel()
        self._lagging.clear()

    @override
    def cards(self) -> Sequence[Card]:
        several = len(self.gateways) > 1
        return [
            card
            for gateway in self.gateways
            for card in gateway_cards(gateway, numbered=several)
        ]

    def _take_rtu_frame(self, data: bytes) -> int:
        """Answer the frame that starts the data, and return the bytes used up."""
        size = _SHORTEST_MESSAGE
        if data[1] == Function.WRITE_REGISTERS:
            size = _WORDS_AT + data[_BYTE_COUNT_AT]
        if size > _LONGEST_MESSAGE:
            return _NOISE
        frame_size = size + _CRC_SIZE
        if len(data) < frame_size:
            return _INCOMPLETE
        if crc(data[:size]) != data[size:frame_size]:
            return _NOISE
        reply = self._answer(data[:size])
        if reply:
            self.send(reply + crc(reply), delay=LATENCY)
        return frame_size

    def _take_tcp_frame(self, data: bytes) -> int:
        """Do the same for a frame of Modbus TCP."""
        transaction, protocol, size = struct.unpack_from(">HHH", data)
        if protocol != 0 or not _SHORTEST_MESSAGE <= size <= _LONGEST_MESSAGE:
            return _NOISE
        frame_size: int = _TCP_HEADER + size
        if len(data) < frame_size:
            return _INCOMPLETE
        reply = self._answer(data[_TCP_HEADER:frame_size])
        if reply:
            header = struct.pack(">HHH", transaction, protocol, len(reply))
            self.send(header + reply, delay=LATENCY)
        return frame_size

    def _answer(self, message: bytes) -> bytes | None:
        """Obey a message, and return the reply without framing; None is silence."""
        unit_id, function, address, count_or_value = struct.unpack_from(
            ">BBHH", message
        )
        request = Heard(function, address, count_or_value)
        if self.is_busy(request):
            return bytes([unit_id, function | _EXCEPTION_BIT, _SERVER_BUSY])
        gateway = next(
            (each for each in self.gateways if each.unit_id == unit_id), None
        )
        if gateway is None or not gateway.alive or address in gateway.silent_addresses:
            return None
        if function in _MOST_READ:
            return self._answer_read(gateway, request)
        return self._answer_write(gateway, request, message)

    def _answer_read(self, gateway: Gateway, request: Heard) -> bytes | None:
        data = self._read(gateway, request)
        if not data:
            return None
        is_status = (
            request.function == Function.READ_REGISTERS
            and request.address in _STATUS_REGISTERS
        )
        miscounted = is_status and gateway.miscounts_status
        byte_count = _MISCOUNTED_BYTES if miscounted else len(data)
        return bytes([gateway.unit_id, request.function, byte_count]) + data

    def _answer_write(
        self, gateway: Gateway, request: Heard, message: bytes
    ) -> bytes | None:
        """Log a valid write, plan its effects, and return its confirmation."""
        function, address, _ = request
        values = _written_values(request, message)
        if values is None:
            return None
        if len(values) > 1 and gateway.several_registers != "taken":
            if gateway.several_registers == "ignored":
                return None
            if gateway.several_registers == "refused":
                return bytes([gateway.unit_id, function | _EXCEPTION_BIT, _BAD_VALUE])
            values = values[:1]
        effects = AddressMap(gateway, self._later).write(function, address, values)
        if effects is None:
            return None
        gateway.writes.append(Heard(function, address, values[0]))
        for effect in effects:
            self._later(gateway.lag, effect)
        return message[:_SHORTEST_MESSAGE] if gateway.answers_writes else None

    def _read(self, gateway: Gateway, request: Heard) -> bytes | None:
        """Log a valid read, and return its registers or bits as bytes."""
        if not 1 <= request.value <= _MOST_READ[request.function]:
            return None
        for module in gateway.modules.values():
            module.tell_watchers()
        values = AddressMap(gateway).read(*request)
        if values is None:
            return None
        gateway.reads.append(request)
        if not gateway.answers_reads:
            return None
        if request.function == Function.READ_REGISTERS:
            return struct.pack(f">{len(values)}H", *values)
        return bytes(
            sum(bit << place for place, bit in enumerate(eight))
            for eight in batched(values, 8, strict=False)
        )

    def _later(self, lag: float, effect: Effect) -> None:
        """Carry out an effect after `lag` seconds, or at once if that is 0."""
        token = object()

        def apply() -> None:
            self._lagging.pop(token, None)
            effect()

        if lag:
            self._lagging[token] = asyncio.get_running_loop().call_later(lag, apply)
        else:
            apply()


def _written_values(request: Heard, message: bytes) -> list[int] | None:
    """Return what a write carries, or None if the gateway takes it for no write."""
    if request.function in (Function.WRITE_COIL, Function.WRITE_REGISTER):
        return [request.value]
    if request.function != Function.WRITE_REGISTERS:
        return None
    count = request.value
    if not 1 <= count <= _MOST_WRITTEN or len(message) != _WORDS_AT + 2 * count:
        return None
    return list(struct.unpack_from(f">{count}H", message, _WORDS_AT))
