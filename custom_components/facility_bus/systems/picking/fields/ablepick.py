"""The fields of `display` that only ABLEPick tags have."""

import voluptuous as vol

from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

# The client checks the values, so that its errors are translated.
DISPLAY_FIELDS: VolDictType = {
    vol.Optional("windows"): vol.All(cv.ensure_list, [cv.string]),
    vol.Optional("queue"): cv.boolean,
    vol.Optional("blink_digits"): vol.All(cv.ensure_list, [vol.Coerce(int)]),
    vol.Optional("blink_dim"): cv.boolean,
    vol.Optional("key_mode"): cv.string,
    vol.Optional("lit_keys"): vol.All(cv.ensure_list, [cv.string]),
    vol.Optional("swap_time"): cv.string,
    vol.Optional("allow_more"): cv.boolean,
}
