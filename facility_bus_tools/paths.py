"""Where things lie. Like `environment`, this runs on Python 3.9."""

from __future__ import annotations

import os
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
INTEGRATION = PROJECT / "custom_components" / "facility_bus"

_HOME = Path(os.environ.get("FACILITY_BUS_HOME", PROJECT)).resolve()
ENVIRONMENTS = _HOME / ".environments"
DEMO = _HOME / ".demo"
