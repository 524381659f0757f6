"""Carries the fades of one analog output over the wire.

A step overwrites whatever the wall has set. So each turn reads the level, and writes
directly afterwards. The first turn is a command, and the others wait among the polls.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ..errors import BusError
from ..exchange import Turn
from ..listeners import Listeners
from .channel import UNANSWERED, Replies
from .client import Client
from .errors import GatewayLostError
from .fade import Fade, Limits, Ramp
from .settling import SETTLE_TIME
from .tables import GROUPS, LOWER_LIMITS, PATTERNS, UPPER_LIMITS, Cell, Table

RETRY_DELAY = 0.25

_FULL_LEVEL = 100


@dataclass(slots=True, eq=False)
class Order:
    """One request for a fade, and how far it has come."""

    target: int
    duration: float
    given_at: float
    on_step: Callable[[], object]
    """Is called just before a step can show."""
    fade: Fade | None = None
    """None until the level to start from is known."""
    surprise: int | None = None
    """A level that was read, and that no step explains so far."""


class Fader:
    """Runs one fade at a time: `begin` sends the first step, and `finish` the rest."""

    def __init__(
        self,
        client: Client,
        cell: Cell,
        shown_level: Callable[[], int | None],
        is_available: Callable[[], bool],
        *,
        has_limits: bool,
    ) -> None:
        """Bind to an analog output. Pass the client's writes to `note_write`."""
        self.on_overruled: Listeners[[int]] = Listeners()
        """Gets the level that somebody else has set, once that has ended a fade."""
        self._client = client
        self._cell = cell
        self._shown_level = shown_level
        self._is_available = is_available
        self._has_limits = has_limits
        self._can_read = client.settings.replies is not Replies.NONE
        self._now = asyncio.get_running_loop().time
        self._order: Order | None = None
        """The only one that may still write."""
        self._writes: deque[tuple[float, int]] = deque()
        """The time and level of each write that reads may not show yet."""

    def note_write(self, cell: Cell, value: int) -> None:
        """Take a confirmed write to any cell of the gateway."""
        if cell == self._cell:
            self._forget_settled_writes()
            self._writes.append((self._now(), value))
        # Their members are unknown, so only a read tells whether this is one.
        may_set_level = cell.table is GROUPS or (cell.table is PATTERNS and value)
        if may_set_level and self._order and self._order.fade:
            self._order.fade.pause(self._now())

    def stop(self) -> None:
        """End the fade where it is. No further step is sent, even if it is queued."""
        self._order = None

    async def begin(
        self, target: int, duration: float, on_step: Callable[[], object]
    ) -> Order | None:
        """Replace any fade, and send the first step. Return what is left to finish."""
        self._order = order = Order(target, duration, self._now(), on_step)
        await self._client.take_turn(self._cell, partial(self._first_turn, order))
        return order if self._goes_on(order) else None

    async def finish(self, order: Order) -> None:
        """Send the other steps. Raise the last `BusError` if the fade is given up."""
        fade = order.fade
        assert fade is not None
        try:
            while self._goes_on(order):
                await asyncio.sleep(fade.next_turn(self._now()) - self._now())
                try:
                    await self._advance(order, fade)
                except BusError:
                    fade.note_failure(self._now())
                    if fade.hopeless:
                        raise
                    await asyncio.sleep(RETRY_DELAY)
                else:
                    fade.note_success()
        finally:
            # A turn that has begun outlives a cancellation, and must not write.
            if self._order is order:
                self.stop()

    def _goes_on(self, order: Order) -> bool:
        """Tell whether an order is the newest, and has not reached its target."""
        return self._order is order and not (order.fade and order.fade.finished)

    async def _first_turn(self, order: Order, turn: Turn) -> None:
        """Find out where to start, and send the first step."""
        read = None
        if self._can_read and self._goes_on(order):
            # What is shown may be a whole analog interval old.
            with suppress(*UNANSWERED):
                read = await self._client.read_level_in_turn(turn, self._cell)
        if self._client.channel.lost:
            raise GatewayLostError
        if self._goes_on(order):
            order.fade = fade = self._plan(order, read)
            level = fade.first_level(self._now())
            await self._send(order, fade, turn, level, repeatable=True)

    def _plan(self, order: Order, read: int | None) -> Fade:
        """Return the fade from the best known level. From none, it is one write."""
        self._forget_settled_writes()
        earlier = [level for _, level in self._writes]
        # Just after a write, a read may still show the level before it.
        start = self._shown_level() if read is None or earlier else read
        if start is None:
            start = order.target
        # A register can report more than may be written to it.
        first = min(start, _FULL_LEVEL)
        ramp = Ramp(first, order.target, order.given_at, order.duration)
        return Fade(ramp, start if read is None else read, earlier)

    async def _advance(self, order: Order, fade: Fade) -> None:
        """Take one turn, and end the fade if that shows somebody else's level."""
        if not self._is_available():
            raise GatewayLostError
        if order.surprise is None:
            await self._client.channel.take_spare_turn(
                partial(self._later_turn, order, fade)
            )
        if order.surprise is None:
            return
        if self._has_limits:
            # They are read only now, since most fades never meet them.
            lower = await self._read_limit(LOWER_LIMITS)
            fade.limits = Limits(lower, await self._read_limit(UPPER_LIMITS))
        if fade.accept_read(order.surprise):
            order.surprise = None
        elif self._order is order:
            self.stop()
            self.on_overruled.notify(order.surprise)

    async def _later_turn(self, order: Order, fade: Fade, turn: Turn) -> None:
        """Read the level, and send the step that is due if it is still the fade's."""
        if self._can_read and self._may_send(order):
            read = await self._client.read_level_in_turn(turn, self._cell)
            if not fade.accept_read(read):
                order.surprise = read
                return
            if read == fade.unconfirmed:
                # The step did arrive, and only its confirmation was lost.
                fade.note_confirmed()
                if self._order is order:
                    order.on_step()
                self._client.on_written.notify(self._cell, read)
        level = fade.level_due(self._now())
        if level is not None and self._may_send(order):
            await self._send(order, fade, turn, level, repeatable=False)

    def _may_send(self, order: Order) -> bool:
        """Tell whether a fade may put a request on the wire: no command wants it."""
        return self._goes_on(order) and not self._client.channel.command_waits

    async def _send(
        self, order: Order, fade: Fade, turn: Turn, level: int, *, repeatable: bool
    ) -> None:
        """Write one step."""
        fade.note_sent(level)
        order.on_step()
        await self._client.set_level_in_turn(
            turn, self._cell, level, repeatable=repeatable
        )
        fade.note_confirmed()

    async def _read_limit(self, table: Table) -> int:
        """Read one of the output's limits, as a poll."""
        cell = Cell(table, self._cell.module, self._cell.channel)
        return await self._client.read_cell(cell)

    def _forget_settled_writes(self) -> None:
        """Drop the writes that have had their time to show."""
        while self._writes and self._writes[0][0] < self._now() - SETTLE_TIME:
            self._writes.popleft()
