"""Polls a line's boards back to back, and spends little on those that are lost."""

import asyncio
from collections import deque
from collections.abc import Callable, Iterable

from ..errors import BusError, LinkError, NoReplyError
from .board import Board

# Lost boards take turns, spread evenly, so that each is tried this often.
RETRY_INTERVAL = 6.0
# With fewer lost boards than this, each is tried more often.
_FEWEST_RETRIES = 3
# A sweep has one vain retry for so many living boards, or just one.
_LIVING_PER_RETRY = 4
# One board in a sweep is inspected, and none more often than this.
INSPECTION_INTERVAL = 3.0


class Poller:
    """Keeps the boards' states fresh, one sweep at a time."""

    def __init__(
        self,
        boards: Iterable[Board],
        *,
        needs_state: Callable[[Board], bool] = lambda board: True,
        needs_time_base: Callable[[Board], bool] = lambda board: False,
    ) -> None:
        """Poll these boards. Once heard, a board is read only for what is needed."""
        self._boards = list(boards)
        self._needs_state = needs_state
        self._needs_time_base = needs_time_base
        self._now = asyncio.get_running_loop().time
        self._retry_order = deque(self._boards)
        self._retries_due = 0.0
        self._last_retries = self._now()
        self._inspected = dict.fromkeys(self._boards, self._now())
        self._silence = NoReplyError()

    def remove(self, board: Board) -> None:
        """Stop polling a board."""
        self._boards.remove(board)

    async def sweep(self) -> bool:
        """Poll each living board once, and tell whether the line showed life.

        Raises a `BusError` while the link has an outage or every board is lost.
        """
        boards = [
            board
            for board in self._boards
            if not board.foreign and (board.state is None or self._needs_state(board))
        ]
        if not boards:
            return True
        try:
            if living := [board for board in boards if not board.lost]:
                answered = await self._poll(living)
            else:
                answered = await self._search(boards)
        except BusError as error:
            if isinstance(error, LinkError) and not boards[0].in_outage:
                # The link may be back in a moment, and the boards are as they were.
                return False
            for board in boards:
                board.lose()
            raise
        if all(board.lost for board in boards):
            raise self._silence.with_traceback(None)
        return answered

    async def _poll(self, living: list[Board]) -> bool:
        inspected = self._next_to_inspect(living)
        answers = 0
        for board in living:
            answers += await self._refresh(
                board, hurried=board.state is None, inspect=board is inspected
            )
        if answers:
            await self._retry_lost(answers)
        return answers > 0

    async def _search(self, lost: list[Board]) -> bool:
        """Wait for each board in earnest until one answers; then try all the others."""
        for _ in lost:
            if await self._refresh(self._next_lost(), hurried=False):
                for board in lost:
                    if board.lost:
                        await self._refresh(board, hurried=True)
                return True
        return False

    async def _retry_lost(self, living: int) -> None:
        elapsed, self._last_retries = self._now() - self._last_retries, self._now()
        if not (lost := sum(board.lost for board in self._boards)):
            return
        self._retries_due = min(
            self._retries_due + max(lost, _FEWEST_RETRIES) * elapsed / RETRY_INTERVAL,
            1 + living / _LIVING_PER_RETRY,
        )
        for _ in range(lost):
            if self._retries_due < 1:
                return
            # Boards tend to return together, so a success uses up nothing.
            if not await self._refresh(self._next_lost(), hurried=True):
                self._retries_due -= 1

    def _next_lost(self) -> Board:
        for _ in range(len(self._retry_order)):
            self._retry_order.rotate(-1)
            if (board := self._retry_order[-1]).lost and board in self._boards:
                break
        return self._retry_order[-1]

    def _next_to_inspect(self, living: list[Board]) -> Board | None:
        board = min(living, key=self._inspected.__getitem__)
        if self._now() - self._inspected[board] < INSPECTION_INTERVAL:
            return None
        self._inspected[board] = self._now()
        return board

    async def _refresh(
        self, board: Board, *, hurried: bool, inspect: bool = False
    ) -> bool:
        time_base = inspect and self._needs_time_base(board)
        try:
            await board.refresh(hurried=hurried, inspect=inspect, time_base=time_base)
        except NoReplyError as error:
            self._silence = error
            return False
        return True
