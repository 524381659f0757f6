"""Where things lie. Like `environment`, this runs on Python 3.9."""

from __future__ import annotations

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
PROJECT = PACKAGE.parent

# A wheel carries the integration as data: a `custom_components` package in
# site-packages would hide every custom integration in the user's config folder.
_BUNDLED = PACKAGE / "bundled"
_INSTALLED = _BUNDLED.exists()
INTEGRATION = (
    _BUNDLED if _INSTALLED else PROJECT / "custom_components"
) / "facility_bus"
BLUEPRINTS = INTEGRATION / "blueprints"

_USER_DATA = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
_HOME = Path(
    os.environ.get("FACILITY_BUS_HOME")
    or (_USER_DATA / "facility-bus" if _INSTALLED else PROJECT)
).resolve()
ENVIRONMENTS = (_HOME / ".environments").resolve()
DEMO = _HOME / ".demo"
