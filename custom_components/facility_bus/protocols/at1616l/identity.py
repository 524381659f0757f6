"""What a board says about itself: its product, its software and its jumpers."""

from dataclasses import dataclass
from typing import Self

from .frames import BitOrder

AT1616L = "AT1616L"
AT1616L_UNIT_TYPE = 0xA004
DOCUMENTED_VERSION = "01.0D"
MODEL_BY_UNIT_TYPE = {
    0xA001: "SRC88",
    0xA002: "AT44R",
    0xA003: "AT444A",
    AT1616L_UNIT_TYPE: AT1616L,
}

DEFAULT_BAUDRATE = 9600
# J20 to J23 as one digit, where an installed jumper is a 1. The rest give 9600.
_BAUDRATE_BY_CODE = {
    0x3: 600,
    0x4: 1200,
    0x5: 2400,
    0x6: 4800,
    0x8: 14400,
    0x9: 19200,
    0xA: 28800,
    0xB: 38400,
    0xC: 57600,
    0xE: 115200,
}
BAUDRATES = tuple(sorted({DEFAULT_BAUDRATE, *_BAUDRATE_BY_CODE.values()}))

# The jumpers, by their numbers on the board.
_OUTPUT_ORDER_JUMPER = 15
_SLOW_TIME_BASE_JUMPER = 18
_NEW_COMMANDS_JUMPER = 19
_BAUDRATE_WEIGHTS = {20: 8, 21: 4, 22: 2, 23: 1}
_INPUT_ORDER_JUMPER = 24
# In a reply to `J`, J16 to J23 fill the first byte from its highest bit down.
_BIT_BY_JUMPER = {
    **{jumper: 31 - jumper for jumper in range(16, 24)},
    _OUTPUT_ORDER_JUMPER: 1,
    _INPUT_ORDER_JUMPER: 0,
}


@dataclass(frozen=True, slots=True)
class Jumpers:
    """Which of J15 to J24 are installed."""

    installed: frozenset[int]

    @classmethod
    def decode(cls, reply: bytes) -> Self:
        """Read a reply to `J`.

        The manual does not say whether 1 means installed. But only a board with
        J19 answers, so whatever J19's bit holds does. The baud rate could not
        tell: the factory's setting and its inverse both mean 9600.
        """
        word = int.from_bytes(reply)
        levels = {jumper: (word >> bit) & 1 for jumper, bit in _BIT_BY_JUMPER.items()}
        installed_level = levels[_NEW_COMMANDS_JUMPER]
        installed = [jumper for jumper in levels if levels[jumper] == installed_level]
        return cls(frozenset(installed))

    @property
    def output_order(self) -> BitOrder:
        """Return the relays' order, by J15."""
        return self._order_set_by(_OUTPUT_ORDER_JUMPER)

    @property
    def input_order(self) -> BitOrder:
        """Return the inputs' order, by J24."""
        return self._order_set_by(_INPUT_ORDER_JUMPER)

    @property
    def time_base(self) -> int:
        """Return the time base after a power cut, in hundredths of a second."""
        return 100 if _SLOW_TIME_BASE_JUMPER in self.installed else 10

    @property
    def baudrate(self) -> int:
        """Return the rate after a power cut."""
        code = sum(_BAUDRATE_WEIGHTS.get(jumper, 0) for jumper in self.installed)
        return _BAUDRATE_BY_CODE.get(code, DEFAULT_BAUDRATE)

    def _order_set_by(self, jumper: int) -> BitOrder:
        return BitOrder.FIRST_HIGH if jumper in self.installed else BitOrder.FIRST_LOW


FACTORY_JUMPERS = Jumpers(frozenset({15, 18, 20, 21, 22, 23, 24}))


@dataclass(frozen=True, slots=True)
class Identity:
    """Without J19 a board tells neither its version nor its jumpers."""

    model: str
    version: str | None = None
    jumpers: Jumpers | None = None

    @property
    def foreign(self) -> bool:
        """Tell whether this is another product."""
        return self.model != AT1616L

    @property
    def lacks_j19(self) -> bool:
        """Tell whether this is an AT1616L whose relays cannot be switched."""
        return not self.foreign and self.jumpers is None
