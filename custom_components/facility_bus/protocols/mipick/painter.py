"""Gets each tag to show what it should."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from functools import partial

from ..chores import Chores
from ..errors import BusError, LinkError, NoReplyError, OverloadError
from ..tags import Content
from .commands import BROADCAST, DELETE, START_LAMP_TEST, STOP_LAMP_TEST, Command
from .control import DARK
from .dispatcher import Dispatcher, OnConfirmed
from .messages import Confirmation
from .tag_state import TagState

# Every command sets a state, so repeating one is safe.
ATTEMPTS = 2
MAX_CALLERS_PER_TAG = 1024


class Painter:
    """Sends a tag its newest content whenever its address is free."""

    def __init__(
        self,
        dispatcher: Dispatcher,
        states: Mapping[int, TagState],
        present: Collection[int],
        on_content: Callable[[int], None],
    ) -> None:
        """Work on these states. `present` is kept up to date by its owner."""
        self._dispatcher = dispatcher
        self._states = states
        self._present = present
        self._on_content = on_content
        self._loop = asyncio.get_running_loop()
        self._callers: defaultdict[int, list[asyncio.Future[None]]] = defaultdict(list)
        self._covers: dict[int, asyncio.TimerHandle] = {}
        self._tasks = Chores()

    def close(self) -> None:
        """Fail those who wait, and stop."""
        self._tasks.close()
        for timer in self._covers.values():
            timer.cancel()
        for callers in self._callers.values():
            _answer(callers, LinkError())

    async def show(self, address: int, content: Content) -> None:
        """Return once the tag has confirmed this content, or a newer one."""
        if len(self._callers[address]) >= MAX_CALLERS_PER_TAG:
            raise OverloadError
        caller: asyncio.Future[None] = self._loop.create_future()
        self._callers[address].append(caller)
        self._states[address].content = content
        self._tasks.start(address, partial(self._paint, address))
        self._on_content(address)
        await caller

    def repair(self, address: int) -> None:
        """Send a tag its content again, if it is stale."""
        if self._needs_repair(address):
            self._tasks.start(address, partial(self._paint, address))

    async def cover(self, target: int, command: Command, seconds: float) -> None:
        """Let a command hide the content of one tag, or of all, for a while."""
        async with self._dispatcher.turn(target):
            addresses = list(self._present) if target == BROADCAST else [target]
            states = [self._states[address] for address in addresses]
            if any(state.testing for state in states):
                await self._send(target, STOP_LAMP_TEST)
            for state in states:
                self._uncover(state.address)
                state.covered = state.stale = True
                state.testing = command == START_LAMP_TEST
                self._covers[state.address] = self._loop.call_later(
                    seconds, self._reveal, state.address
                )
            try:
                await self._send(target, command)
            except BusError:
                for address in addresses:
                    self._reveal(address)
                raise

    async def reveal_all(self) -> None:
        """End every cover now, and wait until the contents are back."""
        if covered := list(self._covers):
            for address in covered:
                self._reveal(address)
            await self._tasks.wait()

    async def clear_all(self) -> None:
        """Darken every tag with one broadcast."""

        def confirmed(confirmation: Confirmation) -> None:
            state = self._states[confirmation.address]
            state.confirm(DARK, self._loop.time())
            state.stale = state.testing

        async with self._dispatcher.turn(BROADCAST):
            for address, state in self._states.items():
                self._uncover(address)
                if state.content is not DARK and not self._callers[address]:
                    state.content, state.stale = DARK, True
                    self._on_content(address)
            try:
                await self._send(BROADCAST, DELETE, confirmed)
            finally:
                for address in self._present:
                    self.repair(address)

    async def _send(
        self, target: int, command: Command, on_confirmed: OnConfirmed | None = None
    ) -> None:
        if target != BROADCAST:
            await self._dispatcher.exchange(target, command, on_confirmed)
            return
        members = set(self._present)
        answers = await self._dispatcher.broadcast(command, members, on_confirmed)
        if members - answers.keys():
            raise NoReplyError

    def _uncover(self, address: int) -> None:
        self._states[address].covered = False
        if timer := self._covers.pop(address, None):
            timer.cancel()

    def _reveal(self, address: int) -> None:
        self._uncover(address)
        self.repair(address)

    def _needs_repair(self, address: int) -> bool:
        state = self._states[address]
        return state.stale and not state.covered and address in self._present

    async def _paint(self, address: int) -> None:
        state, callers = self._states[address], self._callers[address]
        failures = 0
        while callers or self._needs_repair(address):
            try:
                async with self._dispatcher.turn(address):
                    await self._paint_once(state, callers)
            except BusError as error:
                state.stale = True
                failures += 1
                if isinstance(error, NoReplyError) and failures < ATTEMPTS:
                    continue
                if callers:
                    state.content = state.shown
                    self._on_content(address)
                    _answer(callers, error)
                    callers.clear()
                return
            failures = 0

    async def _paint_once(
        self, state: TagState, callers: list[asyncio.Future[None]]
    ) -> None:
        address = state.address
        if not (callers or self._needs_repair(address)):
            return
        self._uncover(address)
        if state.testing:
            await self._dispatcher.exchange(address, STOP_LAMP_TEST)
            state.testing = False
        served = len(callers)
        state.stale = False
        await self._dispatcher.exchange(
            address, state.command(), partial(self._confirmed, state.content)
        )
        _answer(callers[:served], None)
        del callers[:served]

    def _confirmed(self, content: Content, confirmation: Confirmation) -> None:
        self._states[confirmation.address].confirm(content, self._loop.time())


def _answer(callers: list[asyncio.Future[None]], error: BusError | None) -> None:
    for caller in callers:
        if caller.done():
            continue
        if error is None:
            caller.set_result(None)
        else:
            caller.set_exception(error)
