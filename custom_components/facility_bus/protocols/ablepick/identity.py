"""Finds out what is at an address. It only reads."""

import asyncio
from dataclasses import dataclass, field

from ..tags import Tag
from .channel import Channel
from .frames import Block, Sub
from .messages import Channels, Details, Message, Name
from .models import BUFFERED, INPUTS, OLD_TAG, PLAIN, Model, detect


@dataclass(slots=True)
class Identity:
    """What a tag has told of itself so far."""

    address: int
    chosen: Model | None = None
    """The user's choice, which wins."""
    details: Details = field(default_factory=Details)
    name: str = ""
    has_channels: bool = False

    @property
    def detected(self) -> Model | None:
        """Return the model that the answers point to."""
        product = INPUTS if self.has_channels else self.details.product
        return detect(product, self.name, series_7=self.details.series_7)

    @property
    def model(self) -> Model:
        """Return the model to treat it as."""
        return self.chosen or self.detected or OLD_TAG

    @property
    def tag(self) -> Tag:
        """Return it as the client's users see it."""
        version = self.details.version
        return Tag(
            self.address, self.model, None if version is None else f"{version:02X}"
        )

    def hear(self, message: Message) -> None:
        """Take in an answer, however late it is."""
        match message:
            case Details(product=int()):
                firmware = message.product, message.version, message.series_7
                known = self.details
                if known.product is not None and firmware != (
                    known.product,
                    known.version,
                    known.series_7,
                ):
                    # Another tag has taken the address.
                    self.name, self.has_channels = "", False
                self.details = message
            case Name(text):
                self.name = text
            case Channels():
                self.has_channels = True

    async def ask(self, channel: Channel, *, has_details: bool = False) -> None:
        """Put the questions whose answers `hear` gets, or raise a `BusError`."""
        details = Block(Sub.DETAILS, self.address)
        if not has_details:
            await channel.ask(details, Details)
        if self.chosen:
            return
        if self.detected is None:
            # One lost answer must not make it an old tag.
            outcomes = await asyncio.gather(
                channel.ask(details, Details),
                channel.ask(Block(Sub.READ_IO, self.address), Channels),
                return_exceptions=True,
            )
            for outcome in outcomes:
                if isinstance(outcome, BaseException):
                    raise outcome
        if self.details.product in (PLAIN, BUFFERED) and not self.has_channels:
            await channel.ask(Block(Sub.NAME, self.address), Name)
