"""The fields of `display` that only mipick tags have."""

from homeassistant.helpers.typing import VolDictType

DISPLAY_FIELDS: VolDictType = {}
