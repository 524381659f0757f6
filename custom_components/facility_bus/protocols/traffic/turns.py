"""Pairs requests and replies on a line where the host asks and one device answers."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import override

from ..exchange import MAX_REPLY_BYTES
from .records import Decoder, Outcome, Phrase, Record

# A start bit, eight data bits and a stop bit.
_BITS_PER_BYTE = 10
# How long after its time-out a request is kept, in case its reply comes late.
_WAIT_FOR_LATE_REPLY = 1.0


@dataclass(frozen=True, slots=True)
class Wire:
    """What a line is set to."""

    timeout: float
    baudrate: int | None = None
    echo: bool = False

    def allowed_seconds(self, size: int) -> float:
        """Return how long a request and a reply of so many bytes may take."""
        on_wire = size * _BITS_PER_BYTE / self.baudrate if self.baudrate else 0.0
        return self.timeout + on_wire


@dataclass(frozen=True, slots=True)
class Meaning:
    """What a request and its reply say together."""

    outcome: Outcome
    phrases: Sequence[Phrase]
    is_routine: bool = False


@dataclass(slots=True)
class _Exchange:
    """A request that waits. With no frame, it gathers bytes that nobody asked for."""

    frame: bytes
    began: float
    received: bytes = b""


class TurnDecoder(Decoder):
    """A request ends with its reply, with the next request, or with its time."""

    def __init__(self, wire: Wire) -> None:
        """Start at any moment, also between a request and its reply."""
        self._wire = wire
        self._exchange: _Exchange | None = None
        self._has_seen_request = False

    @abstractmethod
    def describe(self, frame: bytes) -> Sequence[Phrase]:
        """Return what a request asks for."""

    @abstractmethod
    def read_reply(self, frame: bytes, received: bytes) -> Meaning | None:
        """Return what the reply means, once it is among the bytes."""

    def is_ours(self, frame: bytes) -> bool:
        """Tell a request from that of another entry on the same line."""
        return True

    def is_mirrored(self, frame: bytes) -> bool:
        """Tell whether a request's reply equals it."""
        return False

    def expects_reply(self, frame: bytes) -> bool:
        """Tell whether silence after a request is a fault."""
        return True

    @override
    def sent(self, data: bytes, now: float) -> list[Record]:
        records = self._give_up()
        self._exchange = _Exchange(data, now)
        self._has_seen_request = True
        return records

    @override
    def received(self, data: bytes, now: float) -> list[Record]:
        if not self._has_seen_request:
            return []
        exchange = self._exchange = self._exchange or _Exchange(b"", now)
        exchange.received += data
        if len(exchange.received) > MAX_REPLY_BYTES:
            return self._give_up()
        frame = exchange.frame
        if not frame or not self.is_ours(frame) or self._is_echoed(exchange):
            return []
        meaning = self.read_reply(frame, self._after_echo(exchange))
        if meaning is None:
            return []
        self._exchange = None
        seconds = now - exchange.began
        is_late = seconds > self._allowed_seconds(exchange)
        record = Record(
            exchange.began,
            Outcome.LATE if is_late else meaning.outcome,
            meaning.phrases,
            frame,
            exchange.received,
            seconds,
            is_routine=meaning.is_routine and not is_late,
        )
        return [record]

    @override
    def expire(self, now: float) -> list[Record]:
        if (exchange := self._exchange) is None:
            return []
        patience = self._allowed_seconds(exchange) + _WAIT_FOR_LATE_REPLY
        return self._give_up() if now - exchange.began > patience else []

    def _give_up(self) -> list[Record]:
        """End the exchange that has had no valid reply, if there is one."""
        exchange, self._exchange = self._exchange, None
        if exchange is None or (exchange.frame and not self.is_ours(exchange.frame)):
            return []
        frame = exchange.frame
        phrases = self.describe(frame) if frame else ()
        outcome = self._explain_failure(exchange)
        return [Record(exchange.began, outcome, phrases, frame, exchange.received)]

    def _explain_failure(self, exchange: _Exchange) -> Outcome:
        """Return the outcome that fits what arrived in place of a reply."""
        if not exchange.frame:
            return Outcome.UNASKED
        if self._is_echoed(exchange):
            return Outcome.ECHOED
        if exchange.received.removeprefix(exchange.frame):
            return Outcome.UNREADABLE
        is_due = self.expects_reply(exchange.frame)
        return Outcome.UNANSWERED if is_due else Outcome.SENT

    def _is_echoed(self, exchange: _Exchange) -> bool:
        """Tell whether the adapter repeats a request, on a line not set up for that."""
        is_repeated = exchange.received.startswith(exchange.frame)
        return is_repeated and not (self._wire.echo or self.is_mirrored(exchange.frame))

    def _after_echo(self, exchange: _Exchange) -> bytes:
        """Return the bytes that can hold the reply."""
        if not self._wire.echo:
            return exchange.received
        return exchange.received.partition(exchange.frame)[2]

    def _allowed_seconds(self, exchange: _Exchange) -> float:
        """Return the client's time-out for the bytes so far."""
        return self._wire.allowed_seconds(len(exchange.frame) + len(exchange.received))
