"""The distribution unit with a Profibus DP interface, as its master sees it."""

import asyncio
from collections import deque
from collections.abc import Iterable
from typing import override

from .unit import DistributionUnit

_HEAD = 3
_TBK, _QBS, _LBK = _QBK, _TBS, _LBS = range(_HEAD)
# The real unit stops polling its displays instead.
_MAX_UNFETCHED = 4096


class ProfibusUnit(DistributionUnit):
    """The toggle-byte handshake of chapter 6.2, on the bytes of a DP slave."""

    interface = "Profibus DP"

    def __init__(
        self,
        addresses: Iterable[int],
        *,
        input_width: int,
        output_width: int,
        announces: bool,
    ) -> None:
        """Start as after a new start of the DP communication."""
        super().__init__(addresses, announces=announces)
        self.dp_in = bytearray(input_width)
        self.dp_out = bytearray(output_width)
        self.online = True
        """False: the DP cable is pulled, and the master keeps the last inputs."""
        self.one_at_a_time = False
        """DIP switch 3: each status message is a batch of its own."""
        self._unfetched: deque[tuple[float, bytes]] = deque(maxlen=_MAX_UNFETCHED)
        self._line_free = 0.0

    def restart_dp(self) -> None:
        """Start the DP communication afresh from the unit's side."""
        self.dp_in[:] = bytes(len(self.dp_in))
        self._unfetched.clear()
        self.announce()

    @override
    def client_connected(self) -> None:
        if not self.readings.keeps_unfetched_messages:
            self._unfetched.clear()

    @override
    def forward(self, message: bytes, wire_time: float) -> None:
        now = asyncio.get_running_loop().time()
        self._line_free = max(now, self._line_free) + wire_time
        # A message that is wider than the area can never be delivered.
        if _HEAD + len(message) <= len(self.dp_in):
            self._unfetched.append((self._line_free, message))

    def exchange(self) -> None:
        """Run one DP cycle."""
        if not self.online:
            return
        if self.dp_out[_TBK] != self.dp_in[_QBK]:
            self.take_commands(bytes(self.dp_out[_HEAD : _HEAD + self.dp_out[_LBK]]))
            self.dp_in[_QBK] = self.dp_out[_TBK]
        if self.dp_out[_QBS] == self.dp_in[_TBS] and (batch := self._next_batch()):
            self.dp_in[_LBS : _HEAD + len(batch)] = bytes([len(batch)]) + batch
            self.dp_in[_TBS] = (
                self.dp_in[_TBS] + 1
            ) % 256 or self.readings.toggle_after_255

    def _next_batch(self) -> bytes:
        now = asyncio.get_running_loop().time()
        batch = b""
        while self._unfetched and not (batch and self.one_at_a_time):
            due, message = self._unfetched[0]
            if due > now or _HEAD + len(batch + message) > len(self.dp_in):
                break
            batch += message
            self._unfetched.popleft()
        return batch
