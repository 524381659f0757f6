"""Every command of one CC500."""

import asyncio
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ..bus import Bus, Job
from ..errors import BusyError
from ..exchange import Request, Turn
from ..listeners import Listeners
from ..modbus import ModbusUnit
from ..urgency import Precedence, Urgency
from ..values import one_of, whole_number
from .blocks import (
    MAX_BLOCK_SIZE,
    SIGN_OF_LIFE,
    SINGLE_READ_SIZE,
    STATUS_TABLES,
    Block,
    Traits,
    single_read,
)
from .channel import UNANSWERED, Channel, Replies, Settings
from .errors import NotAuthorizedError
from .tables import (
    ALIVE,
    ALL_BITS,
    ANALOG_OUTPUTS,
    AUTHORIZED,
    EXECUTED,
    FEW_MODULES,
    GROUP_TO_AUTHORIZE,
    GROUPS,
    LATCHES,
    LOWER_LIMITS,
    MANY_MODULES,
    MOST_WRITTEN,
    OUTPUTS,
    PAIR_PULSE_COILS,
    PATTERNS,
    PULSE_COILS,
    UPPER_LIMITS,
    WORD_BITS,
    Cell,
    Read,
    Table,
    living_modules,
    pack_words,
)
from .writer import Writer

# How long each attempt to authorize a group is given before its flag is read.
AUTHORIZE_WAITS = (0.2, 0.8, 2.0)

_WRITE_SIZES = range(1, MOST_WRITTEN + 1)
_PAIR_STARTS = OUTPUTS.numbers[::2]
_LEVELS = (ANALOG_OUTPUTS, UPPER_LIMITS, LOWER_LIMITS)
_FLAGS = (LATCHES, PATTERNS, EXECUTED)
_WRITABLE = (*_LEVELS, *_FLAGS, AUTHORIZED, GROUP_TO_AUTHORIZE)
_ASSUMED_TRAITS = Traits()
# The manual's replies for the status tables give this as the count of eight bytes.
_STATUS_BYTE_COUNT = 2


class Client:
    """Bad input raises an `InvalidValueError` before a byte is sent."""

    def __init__(
        self, bus: Bus, settings: Settings, traits: Traits = _ASSUMED_TRAITS
    ) -> None:
        """Bind to a bus. Where the gateway's traits are not known, call `survey`."""
        self.settings = settings
        self.traits = traits
        self.channel = Channel(bus, settings)
        self._unit = ModbusUnit(
            settings.unit_id,
            timeout=settings.timeout,
            framing=settings.framing,
            pause=settings.pause,
        )
        self.writer = Writer(self.channel, self._unit, settings, self._read_around)
        self.on_written = self.writer.on_written
        """Gets each value that a write has set, once the gateway has confirmed it."""
        self.on_pulsed: Listeners[[Cell]] = Listeners()
        """Gets each output whose pulse the gateway has confirmed."""
        self._group_switchings: Counter[int] = Counter()
        """How often each group has been switched, which ends an authorization."""

    async def survey(self) -> frozenset[int]:
        """Find out the gateway's traits by reading, and return the living modules."""
        await self._read_with_retry(SIGN_OF_LIFE)
        capacity = MANY_MODULES if await self._has_many_modules() else FEW_MODULES
        alive = ALIVE.registers(capacity)
        joined = await self._read_if_present(
            Block(ALIVE, range(GROUPS.address, alive.stop))
        )
        # This also shows that the silences were not those of a gateway that died.
        words = await self._read_with_retry(Block(ALIVE, alive))
        # A gateway could also answer a read across tables, and fill it with zeros.
        can_join = joined is not None and joined[-len(words) :] == words
        self.traits = Traits(capacity, can_join)
        return living_modules(words)

    def check_life_before_loss(self) -> None:
        """Count the gateway as lost only if it is silent on its alive map too."""
        registers = SIGN_OF_LIFE.registers
        self.channel.sign_of_life = partial(
            self._unit.read_registers, registers.start, len(registers)
        )

    async def read(self, table: Table, *, as_bits: bool = False) -> dict[Cell, int]:
        """Read a whole table, with function code 3, or with 1 or 2 where it has one."""
        function = table.bits[0] if as_bits and table.bits else Read.REGISTERS
        registers = table.registers(self.traits.capacity)
        words: list[int] = []
        for start in range(0, len(registers), MAX_BLOCK_SIZE):
            part = registers[start : start + MAX_BLOCK_SIZE]
            words += await self.read_block(Block(table, part, function))
        return {
            cell: cell.value_in(words[cell.register - table.address])
            for cell in table.cells(self.traits.capacity)
        }

    async def read_block(
        self,
        block: Block,
        *,
        urgent: bool = False,
        precedence: Precedence | None = None,
        first: bool = False,
        probing: bool = False,
    ) -> tuple[int, ...]:
        """Read a block's registers. With `probing`, silence is no sign of a loss."""

        async def read[T](request: Request[T]) -> T:
            request = replace(request, probing=probing)
            return await self.channel.read(
                request, urgent=urgent, precedence=precedence, first=first
            )

        if block.table.bits is None or block.function is Read.REGISTERS:
            return await read(self._register_request(block))
        return pack_words(await read(self._bit_request(block)))

    async def read_cell(self, cell: Cell, *, urgent: bool = False) -> int:
        """Read one cell: as a poll, or as `urgent` as a command."""
        block = single_read(cell, self.traits.capacity)
        claim = self.writer.claim(cell) if urgent else None
        words = await self.read_block(block, urgent=urgent, precedence=claim)
        return cell.value_in(words[block.registers.index(cell.register)])

    async def set_group(self, group: int, on: bool) -> None:
        """Switch a group, which also ends its authorization."""
        cell = GROUPS.cell(group)
        self._group_switchings[group] += 1
        await self.writer.set(cell, int(on))

    async def activate_pattern(self, pattern: int) -> None:
        """Recall a pattern."""
        await self.writer.set(PATTERNS.cell(pattern), 1)

    async def set_output(self, module: int, output: int, on: bool) -> None:
        """Switch an output, which also ends its authorization."""
        await self.writer.set(self._cell(OUTPUTS, module, output), int(on))

    async def toggle(self, cell: Cell) -> None:
        """Switch an output or a group to the opposite of what it is in its turn."""
        one_of("table", cell.table, (OUTPUTS, GROUPS))
        if cell.table is GROUPS:
            self._group_switchings[cell.channel] += 1
        await self.writer.toggle(cell)

    async def output_is_on(self, module: int, output: int) -> bool:
        """Read an output now, after every earlier command that may change it."""
        cell = self._cell(OUTPUTS, module, output)
        return bool(await self.read_cell(cell, urgent=True))

    async def pulse(self, module: int, output: int) -> None:
        """Pulse an output. This is never sent twice."""
        cell = self._cell(OUTPUTS, module, output)
        await self._pulse(PULSE_COILS + cell.offset, cell)

    async def pulse_pair(self, module: int, first: int) -> None:
        """Pulse an odd output and the next together. This is never sent twice."""
        one_of(OUTPUTS.name, first, _PAIR_STARTS)
        pair = [self._cell(OUTPUTS, module, output) for output in (first, first + 1)]
        await self._pulse(PAIR_PULSE_COILS + pair[0].offset // 2, *pair)

    async def set_level(self, cell: Cell, percent: float) -> None:
        """Set an analog output, or its upper or lower limit."""
        one_of("table", cell.table, _LEVELS)
        (level,) = self._check_write(cell.table, cell.register, [percent])
        # A level and its limits keep their order, since the limits may apply to it.
        await self.writer.set(cell, level, replace(cell, table=ANALOG_OUTPUTS))

    async def clear_flags(
        self, cells: Collection[Cell], *, urgent: bool = True
    ) -> None:
        """Clear these latches, pattern flags or execution flags, and no others."""
        by_register: dict[int, list[Cell]] = {}
        for cell in cells:
            one_of("table", cell.table, _FLAGS)
            self._check_write(cell.table, cell.register, [0])
            by_register.setdefault(cell.register, []).append(cell)
        for register, flags in by_register.items():
            # A 0 clears its flag, and a 1 leaves it as it is.
            word = ALL_BITS
            for flag in flags:
                word &= ~flag.mask
            # Never repeated, since a flag may have been raised again meanwhile.
            await self.channel.write(
                self._unit.write_register(register, word),
                partial(self._notify_written, flags, 0),
                precedence=Precedence(targets=self.writer.claim(*flags).targets),
                urgent=urgent,
            )

    async def authorize_output(self, module: int, output: int) -> None:
        """Let an output be operated locally, until it is next switched."""
        cell = self._cell(AUTHORIZED, module, output)
        await self.channel.write(
            self._unit.write_register(cell.register, cell.mask),
            partial(self.on_written.notify, cell, 1),
            precedence=self.writer.claim(replace(cell, table=OUTPUTS)),
            repeatable=True,
        )

    async def authorize_group(self, group: int) -> None:
        """Let a group be operated locally, and resend until the gateway flags it."""
        cell = GROUPS.cell(group)
        flag = EXECUTED.cell(cell.channel)

        async def send() -> None:
            request = self._unit.write_register(
                GROUP_TO_AUTHORIZE.address, cell.channel
            )
            await self.channel.write(request, precedence=self.writer.claim(cell))

        if self.settings.replies is Replies.NONE:
            await send()
            return
        switchings = self._group_switchings[group]
        await self.clear_flags([flag])
        for wait in AUTHORIZE_WAITS:
            # Switching the group since has ended it, which sending would undo.
            if self._group_switchings[group] != switchings:
                return
            with suppress(*UNANSWERED):
                await send()
            await asyncio.sleep(wait)
            executed = await self._read_flag(flag)
            if executed:
                await self.clear_flags([flag])
                return
        raise NotAuthorizedError(group=group, attempts=len(AUTHORIZE_WAITS))

    async def write_register(self, table: Table, register: int, word: int) -> None:
        """Write one register of a table, with function code 6."""
        (word,) = self._check_write(table, register, [word])
        await self.channel.write(self._unit.write_register(register, word))

    async def write_registers(
        self, table: Table, first: int, words: Sequence[int]
    ) -> None:
        """Write one to four registers of a table, with function code 16."""
        whole_number("count", len(words), _WRITE_SIZES)
        checked = self._check_write(table, first, words)
        await self.channel.write(self._unit.write_registers(first, checked))

    async def take_turn(self, cell: Cell, job: Job[None]) -> None:
        """Run a job for a cell, in order with the commands that may change that."""
        with self.writer.queued(self.writer.claim(cell)) as claim:
            await self.channel.take_turn(job, precedence=claim)

    async def read_level_in_turn(self, turn: Turn, cell: Cell) -> int:
        """Read one level, in a turn that was taken from `channel`."""
        block, words = await self._read_around(turn, cell)
        return cell.value_in(words[block.registers.index(cell.register)])

    async def set_level_in_turn(
        self, turn: Turn, cell: Cell, percent: int, *, repeatable: bool
    ) -> None:
        """Set one level, in a turn that was taken from `channel`."""
        one_of("table", cell.table, _LEVELS)
        (level,) = self._check_write(cell.table, cell.register, [percent])
        request = self._unit.write_register(cell.register, level)
        with self.writer.queued(self.writer.claim(cell)):
            await self.channel.write_in_turn(turn, request, repeatable=repeatable)
        self.on_written.notify(cell, level)

    async def _read_around(self, turn: Turn, cell: Cell) -> tuple[Block, Sequence[int]]:
        """Read a block that holds a cell, in a turn that was taken from `channel`."""
        block = single_read(cell, self.traits.capacity)
        request = self._register_request(block)
        return block, await self.channel.read_in_turn(turn, request)

    def _register_request(self, block: Block) -> Request[tuple[int, ...]]:
        """Build a block's read with function code 3."""
        is_status = block.table in STATUS_TABLES
        return self._unit.read_registers(
            block.registers.start,
            len(block.registers),
            false_byte_count=_STATUS_BYTE_COUNT if is_status else None,
        )

    def _bit_request(self, block: Block) -> Request[tuple[bool, ...]]:
        """Build a block's read with its table's function code 1 or 2."""
        table, registers = block.table, block.registers
        assert table.bits is not None
        function, address = table.bits
        skipped = (registers.start - table.address) * WORD_BITS
        count = len(registers) * WORD_BITS
        if table.shared:
            # There is no group 64.
            count = min(count, table.channels - skipped)
        if function is Read.COILS:
            return self._unit.read_coils(address + skipped, count)
        return self._unit.read_inputs(address + skipped, count)

    def _cell(self, table: Table, module: int, channel: int) -> Cell:
        """Return a module's cell, or refuse a module that the map has no room for."""
        whole_number("module", module, range(1, self.traits.capacity + 1))
        return table.cell(channel, module=module)

    def _check_write(
        self, table: Table, first: int, words: Sequence[float]
    ) -> list[int]:
        """Return the words as integers, if they may be written from `first` on."""
        one_of("table", table, _WRITABLE)
        assert table.accepts is not None
        for register in (first, first + len(words) - 1):
            whole_number("register", register, table.registers(self.traits.capacity))
        return [whole_number(table.name, word, table.accepts) for word in words]

    def _notify_written(self, cells: Collection[Cell], value: int) -> None:
        for cell in cells:
            self.on_written.notify(cell, value)

    async def _pulse(self, coil: int, *outputs: Cell) -> None:
        """Write a pulse coil, and report the outputs once that is confirmed."""

        def confirmed() -> None:
            for output in outputs:
                self.on_pulsed.notify(output)

        claim = replace(self.writer.claim(*outputs), urgency=Urgency.URGENT)
        with self.writer.queued(claim):
            request = self._unit.write_coil(coil, True)
            await self.channel.write(request, confirmed, precedence=claim)

    async def _read_flag(self, flag: Cell) -> bool:
        """Tell whether a flag is set. A read that is missed counts as not set."""
        try:
            return bool(await self.read_cell(flag, urgent=True))
        except UNANSWERED:
            if self.channel.lost:
                raise
            return False

    async def _has_many_modules(self) -> bool:
        """Tell by the larger alive map, which a smaller gateway may answer for too."""
        alive = await self._read_if_present(Block(ALIVE, ALIVE.registers(MANY_MODULES)))
        if alive is None:
            return False
        if max(living_modules(alive), default=0) > FEW_MODULES:
            return True
        last_outputs = OUTPUTS.registers(MANY_MODULES)[-SINGLE_READ_SIZE:]
        outputs = await self._read_if_present(Block(OUTPUTS, last_outputs))
        return outputs is not None

    async def _read_with_retry(
        self, block: Block, *, probing: bool = False
    ) -> tuple[int, ...]:
        """Read a block, twice if need be: one lost frame proves nothing."""
        with suppress(*UNANSWERED):
            return await self.read_block(block, probing=probing)
        return await self.read_block(block, probing=probing)

    async def _read_if_present(self, block: Block) -> tuple[int, ...] | None:
        """Read a block that the gateway may lack, and return None if it does."""
        try:
            return await self._read_with_retry(block, probing=True)
        except BusyError:
            # A busy converter says nothing about what the gateway has.
            raise
        except UNANSWERED:
            return None
