"""Tells the dashboard which points there are. A browser cannot see which are named."""

from typing import Any

import voluptuous as vol

from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import websocket_command
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er

from ...const import DOMAIN
from ...core.names import given_name
from .access import may_control, may_read


@websocket_command({vol.Required("type"): f"{DOMAIN}/tablet/points"})
@callback
def list_points(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Answer with the everyday entities that the user may see, loaded or not."""
    registry = er.async_get(hass)
    points = [
        {
            "entity_id": entity.entity_id,
            "name": _name(hass, entity),
            "area_id": er.async_get_effective_area_id(hass, entity),
            "device_id": entity.device_id,
            "device_class": entity.device_class or entity.original_device_class,
            "translation_key": entity.translation_key,
            "can_control": may_control(connection, entity.entity_id),
        }
        for entry in hass.config_entries.async_entries(DOMAIN)
        for entity in er.async_entries_for_config_entry(registry, entry.entry_id)
        if not (entity.disabled or entity.hidden or entity.entity_category)
        and may_read(connection, entity.entity_id)
    ]
    connection.send_result(message["id"], points)


def _name(hass: HomeAssistant, entity: er.RegistryEntry) -> str | None:
    """Return the name that somebody has given a point. A sign has its device's."""
    name = given_name(entity)
    if name or entity.domain != Platform.NOTIFY or entity.original_name:
        return name or None
    device = dr.async_get(hass).async_get(entity.device_id or "")
    return device.name_by_user if device else None
