"""The distribution unit with an Ethernet interface."""

import asyncio
from typing import override

from .unit import DistributionUnit


class MipickSimulator(DistributionUnit):
    """Commands and status messages follow each other on TCP, with no gap."""

    interface = "Ethernet"

    _partial_command = b""
    _line_free_at = 0.0
    """When the displays' line has carried all messages so far."""

    @override
    def receive(self, data: bytes) -> None:
        self._partial_command = self.take_commands(self._partial_command + data)

    @override
    def client_connected(self) -> None:
        self._partial_command = b""
        self.announce()

    @override
    def forward(self, message: bytes, wire_time: float) -> None:
        now = asyncio.get_running_loop().time()
        self._line_free_at = max(now, self._line_free_at) + wire_time
        self.send(message, delay=self._line_free_at - now)
