"""Polls a line's boards back to back, and spends little on those that are lost.

Retries of lost boards are paid for from a budget, which grows with time. Take eight
living boards and one that is lost. The budget grows by three retries in 6 s, so the
lost board is tried every 2 s. However slow a sweep is, the budget stops at three:
one, and one more for every four boards that answered.
"""

import asyncio
from collections import deque
from collections.abc import Callable, Iterable

from ..errors import BusError, LinkError, NoReplyError
from .board import Board

# Lost boards take turns, spread evenly, so that each is tried this often.
RETRY_INTERVAL = 6.0
# So many retries are made in that time at least, so a few lost boards get more each.
_FEWEST_RETRIES = 3
# A sweep may have one unanswered retry, and one more for so many living boards.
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
        """All boards, with the one that was retried last at the end."""
        self._retry_budget = 0.0
        """How many retries may go unanswered now."""
        self._budget_topped_up_at = self._now()
        self._inspected_at = dict.fromkeys(self._boards, self._now())
        self._last_miss = NoReplyError()
        """The latest miss, which is raised when every board is lost."""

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
        living = [board for board in boards if not board.lost]
        try:
            if living:
                answered = await self._poll_living(living)
            else:
                answered = await self._search_lost(boards)
        except BusError as error:
            if isinstance(error, LinkError) and not boards[0].in_outage:
                # The link may be back in a moment, and the boards are as they were.
                return False
            for board in boards:
                board.lose()
            raise
        if all(board.lost for board in boards):
            raise self._last_miss.with_traceback(None)
        return answered

    async def _poll_living(self, living: list[Board]) -> bool:
        """Poll the living boards, retry some lost ones, and tell if any answered."""
        inspected = self._next_to_inspect(living)
        answers = 0
        for board in living:
            answered = await self._refresh(
                board, hurried=board.state is None, inspect=board is inspected
            )
            if answered:
                answers += 1
        if answers:
            await self._retry_lost(answers)
        return answers > 0

    async def _search_lost(self, lost: list[Board]) -> bool:
        """Give each board its full time-out until one answers; then try the others."""
        for _ in lost:
            answered = await self._refresh(self._next_lost(), hurried=False)
            if answered:
                for board in lost:
                    if board.lost:
                        await self._refresh(board, hurried=True)
                return True
        return False

    async def _retry_lost(self, living_count: int) -> None:
        """Top the budget up for the time that has passed, and spend it on retries."""
        now = self._now()
        elapsed = now - self._budget_topped_up_at
        self._budget_topped_up_at = now
        lost_count = sum(board.lost for board in self._boards)
        if not lost_count:
            return
        earned = max(lost_count, _FEWEST_RETRIES) * elapsed / RETRY_INTERVAL
        most = 1 + living_count / _LIVING_PER_RETRY
        self._retry_budget = min(self._retry_budget + earned, most)
        for _ in range(lost_count):
            if self._retry_budget < 1:
                return
            answered = await self._refresh(self._next_lost(), hurried=True)
            # Boards tend to return together, so a success uses up nothing.
            if not answered:
                self._retry_budget -= 1

    def _next_lost(self) -> Board:
        """Return the lost board whose turn it is, and move it to the end."""
        for _ in range(len(self._retry_order)):
            self._retry_order.rotate(-1)
            board = self._retry_order[-1]
            if board.lost and board in self._boards:
                break
        return self._retry_order[-1]

    def _next_to_inspect(self, living: list[Board]) -> Board | None:
        """Pick the board whose jumpers were looked at longest ago, if that is due."""
        board = min(living, key=lambda each: self._inspected_at[each])
        if self._now() - self._inspected_at[board] < INSPECTION_INTERVAL:
            return None
        self._inspected_at[board] = self._now()
        return board

    async def _refresh(
        self, board: Board, *, hurried: bool, inspect: bool = False
    ) -> bool:
        """Poll one board, and tell whether it answered."""
        time_base = inspect and self._needs_time_base(board)
        try:
            await board.refresh(hurried=hurried, inspect=inspect, time_base=time_base)
        except NoReplyError as error:
            self._last_miss = error
            return False
        return True
