"""What both makes of pick-to-light tag look like to their users."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

from .errors import BusError
from .listeners import Listeners

CONFIRM = "confirm"
SHORTAGE = "shortage"
COUNT = "count"

type Extra = str | int | bool | list[str] | list[int]


@dataclass(frozen=True, kw_only=True)
class TagModel:
    """What a model has. Each make adds its own columns."""

    key: str
    """Its name in lower case, as the user chooses it."""
    digits: int
    """0 for a tag with a lamp and no display."""
    quantity_digits: int
    colors: tuple[str, ...]
    """The lamp's colours, the default first."""
    arrows: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    """Each `Press.key` that it can send."""

    @property
    def name(self) -> str:
        """Return its name as the maker prints it."""
        return self.key.upper()

    @property
    def quantities(self) -> range:
        """Return the quantities that it can show."""
        return range(10**self.quantity_digits)

    @property
    def default_color(self) -> str | None:
        """Return the colour that its lamp takes when none is asked for."""
        return self.colors[0] if self.colors else None


@dataclass(frozen=True, slots=True)
class Tag:
    """A tag that answers."""

    address: int
    model: TagModel
    version: str | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Content:
    """What a tag shows. The default is a dark tag."""

    text: str = ""
    quantity: int | None = None
    """Given instead of `text`. It goes where the model counts."""
    color: str | None = None
    """None leaves the lamp dark."""
    blink: bool = False
    """The digits and the lamp blink."""
    arrow: str | None = None
    extras: Mapping[str, Extra] = field(default_factory=dict)
    """Fields that only one make has, by their names in the `display` action."""

    @property
    def label(self) -> str:
        """Return the text or the quantity."""
        return self.text if self.quantity is None else str(self.quantity)


@dataclass(frozen=True, kw_only=True, slots=True)
class Press:
    """One press of a key."""

    address: int
    key: str
    text: str = ""
    quantity: int | None = None
    """What the tag reports, after any correction with its keys."""
    finished: Content | None = None
    """The content that this press took off the tag, if any."""
    details: Mapping[str, Extra] = field(default_factory=dict)


class TagClient(ABC):
    """A controller and its tags.

    The client keeps what each tag should show, and sends it again when the tag
    or the link returns. It forgets a content that a press finished or whose
    `show` failed. Listeners see `tags` and `contents` already changed.
    """

    def __init__(self) -> None:
        """Start with no tag."""
        self.tags: dict[int, Tag] = {}
        """The tags that answer. Losing the link leaves them as they were."""
        self.on_tag: Listeners[[int]] = Listeners()
        """A tag came, went, or turned out to be another model."""
        self.on_content: Listeners[[int]] = Listeners()
        self.on_press: Listeners[[Press]] = Listeners()
        self.on_reachable: Listeners[[BusError | None]] = Listeners()
        """The controller was lost, with the cause, or is back, with None."""

    @abstractmethod
    async def discover(self) -> None:
        """Fill `tags`, or raise a `BusError`. It only reads, and needs no `run`."""

    @abstractmethod
    async def run(self) -> None:
        """Watch the controller and its tags until cancelled."""

    @abstractmethod
    def close(self) -> None:
        """Stop listening to the link, and cancel any timers."""

    @abstractmethod
    def check(self, address: int, content: Content) -> None:
        """Raise a `BusError` unless the tag is there and can show all of this."""

    @abstractmethod
    async def show(self, address: int, content: Content) -> None:
        """Check the content and show it now, or raise a `BusError`."""

    @abstractmethod
    def contents(self, address: int) -> tuple[Content, ...]:
        """Return what a tag holds, the visible one first; nothing for a dark tag.

        Passing `Content()` and then each of these to `show` restores the tag.
        """

    async def clear(self, address: int) -> None:
        """Darken a tag and empty its buffers."""
        await self.show(address, Content())
