"""The distribution unit with an Ethernet interface."""

import asyncio
from typing import override

from .unit import DistributionUnit


class MipickSimulator(DistributionUnit):
    """Commands and status messages follow each other on TCP, with no gap."""

    interface = "Ethernet"

    _rest = b""
    _line_free = 0.0

    @override
    def receive(self, data: bytes) -> None:
        self._rest = self.take_commands(self._rest + data)

    @override
    def client_connected(self) -> None:
        self._rest = b""
        self.announce()

    @override
    def forward(self, message: bytes, wire_time: float) -> None:
        now = asyncio.get_running_loop().time()
        self._line_free = max(now, self._line_free) + wire_time
        self.send(message, delay=self._line_free - now)
