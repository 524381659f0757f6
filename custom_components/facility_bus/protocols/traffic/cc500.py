"""A CC500's traffic, by the tables of its register map."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import override

from ..cc500 import tables
from ..cc500.channel import Replies, Settings
from ..cc500.tables import MANY_MODULES, Cell, Read
from .modbus import WRITE_COIL, ModbusDecoder, Query, describe_plainly
from .records import Outcome, Phrase, say, say_state
from .turns import Meaning, Wire

_TABLES = (
    tables.OUTPUTS,
    tables.INPUTS,
    tables.LATCHES,
    tables.GROUPS,
    tables.PATTERNS,
    tables.ALIVE,
    tables.ANALOG_INPUTS,
    tables.ANALOG_OUTPUTS,
    tables.UPPER_LIMITS,
    tables.LOWER_LIMITS,
    tables.AUTHORIZED,
    tables.EXECUTED,
)
# In a write to these, 0 clears a flag and 1 keeps it.
_FLAG_TABLES = (tables.LATCHES, tables.PATTERNS, tables.EXECUTED)


class CC500Decoder(ModbusDecoder):
    """Names the values that a write sets, and those that a read finds changed."""

    def __init__(self, wire: Wire, settings: Settings) -> None:
        """Start with nothing read, so that the first reads name all that is on."""
        super().__init__(wire, settings.framing, settings.unit_id)
        self._replies = settings.replies
        self._known: dict[Cell, int] = {}

    @override
    def expects_reply(self, frame: bytes) -> bool:
        query = self.query_in(frame)
        if query is not None and query.written:
            return self._replies is Replies.ALL
        return self._replies is not Replies.NONE

    @override
    def describe_query(self, query: Query) -> Sequence[Phrase]:
        if query.function == WRITE_COIL:
            phrases = list(_describe_coil(query.address, on=bool(query.written[0])))
        elif query.written:
            phrases = [
                phrase
                for register, word in enumerate(query.written, query.address)
                for phrase in _describe_register(register, word)
            ]
        else:
            phrases = _describe_read(query)
        return phrases or [describe_plainly(query)]

    @override
    def interpret(self, query: Query, values: Sequence[int]) -> Meaning:
        if query.written:
            return Meaning(Outcome.CONFIRMED, self.describe_query(query))
        changes = []
        is_first = False
        outcome = Outcome.ANSWERED
        for cell, value in _cell_values(query, values):
            known = self._known.get(cell)
            if value != known:
                self._known[cell] = value
                is_first = is_first or known is None
                if value or known:
                    changes.append(_describe_value(cell, value))
                if cell.table is tables.ALIVE and known and not value:
                    outcome = Outcome.TROUBLE
        phrases = changes or self.describe_query(query)
        return Meaning(outcome, phrases, not (changes or is_first))


@cache
def _cells_by_address() -> dict[tuple[int, int], list[Cell]]:
    """Return the cells at each address of each function code that reads."""
    cells: defaultdict[tuple[int, int], list[Cell]] = defaultdict(list)
    for table in _TABLES:
        for cell in table.cells(MANY_MODULES):
            cells[Read.REGISTERS, cell.register].append(cell)
            if table.bits is not None:
                function, first = table.bits
                cells[function, first + cell.offset].append(cell)
    return dict(cells)


def _cells_at(function: int, address: int) -> Sequence[Cell]:
    """Return the cells in one register, or the one in a bit."""
    return _cells_by_address().get((function, address), ())


def _cell_values(query: Query, values: Sequence[int]) -> Iterator[tuple[Cell, int]]:
    """Yield each cell that a read covers, with its value."""
    is_bits = query.function != Read.REGISTERS
    for address, value in enumerate(values, query.address):
        for cell in _cells_at(query.function, address):
            yield cell, value if is_bits else cell.value_in(value)


def _describe_read(query: Query) -> list[Phrase]:
    """Name the tables that a read touches."""
    names = dict.fromkeys(
        cell.table.name
        for address in range(query.address, query.address + query.count)
        for cell in _cells_at(query.function, address)[:1]
    )
    what = [say(f"cc500_all_{name}") for name in names]
    return [say("read", what=what)] if what else []


def _describe_value(cell: Cell, value: int) -> Phrase:
    """Name a cell with its state or its percentage."""
    if cell.table is tables.ALIVE:
        return say("cc500_alive" if value else "cc500_dead", module=cell.module)
    shown = say_state(value) if cell.table.pitch == 1 else say("percent", value=value)
    return say("is", point=_name(cell), value=shown)


def _name(cell: Cell) -> Phrase:
    """Name a cell, such as "module 2 output 5"."""
    return say(f"cc500_{cell.table.name}", module=cell.module, channel=cell.channel)


def _describe_coil(address: int, *, on: bool) -> Iterator[Phrase]:
    """Say what writing a coil does. The pulses' coils lie in the outputs' order."""
    outputs = tables.OUTPUTS
    for cell in _cells_at(Read.COILS, address):
        if cell.table is tables.PATTERNS:
            yield say("cc500_activate", channel=cell.channel)
        else:
            yield _describe_value(cell, on)
    for first, width in ((tables.PULSE_COILS, 1), (tables.PAIR_PULSE_COILS, 2)):
        module, channel = divmod((address - first) * width, outputs.stride)
        if module in range(MANY_MODULES):
            cells = [Cell(outputs, module + 1, channel + 1 + n) for n in range(width)]
            yield say("cc500_pulse", point=[_name(cell) for cell in cells])


def _describe_register(register: int, word: int) -> Iterator[Phrase]:
    """Say what writing a register does."""
    if register == tables.GROUP_TO_AUTHORIZE.address:
        yield say("cc500_authorize_group", channel=word)
    for cell in _cells_at(Read.REGISTERS, register):
        value = cell.value_in(word)
        if cell.table in _FLAG_TABLES:
            if not value:
                yield say("cc500_clear", point=_name(cell))
        elif value or cell.table is not tables.AUTHORIZED:
            yield _describe_value(cell, value)
