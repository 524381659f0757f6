"""The fields of `display` that reach a client in `Content.extras`."""

import voluptuous as vol

from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ..const import ATTR_BLINK_LAMP, ATTR_BLINK_RATE, ATTR_CORRECTABLE
from . import ablepick, mipick

EXTRA_FIELDS: VolDictType = {
    vol.Optional(ATTR_BLINK_LAMP): cv.boolean,
    vol.Optional(ATTR_BLINK_RATE): vol.In(("slow", "fast")),
    vol.Optional(ATTR_CORRECTABLE): cv.boolean,
    **ablepick.DISPLAY_FIELDS,
    **mipick.DISPLAY_FIELDS,
}
