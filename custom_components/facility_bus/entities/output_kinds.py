"""What the user can make of a relay or an output, on any system."""

from collections.abc import Mapping

from ..core.points import Kind
from .outputs import OutputLight, OutputSwitch

OUTPUT_KINDS: Mapping[str, Kind] = {
    "light": Kind(entity=OutputLight, hidden_from_voice=False),
    "switch": Kind(entity=OutputSwitch),
}
"""With `light` as the default."""

RELAY_KINDS: Mapping[str, Kind] = {"switch": OUTPUT_KINDS["switch"], **OUTPUT_KINDS}
"""The same, with `switch` as the default."""
