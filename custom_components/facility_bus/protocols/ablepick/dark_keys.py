"""Has dark tags report their keys for a while, which from the factory they do not."""

from collections.abc import Callable

from ..background import ignoring_bus_errors
from ..listeners import Listeners
from . import commands
from .client import AblePickClient
from .commands import Mode
from .frames import Block, Sub
from .messages import Details, Notice


class DarkKeys:
    """Lends key codes to the tags' temporary modes, so that no EEPROM is written.

    A tag's screen remembers the loan, so a later run can end it. An AT5xx does not
    tell its mode, which could then not be put back. It is left out.
    """

    def __init__(self, client: AblePickClient) -> None:
        """Serve a client's tags."""
        self.on_change: Listeners[[int]] = Listeners()
        """Gets the address of a tag whose loan has begun or ended."""
        self._client = client
        self._borrowers: set[object] = set()
        self._to_check: set[int] = set()
        client.on_tag.add(self.check)
        client.on_notice.add(self._hear)
        client.on_reachable.add(lambda error: None if error else self._check_all())

    def borrow(self) -> Callable[[], None]:
        """Turn key codes on in the background, and return what ends that."""
        borrower = object()
        self._borrowers.add(borrower)
        self._check_all()

        def give_back() -> None:
            self._borrowers.discard(borrower)
            self._check_all()

        return give_back

    def check(self, address: int) -> None:
        """Begin or end a tag's loan in the background, if that is due."""
        if self._is_due(address):
            self._to_check.add(address)
            self._client.tasks.start("dark keys", self._catch_up)

    def _check_all(self) -> None:
        for address in self._client.tags:
            self.check(address)

    def _hear(self, address: int, notice: Notice) -> None:
        """Begin anew with a tag that has forgotten its temporary mode."""
        if notice is Notice.RESTARTED:
            self.check(address)

    def _is_due(self, address: int) -> bool:
        """Tell whether a tag lacks a loan that is wanted, or has one that is not."""
        if address not in self._client.tags:
            return False
        screen = self._client.screens[address]
        can_borrow = screen.model.series_7 and screen.model.keys
        return screen.has_borrowed_key_codes != bool(can_borrow and self._borrowers)

    async def _catch_up(self) -> None:
        """Go from tag to tag, so that displays and presses are not held up."""
        while self._to_check:
            address = min(self._to_check)
            self._to_check.remove(address)
            if not self._is_due(address):
                continue
            was_wanted = bool(self._borrowers)
            await ignoring_bus_errors(self._switch(address, on=was_wanted))
            if bool(self._borrowers) != was_wanted:
                self._to_check.add(address)

    async def _switch(self, address: int, *, on: bool) -> None:
        """Change that one bit of the mode that a tag reports."""
        channel, screen = self._client.channel, self._client.screens[address]
        details = await channel.ask(Block(Sub.DETAILS, address), Details)
        if details is None or details.mode is None:
            return
        # The loan is on record for as long as the tag may have the bit.
        if on:
            self._note_loan(address, is_lent=True)
        bit = Mode.KEY_CODES if on else screen.mode & Mode.KEY_CODES
        mode = Mode(details.mode & ~int(Mode.KEY_CODES)) | bit
        await channel.command(commands.mode(address, mode))
        if not on:
            self._note_loan(address, is_lent=False)

    def _note_loan(self, address: int, *, is_lent: bool) -> None:
        self._client.screens[address].has_borrowed_key_codes = is_lent
        self.on_change.notify(address)
