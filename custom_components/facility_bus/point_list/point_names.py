"""Finds the point that a row means, from one cell or from several."""

from collections.abc import Iterator
import re

from ..core.coordinator import BusCoordinator
from ..core.settings import KIND, Catalog
from .cells import CHANNEL_TYPE, POINT, UNIT, key_of, name_key
from .rows import Row

_NUMBER = re.compile(r"#? ?([0-9]+)(?:[.,]00?)?")
_OWN_WORDS = {
    "gruppe": "group",
    "群組": "group",
    "群组": "group",
    "relais": "relay",
    "繼電器": "relay",
    "继电器": "relay",
    "eingang": "input",
    "輸入": "input",
    "输入": "input",
    "標籤": "tag",
    "标签": "tag",
}
_FOREIGN_WORD = re.compile("|".join(_OWN_WORDS))
_UNIT_WORD = re.compile(r"(?:module?|platine|模組|模块)(?=[0-9])")


class PointNames:
    """The names of the units and points that some settings bring."""

    def __init__(self, coordinator: BusCoordinator, catalog: Catalog) -> None:
        """Index a catalog."""
        self.by_key = {key_of(point): point for point in catalog}
        units = coordinator.inventory.units.values()
        self._prefix = next((unit.prefix for unit in units), "")
        # A number alone can be a tag or a sign. On a board, it could be any channel.
        self._unit_is_a_point = any(
            coordinator.inventory.entity(coordinator.main_point(unit.name))
            for unit in units
        )
        system = coordinator.system
        models = {
            str(model)
            for unit in units
            for setting in unit.settings
            if setting.key == KIND
            for model in setting.choices
        }
        own_names = {coordinator.config_entry.title, system.name, system.model}
        self._not_units = set(map(key_of, own_names | models))
        """What a device's column can say without naming a unit or another gateway."""

    def find(self, row: Row) -> str | None:
        """Return the unit or point that a row names, if there is such a one."""
        return next(filter(None, map(self.by_key.get, self.keys(row))), None)

    def keys(self, row: Row) -> Iterator[str]:
        """Yield the key of each way to read a row's point, the plainest first."""
        cell = row.cells.get(POINT, "")
        point, unit = _key(cell), self._unit_key(row)
        if number := _NUMBER.fullmatch(name_key(cell)):
            # The sort of channel has its own column, or is the heading, as Relay is.
            sort = row.cells.get(CHANNEL_TYPE) or row.headings[POINT]
            yield unit + _key(f"{sort} {number[1]}")
            if self._unit_is_a_point and not unit:
                yield key_of(self._prefix + number[1])
        elif not point:
            # Under a merged device, a row without a channel is not the device's.
            if unit and UNIT not in row.inherited:
                yield unit
        elif not unit or re.match(rf"{re.escape(unit)}(?![0-9])", point):
            yield point
        else:
            yield key_of(f"{unit} {point}")

    def _unit_key(self, row: Row) -> str:
        """Return the key of a row's unit, which it may call `2` or `Module 2`."""
        cell = row.cells.get(UNIT, "")
        if number := _NUMBER.fullmatch(name_key(cell)):
            return key_of(self._prefix + number[1])
        key = _key(cell)
        return "" if key in self._not_units else _UNIT_WORD.sub(self._prefix, key)


def _key(text: str) -> str:
    """Return a text's key, with our word for `Gruppe` and the like."""
    return _FOREIGN_WORD.sub(lambda word: _OWN_WORDS[word[0]], key_of(text))
