"""Has dark tags report their keys for a while, which from the factory they do not."""

import asyncio
from collections.abc import Callable

from ..background import ignoring_bus_errors
from .client import AblePickClient
from .commands import Mode
from .frames import Block, Sub
from .messages import Details, Notice

_TASK = "dark keys"


class DarkKeys:
    """Lends key codes to the tags' temporary modes, so that no EEPROM is written.

    An AT5xx does not tell its mode, which could then not be put back. It is left out.
    """

    def __init__(self, client: AblePickClient) -> None:
        """Serve a client's tags."""
        self._client = client
        self._borrowers: set[object] = set()
        self._tried: set[int] = set()
        """The tags that have been dealt with since key codes were first wanted."""
        self._catching_up = asyncio.Lock()
        client.on_notice.add(self._hear)

    def borrow(self) -> Callable[[], None]:
        """Turn key codes on in the background, and return what ends that."""
        borrower = object()
        self._borrowers.add(borrower)
        self._start()

        def give_back() -> None:
            self._borrowers.discard(borrower)
            self._start()

        return give_back

    async def end(self) -> None:
        """Give each tag its own mode again now, whoever still wants key codes."""
        self._borrowers.clear()
        await self._catch_up()

    def _hear(self, address: int, notice: Notice) -> None:
        """Begin anew with a tag that has forgotten its temporary mode."""
        if notice is Notice.RESTARTED and address in self._tried:
            self._tried.discard(address)
            self._start()

    def _start(self) -> None:
        self._client.tasks.start(_TASK, self._catch_up)

    async def _catch_up(self) -> None:
        """Go from tag to tag, so that displays and presses are not held up."""
        async with self._catching_up:
            while pending := self._pending():
                address, on = min(pending), bool(self._borrowers)
                if on:
                    self._tried.add(address)
                else:
                    self._tried.discard(address)
                await ignoring_bus_errors(self._switch(address, on=on))

    def _pending(self) -> set[int]:
        """Return the tags that are not yet as they are wanted."""
        if not self._borrowers:
            return self._tried
        models = {each: self._client.screens[each].model for each in self._client.tags}
        able = {each for each, model in models.items() if model.series_7 and model.keys}
        return able - self._tried

    async def _switch(self, address: int, *, on: bool) -> None:
        """Change that one bit of what a tag reports, unless it is the tag's own."""
        channel, screen = self._client.channel, self._client.screens[address]
        try:
            details = await channel.ask(Block(Sub.DETAILS, address), Details)
            if details is None or details.mode is None or Mode.KEY_CODES in screen.mode:
                return
            screen.has_borrowed_key_codes = on
            others = Mode(details.mode & ~int(Mode.KEY_CODES))
            await channel.command(screen.mode_block(others))
        finally:
            if not on:
                screen.has_borrowed_key_codes = False
