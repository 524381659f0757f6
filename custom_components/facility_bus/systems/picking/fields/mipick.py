"""The fields of `display` that only mipick tags have.

The client checks their values, so that its errors are translated.
"""

import voluptuous as vol

from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

# 2, 2.0 and "2" are one choice.
_NUMBER_AS_TEXT = vol.All(vol.Coerce(float), "{:g}".format)

DISPLAY_FIELDS: VolDictType = {
    vol.Optional("alternate_text"): cv.string,
    vol.Optional("cycle_time"): _NUMBER_AS_TEXT,
    vol.Optional("value_points"): cv.string,
    vol.Optional("leading_zeros"): cv.boolean,
    vol.Optional("top_led"): cv.string,
    vol.Optional("display_blink"): cv.string,
    vol.Optional("display_brightness"): _NUMBER_AS_TEXT,
    vol.Optional("plus_minus"): cv.string,
    vol.Optional("report_keys"): cv.boolean,
    vol.Optional("auto_clear"): cv.string,
}
