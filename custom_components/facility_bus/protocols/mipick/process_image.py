"""The Profibus unit's input and output bytes, and where a gateway keeps them.

The manual's names for the bytes of the two areas:

    DP-OUT, which we write    TBK  QBS  LBK  commands...
    DP-IN, which we read      QBK  TBS  LBS  status messages...

T is a toggle byte, Q its acknowledgement, and L a length. The last letter is K for
the commands, and S for the status messages.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..errors import InvalidValueError
from ..exchange import Request
from ..modbus import UNIT_IDS, ModbusUnit
from ..values import one_of, whole_number

WIDTHS = range(6, 201)
MAX_TOTAL_WIDTH = 300
BYTE_ORDERS = ("big", "little")
REGISTER_TYPES = ("input", "holding")

_REGISTER_SPACE = 0x10000
# Each area starts with two toggle bytes and a length.
_HEAD_SIZE = 3
_CONTROL_SIZE = 10
_MEMBERS_SIZE = 11
# The head, and a member message or a control command.
_MIN_WIDTHS = {
    "input": _HEAD_SIZE + _MEMBERS_SIZE,
    "output": _HEAD_SIZE + _CONTROL_SIZE,
}
_VERSION_SIZE = 15


class TooNarrowError(InvalidValueError):
    """The unit allows the width, but the messages that we need do not fit in it."""

    key = "mipick_too_narrow"
    template = "{field} must be at least {minimum} for whole messages to fit"


class TooWideError(InvalidValueError):
    """Both areas together exceed what the unit allows."""

    key = "mipick_too_wide"
    template = "{field} and the input width must not exceed {maximum} together"


class OverlapError(InvalidValueError):
    """Writing the outputs would overwrite the inputs."""

    key = "mipick_overlap"
    template = "{field} must lie outside the input registers"


@dataclass(frozen=True, slots=True)
class Inputs:
    """DP-IN: what the unit sends."""

    acknowledged: int
    """QBK: the toggle byte of the last commands that it took."""
    toggle: int
    """TBS: it changes with each new batch of messages."""
    batch: bytes
    fits: bool
    """LBS is no more than the area holds."""


@dataclass(frozen=True, slots=True)
class Outputs:
    """The head of DP-OUT: what the gateway sends for us."""

    toggle: int
    """TBK: it changes with each new batch of commands."""
    acknowledged: int
    """QBS: the toggle byte of the last messages that we took."""
    length: int
    """LBK: the size of the batch of commands."""
    fits: bool
    """LBK is no more than the area holds."""
    neighbour: int = 0
    """The byte that shares a register with the area's last, where that one is used."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Layout:
    """The gateway's settings. The widths are those of the standard configuration."""

    unit_id: int = 1
    input_register: int = 0
    input_type: str = "input"
    input_width: int = 16
    output_register: int = 0
    output_width: int = 16
    byte_order: str = "big"

    def __post_init__(self) -> None:
        """Refuse, by name, what cannot work."""
        whole_number("unit_id", self.unit_id, UNIT_IDS)
        one_of("input_type", self.input_type, REGISTER_TYPES)
        one_of("byte_order", self.byte_order, BYTE_ORDERS)
        reads = _checked_registers("input", self.input_register, self.input_width)
        writes = _checked_registers("output", self.output_register, self.output_width)
        if self.input_width + self.output_width > MAX_TOTAL_WIDTH:
            raise TooWideError("output_width", maximum=MAX_TOTAL_WIDTH)
        if self.input_type == "holding" and set(reads).intersection(writes):
            raise OverlapError("output_register")

    @property
    def output_room(self) -> int:
        """Return how many bytes of commands one batch holds.

        An odd last byte may share its register with another slave, so it is used only
        where a control command would not fit without it.
        """
        even_width = self.output_width - self.output_width % 2
        return max(even_width - _HEAD_SIZE, _CONTROL_SIZE)

    @property
    def displays_in_a_batch(self) -> int:
        """Return how many control commands one batch holds."""
        return self.output_room // _CONTROL_SIZE

    @property
    def carries_versions(self) -> bool:
        """Tell whether the answer to the version query fits."""
        return self.input_width >= _HEAD_SIZE + _VERSION_SIZE

    def read_inputs(self, gateway: ModbusUnit) -> Request[tuple[int, ...]]:
        """Build the request for all of DP-IN, which is consistent only as a whole."""
        holding = self.input_type == "holding"
        read = gateway.read_registers if holding else gateway.read_input_registers
        return read(self.input_register, _register_count(self.input_width))

    def inputs(self, words: Sequence[int]) -> Inputs:
        """Decode the reply to `read_inputs`."""
        acknowledged, toggle, length, *area = self._unpack(words)[: self.input_width]
        return Inputs(acknowledged, toggle, bytes(area[:length]), length <= len(area))

    def read_outputs(self, gateway: ModbusUnit) -> Request[tuple[int, ...]]:
        """Build the request for the head of DP-OUT, or all if its odd byte is used."""
        size = self.output_width if self._uses_odd_byte else _HEAD_SIZE
        return gateway.read_registers(self.output_register, _register_count(size))

    def outputs(self, words: Sequence[int]) -> Outputs:
        """Decode the reply to `read_outputs`."""
        toggle, acknowledged, length, after_length, *rest = self._unpack(words)
        # A set-up with the wrong byte order may have left the length beside its place.
        fits = _HEAD_SIZE + min(length, after_length) <= self.output_width
        neighbour = rest[-1] if rest else 0
        return Outputs(toggle, acknowledged, length, fits, neighbour)

    def write_batch(
        self, gateway: ModbusUnit, batch: bytes, *, neighbour: int = 0
    ) -> Request[bool]:
        """Build the request that writes LBK and the commands, and spares the rest."""
        data = bytes([len(batch)]) + batch
        if self._uses_odd_byte and len(batch) == self.output_room:
            data += bytes([neighbour])
        words = self._pack(data)
        return gateway.write_registers(self.output_register + 1, words)

    def write_toggles(
        self, gateway: ModbusUnit, toggle: int, acknowledged: int
    ) -> Request[bool]:
        """Build the request that writes TBK and QBS, which share a register."""
        words = self._pack(bytes([toggle, acknowledged]))
        return gateway.write_registers(self.output_register, words)

    @property
    def _uses_odd_byte(self) -> bool:
        """Tell whether a control command needs the byte that shares its register."""
        return self.output_width == _MIN_WIDTHS["output"]

    @property
    def _order(self) -> Literal["big", "little"]:
        """Return `byte_order` with the type that `int.to_bytes` asks for."""
        return "big" if self.byte_order == "big" else "little"

    def _unpack(self, words: Sequence[int]) -> bytes:
        return b"".join(word.to_bytes(2, self._order) for word in words)

    def _pack(self, data: bytes) -> list[int]:
        """Return the registers that hold these bytes, the last filled up with 0."""
        return [
            int.from_bytes(data[start : start + 2].ljust(2, b"\0"), self._order)
            for start in range(0, len(data), 2)
        ]


def _register_count(width: int) -> int:
    return (width + 1) // 2


def _checked_registers(side: str, register: int, width: int) -> range:
    """Return the registers of the input or output area, or refuse its settings."""
    words = _register_count(whole_number(f"{side}_width", width, WIDTHS))
    if width < _MIN_WIDTHS[side]:
        raise TooNarrowError(f"{side}_width", minimum=_MIN_WIDTHS[side])
    first = whole_number(
        f"{side}_register", register, range(_REGISTER_SPACE - words + 1)
    )
    return range(first, first + words)
