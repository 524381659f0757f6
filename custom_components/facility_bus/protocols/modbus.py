"""Modbus requests for our bus.

pymodbus builds and decodes the frames. Its client is not used, because it takes
a late reply for the next request's, and repeats unanswered writes.

A "body" is a message without its framing: the function code and its data.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum
from itertools import count
import struct

from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu.bit_message import (
    ReadCoilsRequest,
    ReadDiscreteInputsRequest,
    WriteSingleCoilRequest,
)
from pymodbus.pdu.register_message import (
    ReadHoldingRegistersRequest,
    ReadInputRegistersRequest,
    WriteMultipleRegistersRequest,
    WriteSingleRegisterRequest,
)

from .errors import BusError, BusyError
from .exchange import Request
from .values import whole_number

UNIT_IDS = range(1, 256)
_WORDS = range(0x10000)
_BITS_PER_READ = range(1, 2001)
_REGISTERS_PER_READ = range(1, 126)
_REGISTERS_PER_WRITE = range(1, 124)
_EXCEPTION_FLAG = 0x80
_EXCEPTION_SIZE = 2
# An RTU frame is the unit's address, the body, and a checksum.
_ADDRESS_SIZE = 1
_CRC_SIZE = 2
_RTU_FRAMING_SIZE = _ADDRESS_SIZE + _CRC_SIZE
# A write's reply repeats its function code, address, and value or count.
_WRITE_REPLY_SIZE = 5
# "Server busy" and "gateway path unavailable": the request was not passed on.
_BUSY_CODES = (0x06, 0x0A)
# 3.5 characters of 11 bits at 9600 baud, which is enough for every faster rate.
RTU_GAP = 3.5 * 11 / 9600
# From FF FB on, a reply's first bytes would read as a Telnet greeting.
_HIGHEST_TRANSACTION_ID = 0xFEFF

_DECODER = DecodePDU(is_server=False)
_RTU = FramerRTU(_DECODER)
_TCP = FramerSocket(_DECODER)
# Shared, so that two clients of one connection never use the same number.
_TRANSACTIONS = count()


class Framing(StrEnum):
    """What surrounds a Modbus message."""

    RTU = "rtu"
    TCP = "tcp"


class ModbusRefusalError(BusError):
    """The unit, or a converter before it, sent an exception reply."""

    key = "modbus_refusal"
    template = "the request was refused with Modbus exception {code}"


class ModbusBusyError(BusyError, ModbusRefusalError):
    """The exception reply says to try again, and so nothing about the address."""


class ModbusUnit:
    """Builds the requests for one unit. A write's reply is True."""

    def __init__(
        self,
        unit_id: int,
        *,
        timeout: float,
        framing: Framing = Framing.RTU,
        pause: float = 0.0,
    ) -> None:
        """Set the unit's address, and the timing that each request gets."""
        self.unit_id = whole_number("unit_id", unit_id, UNIT_IDS)
        self._timeout = timeout
        self._framing = framing
        self._pause = max(pause, RTU_GAP) if framing is Framing.RTU else pause

    def read_coils(self, address: int, count: int) -> Request[tuple[bool, ...]]:
        """Build a request with function code 1."""
        return self._read_bits(ReadCoilsRequest, address, count)

    def read_inputs(self, address: int, count: int) -> Request[tuple[bool, ...]]:
        """Build a request with function code 2."""
        return self._read_bits(ReadDiscreteInputsRequest, address, count)

    def read_registers(
        self, address: int, count: int, *, false_byte_count: int | None = None
    ) -> Request[tuple[int, ...]]:
        """Build a request with function code 3.

        A reply of the right length may give `false_byte_count` as that length.
        """
        return self._read_words(
            ReadHoldingRegistersRequest, address, count, false_byte_count
        )

    def read_input_registers(
        self, address: int, count: int
    ) -> Request[tuple[int, ...]]:
        """Build a request with function code 4."""
        return self._read_words(ReadInputRegistersRequest, address, count)

    def write_coil(self, address: int, on: bool) -> Request[bool]:
        """Build a request with function code 5."""
        return self._write(
            WriteSingleCoilRequest(address=_checked_address(address), bits=[on])
        )

    def write_register(self, address: int, value: int) -> Request[bool]:
        """Build a request with function code 6."""
        return self._write(
            WriteSingleRegisterRequest(
                address=_checked_address(address), registers=_checked_words([value])
            )
        )

    def write_registers(self, address: int, values: Sequence[int]) -> Request[bool]:
        """Build a request with function code 16."""
        whole_number("count", len(values), _REGISTERS_PER_WRITE)
        return self._write(
            WriteMultipleRegistersRequest(
                address=_checked_address(address), registers=_checked_words(values)
            )
        )

    def _read_bits(
        self, kind: type[ModbusPDU], address: int, count: int
    ) -> Request[tuple[bool, ...]]:
        whole_number("count", count, _BITS_PER_READ)
        return self._read(
            kind(address=_checked_address(address), count=count),
            (count + 7) // 8,
            lambda reply: tuple(reply.bits[:count]),
        )

    def _read_words(
        self,
        kind: type[ModbusPDU],
        address: int,
        count: int,
        false_byte_count: int | None = None,
    ) -> Request[tuple[int, ...]]:
        whole_number("count", count, _REGISTERS_PER_READ)
        return self._read(
            kind(address=_checked_address(address), count=count),
            2 * count,
            lambda reply: tuple(reply.registers),
            false_byte_count,
        )

    def _read[T](
        self,
        message: ModbusPDU,
        size: int,
        extract: Callable[[ModbusPDU], T],
        false_byte_count: int | None = None,
    ) -> Request[T]:
        """Build a read whose reply has `size` bytes of data, for `extract`."""
        start = bytes([message.function_code, size])
        starts = [start]
        if false_byte_count is not None:
            starts.append(bytes([message.function_code, false_byte_count]))

        def decode(body: bytes) -> T | None:
            # The true start replaces one with a false byte count.
            reply = _DECODER.decode(start + body[len(start) :])
            return None if reply is None else extract(reply)

        return self._request(message, starts, len(start) + size, decode)

    def _write(self, message: ModbusPDU) -> Request[bool]:
        """Build a write, whose reply repeats the start of the request."""
        # A message's own `encode` has changed its name between pymodbus's releases.
        body = _RTU.buildFrame(message)[_ADDRESS_SIZE:-_CRC_SIZE]
        return self._request(
            message,
            [body[:_WRITE_REPLY_SIZE]],
            _WRITE_REPLY_SIZE,
            lambda _: True,
            mirrored=len(body) == _WRITE_REPLY_SIZE,
        )

    def _request[T](
        self,
        message: ModbusPDU,
        starts: Sequence[bytes],
        size: int,
        decode: Callable[[bytes], T | None],
        *,
        mirrored: bool = False,
    ) -> Request[T]:
        """Build a request whose reply has `size` bytes, and one of these starts."""
        rtu = self._framing is Framing.RTU
        message.dev_id = self.unit_id
        message.transaction_id = 0 if rtu else _next_transaction_id()
        bodies = _rtu_bodies if rtu else _tcp_bodies
        refusal = bytes([message.function_code | _EXCEPTION_FLAG])

        def find_reply(received: bytes) -> T | None:
            for start in starts:
                if body := next(bodies(received, message, start, size), None):
                    return decode(body)
            # Register values that look like a refusal may be half of a good reply.
            if any(bytes([self.unit_id]) + start in received for start in starts):
                return None
            if body := next(bodies(received, message, refusal, _EXCEPTION_SIZE), None):
                code = body[1]
                if code in _BUSY_CODES:
                    raise ModbusBusyError(code=code)
                raise ModbusRefusalError(code=code)
            return None

        return Request(
            frame=(_RTU if rtu else _TCP).buildFrame(message),
            find_reply=find_reply,
            reply_size=size + _RTU_FRAMING_SIZE,
            timeout=self._timeout,
            pause=self._pause,
            mirrored=mirrored,
            anonymous=rtu,
        )


def _next_transaction_id() -> int:
    return next(_TRANSACTIONS) % _HIGHEST_TRANSACTION_ID + 1


def _checked_address(address: int) -> int:
    return whole_number("address", address, _WORDS)


def _checked_words(values: Sequence[int]) -> list[int]:
    return [whole_number("value", value, _WORDS) for value in values]


def _slices(received: bytes, start: bytes, size: int) -> Iterator[bytes]:
    """Yield each whole run of `size` bytes that begins with `start`."""
    index = received.find(start)
    while 0 <= index <= len(received) - size:
        yield received[index : index + size]
        index = received.find(start, index + 1)


def _rtu_bodies(
    received: bytes, request: ModbusPDU, start: bytes, size: int
) -> Iterator[bytes]:
    """Yield the bodies with this start and size, where unit and checksum fit."""
    for frame in _slices(
        received, bytes([request.dev_id]) + start, size + _RTU_FRAMING_SIZE
    ):
        checksum = int.from_bytes(frame[-_CRC_SIZE:])
        if FramerRTU.check_CRC(frame[:-_CRC_SIZE], checksum):
            yield frame[_ADDRESS_SIZE:-_CRC_SIZE]


def _tcp_bodies(
    received: bytes, request: ModbusPDU, start: bytes, size: int
) -> Iterator[bytes]:
    """Yield the bodies with this start and size, under the request's number."""
    header = struct.pack(
        ">HHHB", request.transaction_id, 0, _ADDRESS_SIZE + size, request.dev_id
    )
    for frame in _slices(received, header + start, len(header) + size):
        yield frame[len(header) :]
