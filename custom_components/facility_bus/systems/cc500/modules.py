"""A module as the user describes it, since the gateway cannot tell its model."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...core.points import Unit
from ...core.settings import KIND, PointSettings, Setting
from ...protocols.cc500 import tables
from ...protocols.cc500.models import GENERIC, MODELS, Feature, Model
from ...protocols.cc500.tables import Cell, Table
from .wiring import Shows, Wiring

_PREFIX = "lt"


def _count_setting(key: str, table: Table) -> Setting[int]:
    """Return the setting for how many of a table's channels a module has."""
    return Setting(key, range(table.channels + 1), default=table.channels)


MODEL = Setting(KIND, tuple(MODELS), GENERIC)
OUTPUT_COUNT = _count_setting("output_count", tables.OUTPUTS)
INPUT_COUNT = _count_setting("input_count", tables.INPUTS)
ANALOG_INPUT_COUNT = _count_setting("analog_input_count", tables.ANALOG_INPUTS)
ANALOG_OUTPUT_COUNT = _count_setting("analog_output_count", tables.ANALOG_OUTPUTS)

_FEATURE_BY_COUNT = {
    OUTPUT_COUNT: Feature.NONE,
    INPUT_COUNT: Feature.INPUTS,
    ANALOG_INPUT_COUNT: Feature.ANALOG_INPUTS,
    ANALOG_OUTPUT_COUNT: Feature.ANALOG_OUTPUTS,
}
_ONLY_READ = Feature.OUTPUT_STATUS | Feature.INPUTS | Feature.ANALOG_INPUTS


def unit_name(address: int) -> str:
    """Return a module's name in unique ids and settings, such as `lt2`."""
    return f"{_PREFIX}{address}"


def module_address(unit: str) -> int:
    """Return the number in such a name."""
    return int(unit.removeprefix(_PREFIX))


@dataclass(frozen=True, slots=True)
class Module:
    """A module with the user's settings, on a gateway that can be read or not."""

    address: int
    settings: PointSettings
    readable: bool

    @property
    def name(self) -> str:
        """Return its name as a unit."""
        return unit_name(self.address)

    @property
    def model(self) -> Model:
        """Return its model."""
        return MODELS[MODEL.of(self.settings, self.name)]

    def as_unit(self) -> Unit:
        """Return its device, with a count to set for each sort of channel it has."""
        counts = [each for each, needs in _FEATURE_BY_COUNT.items() if self.has(needs)]
        return Unit(
            prefix=_PREFIX,
            address=self.address,
            model=self.model.name,
            settings=[MODEL, *counts],
            hardware=self,
        )

    def has(self, feature: Feature) -> bool:
        """Tell whether its model has a feature, and the gateway lets us use it."""
        usable = self.readable or not feature & _ONLY_READ
        return usable and feature in self.model.features

    def channels(self, count: Setting[int]) -> range:
        """Return the numbers of its channels of one sort."""
        return range(1, count.of(self.settings, self.name) + 1)

    def wiring(
        self,
        table: Table,
        channel: int,
        shows: Shows = Shows.VALUE,
        *,
        reads: Sequence[Table] | None = None,
    ) -> Wiring:
        """Return a channel's place in a table. By default, only that one is read."""
        if reads is None:
            reads = (table,)
        cells = tuple(Cell(each, self.address, channel) for each in reads)
        return Wiring(
            Cell(table, self.address, channel), shows, cells if self.readable else ()
        )
