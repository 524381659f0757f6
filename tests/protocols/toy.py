"""A small device for testing the link and the bus: `?x.` is answered by `!x.`."""

import re

from custom_components.facility_bus.protocols.exchange import Request
from facility_bus_tools.simulators.base import Simulator


class Toy(Simulator):
    baudrate = 9600

    def __init__(self):
        super().__init__()
        self.asked = []
        self.greeting = b""
        self._buffer = b""

    def client_connected(self):
        if self.greeting:
            self.send(self.greeting)

    def receive(self, data):
        *frames, self._buffer = (self._buffer + data).split(b".")
        for frame in frames:
            self.asked.append(frame[1:].decode())
            if frame.startswith(b"?"):
                self.send(b"!" + frame[1:] + b".")
            elif frame.startswith(b"="):
                self.send(frame + b".")

    def power_cycle(self):
        self._buffer = b""

    def cards(self):
        return []


def question(word, *, timeout=5.0, **options):
    """Return a request that takes any answer, as a Modbus read of one size does."""

    def find_reply(received):
        match = re.search(rb"!([a-z0-9]+)\.", received)
        return match and match[1].decode()

    frame = f"?{word}.".encode()
    return Request(
        frame=frame,
        find_reply=find_reply,
        reply_size=len(frame),
        timeout=timeout,
        **options,
    )


def write(word, *, timeout=5.0):
    """Return a request whose reply is the request itself."""
    frame = f"={word}.".encode()
    return Request(
        frame=frame,
        find_reply=lambda received: frame in received or None,
        reply_size=len(frame),
        timeout=timeout,
        mirrored=True,
    )
