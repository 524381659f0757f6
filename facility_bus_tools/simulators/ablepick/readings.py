"""How a controller and its tags behave where the manual leaves that open."""

from dataclasses import dataclass
from typing import Literal


@dataclass(kw_only=True)
class Readings:
    """One switch for each way to read the manual. They can change at any time."""

    block_time: float = 0.0
    """The seconds that the controller takes for each block."""
    poll_time: float = 0.0
    """How long a press waits in its tag, which refuses commands as busy meanwhile."""
    message_lights_lamp: bool = True
    press_darkens_lamp: bool = True
    shortage_removes_message: bool = True
    text_press_removes_message: bool = True
    lamps_take_messages: bool = True
    """If not, a tag with no digits ignores a message, and its key needs none."""
    held_key_drops_commands: bool = True
    own_names: Literal["none", "cut", "without dashes"] = "none"
    """What a tag calls itself if the manual gives no name for its model."""
    factory_functions: int = 0x08
    """The manual has 02H, and owners have captured this."""
    status_ends_offer: bool = False
    """A status request ends the tags' wait for a press that takes an address."""
