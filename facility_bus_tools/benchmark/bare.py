"""The least memory that a site's entities and devices take, whoever adds them."""

from collections import Counter
from collections.abc import Collection, Sequence
import json
from pathlib import Path
from typing import Any

from ..home_assistant.api import Api

_DOMAIN = "bare"
_DETAILS = ("name", "manufacturer", "model", "sw_version")
# The entities have no translation and no connection, only a unique id and a device.
_FILES = {
    "__init__.py": """\
async def async_setup_entry(hass, entry):
    await hass.config_entries.async_forward_entry_setups(entry, ["binary_sensor"])
    return True
""",
    "config_flow.py": """\
from homeassistant.config_entries import ConfigFlow


class Flow(ConfigFlow, domain="bare"):
    async def async_step_user(self, user_input=None):
        return self.async_create_entry(title="Bare", data={})
""",
    "binary_sensor.py": """\
from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.helpers import device_registry

from .devices import DEVICES


class Bare(BinarySensorEntity):
    _attr_should_poll = False
    _attr_is_on = False

    def __init__(self, device, number):
        self._attr_unique_id = f"{device.id}_{number}"
        self._attr_name = f"Input {number}"
        self.device_entry = device


async def async_setup_entry(hass, entry, add_entities):
    for index, (details, count) in enumerate(DEVICES):
        device = device_registry.async_get(hass).async_get_or_create(
            config_entry_id=entry.entry_id,
            identifiers={("bare", str(index))},
            **details,
        )
        add_entities([Bare(device, number) for number in range(count)])
""",
    "manifest.json": json.dumps(
        {"domain": _DOMAIN, "name": "Bare", "version": "1", "config_flow": True}
    ),
}

type Device = tuple[dict[str, Any], int]
"""Its details, and how many enabled entities it has."""


async def devices_of(api: Api, entity_ids: Collection[str]) -> list[Device]:
    """Return the devices that these entities are on."""
    ours = [
        entity
        for entity in await api.send("config/entity_registry/list")
        if entity["entity_id"] in entity_ids
    ]
    device_ids = {each["device_id"] for each in ours}
    enabled = Counter(each["device_id"] for each in ours if not each["disabled_by"])
    return [
        ({key: device[key] for key in _DETAILS}, enabled[device["id"]])
        for device in await api.send("config/device_registry/list")
        if device["id"] in device_ids
    ]


def install(folder: Path, devices: Sequence[Device]) -> None:
    """Put an integration of idle entities on these devices into a folder."""
    integration = folder / "custom_components" / _DOMAIN
    integration.mkdir(parents=True)
    for name, text in {**_FILES, "devices.py": f"DEVICES = {devices!r}\n"}.items():
        (integration / name).write_text(text)


async def add(api: Api) -> None:
    """Add the integration's one entry."""
    await api.post("config/config_entries/flow", {"handler": _DOMAIN})
