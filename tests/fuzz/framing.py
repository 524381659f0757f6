"""Mutates inside a frame and seals it again, so that it passes the outer check."""

from .mutation import mutate
from facility_bus_tools.simulators.cc500.line import crc


def rtu(rng, frame):
    body = mutate(rng, frame[:-2])
    return body + crc(body)


def modbus_tcp(rng, frame):
    body = mutate(rng, frame[6:])
    if rng.random() < 0.5:
        # Other register values, in a reply of the right size.
        body = (frame[6:9] + body[3:] + frame[9:])[: len(frame) - 6]
    return frame[:4] + len(body).to_bytes(2) + body


def at1616l(rng, frame):
    if not frame.endswith(b"*"):
        return b"%04X" % rng.randrange(0x10000)
    text = bytearray(frame[:13])
    text[rng.randrange(len(text))] = rng.choice(b"0123456789ABCDEF")
    return bytes(text) + b"%02X*" % (~sum(text) & 0xFF)


def ablepick(rng, frame):
    sub = rng.choice((frame[6], frame[6], *b"\x06\x07\x0b\x0e\x30\x3c\x64\xf7\xfa\xfc"))
    body = frame[2:6] + bytes([sub]) + mutate(rng, frame[7:])
    return (2 + len(body)).to_bytes(2, "little") + body


def mipick(rng, frame):
    data = mutate(rng, frame[2:])[:255]
    return bytes([rng.choice((frame[0], rng.randrange(256))), len(data)]) + data


def damage(rng, frame, reseal, others=()):
    """Return a frame that is damaged inside, or as a whole."""
    if reseal and rng.random() < 0.6:
        return reseal(rng, frame)
    return mutate(rng, frame, others)
