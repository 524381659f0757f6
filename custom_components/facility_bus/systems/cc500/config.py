"""What a CC500 entry stores, and what that means to the client."""

from collections.abc import Mapping
from typing import Any, Final

from homeassistant.const import UnitOfTime

from ...core.settings import TimeOption
from ...protocols.cc500.blocks import Traits
from ...protocols.cc500.channel import Replies, Settings
from ...protocols.cc500.pace import Intervals
from ...protocols.modbus import Framing

# In an entry's data. The last two are found out when the connection is tried.
CONF_UNIT_ID: Final = "unit_id"
CONF_FRAMING: Final = "framing"
CONF_REPLIES: Final = "replies"
CONF_CAPACITY: Final = "capacity"
CONF_JOINED_STATUS: Final = "joined_status"

# In an entry's options.
CONF_GROUPS: Final = "groups"
CONF_PATTERNS: Final = "patterns"
CONF_TRACK_PATTERNS: Final = "track_patterns"
CONF_MODULES: Final = "modules"
"""Only where no read is answered, and so there is no alive map."""

_SECONDS = UnitOfTime.SECONDS
# Ten seconds at most, so that a silent connection is noticed within thirty.
FAST_INTERVAL = TimeOption("fast_interval", range(10, 10_001), Intervals().fast)
DIMMER_INTERVAL = TimeOption("dimmer_interval", range(300, 60_001), Intervals().dimmer)
ANALOG_INTERVAL = TimeOption(
    "analog_interval", range(1, 3601), Intervals().analog, _SECONDS
)
SLOW_INTERVAL = TimeOption("slow_interval", range(1, 3601), Intervals().slow, _SECONDS)
TIMEOUT = TimeOption("timeout", range(100, 5001), Settings().timeout)
PAUSE = TimeOption("pause", range(2001), Settings().pause)
CLEAR_TIME = TimeOption("clear_time", range(100, 5001), Intervals().clear)
TIMINGS = (
    FAST_INTERVAL,
    DIMMER_INTERVAL,
    ANALOG_INTERVAL,
    SLOW_INTERVAL,
    TIMEOUT,
    PAUSE,
    CLEAR_TIME,
)


def answers_reads(data: Mapping[str, Any]) -> bool:
    """Tell whether an entry's gateway can be read at all."""
    return Replies(data[CONF_REPLIES]) is not Replies.NONE


def settings_of(data: Mapping[str, Any], options: Mapping[str, Any]) -> Settings:
    """Return how to talk to an entry's gateway."""
    return Settings(
        unit_id=data[CONF_UNIT_ID],
        framing=Framing(data[CONF_FRAMING]),
        replies=Replies(data[CONF_REPLIES]),
        timeout=TIMEOUT.seconds(options),
        pause=PAUSE.seconds(options),
    )


def traits_of(data: Mapping[str, Any]) -> Traits:
    """Return what the set-up found out about an entry's gateway."""
    return Traits(data[CONF_CAPACITY], data[CONF_JOINED_STATUS])


def intervals_of(options: Mapping[str, Any]) -> Intervals:
    """Return how often an entry polls."""
    return Intervals(
        fast=FAST_INTERVAL.seconds(options),
        dimmer=DIMMER_INTERVAL.seconds(options),
        analog=ANALOG_INTERVAL.seconds(options),
        slow=SLOW_INTERVAL.seconds(options),
        clear=CLEAR_TIME.seconds(options),
    )
