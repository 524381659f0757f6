"""Reads Modbus requests back from their bytes, and finds their replies."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
import struct
from typing import override

from pymodbus.framer import FramerRTU

from ..modbus import Framing
from .records import Outcome, Phrase, say
from .turns import Meaning, TurnDecoder, Wire

WRITE_COIL = 5
READ_REGISTERS = 3
_BIT_READS = (1, 2)
_READS = (*_BIT_READS, READ_REGISTERS, 4)
_SINGLE_WRITES = (WRITE_COIL, 6)
_WRITE_REGISTERS = 16
_EXCEPTION_FLAG = 0x80
_CRC_SIZE = 2
# The transaction, the protocol and the length come before the unit.
_TCP_HEADER_SIZE = 6
# The unit, the function code, the address, and a count or a value.
_HEAD = struct.Struct(">BBHH")


@dataclass(frozen=True, slots=True)
class Query:
    """A request without its framing."""

    unit: int
    function: int
    address: int
    count: int
    written: tuple[int, ...]
    """Empty for a read."""

    @property
    def reply_size(self) -> int:
        """Return the size of the reply without its framing, from the unit on."""
        if self.written:
            return _HEAD.size
        is_bits = self.function in _BIT_READS
        return 3 + ((self.count + 7) // 8 if is_bits else 2 * self.count)


class ModbusDecoder(TurnDecoder):
    """Follows one unit, and leaves the meaning of its addresses to a subclass."""

    def __init__(self, wire: Wire, framing: Framing, unit_id: int) -> None:
        """Pass over the requests for other units."""
        super().__init__(wire)
        self._is_rtu = framing is Framing.RTU
        self._unit_id = unit_id

    @abstractmethod
    def describe_query(self, query: Query) -> Sequence[Phrase]:
        """Return what a query asks for."""

    @abstractmethod
    def interpret(self, query: Query, values: Sequence[int]) -> Meaning:
        """Return what an answered query means. A read brings bits or registers."""

    def query_in(self, frame: bytes) -> Query | None:
        """Return a frame's query, if it is of a kind that our clients send."""
        body = frame[:-_CRC_SIZE] if self._is_rtu else frame[_TCP_HEADER_SIZE:]
        if len(body) < _HEAD.size:
            return None
        unit, function, address, number = _HEAD.unpack_from(body)
        if function in _READS:
            return Query(unit, function, address, number, ())
        if function in _SINGLE_WRITES:
            return Query(unit, function, address, 1, (number,))
        words = _words(body[_HEAD.size + 1 :])
        if function == _WRITE_REGISTERS and words:
            return Query(unit, function, address, len(words), words)
        return None

    @override
    def describe(self, frame: bytes) -> Sequence[Phrase]:
        query = self.query_in(frame)
        return self.describe_query(query) if query else [say("unknown")]

    @override
    def is_ours(self, frame: bytes) -> bool:
        query = self.query_in(frame)
        return query is None or query.unit == self._unit_id

    @override
    def is_mirrored(self, frame: bytes) -> bool:
        query = self.query_in(frame)
        return query is not None and query.function in _SINGLE_WRITES

    @override
    def read_reply(self, frame: bytes, received: bytes) -> Meaning | None:
        if (query := self.query_in(frame)) is None:
            return None
        # A write's reply repeats its start. A read's byte count may be false.
        start = bytes([query.unit, query.function])
        if query.written:
            start = frame[0 if self._is_rtu else _TCP_HEADER_SIZE :][: _HEAD.size]
        for body in self._bodies(frame, received, start, query.reply_size):
            return self.interpret(query, _values(query, body[3:]))
        refusal = bytes([query.unit, query.function | _EXCEPTION_FLAG])
        for body in self._bodies(frame, received, refusal, len(refusal) + 1):
            cause = say("modbus_exception", code=body[-1])
            return Meaning(Outcome.REFUSED, [*self.describe_query(query), cause])
        return None

    def _bodies(
        self, frame: bytes, received: bytes, start: bytes, size: int
    ) -> Iterator[bytes]:
        """Yield each reply with this start and size whose framing is sound."""
        header = b"" if self._is_rtu else frame[:4] + struct.pack(">I", size)[2:]
        index = received.find(header + start)
        while index >= 0:
            rest = received[index + len(header) :]
            body, checksum = rest[:size], rest[size : size + _CRC_SIZE]
            if len(body) == size and (not self._is_rtu or _fits(body, checksum)):
                yield body
            index = received.find(header + start, index + 1)


def describe_plainly(query: Query) -> Phrase:
    """Return a query by its numbers, where its address means nothing known."""
    address = f"0x{query.address:03X}"
    return say("modbus", function=query.function, address=address, count=query.count)


def _fits(body: bytes, checksum: bytes) -> bool:
    """Tell whether an RTU checksum is whole and right."""
    is_whole = len(checksum) == _CRC_SIZE
    return is_whole and FramerRTU.check_CRC(body, int.from_bytes(checksum))


def _values(query: Query, data: bytes) -> Sequence[int]:
    """Return the bits or the registers that a read has brought."""
    if query.written:
        return ()
    if query.function in _BIT_READS:
        return [data[bit // 8] >> bit % 8 & 1 for bit in range(query.count)]
    return _words(data)


def _words(data: bytes) -> tuple[int, ...]:
    """Return the whole registers in some bytes."""
    return struct.unpack_from(f">{len(data) // 2}H", data)
