"""The hardware of each model, as the manual describes it."""

from dataclasses import dataclass

from . import codes

THREE = ("red", "green", "amber")
SIX = (*THREE, "blue", "magenta", "cyan")


@dataclass(frozen=True)
class Hardware:
    """One model."""

    windows: tuple[int, ...] = ()
    """The digits in each window, from the left."""
    colors: tuple[str, ...] = ()
    product: int = codes.PRODUCT_PLAIN
    firmware: str | None = None
    """The name that it answers with; None for a model that does not."""
    keys: int = 3
    """How many it has of confirm, down and up, in that order."""
    buffers: int = 1
    arrows: tuple[str, ...] = ()
    sound: str | None = None
    blue_key: bool = False
    kind: str = "digits"
    """Chooses the class that simulates it."""


def _buffered(
    windows: tuple[int, ...],
    arrows: tuple[str, ...] = (),
    buffers: int = 2,
) -> Hardware:
    """Return a three-colour tag that queues its messages."""
    return Hardware(
        windows, THREE, codes.PRODUCT_BUFFERED, buffers=buffers, arrows=arrows
    )


_TEXT = Hardware(
    (12,), ("red",), codes.PRODUCT_TEXT, buffers=6, sound="beeper", kind="text"
)
_CONVERTER = Hardware(product=codes.PRODUCT_CONVERTER, keys=0, kind="converter")

CATALOG = {
    "AT505": Hardware((5,), THREE, firmware="AT505"),
    "AT502": Hardware((2,), THREE, firmware="AT505"),
    "AT50N": Hardware((), THREE, firmware="AT505"),
    "AT506": Hardware((6,), firmware="AT505", keys=0),
    "AT506-2W-33": Hardware((3, 3), THREE, firmware="AT505"),
    "AT510": Hardware((), ("green",), firmware="AT505", keys=1, sound="buzzer"),
    "AT510M": Hardware((), ("green",), firmware="AT510M", keys=1, sound="speaker"),
    "AT511": Hardware((), ("amber",), firmware="AT505", keys=0),
    "AT705": Hardware((5,), SIX, firmware="AT705"),
    "AT703": Hardware((3,), SIX, firmware="AT705"),
    "AT702": Hardware((2,), SIX, firmware="AT705"),
    "AT70N": Hardware((), SIX, firmware="AT705", keys=1),
    "AT706": Hardware((6,), firmware="AT705", keys=0),
    "AT710M": Hardware((), ("green",), firmware="AT710M", keys=1, sound="speaker"),
    "AT705-RFID": Hardware((5,), SIX, firmware="AT705", blue_key=True),
    "AT706-3K": Hardware((6,), SIX, firmware="AT706-3K", blue_key=True),
    "AT706-24-3K": Hardware((2, 4), SIX, firmware="AT705", buffers=10, blue_key=True),
    "AT503A": _buffered((3,), ("up", "down")),
    "AT504A": _buffered((4,), ("up", "down")),
    "AT502V": _buffered((2,), ("right", "left")),
    "AT504-2W-22A": _buffered((2, 2), ("up", "down")),
    "AT506-2W-24": _buffered((2, 4)),
    "AT506-2W-33A": _buffered((3, 3)),
    "AT506-3W-123": _buffered((1, 2, 3), buffers=10),
    "AT50A-3W-523": Hardware(
        (5, 2, 3),
        ("red",),
        codes.PRODUCT_BUFFERED,
        buffers=10,
        sound="beeper",
        kind="text",
    ),
    "AT50C": _TEXT,
    "AT70C": _TEXT,
    "AT503-4K": Hardware((3,), product=codes.PRODUCT_FOUR_KEYS, kind="four_keys"),
    "AT530": _CONVERTER,
    "AT730": _CONVERTER,
    "AT520": Hardware(product=codes.PRODUCT_IO, keys=0, kind="io"),
}
