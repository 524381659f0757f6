"""Makes near misses of valid input, and feeds them to a target."""

from itertools import count
import os
import random
from time import perf_counter, thread_time

SEED = int(os.environ.get("FUZZ_SEED", "1"))
SECONDS = float(os.environ.get("FUZZ_SECONDS", "0"))
"""How long each target goes on after its fixed cases."""
# In processor time, so that a busy machine fails nothing. A case takes milliseconds.
STALL = 5.0

_BYTES = b"\x00\x01\x02\x03\x07\x08\x09\x10\x7f\x80\xc1\xef\xfc\xfe\xff *-0AF"
_WORDS = (b"\x00\x00", b"\xff\xff", b"\x7f\xff", b"\x00\x04", b"\x01\x04", b"\x06\x00")
_TEXTS = (
    *"\x00\t\n\r\x1b\x7f\xa0\xad\xef\xff\u200b\u202e\u0301\ufeff\ud800",
    *"-\N{EN DASH},;|.'\"=@ x*×0９٣²½ßİﷺ😀螺",
    *("\r\n", "9" * 12, "9" * 5000, "-1", "1e9", "nan", "{x}", "%s", " " * 300),
)


def cases(name, fixed):
    """Yield a generator of random numbers for each case, and watch for a stall."""
    deadline = perf_counter() + SECONDS
    for number in count():
        if number >= fixed and perf_counter() > deadline:
            break
        started = thread_time()
        yield random.Random(f"{SEED} {name} {number}")
        assert thread_time() - started < STALL, f"case {number} of {name} stalls"
    if SECONDS:
        print(f"{name}: {number} cases")  # noqa: T201


def mutate(rng, data, others=()):
    """Return bytes or text with one to three changes. `others` may be spliced in."""
    for _ in range(rng.choice((1, 1, 1, 2, 3))):
        start = rng.randint(0, len(data))
        end = min(len(data), start + rng.choice((1, 1, 2, 4, 16)))
        head, part, tail = data[:start], data[start:end], data[end:]
        token, other = _token(rng, part), rng.choice((data, *others))
        data = rng.choice(
            (
                head + token + data[start + len(token) :],
                head + token + data[start + len(token) :],
                head + token + part + tail,
                head + tail,
                head + part * rng.choice((2, 3, 40)) + tail,
                head + other[rng.randint(0, len(other)) :],
                rng.choice((head, part + tail, data + other)),
            )
        )
    return data


def _token(rng, part):
    if isinstance(part, str):
        return rng.choice((rng.choice(_TEXTS), chr(rng.randrange(0x20000))))
    flipped = bytes(byte ^ 1 << rng.randrange(8) for byte in part[:1])
    special = bytes([rng.choice(_BYTES)])
    return rng.choice((flipped, special, rng.choice(_WORDS), rng.randbytes(1)))


def split(rng, data):
    """Cut bytes into pieces, as a stream may."""
    while data:
        size = rng.choice((1, 2, 5, 16, len(data)))
        yield data[:size]
        data = data[size:]
