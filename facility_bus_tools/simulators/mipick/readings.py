"""How a distribution unit and its displays behave where the manual leaves that open."""

from dataclasses import dataclass


@dataclass(kw_only=True)
class Readings:
    """One switch for each open point. They can be changed at any time."""

    blank_value: int = 0
    """What a display with no value reports as its value."""
    clears_before_reporting: bool = False
    """Automatic clearing comes before the event, which then has the blank value."""
    clears_arrows_with_digits: bool = True
    """Automatic clearing of the digits also darkens the arrows."""
    held_input_keeps_clearing: bool = True
    """A content that arrives while an input is closed is cleared at once."""
    value_takes_points: bool = True
    """If not, the decimal-point bit in a value is ignored."""
    control_ends_address: bool = True
    """If not, only a delete ends "show address"."""
    version_padding: bytes = b" "
    """What fills the twelfth byte, after the version's eleven characters."""
    toggle_after_255: int = 0
    """Where the Profibus unit's toggle byte starts again."""
    keeps_unfetched_messages: bool = True
    """If not, the Profibus unit drops its messages when its client is gone."""
