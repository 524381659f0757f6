"""Keeps the hall blinds in step with what an earlier run of the demo stored."""

from ..environment.commands import announce
from ..home_assistant.api import Api, ApiError
from ..simulators.base import Simulator
from ..simulators.loads import Blind

_POINT = "lt3_do1"


async def restore_blinds(api: Api, entry_id: str, lighting: Simulator) -> None:
    """Put the blinds where Home Assistant left them: the simulators store nothing."""
    entity_id = (await api.entity_ids(entry_id)).get(_POINT, "")
    if not entity_id.startswith("cover."):
        # Importing the point lists again would overwrite the user's changes.
        announce("The hall blinds are no cover here. --reset builds today's demo")
        return
    try:
        state = await api.state(entity_id)
    except ApiError:
        # The user has disabled it.
        return
    position = state["attributes"].get("current_position")
    for load in lighting.loads:
        if isinstance(load, Blind) and position is not None:
            load.place(position)
