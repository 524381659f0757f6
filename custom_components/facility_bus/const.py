"""Names that every system shares."""

from enum import StrEnum
import logging
from typing import Final

DOMAIN: Final = "facility_bus"
LOGGER: Final = logging.getLogger(__package__)

# In an entry's data.
CONF_SYSTEM: Final = "system"
CONF_CONNECTION: Final = "connection"
CONF_BAUDRATE: Final = "baudrate"
CONF_ECHO: Final = "echo"

# In an entry's options.
CONF_ADDRESSES: Final = "addresses"
CONF_POINTS: Final = "points"

ATTR_DURATION: Final = "duration"
SECTION_ADVANCED: Final = "advanced"


class Connection(StrEnum):
    """A way in. Each is a choice in the flow's second menu."""

    SERIAL = "serial"
    NETWORK = "network"
    PROFIBUS = "profibus"
