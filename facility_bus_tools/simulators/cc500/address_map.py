"""What each address of a gateway means to each function code.

An index counts from 0 within its table, while modules and channels count from 1. The
table of outputs has eight coils for each module, so its index 10 is output 3 of
module 2.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from enum import IntEnum
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from .gateway import Gateway
from .module import ANALOG, MODELS_WITHOUT_OUTPUT_STATUS, OUTPUTS, Module

type Effect = Callable[[], None]
type _LevelsOf = Callable[[Module], dict[int, int]]

_ON = 0xFF00
_OFF = 0x0000
_WORDS = range(0x10000)
_WORD_BITS = 16
_OUTPUTS_PER_MODULE = len(OUTPUTS)
_ANALOG_PER_MODULE = len(ANALOG)
_GROUPS = 63
_PATTERNS = 64
# So many registers hold one bit for each group, pattern or module.
_FLAG_REGISTERS = 4
# It stands in for each module that is not there: it reads as 0, and obeys nothing.
_ABSENT = Module(alive=False, upper_limits={}, lower_limits={})


class Function(IntEnum):
    """The function codes that a gateway knows."""

    READ_COILS = 1
    READ_INPUTS = 2
    READ_REGISTERS = 3
    WRITE_COIL = 5
    WRITE_REGISTER = 6
    WRITE_REGISTERS = 16


class _Readable(NamedTuple):
    """A table that can be read."""

    start: int
    size: int
    value: Callable[[int], int]
    """Returns the bit or the word at an index."""


class _Writable(NamedTuple):
    """A table that can be written. Its functions get an index and a value."""

    start: int
    size: int
    values: Collection[int]
    apply: Callable[[int, int], None]
    accepts: Callable[[int, int], bool] = lambda index, value: True
    """Says False where the gateway refuses even one of `values`."""

    def takes(self, first: int, values: Sequence[int]) -> bool:
        """Tell whether all these values may be written, from an index on."""
        if not 0 <= first <= self.size - len(values):
            return False
        return all(
            value in self.values and self.accepts(index, value)
            for index, value in enumerate(values, first)
        )


def _word(numbers: Iterable[int], index: int = 0) -> int:
    """Pack the `index`th sixteen of some numbers, the lowest in bit 0."""
    word = 0
    for number in numbers:
        register, bit = divmod(number - 1, _WORD_BITS)
        if register == index:
            word |= 1 << bit
    return word


def _kept(flags: set[int], mask: int, index: int = 0) -> set[int]:
    """Return the flags that a clear mask leaves: 0 clears, and 1 keeps."""
    return {flag for flag in flags if not _word([flag], index) & ~mask}


class AddressMap:
    """Returns None for what the gateway meets with silence."""

    def __init__(
        self, gateway: Gateway, later: Callable[[float, Effect], None] | None = None
    ) -> None:
        """Map one gateway. `later` carries out an effect after so many seconds."""
        self._gateway = gateway
        self._later = later

    def read(self, function: int, address: int, count: int) -> list[int] | None:
        """Return bits for function codes 1 and 2, and words for 3."""
        gateway = self._gateway
        values: list[int] = []
        for table in self._readable(function):
            index = address + len(values) - table.start
            missing = (function, table.start) in gateway.missing_tables
            if missing or not 0 <= index < table.size:
                continue
            stop = min(table.size, index + count - len(values))
            values += map(table.value, range(index, stop))
            if not gateway.reads_across_tables:
                if gateway.pads_with_zeros:
                    values += [0] * (count - len(values))
                break
        return values if len(values) == count else None

    def write(
        self, function: int, address: int, values: Sequence[int]
    ) -> list[Effect] | None:
        """Return what a write will do, if all of it is valid."""
        is_coil = function == Function.WRITE_COIL
        tables = self._writable_coils() if is_coil else self._writable_registers()
        for table in tables:
            first = address - table.start
            if table.takes(first, values):
                return [
                    partial(table.apply, index, value)
                    for index, value in enumerate(values, first)
                ]
        return None

    def _readable(self, function: int) -> list[_Readable]:
        """Return the tables of a function code, in the order of their addresses."""
        if function == Function.READ_COILS:
            return self._readable_coils()
        if function == Function.READ_INPUTS:
            return self._readable_inputs()
        return self._readable_registers()

    def _readable_coils(self) -> list[_Readable]:
        gateway = self._gateway
        groups_on = gateway.reported_groups

        def output(index: int) -> int:
            module_index, bit = divmod(index, _OUTPUTS_PER_MODULE)
            return (self._output_byte(module_index) >> bit) & 1

        return [
            _Readable(0x001, _GROUPS, lambda index: index + 1 in groups_on),
            _Readable(
                0x040, _PATTERNS, lambda index: index + 1 in gateway.pattern_flags
            ),
            _Readable(0x100, gateway.capacity * _OUTPUTS_PER_MODULE, output),
        ]

    def _readable_inputs(self) -> list[_Readable]:
        per_module = self._gateway.input_bits
        size = self._gateway.capacity * per_module

        def is_closed(index: int) -> bool:
            module, number = self._channel(index, per_module)
            return number in module.inputs

        def is_latched(index: int) -> bool:
            module, number = self._channel(index, per_module)
            return number in module.latches

        return [_Readable(0x000, size, is_closed), _Readable(0x400, size, is_latched)]

    def _readable_registers(self) -> list[_Readable]:
        gateway = self._gateway
        capacity = gateway.capacity

        def outputs_of_two(index: int) -> int:
            return self._output_byte(2 * index) | (
                self._output_byte(2 * index + 1) << 8
            )

        def bits(start: int, numbers_of: Callable[[Module], set[int]]) -> _Readable:
            """Return a table with a register for each module."""
            return _Readable(
                start, capacity, lambda index: _word(numbers_of(self._module(index)))
            )

        def levels(start: int, levels_of: _LevelsOf) -> _Readable:
            """Return a table with a register for each analog channel."""

            def level(index: int) -> int:
                module, channel = self._channel(index, _ANALOG_PER_MODULE)
                return levels_of(module).get(channel, 0)

            return _Readable(start, capacity * _ANALOG_PER_MODULE, level)

        living = [number for number, module in gateway.modules.items() if module.alive]
        alive_size = capacity // _WORD_BITS
        if gateway.always_full_alive_map:
            alive_size = _FLAG_REGISTERS
        return [
            _Readable(0x000, capacity // 2, outputs_of_two),
            bits(0x020, lambda module: module.inputs),
            bits(0x060, lambda module: module.latches),
            _Readable(0x0A0, _FLAG_REGISTERS, partial(_word, gateway.reported_groups)),
            _Readable(0x0A4, _FLAG_REGISTERS, partial(_word, gateway.pattern_flags)),
            _Readable(0x0A8, alive_size, partial(_word, living)),
            levels(0x100, lambda module: module.analog_inputs),
            levels(0x200, lambda module: module.analog_outputs),
            levels(0xB00, lambda module: module.upper_limits),
            levels(0xC00, lambda module: module.lower_limits),
            bits(0xD00, lambda module: module.authorized),
            _Readable(0xD80, _FLAG_REGISTERS, partial(_word, gateway.executed_flags)),
        ]

    def _writable_coils(self) -> list[_Writable]:
        gateway = self._gateway
        outputs = gateway.capacity * _OUTPUTS_PER_MODULE
        takes_any = not gateway.knows_what_exists

        def takes_group(index: int, _: int) -> bool:
            return takes_any or index + 1 in gateway.groups

        def takes_pattern(index: int, _: int) -> bool:
            return takes_any or index + 1 in gateway.patterns

        def takes_output(index: int, _: int) -> bool:
            module, output = self._channel(index, _OUTPUTS_PER_MODULE)
            return takes_any or output <= module.fitted_outputs

        return [
            _Writable(0x001, _GROUPS, (_ON, _OFF), self._switch_group, takes_group),
            _Writable(0x040, _PATTERNS, (_ON,), self._activate_pattern, takes_pattern),
            _Writable(
                gateway.first_output_coil,
                outputs,
                (_ON, _OFF),
                self._switch_output,
                takes_output,
            ),
            _Writable(0x300, outputs, (_ON,), self._pulse),
            _Writable(0x500, outputs // 2, (_ON,), self._pulse_pair),
        ]

    def _writable_registers(self) -> list[_Writable]:
        gateway = self._gateway
        capacity = gateway.capacity
        channels = capacity * _ANALOG_PER_MODULE

        def limits(
            start: int, values: range, own: _LevelsOf, other: _LevelsOf
        ) -> _Writable:
            """Return the table of upper or of lower limits. `other` is the opposite."""

            def apply(index: int, value: int) -> None:
                module, channel = self._channel(index, _ANALOG_PER_MODULE)
                if module.obeys("limits"):
                    own(module)[channel] = value

            def accepts(index: int, value: int) -> bool:
                module, channel = self._channel(index, _ANALOG_PER_MODULE)
                equal = other(module).get(channel) == value
                return not (equal and gateway.refuses_equal_limits)

            return _Writable(start, channels, values, apply, accepts)

        upper, lower = attrgetter("upper_limits"), attrgetter("lower_limits")
        return [
            _Writable(0x060, capacity, _WORDS, self._clear_latches),
            _Writable(0x0A4, _FLAG_REGISTERS, _WORDS, self._clear_patterns),
            _Writable(0x200, channels, range(101), self._set_level),
            limits(0xB00, range(7, 101), upper, lower),
            limits(0xC00, range(6, 100), lower, upper),
            _Writable(0xD00, capacity, range(256), self._authorize_outputs),
            _Writable(0xD80, _FLAG_REGISTERS, _WORDS, self._clear_executed),
            _Writable(0xD90, 1, range(1, _GROUPS + 1), self._authorize_group),
        ]

    def _module(self, index: int) -> Module:
        return self._gateway.modules.get(index + 1, _ABSENT)

    def _channel(self, index: int, per_module: int) -> tuple[Module, int]:
        """Return the module and the channel's number that an index stands for."""
        module_index, channel_index = divmod(index, per_module)
        return self._module(module_index), channel_index + 1

    def _output_byte(self, index: int) -> int:
        """Return a module's outputs as it reports them, output 1 in bit 0."""
        module = self._module(index)
        hidden = module.model in MODELS_WITHOUT_OUTPUT_STATUS
        return 0 if hidden else _word(module.outputs)

    def _switch_group(self, index: int, value: int) -> None:
        self._gateway.command_group(index + 1, value == _ON)

    def _activate_pattern(self, index: int, _: int) -> None:
        gateway = self._gateway
        gateway.activate_pattern(index + 1, flag=gateway.flags_host_patterns)

    def _switch_output(self, index: int, value: int) -> None:
        """Switch an output for the host, which ends its authorization."""
        module, output = self._channel(index, _OUTPUTS_PER_MODULE)
        if module.obeys():
            module.switch(output, value == _ON)
            module.authorized.discard(output)

    def _pulse(self, index: int, _: int) -> None:
        """Count a pulse. Its output is on for `pulse_time`, and then off."""
        module, output = self._channel(index, _OUTPUTS_PER_MODULE)
        if not module.obeys("pulses"):
            return
        module.pulses[output] += 1
        end = partial(module.switch, output, False)
        if self._later and self._gateway.pulse_time:
            module.switch(output, True)
            self._later(self._gateway.pulse_time, end)
        else:
            end()

    def _pulse_pair(self, index: int, value: int) -> None:
        self._pulse(2 * index, value)
        self._pulse(2 * index + 1, value)

    def _set_level(self, index: int, level: int) -> None:
        module, channel = self._channel(index, _ANALOG_PER_MODULE)
        if module.obeys("analog_outputs"):
            if self._gateway.applies_limits:
                level = module.within_limits(channel, level)
            module.analog_outputs[channel] = level

    def _clear_latches(self, index: int, mask: int) -> None:
        module = self._module(index)
        if module.obeys("inputs"):
            module.latches = _kept(module.latches, mask)

    def _clear_patterns(self, index: int, mask: int) -> None:
        self._gateway.pattern_flags = _kept(self._gateway.pattern_flags, mask, index)

    def _clear_executed(self, index: int, mask: int) -> None:
        self._gateway.executed_flags = _kept(self._gateway.executed_flags, mask, index)

    def _authorize_outputs(self, index: int, mask: int) -> None:
        """Authorize the outputs whose bits are 1. A 0 takes nothing back."""
        module = self._module(index)
        if module.obeys("authorization"):
            module.authorized |= {
                output for output in OUTPUTS if mask & _word([output])
            }

    def _authorize_group(self, _: int, group: int) -> None:
        self._gateway.authorize_group(group)
