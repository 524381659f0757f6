"""What each module can do. The gateway cannot tell, so the user names the model."""

from dataclasses import dataclass
from enum import Flag, auto


class Feature(Flag):
    """Rows of the manual's LT Commands table that always come together.

    Every model takes part in groups and patterns, and has outputs to switch.
    """

    NONE = 0
    OUTPUT_STATUS = auto()
    INPUTS = auto()
    PULSES = auto()
    ANALOG_INPUTS = auto()
    ANALOG_OUTPUTS = auto()
    LIMITS = auto()
    AUTHORIZATION = auto()


@dataclass(frozen=True, slots=True)
class Model:
    """One column of that table."""

    name: str
    features: Feature


GENERIC = "generic"

_RELAYS = Feature.OUTPUT_STATUS
_ANALOG = Feature.ANALOG_INPUTS | Feature.ANALOG_OUTPUTS

MODELS = {
    model.name.lower(): model
    for model in (
        Model("Generic", _RELAYS),
        Model("TU104", _RELAYS),
        Model("LT2504", _RELAYS),
        Model("LT2508", _RELAYS),
        Model("LT2544", _RELAYS),
        Model("LT3000", _RELAYS),
        Model("LT3036", _RELAYS),
        Model("LT3050", _RELAYS),
        Model("LT3070", _RELAYS | Feature.PULSES),
        Model("LT3100", _RELAYS | Feature.INPUTS),
        Model("LT3384", _RELAYS | Feature.INPUTS | Feature.AUTHORIZATION),
        Model("LT3504", _RELAYS),
        Model("LT3506", _RELAYS | Feature.PULSES),
        Model("LT4500", _RELAYS | _ANALOG),
        Model("LT4500-2", _RELAYS | _ANALOG),
        Model(
            "LT4514",
            _RELAYS
            | Feature.INPUTS
            | Feature.ANALOG_OUTPUTS
            | Feature.LIMITS
            | Feature.AUTHORIZATION,
        ),
        Model("LT4602", _ANALOG),
        Model("KT454", _RELAYS | Feature.ANALOG_OUTPUTS),
        Model("KT462", _RELAYS | Feature.ANALOG_OUTPUTS),
        Model("iRCU", _RELAYS),
        Model("iHCU", _RELAYS | _ANALOG),
    )
}
