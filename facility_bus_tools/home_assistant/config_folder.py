"""A configuration folder that keeps Home Assistant on this machine."""

import json
from pathlib import Path

from ..simulators.ports import HOST

# There is no default_config, because it starts discovery and online services.
_CONFIGURATION = """\
homeassistant:
  name: Facility Bus demo
  country: US
  media_dirs:
    local: {media}
  unit_system: metric
automation: !include automations.yaml
config:
conversation:
history:
logbook:
todo:
logger:
  default: warning
  logs:
    custom_components.facility_bus: info
    # These miss video libraries, which nothing here needs.
    haffmpeg: critical
    homeassistant.components.camera.img_util: critical
"""


def prepare(folder: Path, port: int, *, extra_yaml: str = "") -> None:
    """Create the folder, or bring its port and its configuration up to date."""
    storage = folder / ".storage"
    storage.mkdir(parents=True, exist_ok=True)
    (media := folder / "media").mkdir(exist_ok=True)
    (folder / "configuration.yaml").write_text(
        _CONFIGURATION.format(media=json.dumps(str(media))) + extra_yaml
    )

    if not (automations := folder / "automations.yaml").exists():
        automations.write_text("[]\n")

    # Each of these is in its oldest form, which Home Assistant migrates.
    _store(storage / "http", 1, {"server_host": [HOST], "server_port": port})
    if not (storage / "onboarding").exists():
        # Only the user is left to create: the other steps add online services.
        done = ["core_config", "analytics", "integration"]
        _store(storage / "onboarding", 4, {"done": done})
    if not (storage / "core.config_entries").exists():
        # The Marketplace adds itself and goes online, unless it finds itself off.
        marketplace = {
            "entry_id": "marketplace",
            "domain": "marketplace",
            "title": "Marketplace",
            "version": 1,
            "source": "system",
            "data": {},
            "disabled_by": "user",
        }
        _store(storage / "core.config_entries", 1, {"entries": [marketplace]})


def _store(path: Path, version: int, data: object) -> None:
    path.write_text(json.dumps({"version": version, "key": path.name, "data": data}))
