"""Checks for what callers and users give us."""

from collections.abc import Collection, Iterable
from ipaddress import ip_address
from itertools import groupby
import re
import unicodedata

from .errors import (
    InvalidHostError,
    InvalidRangesError,
    OutOfRangeError,
    UnknownChoiceError,
)

_RANGE = re.compile(r"([0-9]{1,9})(?:\s*[-\N{EN DASH}]\s*([0-9]{1,9}))?")
_HOST_NAME = re.compile(r"(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?")


def whole_number(field: str, value: float, allowed: range) -> int:
    """Return the value as an int, if it is one of the allowed numbers."""
    if not allowed[0] <= value <= allowed[-1] or value != int(value):
        raise OutOfRangeError(
            field,
            value=str(value).removesuffix(".0"),
            minimum=allowed[0],
            maximum=allowed[-1],
        )
    return int(value)


def one_of[T](field: str, value: T, choices: Collection[T]) -> T:
    """Return the value, if it is among the choices."""
    if value not in choices:
        raise UnknownChoiceError(
            field, value=value, choices=", ".join(map(str, choices))
        )
    return value


def host_name(field: str, text: str) -> str:
    """Return a host name or IP address in one spelling."""
    host = text.strip().lower()
    try:
        return str(ip_address(host.removeprefix("[").removesuffix("]")))
    except ValueError:
        # Resolvers read "10.5" as 10.0.0.5, which would reach a wrong device.
        if not _HOST_NAME.fullmatch(host) or host.replace(".", "").isdigit():
            raise InvalidHostError(field, value=text) from None
        return host


def parse_ranges(field: str, text: str, allowed: range) -> list[int]:
    """Turn text such as `1-4, 15` into rising numbers, each once."""
    numbers: set[int] = set()
    # NFKC turns a Chinese keyboard's full-width digits and commas into ASCII.
    parts = map(str.strip, unicodedata.normalize("NFKC", text).split(","))
    for part in filter(None, parts):
        match = _RANGE.fullmatch(part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else None
        if not span or span[0] not in allowed or span[-1] not in allowed:
            raise InvalidRangesError(
                field, value=part, minimum=allowed[0], maximum=allowed[-1]
            )
        numbers.update(span)
    return sorted(numbers)


def format_ranges(numbers: Iterable[int]) -> str:
    """Write numbers as the text that `parse_ranges` reads."""
    runs = (
        [number for _, number in run]
        for _, run in groupby(
            enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0]
        )
    )
    return ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs
    )
