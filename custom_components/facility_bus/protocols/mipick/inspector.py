"""Notices what no message tells: a short power cut, or a release that was lost."""

import asyncio
from collections import deque
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial

from ..background import BackgroundTasks
from ..errors import BusError
from .commands import ADDRESSES, QUERY_INPUTS, QUERY_VALUE
from .dispatcher import Dispatcher
from .messages import Confirmation
from .tag_state import Keypad

# Few enough to leave a narrow Profibus image to the commands.
TAGS_PER_ROUND = 16
# An answer can overtake the event that explains it.
SECOND_LOOK = 0.1
REFRESH_INTERVAL = 10.0


class Inspector:
    """Visits the lit tags in turn.

    A tag that lost power has lost its value, so it is asked for that. One that
    shows no value, or 0, cannot tell, and gets its content again now and then.
    """

    def __init__(
        self,
        dispatcher: Dispatcher,
        keypads: Mapping[int, Keypad],
        on_change: Callable[[int], None],
    ) -> None:
        """Work on these keypads, and call back after changing one."""
        self._dispatcher = dispatcher
        self._keypads = keypads
        self._on_change = on_change
        self._order = deque(ADDRESSES)
        self._visits = BackgroundTasks()

    def close(self) -> None:
        """Stop visiting."""
        self._visits.close()

    def start_round(self, present: Collection[int]) -> None:
        """Visit the next few of these tags."""
        left = TAGS_PER_ROUND
        for _ in ADDRESSES:
            address = self._order[0]
            self._order.rotate(-1)
            keypad = self._keypads[address]
            if address in present and (keypad.lit or keypad.keys):
                self._visits.start(address, partial(self._visit, address))
                if not (left := left - 1):
                    return

    async def _visit(self, address: int) -> None:
        keypad = self._keypads[address]
        with suppress(BusError):
            if keypad.keys:
                await self._dispatcher.ask_in_background(
                    address, QUERY_INPUTS, self._note_releases
                )
            if keypad.lit and not keypad.state.in_doubt:
                await self._check_content(keypad)
        self._on_change(address)

    async def _check_content(self, keypad: Keypad) -> None:
        if not keypad.value:
            age = asyncio.get_running_loop().time() - keypad.confirmed_at
            if age > REFRESH_INTERVAL and not keypad.corrected:
                keypad.state.doubt()
            return
        answer = await self._dispatcher.ask_in_background(keypad.address, QUERY_VALUE)
        if answer.value != keypad.value:
            await asyncio.sleep(SECOND_LOOK)
            await self._dispatcher.ask_in_background(
                keypad.address, QUERY_VALUE, self._note_value
            )

    def _note_releases(self, answer: Confirmation) -> None:
        # A key that has closed is left to its event, which is the press.
        self._keypads[answer.address].keys &= answer.keys

    def _note_value(self, answer: Confirmation) -> None:
        keypad = self._keypads[answer.address]
        if keypad.state.covered or keypad.value is None:
            return
        if keypad.holds(answer.value):
            keypad.value = answer.value
        else:
            keypad.state.doubt()
