"""What makes the demo a building: names, a dashboard, automations and voice."""

from pathlib import Path

import yaml

from ..home_assistant import flows
from ..home_assistant.api import Api

CONTENTS = Path(__file__).with_name("contents")
DASHBOARD = "facility-tablet"
_SIGNS = ["notify.lobby_sign", "notify.stockroom_sign"]


async def name_points(api: Api, entry_id: str, system: str) -> None:
    """Import a system's point list, and give the named entities IDs to match."""
    content = (CONTENTS / f"{system}.csv").read_bytes()
    await flows.import_points(api, entry_id, content, match_ids=True)


async def decorate(api: Api) -> None:
    """Add the tablet's dashboard and the automations, once the points have names."""
    dashboards = await api.send("lovelace/dashboards/list")
    if DASHBOARD not in [each["url_path"] for each in dashboards]:
        await api.send(
            "lovelace/dashboards/create",
            url_path=DASHBOARD,
            title="Wall tablet",
            icon="mdi:tablet-dashboard",
        )
    layout = {"strategy": {"type": "custom:facility-bus"}}
    await api.send("lovelace/config/save", url_path=DASHBOARD, config=layout)
    await api.send(
        "frontend/set_system_data", key="core", value={"default_panel": DASHBOARD}
    )
    for automation in yaml.safe_load((CONTENTS / "automations.yaml").read_text()):
        await api.post(f"config/automation/config/{automation['id']}", automation)
    await api.send(
        "homeassistant/expose_entity",
        assistants=["conversation"],
        entity_ids=_SIGNS,
        should_expose=True,
    )
    await api.call("notify.send_message", entity_id=_SIGNS[0], message="Welcome")
