"""Sends what switches or dims, each in its turn and as the backlog decides."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from ..bus import PostponedError
from ..errors import BusError, BusyError, LinkError
from ..exchange import Request, Turn
from ..listeners import Listeners
from ..modbus import ModbusRefusalError, ModbusUnit
from ..urgency import Urgency, current_urgency
from .backlog import Backlog
from .blocks import Block
from .channel import Channel, Replies, Settings
from .claims import Claim, Progress
from .settling import SETTLE_TIME
from .tables import ANALOG_OUTPUTS, PATTERNS, Cell

# Illegal function, address and value. After any other, the write may have gone on.
_REFUSED_OUTRIGHT = (1, 2, 3)

type ReadAround = Callable[[Turn, Cell], Awaitable[tuple[Block, Sequence[int]]]]
"""Reads a block that holds a cell, in a turn that the caller has taken."""


class Writer:
    """Takes cells and values that the client has checked."""

    def __init__(
        self, channel: Channel, unit: ModbusUnit, settings: Settings, read: ReadAround
    ) -> None:
        """Bind to a gateway."""
        self.backlog = Backlog()
        self.on_written: Listeners[[Cell, int]] = Listeners()
        self.on_queued: Listeners[[Claim]] = Listeners()
        """Gets each write that has joined the backlog."""
        self.on_sent: Listeners[[Claim]] = Listeners()
        """Gets each write whose turn has ended, once it has left the backlog."""
        self._channel = channel
        self._unit = unit
        self._read = read
        self._now = asyncio.get_running_loop().time
        # Without confirmations, a refusal would go unnoticed.
        self._joins_levels = settings.replies is Replies.ALL
        self._joined_cells: set[Cell] = set()
        """The levels whose last write was one of several registers."""

    def claim(self, cell: Cell, *others: Cell, value: int | None = None) -> Claim:
        """Return the precedence of a command that is given now for these cells."""
        unit_id = self._unit.unit_id
        return Claim(
            unit_id=unit_id,
            cell=cell,
            value=value,
            targets=frozenset((unit_id, each) for each in (cell, *others)),
            given_at=self._now(),
            is_door=current_urgency() is Urgency.URGENT,
        )

    @contextmanager
    def queued(self, claim: Claim, *, replaces: bool = False) -> Iterator[Claim]:
        """Keep a claim in the backlog while the command in this block runs."""
        self.backlog.add(claim, replaces=replaces)
        try:
            yield claim
        finally:
            if claim in self.backlog.waiting:
                self.backlog.end(claim, self._now())

    async def set(self, cell: Cell, value: int, *related: Cell) -> None:
        """Write a value, in order with the commands for it and for related cells."""
        # Each activation of a pattern is an event of its own.
        replaces = cell.table is not PATTERNS
        claim = self.claim(cell, *related, value=value)
        with self.queued(claim, replaces=replaces):
            self.on_queued.notify(claim)
            await self._channel.take_turn(
                partial(self._take_turn, claim),
                precedence=claim,
                output=cell if replaces else None,
            )

    async def toggle(self, cell: Cell) -> None:
        """Switch a cell to the opposite of what the commands before have left."""
        claim = replace(self.claim(cell), is_toggle=True)
        with self.queued(claim):
            await self._channel.take_turn(
                partial(self._take_turn, claim), precedence=claim
            )

    def note_unheeded(self, cell: Cell) -> None:
        """Write levels one by one, if one that was confirmed with others was lost."""
        if cell in self._joined_cells:
            self._joins_levels = False

    async def _take_turn(self, claim: Claim, turn: Turn) -> None:
        """Carry a claim out, and take it out of the backlog before the next turn."""
        try:
            await self._read_first(claim, turn)
            if claim.progress is Progress.WAITING:
                await self._send(claim, turn)
        finally:
            if claim.progress is not Progress.IN_DOUBT:
                self.backlog.end(claim, self._now())
                self.on_sent.notify(claim)

    async def _read_first(self, claim: Claim, turn: Turn) -> None:
        """Make the read that tells whether to write, or what."""
        if claim.is_toggle:
            before = self.backlog.last_written(claim.cell, self._now())
            if before is None:
                before = await self._read_cell(turn, claim.cell)
            claim.value = int(not before)
        elif claim.progress is Progress.IN_DOUBT:
            claim.progress = Progress.WAITING
            if await self._read_cell(turn, claim.cell) == claim.value:
                self._confirm(claim)
            else:
                self._joins_levels = False
        elif self.backlog.needs_read(claim, self._now()):
            await self._read_cell(turn, claim.cell)

    async def _read_cell(self, turn: Turn, cell: Cell) -> int:
        """Read a cell, and tell the backlog of it and of its neighbours."""
        asked = self._now()
        block, words = await self._read(turn, cell)
        cells = (cell, *self.backlog.reported_cells(block.registers))
        start = block.registers.start
        values = {each: each.value_in(words[each.register - start]) for each in cells}
        self.backlog.note_values(values, asked, self._now())
        return values[cell]

    async def _send(self, claim: Claim, turn: Turn) -> None:
        """Write a claim's value, together with its neighbours' where that works."""
        if self._joins_levels and claim.cell.table is ANALOG_OUTPUTS:
            claims = self.backlog.neighbours(claim)
            if len(claims) > 1:
                await self._send_together(claims, turn)
        if claim.progress is Progress.WAITING:
            claim.progress = Progress.SENDING
            self._joined_cells.discard(claim.cell)
            request = self._request(claim.cell, _value_of(claim))
            await self._channel.write_in_turn(turn, request, repeatable=True)
            self._confirm(claim)

    async def _send_together(self, claims: Sequence[Claim], turn: Turn) -> None:
        """Write several levels at once. If that is refused, they go on waiting."""
        request = self._unit.write_registers(
            claims[0].cell.register, [_value_of(claim) for claim in claims]
        )
        try:
            # Silence may be a refusal, and so is no sign of a lost gateway.
            await self._channel.write_in_turn(
                turn, replace(request, probing=True), repeatable=False
            )
        except BusyError, LinkError:
            raise
        except BusError as error:
            if _is_refused_outright(error):
                self._joins_levels = False
                return
            # Only a read can tell, once the write has had its time to show.
            for claim in claims:
                claim.progress = Progress.IN_DOUBT
                claim.not_before = self._now() + SETTLE_TIME
            raise PostponedError from error
        for claim in claims:
            self._joined_cells.add(claim.cell)
            self._confirm(claim)

    def _confirm(self, claim: Claim) -> None:
        """Report that the gateway has taken a claim's value."""
        claim.progress = Progress.CARRIED_OUT
        self.on_written.notify(claim.cell, _value_of(claim))

    def _request(self, cell: Cell, value: int) -> Request[bool]:
        """Build the write of one coil or one register."""
        if cell.table.bits is None:
            return self._unit.write_register(cell.register, value)
        _, first_coil = cell.table.bits
        return self._unit.write_coil(first_coil + cell.offset, bool(value))


def _value_of(claim: Claim) -> int:
    assert claim.value is not None
    return claim.value


def _is_refused_outright(error: Exception) -> bool:
    """Tell whether an exception reply proves that nothing was written."""
    return (
        isinstance(error, ModbusRefusalError)
        and int(error.details["code"]) in _REFUSED_OUTRIGHT
    )
