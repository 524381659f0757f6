"""What the decoders make of the bytes, in no language yet."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

from ..values import format_ranges

type Value = int | float | str | Phrase | Sequence[Phrase]


@dataclass(frozen=True, slots=True)
class Phrase:
    """The key of a text in `www/panel/monitor/phrases`, and what fills it."""

    key: str
    values: Mapping[str, Value]


def say(key: str, /, **values: Value) -> Phrase:
    """Return a phrase."""
    return Phrase(key, values)


def say_state(on: object) -> Phrase:
    """Return "on" or "off"."""
    return say("on" if on else "off")


def say_numbers(numbers: Iterable[int]) -> Value:
    """Return text such as `1-4, 15`, or "none"."""
    return format_ranges(numbers) or say("none")


class Outcome(StrEnum):
    """What became of a frame."""

    CONFIRMED = auto()
    ANSWERED = auto()
    SENT = auto()
    """No answer was due."""
    REPORTED = auto()
    """The device spoke by itself."""
    CONNECTED = auto()
    # The rest are faults.
    UNANSWERED = auto()
    LATE = auto()
    UNREADABLE = auto()
    REFUSED = auto()
    ECHOED = auto()
    UNASKED = auto()
    TROUBLE = auto()
    """The device reports a fault, or the link has one."""


@dataclass(frozen=True, slots=True)
class Record:
    """A request with its reply, or a frame that stands alone."""

    time: float
    outcome: Outcome
    phrases: Sequence[Phrase] = ()
    sent: bytes = b""
    received: bytes = b""
    seconds: float | None = None
    """From the request to its reply."""
    is_routine: bool = False
    """It is a poll that brought nothing new."""


class Decoder(ABC):
    """Follows one connection. Times are in seconds, on any steady clock."""

    @abstractmethod
    def sent(self, data: bytes, now: float) -> list[Record]:
        """Take one write of the host's, and return the records that it completes."""

    @abstractmethod
    def received(self, data: bytes, now: float) -> list[Record]:
        """Take the device's bytes, in pieces of any size."""

    def expire(self, now: float) -> list[Record]:
        """Return what has waited too long. Call it before the other two, and often."""
        return []
