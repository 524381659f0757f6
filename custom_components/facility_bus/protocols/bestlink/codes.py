"""The sign's codes, by the names that users write."""

ADDRESSES = range(128)
WIDTH = 80
HEIGHT = 7

END = b"\xff"
PROPERTY = b"\xef"
"""In a frame, this announces a code that is no letter: a colour, a symbol, a beep."""


def _numbered(first: int, names: str) -> dict[str, int]:
    """Give the words of `names` consecutive codes, from `first`."""
    return {name: code for code, name in enumerate(names.split(), first)}


MODES = _numbered(
    0x01,
    """
    cyclic immediate open_from_right open_from_left open_from_center open_to_center
    cover_from_center cover_from_right cover_from_left cover_to_center scroll_up
    scroll_down interlace_to_center interlace_cover cover_up cover_down scan_line
    explode pac_man fall_and_stack shoot flash random slide_in auto
    """,
)
SYMBOLS = _numbered(
    0x60,
    """
    sunny cloudy rainy clock phone glasses faucet rocket alien key sweater helicopter
    car tank house teapot trees duck motorcycle bike crown hearts arrow_right
    arrow_left arrow_down_left arrow_up_left mug chair shoe cocktail
    """,
)
INSERTS = _numbered(0x80, "clock date")
ANIMATIONS = _numbered(
    0x90,
    """
    christmas new_year july_4 easter halloween dont_drink_and_drive no_smoking welcome
    """,
)
FONTS = _numbered(0xA0, "5x6 5x11 7x6 7x11 7x9 7x17 small")
# A plain word is the bright shade. Amber is what the vendor calls orange.
COLORS = _numbered(
    0xB0,
    """
    red dim_red dim_amber amber dim_yellow yellow dim_green green dim_layer_mix
    layer_mix vertical_mix sawtooth_mix green_on_red red_on_green amber_on_red
    yellow_on_green
    """,
)
SPEEDS = _numbered(0xC0, "1 2 3 4 5 6 7 8")
"""From the fastest to the slowest."""
PAUSES = _numbered(0xC8, "2 3 4 6 10 20 30 60")
"""In seconds."""
CUSTOM_GRAPHICS = _numbered(0xD0, " ".join(f"custom_{n}" for n in range(1, 9)))
GRAPHICS = CUSTOM_GRAPHICS | _numbered(
    0xD8, "city cars teapot telephone nature ship swim cat"
)
BEEPS = _numbered(0xE0, "three burst one")

DEFAULT_SPEED = "3"
DEFAULT_PAUSE = "2"

WEEKDAYS = _numbered(0, "sun mon tue wed thu fri sat")
"""Each day's bit in a schedule."""
