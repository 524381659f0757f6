"""What the user can set: for one point or unit, and times for a whole entry.

The entry's options hold the former under `points`, by name and then by key, and only
where they differ from the default: `{"lt2": {"kind": "lt4514"}}`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from homeassistant.const import UnitOfTime

from ..const import CONF_POINTS

type Value = str | int | float | bool
type AnySetting = Setting[Any] | Seconds | Partner
type PointSettings = Mapping[str, Mapping[str, Value]]
"""What the user has set, by the name of a point or unit and then by key."""
type Catalog = Mapping[str, Sequence[AnySetting]]
"""What the user can set, by the name of each point and unit that exists."""

KIND = "kind"

_PER_SECOND = {UnitOfTime.MILLISECONDS: 1000, UnitOfTime.SECONDS: 1}


@dataclass(frozen=True, slots=True)
class Setting[T: Value]:
    """One thing to set, with the values that it can take."""

    key: str
    choices: Sequence[T]
    default: T

    @property
    def stored_as(self) -> str:
        """Return its key in the options."""
        return self.key

    def of(self, settings: PointSettings, name: str) -> T:
        """Return the value for a point or unit.

        A stored value that is no longer a choice, as after a change of model,
        gives the default.
        """
        stored = settings.get(name, {}).get(self.key)
        return next((each for each in self.choices if each == stored), self.default)


INVERT = Setting("invert", (False, True), False)
"""An input is on, or its button pressed, while its contact is open."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Seconds:
    """A time that belongs to a kind."""

    key: str = "seconds"
    stored_as: str
    """Each kind has its own: a blind's travel must never become a lock's release."""
    minimum: float
    maximum: float
    default: float = 0.0
    """0 stands for none."""

    def allows(self, seconds: float) -> bool:
        """Tell whether a time is in range."""
        return self.minimum <= seconds <= self.maximum

    def of(self, settings: PointSettings, name: str) -> float:
        """Return the time for a point."""
        return float(settings.get(name, {}).get(self.stored_as, self.default))


class Role(Enum):
    """What a point can be to the entity of another."""

    OUTPUT = auto()
    INPUT = auto()


@dataclass(frozen=True, slots=True)
class Partner:
    """Names another point of the entry that a kind works with. Empty is none.

    An output that is named so loses its own entity, since it must have one master.
    """

    key: str
    role: Role
    default: str = ""

    @property
    def stored_as(self) -> str:
        """Return its key in the options."""
        return self.key

    def of(self, settings: PointSettings, name: str) -> str:
        """Return the name of a point's partner."""
        return str(settings.get(name, {}).get(self.key, self.default))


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
    settings: PointSettings, changes: Iterable[tuple[str, AnySetting, Value]]
) -> PointSettings:
    """Return the settings with these values, each for a point or unit."""
    changed = {name: dict(values) for name, values in settings.items()}
    for name, setting, value in changes:
        own = changed.setdefault(name, {})
        own[setting.stored_as] = value
        if value == setting.default:
            del own[setting.stored_as]
    return {name: values for name, values in changed.items() if values}
