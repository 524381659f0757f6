"""The fields of `display` that only ABLEPick tags have."""

from homeassistant.helpers.typing import VolDictType

DISPLAY_FIELDS: VolDictType = {}
