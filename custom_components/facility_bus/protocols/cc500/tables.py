"""The gateway's register map, and where each value lies in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import batched
from typing import override

from ..values import whole_number

WORD_BITS = 16
ALL_BITS = 0xFFFF
# The manual's summary lists the fewer modules, and its command pages the more.
FEW_MODULES = 16
MANY_MODULES = 64
MODULES = range(1, MANY_MODULES + 1)

# The most registers that function code 16 may write.
MOST_WRITTEN = 4

PULSE_COILS = 0x300
PAIR_PULSE_COILS = 0x500

_MASKS = range(ALL_BITS + 1)
_LOW_BYTE = 0xFF
_ANALOG_CHANNELS = 4


class Read(IntEnum):
    """The function codes that read."""

    COILS = 1
    INPUTS = 2
    REGISTERS = 3


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Table:
    """Registers that hold one sort of value, lowest bit first."""

    name: str
    address: int
    channels: int
    """How many values each module has, or the gateway if the table is `shared`."""
    stride: int
    """The bits from one module's first value to the next module's."""
    pitch: int = 1
    """The bits from one value to the next."""
    shared: bool = False
    """It belongs to the gateway as a whole, and not to each module."""
    bits: tuple[Read, int] | None = None
    """The function code and the address at which it can also be read bit by bit."""
    accepts: range | None = None
    """What may be written to one of its registers."""

    @override
    def __repr__(self) -> str:
        return self.name

    @property
    def numbers(self) -> range:
        """Return the numbers of its channels."""
        return range(1, self.channels + 1)

    def registers(self, capacity: int) -> range:
        """Return its addresses on a gateway with room for so many modules."""
        modules = 1 if self.shared else capacity
        size = self.stride * modules // WORD_BITS
        return range(self.address, self.address + size)

    def cell(self, channel: int, *, module: int = 1) -> Cell:
        """Return one of its values, or refuse numbers that it does not have."""
        return Cell(
            self,
            whole_number("module", module, MODULES[:1] if self.shared else MODULES),
            whole_number(self.name, channel, self.numbers),
        )

    def cells(self, capacity: int) -> list[Cell]:
        """Return all its values on a gateway with room for so many modules."""
        modules = MODULES[:1] if self.shared else MODULES[:capacity]
        return [
            Cell(self, module, channel)
            for module in modules
            for channel in self.numbers
        ]


@dataclass(frozen=True, slots=True)
class Cell:
    """One value, such as output 5 of module 2. Get one from `Table.cell`."""

    table: Table
    module: int
    channel: int

    @property
    def offset(self) -> int:
        """Return how many bits of the table lie before it."""
        table = self.table
        return (self.module - 1) * table.stride + (self.channel - 1) * table.pitch

    @property
    def register(self) -> int:
        """Return the address of the register that holds it."""
        return self.table.address + self.offset // WORD_BITS

    @property
    def mask(self) -> int:
        """Return its bits in that register. A percentage is the low byte."""
        if self.table.pitch == 1:
            return 1 << (self.offset % WORD_BITS)
        return _LOW_BYTE

    def value_in(self, word: int) -> int:
        """Pick its value out of that register."""
        return (word & self.mask) >> (self.offset % WORD_BITS)


def _percentages(name: str, address: int, accepts: range | None = None) -> Table:
    """Return a table with a register for each analog channel of each module."""
    return Table(
        name,
        address,
        channels=_ANALOG_CHANNELS,
        stride=_ANALOG_CHANNELS * WORD_BITS,
        pitch=WORD_BITS,
        accepts=accepts,
    )


OUTPUTS = Table("output", 0x000, channels=8, stride=8, bits=(Read.COILS, 0x100))
INPUTS = Table("input", 0x020, channels=16, stride=16, bits=(Read.INPUTS, 0x000))
LATCHES = Table(
    "latch", 0x060, channels=16, stride=16, bits=(Read.INPUTS, 0x400), accepts=_MASKS
)
GROUPS = Table(
    "group", 0x0A0, channels=63, stride=64, shared=True, bits=(Read.COILS, 0x001)
)
PATTERNS = Table(
    "pattern",
    0x0A4,
    channels=64,
    stride=64,
    shared=True,
    bits=(Read.COILS, 0x040),
    accepts=_MASKS,
)
ALIVE = Table("alive", 0x0A8, channels=1, stride=1)
ANALOG_INPUTS = _percentages("analog_input", 0x100)
ANALOG_OUTPUTS = _percentages("analog_output", 0x200, range(101))
UPPER_LIMITS = _percentages("upper_limit", 0xB00, range(7, 101))
LOWER_LIMITS = _percentages("lower_limit", 0xC00, range(6, 100))
AUTHORIZED = Table("authorized", 0xD00, channels=8, stride=16, accepts=range(0x100))
EXECUTED = Table("executed", 0xD80, channels=63, stride=64, shared=True, accepts=_MASKS)
GROUP_TO_AUTHORIZE = Table(
    "group", 0xD90, channels=1, stride=16, shared=True, accepts=GROUPS.numbers
)


def living_modules(words: Sequence[int]) -> frozenset[int]:
    """Return the modules that are set in the registers of the alive map."""
    return frozenset(
        cell.module
        for cell in ALIVE.cells(len(words) * WORD_BITS)
        if cell.value_in(words[cell.register - ALIVE.address])
    )


def pack_words(bits: Sequence[bool]) -> tuple[int, ...]:
    """Return the registers that hold these bits, lowest bit first."""
    return tuple(
        sum(bit << place for place, bit in enumerate(word))
        for word in batched(bits, WORD_BITS, strict=False)
    )
