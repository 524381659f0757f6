"""The fields of the shared actions."""

from datetime import timedelta

import voluptuous as vol

from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ..const import ATTR_BLINK_LAMP, ATTR_BLINK_RATE, ATTR_CORRECTABLE
from . import ablepick, mipick

DURATION = vol.All(
    cv.time_period,
    vol.Range(min=timedelta(0), max=timedelta(days=365), min_included=False),
)
NAME = vol.All(cv.string, vol.Strip, vol.Length(min=1, max=255))
WORD = vol.All(NAME, vol.Lower)

# These fields of `display` reach a client in `Content.extras`.
EXTRA_FIELDS: VolDictType = {
    vol.Optional(ATTR_BLINK_LAMP): cv.boolean,
    vol.Optional(ATTR_BLINK_RATE): vol.In(("very_slow", "slow", "fast")),
    vol.Optional(ATTR_CORRECTABLE): cv.boolean,
    vol.Optional("both_arrows"): cv.boolean,
    **ablepick.DISPLAY_FIELDS,
    **mipick.DISPLAY_FIELDS,
}
