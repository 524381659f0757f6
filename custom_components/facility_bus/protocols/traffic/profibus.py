"""A mipick unit's traffic inside the registers of a Profibus gateway."""

from collections.abc import Sequence
from typing import override

from ..mipick.dispatcher import CONFIRMATION_TIMEOUT
from ..mipick.process_image import Inputs, Layout
from ..mipick.profibus import ANSWER_DELAY, GATEWAY_TIMEOUT
from ..modbus import Framing
from .mipick import MipickDecoder
from .modbus import READ_REGISTERS, ModbusDecoder, Query, describe_plainly
from .records import Outcome, Phrase, Record, say
from .turns import Meaning, Wire

# Each area starts with two toggle bytes and a length.
_HEAD_REGISTERS = 2


class ProfibusDecoder(ModbusDecoder):
    """The handshake is routine. The batches that it passes are read as on Ethernet.

    A batch counts when the host's write of TBK and QBS offers it or takes it.
    """

    def __init__(self, layout: Layout) -> None:
        """Follow the gateway with these settings."""
        super().__init__(Wire(GATEWAY_TIMEOUT), Framing.TCP, layout.unit_id)
        self._layout = layout
        self._unit = MipickDecoder(CONFIRMATION_TIMEOUT + ANSWER_DELAY)
        self._inputs: Inputs | None = None
        self._commands = b""
        """The batch that is written, and not offered yet."""
        self._toggles: tuple[int, int] | None = None
        """TBK and QBS, as the gateway last gave them."""

    @override
    def sent(self, data: bytes, now: float) -> list[Record]:
        records = super().sent(data, now)
        query = self.query_in(data)
        if query is None or not query.written:
            return records
        written = self._bytes_of(query.written)
        if query.address == self._layout.output_register:
            return records + self._pass_batches(written[0], written[1], now)
        length, *area = written
        self._commands = bytes(area[:length])
        return records

    @override
    def expire(self, now: float) -> list[Record]:
        return super().expire(now) + self._unit.expire(now)

    @override
    def describe_query(self, query: Query) -> Sequence[Phrase]:
        if self._reads_outputs(query):
            return [say("read", what="DP-OUT")]
        if self._reads_inputs(query):
            return [say("read", what="DP-IN")]
        if not query.written:
            return [describe_plainly(query)]
        first, second, *_ = self._bytes_of(query.written)
        if query.address == self._layout.output_register:
            return [say("profibus_toggles", toggle=first, acknowledged=second)]
        return [say("profibus_batch", size=first)]

    @override
    def interpret(self, query: Query, values: Sequence[int]) -> Meaning:
        if self._reads_outputs(query):
            outputs = self._layout.outputs(values)
            self._toggles = (outputs.toggle, outputs.acknowledged)
        elif self._reads_inputs(query):
            self._inputs = self._layout.inputs(values)
        outcome = Outcome.CONFIRMED if query.written else Outcome.ANSWERED
        return Meaning(outcome, self.describe_query(query), is_routine=True)

    def _pass_batches(self, toggle: int, acknowledged: int, now: float) -> list[Record]:
        """Read the batch that a write of the toggle bytes takes, and that it offers."""
        if self._toggles is None:
            return []
        last_toggle, last_acknowledged = self._toggles
        records = []
        if acknowledged != last_acknowledged and self._inputs is not None:
            records += self._unit.received(self._inputs.batch, now)
        if toggle != last_toggle:
            records += self._unit.sent(self._commands, now)
        return records

    def _reads_outputs(self, query: Query) -> bool:
        """Tell whether a query reads the head of DP-OUT."""
        is_there = query.address == self._layout.output_register
        is_read = query.function == READ_REGISTERS
        return is_there and is_read and query.count >= _HEAD_REGISTERS

    def _reads_inputs(self, query: Query) -> bool:
        """Tell whether a query that does not read DP-OUT reads DP-IN."""
        is_there = query.address == self._layout.input_register
        return is_there and not query.written and query.count >= _HEAD_REGISTERS

    def _bytes_of(self, words: Sequence[int]) -> bytes:
        """Return registers as the unit's bytes."""
        is_big = self._layout.byte_order == "big"
        return b"".join(
            word.to_bytes(2, "big" if is_big else "little") for word in words
        )
