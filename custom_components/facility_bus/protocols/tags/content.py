"""A tag, what it shows, and a press on it, on either make."""

from collections.abc import Mapping
from dataclasses import dataclass, field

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
