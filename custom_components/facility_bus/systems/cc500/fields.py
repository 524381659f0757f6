"""The fields for what is on the bus, which set-up and the options share."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from homeassistant.helpers.selector import TextSelector
from homeassistant.helpers.typing import VolDictType

from ...protocols.cc500.tables import GROUPS, MODULES, PATTERNS
from ...protocols.values import format_ranges, parse_ranges
from .config import CONF_GROUPS, CONF_MODULES, CONF_PATTERNS

_ALLOWED = {
    CONF_GROUPS: GROUPS.numbers,
    CONF_PATTERNS: PATTERNS.numbers,
    CONF_MODULES: MODULES,
}
# The frontend leaves out a field that is emptied, which would bring its default back.
_NONE = "0"

ALL_GROUPS_AND_PATTERNS = {key: _ALLOWED[key] for key in (CONF_GROUPS, CONF_PATTERNS)}


def range_fields(defaults: Mapping[str, Any]) -> VolDictType:
    """Return a text field for each list of numbers."""
    return {
        vol.Optional(key, default=format_ranges(numbers) or _NONE): TextSelector()
        for key, numbers in defaults.items()
    }


def parse_range_fields(answers: Mapping[str, Any]) -> dict[str, list[int]]:
    """Return the numbers in such fields, or raise an `InvalidValueError`."""
    return {
        key: [] if text.strip() == _NONE else parse_ranges(key, text, _ALLOWED[key])
        for key, text in answers.items()
        if key in _ALLOWED
    }
