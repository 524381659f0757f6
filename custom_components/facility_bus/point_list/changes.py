"""What an import would do."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..core.settings import PointSettings
from .errors import Problem
from .labels import Label


@dataclass(frozen=True, slots=True)
class Change:
    """One cell that differs from the present."""

    point: str
    column: str
    old: str
    new: str


class Place(NamedTuple):
    """An area's name, and that of its floor or an empty one."""

    area: str
    floor: str


@dataclass(slots=True)
class Plan:
    """All that an import would do."""

    points: PointSettings
    """The entry's option of this name, as it would be afterwards."""
    labels: dict[str, Label] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    listed: set[str] = field(default_factory=set)
    """The points and units that have a row, changed or not."""
    places: list[Place] = field(default_factory=list)
    """The areas to create, or to put on a floor."""
    new_areas: list[str] = field(default_factory=list)
    new_floors: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    ignored_columns: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    """The sheets and gateways that were not chosen."""
    notes: list[Problem] = field(default_factory=list)
    """What the user should know, though it does not stop the import."""
    problems: list[Problem] = field(default_factory=list)
