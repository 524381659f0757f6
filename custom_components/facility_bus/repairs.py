"""The fix for the one repair issue that has one."""

from homeassistant.components.repairs import RepairsFlow
from homeassistant.core import HomeAssistant

from .systems.picking.ablepick.repair import ModelRepairFlow


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, str]
) -> RepairsFlow:
    """Return the flow that sets the models of an entry's tags."""
    return ModelRepairFlow(data["entry_id"])
