"""A switch for each point that the manual leaves open."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One way to read the manual. The defaults are those of the integration."""

    mask_high_byte_first: bool = False
    code_page: str = "cp437"
    graphic_has_end: bool = True
    """Without one, the FF after a graphic ends the packet as an unknown code."""
    first_graphic_digit: int = 0
    leftmost_dot_in_low_bit: bool = False
    saturday_bit: int = 6
    fonts: int = 7
    """The code of a font beyond these has no effect."""
    playlist_has_two_ends: bool = True
    """With one, the second FF ends the packet as an unknown code."""
    separate_slots: bool = False
    """A playlist does not replace the schedule with its number."""
    takes_empty_schedule: bool = True
    fixed_file: int | None = None
    """Writing a file shows it only if it is this one."""
    schedule_displaces: bool = True
    """A schedule that starts takes the display from a file that was written later."""
    keeps_pace: bool = False
    """A speed or a pause lasts until another is named, also into other files."""
    blank_after_settings: bool = False
    """A clock packet, a setting or the test leaves the display blank."""
    erases_graphics: bool = False
    zero_stops_alarm: bool = True
    packet_pause: float = 0.0
    """It misses a packet that starts sooner after the one before. For a timed wire."""
    clock_pause: float = 0.5
    """It misses a packet that follows a clock packet sooner than this."""
    binary_weekday: bool = False
    """The weekday is a byte from 0 to 6, and a clock with another is ignored."""
    b3_is_yellow: bool = False
    """B2 and B3 are yellow, and B4 and B5 orange."""
    keeps_memory: bool = True
    """Files, slots, graphics and settings outlast a power cut."""
