"""Chooses the fewest reads that cover some values.

An RTU reply does not say which address it is for. So no two blocks of a plan have
both the same function code and the same length, and a reply that comes very late
fits no other block. Take the analog inputs and outputs of module 1:

    alive map        0x0A8   1 register
    analog inputs    0x100   4 registers
    analog outputs   0x200   5 registers, one more than needed, since 4 is taken
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from .tables import ALIVE, FEW_MODULES, GROUPS, PATTERNS, Cell, Read, Table

# The gateway allows 125, but a command waits for the read in flight.
MAX_BLOCK_SIZE = 64
# No plan uses this length, which keeps it for the reads that commands make.
SINGLE_READ_SIZE = 2

STATUS_TABLES = (GROUPS, PATTERNS, ALIVE)


@dataclass(frozen=True, slots=True)
class Traits:
    """What the manual leaves open, and `Client.survey` finds out."""

    capacity: int = FEW_MODULES
    """How many modules the map has room for."""
    joined_status: bool = True
    """One read may span the adjacent groups, pattern flags and alive map."""


@dataclass(frozen=True, slots=True)
class Block:
    """One read. Its values are registers, whichever function code fetches them."""

    table: Table
    registers: range
    function: Read = Read.REGISTERS

    @property
    def shape(self) -> tuple[Read, int]:
        """Return all that its reply tells about it."""
        return self.function, len(self.registers)


SIGN_OF_LIFE = Block(ALIVE, ALIVE.registers(FEW_MODULES))
"""The read that every gateway answers, whatever else its map lacks."""


def plan_blocks(cells: Iterable[Cell], traits: Traits) -> list[Block]:
    """Return blocks that hold these cells and the alive map, which comes first."""
    needed: defaultdict[Table, set[int]] = defaultdict(set)
    # A gateway may answer for the larger alive map, and have the smaller tables.
    # So only a module that needs the larger ones lets a read reach into them.
    room = FEW_MODULES
    for cell in cells:
        needed[cell.table].add(cell.register)
        if cell.module > FEW_MODULES:
            room = traits.capacity

    needed.pop(ALIVE, None)
    first = Block(ALIVE, ALIVE.registers(traits.capacity))
    if traits.joined_status:
        status_registers: set[int] = set()
        for table in STATUS_TABLES:
            status_registers |= needed.pop(table, set())
        first = _extended_back(first, status_registers)

    blocks = [first]
    taken = {first.shape, SIGN_OF_LIFE.shape, (Read.REGISTERS, SINGLE_READ_SIZE)}
    # Tables of bits choose first, because they have the fewest lengths to spare.
    for table in sorted(needed, key=lambda table: (table.pitch, table.address)):
        uncovered = sorted(needed[table])
        while uncovered:
            candidates = _candidates(table, uncovered, room)
            block = next(each for each in candidates if each.shape not in taken)
            blocks.append(block)
            taken.add(block.shape)
            uncovered = [each for each in uncovered if each not in block.registers]
    return blocks


def single_read(cell: Cell, capacity: int) -> Block:
    """Return a block that holds one cell, and whose reply fits no plan's block."""
    return Block(
        cell.table, _span(cell.table, cell.register, SINGLE_READ_SIZE, capacity)
    )


def _extended_back(alive_map: Block, registers: Iterable[int]) -> Block:
    """Return the alive map's block, begun early enough to hold these registers too."""
    start = min(registers, default=alive_map.registers.start)
    stop = alive_map.registers.stop
    if stop - start == SINGLE_READ_SIZE:
        start -= 1
    return Block(ALIVE, range(start, stop))


def _candidates(table: Table, needed: list[int], capacity: int) -> Iterator[Block]:
    """Yield blocks that hold the first register: the best, longer, then shorter."""
    start = needed[0]
    last_in_reach = max(each for each in needed if each - start < MAX_BLOCK_SIZE)
    best = last_in_reach - start + 1
    longest = min(MAX_BLOCK_SIZE, len(table.registers(capacity)))
    # The manual gives function code 2 both 8 and 16 inputs to a module. Under the
    # wrong one a press would pass for another module's, so it is never polled.
    has_coils = table.bits is not None and table.bits[0] is Read.COILS
    functions = (Read.COILS, Read.REGISTERS) if has_coils else (Read.REGISTERS,)
    best_and_longer = range(best, longest + 1)
    shorter = range(best - 1, 0, -1)
    for size in (*best_and_longer, *shorter):
        for function in functions:
            yield Block(table, _span(table, start, size, capacity), function)


def _span(table: Table, start: int, size: int, capacity: int) -> range:
    """Return so many registers, moved back where they would leave the table."""
    start = min(start, table.registers(capacity).stop - size)
    return range(start, start + size)
