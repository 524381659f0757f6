"""Adds the building to Home Assistant, through the flows that a person uses."""

from collections.abc import Mapping
import json

from ..environment.commands import announce
from ..home_assistant import flows
from ..home_assistant.process import HomeAssistantProcess
from ..simulators.ports import Port
from .blinds import restore_blinds
from .interior import decorate, name_points
from .sites import SITES


async def furnish(home: HomeAssistantProcess, ports: Mapping[str, Port]) -> None:
    """Add each system that is missing, and follow those whose port has changed."""
    record = home.folder / "demo.json"
    added = json.loads(record.read_text()) if record.exists() else {}
    entries = await home.api.send("config_entries/get", domain=flows.DOMAIN)
    existing = {entry["entry_id"] for entry in entries}

    for site in SITES:
        port = ports[site.system]
        choices = (site.system, site.connection)
        answers = {**flows.connection_fields(port), **site.answers}
        entry_id, address = added.get(site.system, (None, None))
        if entry_id not in existing:
            announce(f"Adding {site.title}")
            entry_id = await flows.add_entry(home.api, choices, answers)
            await name_points(home.api, entry_id, site.system)
        elif address != port.address:
            announce(f"Moving {site.title} to {port.address}")
            await flows.reconfigure(home.api, entry_id, choices, answers)
        added[site.system] = entry_id, port.address
        record.write_text(json.dumps(added))

    lighting_id, _ = added["cc500"]
    await restore_blinds(home.api, lighting_id, ports["cc500"].simulator)

    if not added.get("decorated"):
        announce("Adding the dashboard and the automations")
        await decorate(home.api)
        record.write_text(json.dumps(added | {"decorated": True}))
