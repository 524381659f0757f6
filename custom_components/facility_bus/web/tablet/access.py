"""What the user of a connection may see and change."""

from typing import Any

from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.core import HomeAssistant, ServiceCall

from ...const import DOMAIN
from ...systems.picking.list_access import ListAccess, async_access


def may_read(connection: ActiveConnection, entity_id: str) -> bool:
    """Tell whether the user may see an entity."""
    return connection.user.permissions.check_entity(entity_id, POLICY_READ)


def may_control(connection: ActiveConnection, entity_id: str) -> bool:
    """Tell whether the user may operate an entity."""
    return connection.user.permissions.check_entity(entity_id, POLICY_CONTROL)


async def async_list_access(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> ListAccess:
    """Return the stockroom as `start_pick` would have it, with this user and target."""
    context = connection.context(message)
    return await async_access(ServiceCall(hass, DOMAIN, "start_pick", message, context))
