"""A Modbus TCP gateway that is the DP master of a distribution unit."""

from collections.abc import Iterable
import struct
from typing import override

from .profibus import ProfibusUnit

# No particular gateway is modelled. This stands for its answer and a DP cycle.
LATENCY = 0.002

# Transaction, protocol, length, and unit. The length counts from the unit on.
_TCP_HEADER = struct.Struct(">HHHB")
_MAX_LENGTH = 254
_MAX_READ_COUNT = 125
_EXCEPTION_FLAG = 0x80
# A request starts with its function, a register, and a count or a value.
_REQUEST_HEAD_SIZE = 5
_READ_HOLDING, _READ_INPUT, _WRITE_ONE, _WRITE_MANY = 3, 4, 6, 16
_ILLEGAL_FUNCTION, _ILLEGAL_ADDRESS, _ILLEGAL_VALUE = 1, 2, 3


class _RefusedError(Exception):
    """The request gets an exception reply with this code."""


class MipickProfibusSimulator(ProfibusUnit):
    """Maps DP-IN and DP-OUT to registers. The keywords are the set-up form's."""

    def __init__(
        self,
        addresses: Iterable[int] = (),
        *,
        unit_id: int = 1,
        input_register: int = 0,
        input_type: str = "input",
        input_width: int = 16,
        output_register: int = 0,
        output_width: int = 16,
        byte_order: str = "big",
        announces: bool = False,
    ) -> None:
        """Configure the gateway, and fit the unit's displays."""
        super().__init__(
            addresses,
            input_width=input_width,
            output_width=output_width,
            announces=announces,
        )
        self.unit_id = unit_id
        self.writes = 0
        """How many Modbus writes it has carried out."""
        self.latency = LATENCY
        self.neighbour = 0
        """Another DP slave's byte, in the last register of an odd output width."""
        self._input_register = input_register
        self._input_function = _READ_INPUT if input_type == "input" else _READ_HOLDING
        self._output_register = output_register
        self._swapped = byte_order == "little"
        self._received = b""

    def clear_outputs(self) -> None:
        """Zero DP-OUT, as many gateways do when they lose their Modbus client."""
        self.dp_out[:] = bytes(len(self.dp_out))

    def restart_gateway(self) -> None:
        """Start the DP communication afresh, with the displays still lit."""
        self.clear_outputs()
        self.restart_dp()

    @override
    def power_cycle(self) -> None:
        super().power_cycle()
        self.restart_gateway()

    @override
    def client_connected(self) -> None:
        super().client_connected()
        self._received = b""

    @override
    def receive(self, data: bytes) -> None:
        self._received += data
        while len(self._received) > _TCP_HEADER.size:
            transaction, protocol, length, unit_id = _TCP_HEADER.unpack_from(
                self._received
            )
            if protocol or not 2 <= length <= _MAX_LENGTH:
                self._received = b""
                return
            end = _TCP_HEADER.size - 1 + length
            if len(self._received) < end:
                return
            request = self._received[_TCP_HEADER.size : end]
            self._received = self._received[end:]
            if unit_id == self.unit_id:
                reply = self._answer(request)
                header = _TCP_HEADER.pack(transaction, 0, 1 + len(reply), unit_id)
                self.send(header + reply, delay=self.latency)

    def _answer(self, request: bytes) -> bytes:
        """Return the reply or the exception reply to a request."""
        # The DP cycle never stops, so the unit sees the outputs after every write.
        self.exchange()
        try:
            return self._serve(request)
        except _RefusedError as refusal:
            return bytes([request[0] | _EXCEPTION_FLAG, *refusal.args])
        finally:
            self.exchange()

    def _serve(self, request: bytes) -> bytes:
        """Carry out a request and return its reply, or raise `_RefusedError`."""
        function = request[0]
        if function not in (_READ_HOLDING, _READ_INPUT, _WRITE_ONE, _WRITE_MANY):
            raise _RefusedError(_ILLEGAL_FUNCTION)
        if len(request) < _REQUEST_HEAD_SIZE:
            raise _RefusedError(_ILLEGAL_VALUE)
        register, count = struct.unpack_from(">HH", request, 1)
        if function in (_READ_HOLDING, _READ_INPUT):
            data = self._read(function, register, count)
            return bytes([function, len(data)]) + data
        head, rest = request[:_REQUEST_HEAD_SIZE], request[_REQUEST_HEAD_SIZE:]
        if function == _WRITE_ONE:
            self._write(register, head[-2:])
            return head
        byte_count, data = rest[:1], rest[1:]
        if byte_count != bytes([2 * count % 256]) or len(data) != 2 * count:
            raise _RefusedError(_ILLEGAL_VALUE)
        self._write(register, data)
        return head

    def _read(self, function: int, register: int, count: int) -> bytes:
        """Return registers that lie wholly in DP-IN, or wholly in DP-OUT."""
        if not 1 <= count <= _MAX_READ_COUNT:
            raise _RefusedError(_ILLEGAL_VALUE)
        for served_by, first, area in (
            (self._input_function, self._input_register, self.dp_in),
            (_READ_HOLDING, self._output_register, self._output_bytes),
        ):
            start = 2 * (register - first)
            if function == served_by and 0 <= start <= len(area) + 1 - 2 * count:
                data = bytes(area[start : start + 2 * count])
                return self._in_byte_order(data.ljust(2 * count, b"\0"))
        raise _RefusedError(_ILLEGAL_ADDRESS)

    def _write(self, register: int, data: bytes) -> None:
        """Change registers that lie wholly in DP-OUT."""
        start = 2 * (register - self._output_register)
        if not 0 <= start <= len(self.dp_out) + 1 - len(data):
            raise _RefusedError(_ILLEGAL_ADDRESS)
        outputs = self._output_bytes
        outputs[start : start + len(data)] = self._in_byte_order(data)
        self.dp_out[:] = outputs[: len(self.dp_out)]
        if len(self.dp_out) % 2:
            self.neighbour = outputs[-1]
        self.writes += 1

    @property
    def _output_bytes(self) -> bytearray:
        """Return a copy of DP-OUT, filled to whole registers with the neighbour."""
        outputs = self.dp_out.copy()
        if len(outputs) % 2:
            outputs.append(self.neighbour)
        return outputs

    def _in_byte_order(self, data: bytes) -> bytes:
        """Swap the two bytes of each register, if the gateway is set to do so."""
        if not self._swapped:
            return data
        swapped = bytearray(data)
        swapped[0::2] = data[1::2]
        swapped[1::2] = data[0::2]
        return bytes(swapped)
