"""Which points a gateway and its modules have, given the user's settings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from ...protocols.cc500 import tables
from ...protocols.cc500.models import GENERIC, MODELS, Feature, Model
from ...protocols.cc500.tables import Cell, Table
from ...settings import INPUT_KIND, INVERT, KIND, PointSettings, Setting
from .config import CONF_GROUPS, CONF_PATTERNS, CONF_TRACK_PATTERNS

MODULE = "lt"

MODEL = Setting(KIND, tuple(MODELS), GENERIC)
_OUTPUT_KIND = Setting(KIND, ("light", "switch"), "light")
_LEVEL_KIND = Setting(KIND, ("number", "dimmer"), "number")
_LIVE_KIND = Setting(KIND, (*INPUT_KIND.choices, "button"), INPUT_KIND.default)


class Role(Enum):
    """What a point is to the user. Each has one class of entity."""

    GROUP = auto()
    PATTERN = auto()
    LIGHT = auto()
    SWITCH = auto()
    AUTHORIZABLE_LIGHT = auto()
    AUTHORIZABLE_SWITCH = auto()
    PULSE = auto()
    PAIR_PULSE = auto()
    AUTHORIZED = auto()
    INPUT = auto()
    LATCH = auto()
    PUSH_BUTTON = auto()
    ANALOG_INPUT = auto()
    ANALOG_OUTPUT = auto()
    DIMMER = auto()
    UPPER_LIMIT = auto()
    LOWER_LIMIT = auto()


@dataclass(frozen=True, slots=True)
class Point:
    """One entity's place on the bus."""

    name: str
    role: Role
    cell: Cell
    reads: tuple[Cell, ...]
    """What is polled while its entity is enabled."""
    unit: str | None = None
    settings: Sequence[Setting[Any]] = ()

    @property
    def is_event(self) -> bool:
        """Tell whether it is fed from a flag that is cleared after each event."""
        return self.role in (Role.PATTERN, Role.PUSH_BUTTON)

    @property
    def has_value(self) -> bool:
        """Tell whether its entity shows the value of its cell."""
        return not self.is_event and self.role not in (Role.PULSE, Role.PAIR_PULSE)


@dataclass(frozen=True, slots=True)
class _Sort:
    """Points of which a module has one for each channel."""

    name: str
    role: Role
    table: Table
    feature: Feature
    settings: tuple[Setting[Any], ...] = ()
    read_only: bool = False


def _count(key: str, table: Table) -> Setting[int]:
    return Setting(key, range(table.channels + 1), table.channels)


_SORTS_BY_COUNT: Mapping[Setting[int], Sequence[_Sort]] = {
    _count("output_count", tables.OUTPUTS): (
        _Sort("do{0}", Role.LIGHT, tables.OUTPUTS, Feature.NONE, (_OUTPUT_KIND,)),
        _Sort("do{0}_pulse", Role.PULSE, tables.OUTPUTS, Feature.PULSES),
        _Sort("do{0}_do{1}_pulse", Role.PAIR_PULSE, tables.OUTPUTS, Feature.PULSES),
        _Sort(
            "do{0}_authorized",
            Role.AUTHORIZED,
            tables.AUTHORIZED,
            Feature.AUTHORIZATION,
            read_only=True,
        ),
    ),
    _count("input_count", tables.INPUTS): (
        _Sort(
            "di{0}",
            Role.INPUT,
            tables.INPUTS,
            Feature.INPUTS,
            (_LIVE_KIND, INVERT),
            read_only=True,
        ),
        _Sort(
            "di{0}_latched",
            Role.LATCH,
            tables.LATCHES,
            Feature.INPUTS,
            (INPUT_KIND, INVERT),
            read_only=True,
        ),
    ),
    _count("analog_input_count", tables.ANALOG_INPUTS): (
        _Sort(
            "ai{0}",
            Role.ANALOG_INPUT,
            tables.ANALOG_INPUTS,
            Feature.ANALOG_INPUTS,
            read_only=True,
        ),
    ),
    _count("analog_output_count", tables.ANALOG_OUTPUTS): (
        _Sort(
            "ao{0}",
            Role.ANALOG_OUTPUT,
            tables.ANALOG_OUTPUTS,
            Feature.ANALOG_OUTPUTS,
            (_LEVEL_KIND,),
        ),
        _Sort("ao{0}_upper", Role.UPPER_LIMIT, tables.UPPER_LIMITS, Feature.LIMITS),
        _Sort("ao{0}_lower", Role.LOWER_LIMIT, tables.LOWER_LIMITS, Feature.LIMITS),
    ),
}
_ROLE_BY_KIND = {
    "switch": Role.SWITCH,
    "dimmer": Role.DIMMER,
    "button": Role.PUSH_BUTTON,
}
_WITH_AUTHORIZATION = {
    Role.LIGHT: Role.AUTHORIZABLE_LIGHT,
    Role.SWITCH: Role.AUTHORIZABLE_SWITCH,
}
# Where a role reads other tables than its own. A limit is checked against its twin.
_READS: Mapping[Role, Sequence[Table]] = {
    Role.PULSE: (),
    Role.PAIR_PULSE: (),
    Role.UPPER_LIMIT: (tables.UPPER_LIMITS, tables.LOWER_LIMITS),
    Role.LOWER_LIMIT: (tables.UPPER_LIMITS, tables.LOWER_LIMITS),
}


def unit_name(module: int) -> str:
    """Return a module's name in unique ids and settings, such as `lt2`."""
    return f"{MODULE}{module}"


def module_number(unit: str) -> int:
    """Return the number in such a name."""
    return int(unit.removeprefix(MODULE))


def readable_topic(point: str) -> str:
    """Return the name under which it is published whether a flag can be read."""
    return f"{point}_readable"


def gateway_points(options: Mapping[str, Any], *, readable: bool) -> Iterator[Point]:
    """Yield the groups and patterns that the user has listed."""
    tracked = readable and options[CONF_TRACK_PATTERNS]
    for key, role, table, polled in (
        (CONF_GROUPS, Role.GROUP, tables.GROUPS, readable),
        (CONF_PATTERNS, Role.PATTERN, tables.PATTERNS, tracked),
    ):
        for number in options[key]:
            cell = table.cell(number)
            yield Point(f"{table.name}{number}", role, cell, (cell,) if polled else ())


@dataclass(frozen=True, slots=True)
class Module:
    """A module as the user's settings describe it."""

    number: int
    chosen: PointSettings
    readable: bool

    @property
    def unit(self) -> str:
        """Return its name."""
        return unit_name(self.number)

    @property
    def model(self) -> Model:
        """Return its model."""
        return MODELS[MODEL.of(self.chosen, self.unit)]

    def settings(self) -> list[Setting[Any]]:
        """Return its model, and a count for each kind of channel that it has."""
        return [MODEL, *(count for count in _SORTS_BY_COUNT if self._sorts(count))]

    def points(self) -> Iterator[Point]:
        """Yield its points."""
        for count in _SORTS_BY_COUNT:
            last = count.of(self.chosen, self.unit)
            for sort in self._sorts(count):
                for channel in range(1, last + 1):
                    if self._exists(sort.role, channel, last):
                        yield self._point(sort, channel)

    def _sorts(self, count: Setting[int]) -> list[_Sort]:
        features = self.model.features
        return [
            sort
            for sort in _SORTS_BY_COUNT[count]
            if sort.feature in features and (self.readable or not sort.read_only)
        ]

    def _exists(self, role: Role, channel: int, last: int) -> bool:
        if role is Role.PAIR_PULSE:
            return channel % 2 == 1 and channel < last
        # A push button uses up its latch.
        return (
            role is not Role.LATCH
            or _LIVE_KIND.of(self.chosen, f"{self.unit}_di{channel}") != "button"
        )

    def _point(self, sort: _Sort, channel: int) -> Point:
        name = f"{self.unit}_{sort.name.format(channel, channel + 1)}"
        kind = sort.settings[0].of(self.chosen, name) if sort.settings else ""
        role = _ROLE_BY_KIND.get(kind, sort.role)
        features = self.model.features
        if Feature.AUTHORIZATION in features:
            role = _WITH_AUTHORIZATION.get(role, role)
        table = tables.LATCHES if role is Role.PUSH_BUTTON else sort.table
        polled = self.readable and (
            table is not tables.OUTPUTS or Feature.OUTPUT_STATUS in features
        )
        reads = _READS.get(role, (table,)) if polled else ()
        return Point(
            name,
            role,
            Cell(table, self.number, channel),
            tuple(Cell(each, self.number, channel) for each in reads),
            self.unit,
            sort.settings,
        )
