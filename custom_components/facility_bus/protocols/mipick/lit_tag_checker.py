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
# An answer can overtake the event that explains it, so a wrong value is asked for
# again after this long.
SECOND_LOOK = 0.1
# A content whose loss cannot be noticed is sent again at this age.
REFRESH_INTERVAL = 10.0


class LitTagChecker:
    """Checks the lit tags in turn, and those on which a key seems to be held.

    A tag that lost power has lost its value, so it is asked for that. One that
    shows no value, or 0, cannot tell, and gets its content again now and then.

    Say that a tag should show 12, and answers 0. It is asked again 0.1 s later, in
    case an event was on its way. If it should still show 12 and answers 0 again, its
    state is put in doubt, and the client sends the content again.
    """

    def __init__(
        self,
        dispatcher: Dispatcher,
        keypads: Mapping[int, Keypad],
        on_change: Callable[[int], None],
    ) -> None:
        """Work on these keypads, and call back after checking one."""
        self._dispatcher = dispatcher
        self._keypads = keypads
        self._on_change = on_change
        self._next_addresses = deque(ADDRESSES)
        """Rotates, so that each round goes on where the last one stopped."""
        self._checks = BackgroundTasks()

    def close(self) -> None:
        """Stop checking."""
        self._checks.close()

    def start_round(self, present: Collection[int]) -> None:
        """Check the next few of these tags."""
        started = 0
        for _ in ADDRESSES:
            address = self._next_addresses[0]
            self._next_addresses.rotate(-1)
            keypad = self._keypads[address]
            if address in present and (keypad.lit or keypad.keys):
                self._checks.start(address, partial(self._check, address))
                started += 1
                if started == TAGS_PER_ROUND:
                    return

    async def _check(self, address: int) -> None:
        """Ask a tag whether its keys are still held, and its content still there."""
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
        """Compare the tag's value with ours. If it has none, doubt an old content."""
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
        """Forget the held keys that the tag says are open."""
        # A key that has closed is left to its event, which is the press.
        self._keypads[answer.address].keys &= answer.keys

    def _note_value(self, answer: Confirmation) -> None:
        """Take the second answer as a correction by the picker, or as a loss."""
        keypad = self._keypads[answer.address]
        if keypad.state.covered or keypad.value is None:
            return
        if keypad.holds(answer.value):
            keypad.value = answer.value
        else:
            keypad.state.doubt()
