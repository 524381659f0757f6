"""The site's bins at one moment, with what their tags can do."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from ....protocols.tags import TagModel
from ..names import Bin, Place, name_key
from .order import Order


class Reach(Enum):
    """Whether a bin's tag can be lit."""

    ANSWERS = auto()
    DOWN = auto()
    STARTING = auto()
    """Its entry is loading or reloading, which is no reason for a pick to leave."""


@dataclass(frozen=True, slots=True)
class StockedBin:
    """A bin and its tag."""

    bin: Bin
    reach: Reach
    model: TagModel | None
    """None while its controller does not run."""

    def has_name(self, name: str) -> bool:
        """Tell whether this is the bin's name, or one of its further ones."""
        return name_key(name) in map(name_key, (self.bin.name, *self.bin.aliases))

    def suits(self, order: Order | None) -> bool:
        """Tell whether the tag has the colour that an order's caller asked for."""
        if order is None or order.color is None or order.color_is_ours:
            return True
        return self.model is None or order.color in self.model.colors


class Stock:
    """Looks bins up by place, by part and by name."""

    def __init__(self, bins: Iterable[StockedBin]) -> None:
        """Index the bins."""
        self.by_place = {each.bin.place: each for each in bins}
        self._by_part: defaultdict[str | Place, list[StockedBin]] = defaultdict(list)
        self._by_name: defaultdict[str, list[StockedBin]] = defaultdict(list)
        for each in self.by_place.values():
            for key in set(map(name_key, (each.bin.name, *each.bin.aliases))):
                self._by_name[key].append(each)
            self._by_part[each.bin.part].append(each)

    def holding(self, part: str | Place) -> list[StockedBin]:
        """Return the bins of one part."""
        return self._by_part.get(part, [])

    def called(self, name: str) -> list[StockedBin]:
        """Return the bins that have a name as their own or as a further one."""
        return self._by_name.get(name_key(name), [])


def largest_quantity(model: TagModel) -> int:
    """Return how many a tag can ask for at once. A lamp alone still says "one"."""
    return max(1, model.quantities[-1])


def color_on(model: TagModel, order: Order | None) -> str | None:
    """Return the colour in which a tag shows a pick of this order."""
    if order is not None and order.color in model.colors:
        return order.color
    return model.default_color
