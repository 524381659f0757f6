"""The packets for Bestlink signs."""

from collections.abc import Callable
import re
from typing import override

from ..bestlink import codes
from .records import Decoder, Outcome, Phrase, Record, say, say_numbers, say_state

# The address group with its flag for erasing, and then the signs' list.
_START = re.compile(rb"\x00\xff\xff(.)\x0b([^\xff]*)\xff", re.DOTALL)
_PROPERTY_OR_MODE = re.compile(rb"\xef(.)|[\x00-\x1f]", re.DOTALL)
_PICTURES = codes.SYMBOLS | codes.INSERTS | codes.ANIMATIONS | codes.GRAPHICS
_PICTURE_NAMES = {bytes([code]): f"[{name}]" for name, code in _PICTURES.items()}


def _file(number: bytes, frames: bytes) -> Phrase:
    """Give a file's text, with its pictures by name and without its styles."""
    plain = _PROPERTY_OR_MODE.sub(
        lambda match: _PICTURE_NAMES.get(match[1], "").encode(), frames
    )
    texts = [each.decode("cp437").strip() for each in plain.split(codes.END)[:-1]]
    return say("bestlink_file", number=int(number), text=" | ".join(texts))


def _file_numbers(digits: bytes) -> str:
    """List the files of a playlist or a schedule."""
    return ", ".join(str(int(each)) for each in re.findall(rb"\d\d", digits))


def _time(digits: bytes) -> str:
    """Put colons between hours, minutes and seconds."""
    return b":".join(re.findall(rb"\d\d", digits)).decode()


# Each data group's pattern, and what makes a phrase of its parts.
_GROUPS: dict[bytes, Callable[..., Phrase]] = {
    rb"\x01(\d\d)((?:[^\xff]+\xff)*+)\xff": _file,
    rb"\x01\*(\d)([\d ]*)\xff\xff": lambda slot, files: say(
        "bestlink_playlist", slot=int(slot), files=_file_numbers(files)
    ),
    rb"\x02(\d).(\d{4})(\d{4})(\d*)\xff": lambda slot, start, end, files: say(
        "bestlink_schedule",
        slot=int(slot),
        start=_time(start),
        end=_time(end),
        files=_file_numbers(files),
    ),
    rb"\x04(.)(.)\xff": lambda count, interval: say(
        "bestlink_repeating_alarm", count=count[0], interval=interval[0]
    ),
    rb"\x05(.)\xff": lambda on: say("bestlink_time_alarm", state=say_state(on[0])),
    rb"\x06(\d{6})\xff": lambda at: say("bestlink_on_at", time=_time(at)),
    rb"\x07(\d{6})\xff": lambda at: say("bestlink_off_at", time=_time(at)),
    rb"\x08\d.\d{6}(\d{6})\xff": lambda at: say("bestlink_clock", time=_time(at)),
    rb"\x09(\d).{280}\xff": lambda digit: say(
        "bestlink_graphic", number=int(digit) + 1
    ),
    rb"\x0a\x01\xff": lambda: say("bestlink_test"),
}
_PATTERNS = {re.compile(each, re.DOTALL): read for each, read in _GROUPS.items()}


class BestlinkDecoder(Decoder):
    """Signs never answer, so each write is a whole record."""

    @override
    def sent(self, data: bytes, now: float) -> list[Record]:
        return [Record(now, Outcome.SENT, [_describe(data)], data)]

    @override
    def received(self, data: bytes, now: float) -> list[Record]:
        phrases = [say("bestlink_ignored")]
        return [Record(now, Outcome.REPORTED, phrases, received=data, is_routine=True)]


def _describe(packet: bytes) -> Phrase:
    """Say what a packet tells which signs."""
    if (start := _START.match(packet)) is None:
        return say("unknown")
    what = [say("bestlink_erase")] if start[1] != b"\0" else []
    position = start.end()
    # The last byte only ends the packet.
    while position < len(packet) - 1:
        phrase, position = _read_group(packet, position)
        what.append(phrase)
    if set(start[2]) == set(codes.ADDRESSES):
        return say("bestlink_all_signs", what=what)
    return say("bestlink_sign", addresses=say_numbers(start[2]), what=what)


def _read_group(packet: bytes, position: int) -> tuple[Phrase, int]:
    """Return the data group that begins here, and where it ends."""
    for pattern, read in _PATTERNS.items():
        if match := pattern.match(packet, position):
            return read(*match.groups()), match.end()
    return say("unknown"), len(packet)
