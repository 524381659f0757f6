"""The least memory that entities take, whichever integration adds them."""

import json
from pathlib import Path

# They have no device, no translation and no connection, only a unique id.
_PLATFORM = """\
from homeassistant.components.binary_sensor import BinarySensorEntity


class Bare(BinarySensorEntity):
    _attr_should_poll = False
    _attr_is_on = False

    def __init__(self, number):
        self._attr_unique_id = self._attr_name = f"Input {{number}}"


async def async_setup_platform(hass, config, add_entities, discovery_info=None):
    add_entities(map(Bare, range({count})))
"""


def install(folder: Path, count: int) -> str:
    """Put an integration of idle entities into a folder, and return its YAML."""
    integration = folder / "custom_components" / "bare"
    integration.mkdir(parents=True)
    manifest = {"domain": "bare", "name": "Bare", "version": "1"}
    (integration / "manifest.json").write_text(json.dumps(manifest))
    (integration / "__init__.py").touch()
    (integration / "binary_sensor.py").write_text(_PLATFORM.format(count=count))
    return "binary_sensor:\n  - platform: bare\n"
