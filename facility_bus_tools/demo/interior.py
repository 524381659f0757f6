"""What makes the demo a building: names, a dashboard, automations and voice."""

import csv
from pathlib import Path
import re

import yaml

from ..home_assistant import flows
from ..home_assistant.api import Api

CONTENTS = Path(__file__).with_name("contents")
DASHBOARD = "facility-tablet"
_SIGNS = ["notify.lobby_sign", "notify.stockroom_sign"]


async def name_points(api: Api, entry_id: str, system: str) -> None:
    """Import a system's point list, and give the named entities IDs to match."""
    path = CONTENTS / f"{system}.csv"
    await flows.import_points(api, entry_id, path.read_bytes())
    entity_ids = await api.entity_ids(entry_id)
    for row in csv.DictReader(path.read_text().splitlines()):
        point = re.sub(r" (?=\d)", "", row["Point"]).replace(" ", "_").lower()
        if old := entity_ids.get(point):
            slug = re.sub(r"\W", "_", row["Name"].lower())
            await api.send(
                "config/entity_registry/update",
                entity_id=old,
                new_entity_id=f"{old.partition('.')[0]}.{slug}",
            )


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
    layout = yaml.safe_load((CONTENTS / "dashboard.yaml").read_text())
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
