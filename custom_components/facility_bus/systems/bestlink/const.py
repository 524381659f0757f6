"""The names of a line's options, their defaults, and its addresses."""

from typing import Final

from ...protocols.bestlink.codes import ADDRESSES

ALL_SIGNS: Final = len(ADDRESSES)
"""An address that no sign has. It gets what is sent to all signs, and only that."""
EVERY_ADDRESS: Final = range(ALL_SIGNS + 1)

CONF_LIVE_FILE: Final = "live_file"
CONF_AUTOMATIC_CLOCK: Final = "automatic_clock"
CONF_TWELVE_HOURS: Final = "twelve_hours"
CONF_REFRESH: Final = "refresh"

DEFAULT_OPTIONS: Final = {
    CONF_LIVE_FILE: 99,
    CONF_AUTOMATIC_CLOCK: True,
    CONF_TWELVE_HOURS: False,
    CONF_REFRESH: 0,
}
# In minutes. Each transmission blanks a sign, so none of them is short.
REFRESH_CHOICES: Final = (0, 15, 60, 360, 1440)
