"""What each address of a gateway means to each function code."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from .gateway import Gateway
from .module import MODELS_WITHOUT_OUTPUT_STATUS, Module

type Effect = Callable[[], None]

_ON = 0xFF00
_OFF = 0x0000
_WORDS = range(0x10000)
_ABSENT = Module(alive=False, upper_limits={}, lower_limits={})


class _Readable(NamedTuple):
    start: int
    size: int
    value: Callable[[int], int]


class _Writable(NamedTuple):
    start: int
    size: int
    values: Collection[int]
    apply: Callable[[int, int], None]
    accepts: Callable[[int, int], bool] = lambda index, value: True


def _word(numbers: Iterable[int], index: int = 0) -> int:
    """Pack the `index`th sixteen of some numbers, the lowest in bit 0."""
    return sum(1 << (n - 1) % 16 for n in numbers if (n - 1) // 16 == index)


def _kept(flags: set[int], mask: int, index: int = 0) -> set[int]:
    """Return the flags that a clear mask leaves: 0 clears, and 1 keeps."""
    return {n for n in flags if not _word([n], index) & ~mask}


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
            if 0 <= index < table.size and not missing:
                last = min(table.size, index + count - len(values))
                values += map(table.value, range(index, last))
                if not gateway.reads_across_tables:
                    values += [0] * (count - len(values)) * gateway.pads_with_zeros
                    break
        return values if len(values) == count else None

    def write(
        self, function: int, address: int, values: Sequence[int]
    ) -> list[Effect] | None:
        """Return what a write will do, if all of it is valid."""
        for table in self._coils() if function == 5 else self._registers():
            index = address - table.start
            if 0 <= index <= table.size - len(values) and all(
                value in table.values and table.accepts(place, value)
                for place, value in enumerate(values, index)
            ):
                return [
                    partial(table.apply, place, value)
                    for place, value in enumerate(values, index)
                ]
        return None

    def _readable(self, function: int) -> list[_Readable]:
        gateway, at = self._gateway, self._module
        room, groups_on = gateway.capacity, gateway.reported_groups
        if function == 1:
            return [
                _Readable(0x001, 63, lambda i: i + 1 in groups_on),
                _Readable(0x040, 64, lambda i: i + 1 in gateway.pattern_flags),
                _Readable(
                    0x100, room * 8, lambda i: self._outputs(i // 8) >> i % 8 & 1
                ),
            ]
        if function == 2:
            n = gateway.input_bits
            return [
                _Readable(0x000, room * n, lambda i: i % n + 1 in at(i // n).inputs),
                _Readable(0x400, room * n, lambda i: i % n + 1 in at(i // n).latches),
            ]

        def levels(start: int, of: Callable[[Module], dict[int, int]]) -> _Readable:
            return _Readable(
                start, room * 4, lambda i: of(at(i // 4)).get(i % 4 + 1, 0)
            )

        living = [number for number, module in gateway.modules.items() if module.alive]
        alive_size = 4 if gateway.always_full_alive_map else room // 16
        return [
            _Readable(
                0x000,
                room // 2,
                lambda i: self._outputs(2 * i) | self._outputs(2 * i + 1) << 8,
            ),
            _Readable(0x020, room, lambda i: _word(at(i).inputs)),
            _Readable(0x060, room, lambda i: _word(at(i).latches)),
            _Readable(0x0A0, 4, partial(_word, groups_on)),
            _Readable(0x0A4, 4, partial(_word, gateway.pattern_flags)),
            _Readable(0x0A8, alive_size, partial(_word, living)),
            levels(0x100, lambda module: module.analog_inputs),
            levels(0x200, lambda module: module.analog_outputs),
            levels(0xB00, lambda module: module.upper_limits),
            levels(0xC00, lambda module: module.lower_limits),
            _Readable(0xD00, room, lambda i: _word(at(i).authorized)),
            _Readable(0xD80, 4, partial(_word, gateway.executed_flags)),
        ]

    def _coils(self) -> list[_Writable]:
        gateway = self._gateway
        room = gateway.capacity
        takes_any = not gateway.knows_what_exists
        return [
            _Writable(
                0x001,
                63,
                (_ON, _OFF),
                lambda i, v: gateway.command_group(i + 1, v > 0),
                lambda i, _: takes_any or i + 1 in gateway.groups,
            ),
            _Writable(
                0x040,
                64,
                (_ON,),
                self._activate,
                lambda i, _: takes_any or i + 1 in gateway.patterns,
            ),
            _Writable(
                gateway.first_output_coil,
                room * 8,
                (_ON, _OFF),
                self._switch,
                lambda i, _: takes_any or i % 8 < self._module(i // 8).fitted_outputs,
            ),
            _Writable(0x300, room * 8, (_ON,), lambda i, _: self._pulse(i)),
            _Writable(
                0x500, room * 4, (_ON,), lambda i, _: self._pulse(2 * i, 2 * i + 1)
            ),
        ]

    def _registers(self) -> list[_Writable]:
        gateway = self._gateway
        room = gateway.capacity

        def limits(
            start: int,
            values: range,
            own: Callable[[Module], dict[int, int]],
            other: Callable[[Module], dict[int, int]],
        ) -> _Writable:
            def apply(index: int, value: int) -> None:
                if (module := self._module(index // 4)).obeys("limits"):
                    own(module)[index % 4 + 1] = value

            def accepts(index: int, value: int) -> bool:
                equal = other(self._module(index // 4)).get(index % 4 + 1) == value
                return not (equal and gateway.refuses_equal_limits)

            return _Writable(start, room * 4, values, apply, accepts)

        upper, lower = attrgetter("upper_limits"), attrgetter("lower_limits")
        return [
            _Writable(0x060, room, _WORDS, self._clear_latches),
            _Writable(0x0A4, 4, _WORDS, self._clear_patterns),
            _Writable(0x200, room * 4, range(101), self._set_level),
            limits(0xB00, range(7, 101), upper, lower),
            limits(0xC00, range(6, 100), lower, upper),
            _Writable(0xD00, room, range(256), self._authorize),
            _Writable(0xD80, 4, _WORDS, self._clear_executed),
            _Writable(0xD90, 1, range(1, 64), lambda _, v: gateway.authorize_group(v)),
        ]

    def _module(self, index: int) -> Module:
        return self._gateway.modules.get(index + 1, _ABSENT)

    def _outputs(self, index: int) -> int:
        module = self._module(index)
        hidden = module.model in MODELS_WITHOUT_OUTPUT_STATUS
        return 0 if hidden else _word(module.outputs)

    def _activate(self, index: int, _: int) -> None:
        gateway = self._gateway
        gateway.activate_pattern(index + 1, flag=gateway.flags_host_patterns)

    def _switch(self, index: int, value: int) -> None:
        if (module := self._module(index // 8)).obeys():
            module.switch(index % 8 + 1, value == _ON)
            module.authorized.discard(index % 8 + 1)

    def _pulse(self, *indexes: int) -> None:
        for index in indexes:
            if (module := self._module(index // 8)).obeys("pulses"):
                output = index % 8 + 1
                module.pulses[output] += 1
                end = partial(module.switch, output, False)
                if self._later and self._gateway.pulse_time:
                    module.switch(output, True)
                    self._later(self._gateway.pulse_time, end)
                else:
                    end()

    def _set_level(self, index: int, level: int) -> None:
        if (module := self._module(index // 4)).obeys("analog_outputs"):
            channel = index % 4 + 1
            if self._gateway.applies_limits:
                level = module.within_limits(channel, level)
            module.analog_outputs[channel] = level

    def _clear_latches(self, index: int, mask: int) -> None:
        if (module := self._module(index)).obeys("inputs"):
            module.latches = _kept(module.latches, mask)

    def _clear_patterns(self, index: int, mask: int) -> None:
        self._gateway.pattern_flags = _kept(self._gateway.pattern_flags, mask, index)

    def _clear_executed(self, index: int, mask: int) -> None:
        self._gateway.executed_flags = _kept(self._gateway.executed_flags, mask, index)

    def _authorize(self, index: int, mask: int) -> None:
        if (module := self._module(index)).obeys("authorization"):
            module.authorized |= {bit + 1 for bit in range(8) if mask >> bit & 1}
