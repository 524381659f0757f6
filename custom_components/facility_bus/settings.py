"""What the user can set for one point or unit.

The entry's options hold these under `points`, by name and then by key, and only
where they differ from the default: `{"lt2": {"kind": "lt4514"}}`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass

from .const import CONF_POINTS

type Value = str | int | bool
type PointSettings = Mapping[str, Mapping[str, Value]]
type Catalog = Mapping[str, Sequence[Setting[Any]]]

KIND = "kind"


@dataclass(frozen=True, slots=True)
class Setting[T: Value]:
    """One thing to set, with the values that it can take."""

    key: str
    choices: Sequence[T]
    default: T

    def of(self, points: PointSettings, name: str) -> T:
        """Return the value for a point or unit.

        A stored value that is no longer a choice, as after a change of model,
        gives the default.
        """
        stored = points.get(name, {}).get(self.key)
        return next((each for each in self.choices if each == stored), self.default)


PLAIN_INPUT = "input"
INPUT_KIND = Setting(
    KIND,
    (PLAIN_INPUT, *(device_class.value for device_class in BinarySensorDeviceClass)),
    PLAIN_INPUT,
)
INVERT = Setting("invert", (False, True), False)


def input_device_class(kind: str) -> BinarySensorDeviceClass | None:
    """Return the device class that an input's kind stands for."""
    return BinarySensorDeviceClass(kind) if kind in BinarySensorDeviceClass else None


def point_settings(options: Mapping[str, Any]) -> PointSettings:
    """Return the settings in an entry's options."""
    points: PointSettings = options.get(CONF_POINTS, {})
    return points


def with_value(
    points: PointSettings, name: str, setting: Setting[Any], value: Value
) -> PointSettings:
    """Return the settings with one value changed."""
    return with_values(points, [(name, setting, value)])


def with_values(
    points: PointSettings, changes: Iterable[tuple[str, Setting[Any], Value]]
) -> PointSettings:
    """Return the settings with these values, each for a point or unit."""
    changed = {name: dict(values) for name, values in points.items()}
    for name, setting, value in changes:
        own = changed.setdefault(name, {})
        own[setting.key] = value
        if value == setting.default:
            del own[setting.key]
    return {name: values for name, values in changed.items() if values}
