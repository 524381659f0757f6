"""The distribution unit with a Profibus DP interface, as its master sees it."""

import asyncio
from collections import deque
from collections.abc import Iterable
from typing import override

from .unit import DistributionUnit

_HEAD_SIZE = 3
# The head of DP-OUT: the commands' toggle byte, the acknowledgement of the status
# messages, and the commands' length.
_TBK, _QBS, _LBK = range(_HEAD_SIZE)
# The head of DP-IN: the acknowledgement of the commands, and the status messages'
# toggle byte and length.
_QBK, _TBS, _LBS = range(_HEAD_SIZE)
# Beyond this, the oldest message is lost. The real unit stops polling instead.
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
        """The messages for the master, each with the time when it reaches the unit."""
        self._line_free_at = 0.0
        """When the displays' line has carried all messages so far."""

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
        self._line_free_at = max(now, self._line_free_at) + wire_time
        # A message that is wider than the area can never be delivered.
        if _HEAD_SIZE + len(message) <= len(self.dp_in):
            self._unfetched.append((self._line_free_at, message))

    def exchange(self) -> None:
        """Run one DP cycle."""
        if not self.online:
            return
        if self.dp_out[_TBK] != self.dp_in[_QBK]:
            self.take_commands(
                bytes(self.dp_out[_HEAD_SIZE : _HEAD_SIZE + self.dp_out[_LBK]])
            )
            self.dp_in[_QBK] = self.dp_out[_TBK]
        if self.dp_out[_QBS] == self.dp_in[_TBS]:
            self._offer_messages()

    def _offer_messages(self) -> None:
        """Put the next batch into DP-IN, if there is one, and raise its toggle byte."""
        batch = self._pop_batch()
        if not batch:
            return
        self.dp_in[_LBS : _HEAD_SIZE + len(batch)] = bytes([len(batch)]) + batch
        if self.dp_in[_TBS] == 255:
            self.dp_in[_TBS] = self.readings.toggle_after_255
        else:
            self.dp_in[_TBS] += 1

    def _pop_batch(self) -> bytes:
        """Take the messages that have reached the unit, as many as DP-IN holds."""
        now = asyncio.get_running_loop().time()
        batch = b""
        while self._unfetched and not (batch and self.one_at_a_time):
            due, message = self._unfetched[0]
            if due > now or _HEAD_SIZE + len(batch + message) > len(self.dp_in):
                break
            batch += message
            self._unfetched.popleft()
        return batch
