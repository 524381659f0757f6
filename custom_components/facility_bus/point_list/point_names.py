"""Finds the point that a row means, from one cell or from several."""

from collections.abc import Iterator
import re

from ..core.coordinator import BusCoordinator
from ..core.settings import KIND, Catalog
from .cells import CHANNEL_TYPE, POINT, UNIT, key_of, name_key
from .headings import CHANNEL_WORDS, PLAIN_NUMBER
from .rows import Row

_OWN_WORDS = {
    **dict.fromkeys(("gruppe", "群組", "群组"), "group"),
    **dict.fromkeys(("標籤", "标签"), "tag"),
    "dimmer": "ao",
}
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
        # An output is `do` on one system, and `relay` on another.
        self._own_words = _OWN_WORDS | {
            word: key_of(point_type.name.format(number=""))
            for point_type in system.unit_points
            for word in CHANNEL_WORDS.get(point_type.role, ())
        }
        self._foreign_word = re.compile(f"(?:{'|'.join(self._own_words)})(?=[0-9])")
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
        point, unit = self._key(cell), self._unit_key(row)
        if number := PLAIN_NUMBER.fullmatch(name_key(cell)):
            # The sort of channel has its own column, or is the heading, as Relay is.
            sort = (
                row.cells.get(CHANNEL_TYPE) or row.channel_sort or row.headings[POINT]
            )
            yield unit + self._key(f"{sort} {number[1]}")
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
        if number := PLAIN_NUMBER.fullmatch(name_key(cell)):
            return key_of(self._prefix + number[1])
        return "" if key_of(cell) in self._not_units else self._key(cell)

    def _key(self, text: str) -> str:
        """Return a text's key, with our words for `Module`, `Ausgang` and the like."""
        key = _UNIT_WORD.sub(self._prefix, key_of(text))
        return self._foreign_word.sub(lambda word: self._own_words[word[0]], key)
