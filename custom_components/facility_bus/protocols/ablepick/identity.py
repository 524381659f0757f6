"""Finds out what is at an address. It only reads."""

import asyncio
from dataclasses import dataclass, field
from functools import partial

from ..tags import Tag
from .channel import Channel
from .frames import Block, Sub
from .messages import Channels, Details, Message, Name, Returned
from .models import BUFFERED, INPUTS, OLD_TAG, PLAIN, TEXT_DISPLAYS, Model, candidates


@dataclass(slots=True)
class Identity:
    """What a tag has told of itself so far."""

    address: int
    chosen: Model | None = None
    """The user's choice, which wins."""
    details: Details = field(default_factory=Details)
    name: str = ""
    has_channels: bool = False
    """It has reported inputs or relays, as only an AT520 does."""
    text_display: Model | None = None
    """What its confirmations have shown it to be, against its product ID."""

    @property
    def detected(self) -> Model | None:
        """Return the model that the answers point to."""
        return next(iter(self._matching_models()), None)

    @property
    def candidates(self) -> list[Model]:
        """Return each model that it could be. Several mean that `model` is a guess."""
        if self.chosen:
            return [self.chosen]
        return self._matching_models() or candidates(PLAIN, series_7=False)

    @property
    def may_be_text_display(self) -> bool:
        """Tell whether its product ID is one that such displays have given."""
        return self.details.product in (PLAIN, BUFFERED) and not self.has_channels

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
                known = self.details
                if known.product is not None and _firmware(message) != _firmware(known):
                    # Another tag has taken the address.
                    self.name = ""
                    self.has_channels = False
                    self.text_display = None
                self.details = message
            case Name(text):
                self.name = text
            case Channels():
                self.has_channels = True
            case Returned(data=data) if self.may_be_text_display and message.is_text:
                self.text_display = TEXT_DISPLAYS[len(data)]

    def _matching_models(self) -> list[Model]:
        """Return the models that fit the answers so far, the likeliest first."""
        if self.text_display:
            return [self.text_display]
        product = INPUTS if self.has_channels else self.details.product
        return candidates(product, self.name, series_7=self.details.series_7)

    async def ask(self, channel: Channel, *, has_details: bool = False) -> None:
        """Put the questions whose answers `hear` gets, or raise a `BusError`."""
        ask = partial(channel.ask, background=True)
        details = Block(Sub.DETAILS, self.address)
        if not has_details:
            await ask(details, Details)
        if self.chosen:
            return
        if self.detected is None:
            # One lost answer must not make it an old tag.
            outcomes = await asyncio.gather(
                ask(details, Details),
                ask(Block(Sub.READ_IO, self.address), Channels),
                return_exceptions=True,
            )
            for outcome in outcomes:
                if isinstance(outcome, BaseException):
                    raise outcome
        # Many models share these product IDs, and a name may tell them apart.
        if self.may_be_text_display:
            await ask(Block(Sub.NAME, self.address), Name)


def _firmware(details: Details) -> tuple[int | None, int | None, bool]:
    """Return the part of the details that never changes on one tag."""
    return details.product, details.version, details.series_7
