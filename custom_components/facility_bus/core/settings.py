"""What the user can set: for one point or unit, and times for a whole entry.

The entry's options hold the former under `points`, by name and then by key, and only
where they differ from the default: `{"lt2": {"kind": "lt4514"}}`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from homeassistant.const import UnitOfTime

from ..const import CONF_POINTS

type Value = str | int | bool
type PointSettings = Mapping[str, Mapping[str, Value]]
"""What the user has set, by the name of a point or unit and then by key."""
type Catalog = Mapping[str, Sequence[Setting[Any]]]
"""What the user can set, by the name of each point and unit that exists."""

KIND = "kind"

_PER_SECOND = {UnitOfTime.MILLISECONDS: 1000, UnitOfTime.SECONDS: 1}


@dataclass(frozen=True, slots=True)
class Setting[T: Value]:
    """One thing to set, with the values that it can take."""

    key: str
    choices: Sequence[T]
    default: T

    def of(self, settings: PointSettings, name: str) -> T:
        """Return the value for a point or unit.

        A stored value that is no longer a choice, as after a change of model,
        gives the default.
        """
        stored = settings.get(name, {}).get(self.key)
        return next((each for each in self.choices if each == stored), self.default)


@dataclass(frozen=True, slots=True)
class TimeOption:
    """An entry's option that is a time, stored as a whole number of its unit."""

    key: str
    allowed: range
    default_seconds: float
    unit: UnitOfTime = UnitOfTime.MILLISECONDS

    def stored(self, options: Mapping[str, Any]) -> int:
        """Return an entry's value in this option's unit."""
        default = round(self.default_seconds * _PER_SECOND[self.unit])
        value: int = options.get(self.key, default)
        return value

    def seconds(self, options: Mapping[str, Any]) -> float:
        """Return an entry's value in seconds."""
        return self.stored(options) / _PER_SECOND[self.unit]


def point_settings(options: Mapping[str, Any]) -> PointSettings:
    """Return the settings in an entry's options."""
    settings: PointSettings = options.get(CONF_POINTS, {})
    return settings


def with_values(
    settings: PointSettings, changes: Iterable[tuple[str, Setting[Any], Value]]
) -> PointSettings:
    """Return the settings with these values, each for a point or unit."""
    changed = {name: dict(values) for name, values in settings.items()}
    for name, setting, value in changes:
        own = changed.setdefault(name, {})
        own[setting.key] = value
        if value == setting.default:
            del own[setting.key]
    return {name: values for name, values in changed.items() if values}
