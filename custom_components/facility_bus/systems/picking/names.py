"""Finds bins by what people call them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass
from difflib import get_close_matches
from functools import cached_property

from ...protocols.errors import InvalidValueError
from .const import ATTR_ITEM
from .quantities import Split, all_splits, plain_splits
from .search import finder
from .words import (
    differ_only_in_number,
    name_key,
    pieces_of,
    unspaced,
    without_sentence_end,
)

__all__ = [
    "NO_NEAREST_NAMES",
    "AmbiguousBinError",
    "Bin",
    "BinNames",
    "FoundBin",
    "Place",
    "UnknownBinError",
    "name_key",
]

NO_NEAREST_NAMES = "\N{EM DASH}"

_SUGGESTIONS = 3
_LONGEST_NAME = 255


class UnknownBinError(InvalidValueError):
    """No bin has the name."""

    key = "unknown_bin"
    template = "no bin is called {name}; the nearest names are {nearest}"
    nearest_names: Sequence[str] = ()


class AmbiguousBinError(InvalidValueError):
    """The name fits more than one bin."""

    key = "ambiguous_bin"
    template = "{name} can mean several bins: {bins}"


@dataclass(frozen=True, slots=True)
class Place:
    """A tag's controller, and its address there."""

    entry_id: str
    address: int


@dataclass(frozen=True, slots=True)
class Bin:
    """A tag, with its device's name and its further ones."""

    entry_id: str
    address: int
    device_id: str
    name: str
    aliases: tuple[str, ...] = ()
    named: bool = True
    """The user has named it. A name such as "mipick tag 4" says nothing of a part."""

    @property
    def place(self) -> Place:
        """Return where its tag is."""
        return Place(self.entry_id, self.address)

    @property
    def part(self) -> str | Place:
        """Return what it shares with the bins of the same part, and only them."""
        return name_key(self.name) if self.named else self.place


@dataclass(frozen=True, slots=True, kw_only=True)
class FoundBin(Bin):
    """The first bin of the part that a text names."""

    alias: str | None
    """The further name that the text used, if it did not use the bin's own."""


type _Match = tuple[int, FoundBin]


class BinNames:
    """Looks bins up, whatever the letter case and the spacing."""

    def __init__(self, bins: Iterable[Bin]) -> None:
        """Index the bins by all their names."""
        self._bins: defaultdict[str, list[Bin]] = defaultdict(list)
        self._spelling: dict[str, str] = {}
        for each in bins:
            for key, name in {
                name_key(n): n for n in (*each.aliases, each.name)
            }.items():
                self._bins[key].append(each)
                self._spelling[key] = name

    def only(self, name: str) -> FoundBin:
        """Return the one part with exactly this name. A pick never guesses."""
        key = name_key(name)
        if matches := self._matches([Split(1, key)], self._same_keys):
            return _the_only(name, matches)[1]
        raise self._unknown(name, key)

    def parse(self, text: str) -> tuple[int, FoundBin]:
        """Read a quantity and a bin from text such as `3 x M4 screws`.

        The strictest way to read it that fits any bin decides, and must fit only one.
        """
        if match := self.parse_plain(text):
            return match

        bare = without_sentence_end(name_key(text))
        splits = list(dict.fromkeys(all_splits(bare)))
        for keys_for in (self._keys_but_for_spacing, self._keys_but_for_number):
            if matches := self._matches(splits, keys_for):
                # "M6 x 20" may be 20 of M6, or the start of "M6x20 bolts".
                if any(
                    each.quantity_is_last and keys_for(each.name) for each in splits
                ):
                    matches += self._matches([Split(1, bare)], self._longer_keys)
                return _the_only(text, matches)
        raise self._unknown(text, min((each.name for each in splits), key=len))

    def parse_plain(self, text: str) -> tuple[int, FoundBin] | None:
        """Read only an exact name, with at most `3` or `3 x` before it."""
        key = name_key(text)
        for spelling in (key, without_sentence_end(key)):
            if matches := self._matches(plain_splits(spelling), self._same_keys):
                return _the_only(text, matches)
        return None

    def search(self, name: str) -> list[Bin]:
        """Return the bins with this name, or else those whose names hold its words."""
        key = name_key(name)
        keys = (
            self._same_keys(key)
            or self._same_keys(without_sentence_end(key))
            or self._keys_holding(key)
        )
        if not keys:
            raise self._unknown(name, key)
        return list(dict.fromkeys(each for key in keys for each in self._bins[key]))

    def _matches(
        self, splits: Iterable[Split], keys_for: Callable[[str], list[str]]
    ) -> list[_Match]:
        """Return the quantity and the bin for each name that a split fits."""
        return [
            (split.quantity, found)
            for split in splits
            for found in self._found(keys_for(split.name))
        ]

    def _found(self, keys: list[str]) -> Iterator[FoundBin]:
        """Yield the bins under these keys, each with the further name that fits."""
        for key in keys:
            for each in self._bins[key]:
                alias = None
                if name_key(each.name) not in keys:
                    alias = next(n for n in each.aliases if name_key(n) == key)
                yield FoundBin(*astuple(each), alias=alias)

    def _same_keys(self, key: str) -> list[str]:
        """Return the key, if a bin has it."""
        return [key] if key in self._bins else []

    def _keys_but_for_spacing(self, key: str) -> list[str]:
        """Return the key if a bin has it, or else those that are spaced otherwise."""
        return self._same_keys(key) or self._keys_by_unspaced.get(unspaced(key), [])

    def _keys_but_for_number(self, key: str) -> list[str]:
        """Return the keys that are this one's singular or plural."""
        pieces = pieces_of(key)
        return [
            candidate
            for candidate, others in self._pieces_by_key.items()
            if differ_only_in_number(pieces, others)
        ]

    def _longer_keys(self, key: str) -> list[str]:
        """Return the keys that start with all words and numbers of this one."""
        pieces = pieces_of(key)
        return [
            candidate
            for candidate, others in self._pieces_by_key.items()
            if differ_only_in_number(pieces, others[: len(pieces)])
        ]

    def _keys_holding(self, key: str) -> list[str]:
        """Return the keys that have every word of this one."""
        return list(filter(finder(key[:_LONGEST_NAME]), self._bins))

    @cached_property
    def _keys_by_unspaced(self) -> dict[str, list[str]]:
        """Index the keys without their spacing. Most texts never need this."""
        index = defaultdict(list)
        for key in self._bins:
            index[unspaced(key)].append(key)
        return index

    @cached_property
    def _pieces_by_key(self) -> dict[str, tuple[str, ...]]:
        """Take every key apart, once."""
        return {key: pieces_of(key) for key in self._bins}

    def _unknown(self, text: str, key: str) -> UnknownBinError:
        """Return the error for a name that no bin has, with the nearest ones."""
        close = get_close_matches(key[:_LONGEST_NAME], self._bins, _SUGGESTIONS, 0.4)
        nearest = list(dict.fromkeys(self._keys_holding(key) + close))[:_SUGGESTIONS]
        names = [self._spelling[each] for each in nearest]
        error = UnknownBinError(
            ATTR_ITEM,
            name=text[:_LONGEST_NAME],
            nearest=", ".join(names) or NO_NEAREST_NAMES,
        )
        error.nearest_names = names
        return error


def _the_only(text: str, matches: list[_Match]) -> _Match:
    """Return the one quantity and part that the matches agree on, or refuse."""
    distinct: dict[object, _Match] = {}
    for count, found in matches:
        distinct.setdefault((count, found.part), (count, found))
    if len(distinct) == 1:
        return matches[0]
    one_part = len({found.part for _, found in matches}) == 1
    choices = (
        f"{count} x {found.name}" if one_part else f"{found.name} ({found.address})"
        for count, found in distinct.values()
    )
    raise AmbiguousBinError(ATTR_ITEM, name=text, bins=", ".join(choices))
