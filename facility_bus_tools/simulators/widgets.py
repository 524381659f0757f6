"""What a simulator shows on the web page. The page draws these, and no system."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Lamp:
    """A light, lit in `color` or dark. With `act`, a click on it calls that."""

    label: str
    color: str | None
    blink: bool = False
    act: Callable[[], object] | None = None


@dataclass(frozen=True)
class Toggle:
    """A switch that a person flips."""

    label: str
    on: bool
    act: Callable[[bool], object]


@dataclass(frozen=True)
class Button:
    """A key that a person presses."""

    label: str
    act: Callable[[], object]
    color: str | None = None


@dataclass(frozen=True)
class Level:
    """A value from 0 to 100. With `act`, a person can slide it."""

    label: str
    value: int
    act: Callable[[int], object] | None = None


@dataclass(frozen=True)
class Entry:
    """A line of text that a person sends, such as a barcode."""

    label: str
    act: Callable[[str], object]


@dataclass(frozen=True)
class Digits:
    """A display of one cell for each item: a character, then maybe a dot.

    An alphanumeric display is drawn in type, any other as seven segments.
    """

    label: str
    cells: Sequence[str]
    color: str = "red"
    blink: bool = False
    alphanumeric: bool = False


@dataclass(frozen=True)
class Dots:
    """A dot matrix of `width` columns, which takes turns among its frames.

    A frame is its rows, with `r`, `g`, `a` (amber) or a space for each dot. A
    frame wider than the matrix scrolls. `label` is its text.
    """

    label: str
    frames: Sequence[Sequence[str]]
    width: int
    height: int


@dataclass(frozen=True)
class Note:
    """Plain text."""

    label: str


@dataclass(frozen=True)
class Alert:
    """A warning that nobody should miss."""

    label: str


@dataclass(frozen=True)
class Opening:
    """A blind or a door, drawn `percent` open, with its `status` in words."""

    label: str
    shape: Literal["blind", "roller", "door"]
    percent: int
    status: str


type Widget = (
    Lamp | Toggle | Button | Level | Entry | Digits | Dots | Note | Alert | Opening
)


@dataclass(frozen=True)
class Row:
    """Widgets side by side. Those that act need labels that differ."""

    label: str
    widgets: Sequence[Widget]


@dataclass(frozen=True)
class Card:
    """One module, board, tag, sign or load. `powered` False greys it out."""

    title: str
    rows: Sequence[Row]
    subtitle: str = ""
    wide: bool = False
    powered: bool = True
