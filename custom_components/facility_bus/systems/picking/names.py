"""Finds bins by what people call them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass
from difflib import get_close_matches
import re
import unicodedata

from ...protocols.errors import InvalidValueError
from .const import ATTR_ITEM

_SUGGESTIONS = 3
_LONGEST_NAME = 255
_NOTHING = "\N{EM DASH}"

# Speech recognition writes small numbers out.
_SPOKEN = (
    *("one", "two", "three", "four", "five", "six"),
    *("seven", "eight", "nine", "ten", "eleven", "twelve"),
)
_COUNT = rf"(\d{{1,9}}|{'|'.join(_SPOKEN)})"
_COUNTED = (
    re.compile(rf"{_COUNT} (.+)"),
    re.compile(rf"{_COUNT}(?: ?x | ?[*\N{{MULTIPLICATION SIGN}}] ?)(.+)"),
)


class UnknownBinError(InvalidValueError):
    """No bin has the name."""

    key = "unknown_bin"
    template = "no bin is called {name}; the nearest names are {nearest}"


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
        return self._choose(name, [(1, name_key(name))])[1]

    def parse(self, text: str) -> tuple[int, FoundBin]:
        """Read a quantity and a bin from text such as `3 x M4 screws`."""
        return self._choose(text, list(_readings(name_key(text))))

    def search(self, name: str) -> list[Bin]:
        """Return the bins with this name, or else those whose names hold its words."""
        key = name_key(name)
        found = self._bins.get(key) or [
            each
            for candidate, bins in self._bins.items()
            if _holds(candidate, key)
            for each in bins
        ]
        if not found:
            raise self._unknown(name, key)
        return list(dict.fromkeys(found))

    def _choose(
        self, text: str, readings: list[tuple[int, str]]
    ) -> tuple[int, FoundBin]:
        """Return the one quantity and part that a reading of the text fits, or fail."""
        found: dict[object, tuple[int, FoundBin]] = {}
        for count, key in readings:
            for each in self._bins.get(key, ()):
                alias = None if key == name_key(each.name) else self._spelling[key]
                found.setdefault(
                    (count, each.part), (count, FoundBin(*astuple(each), alias=alias))
                )
        if not found:
            raise self._unknown(text, readings[-1][1])
        if len(found) > 1:
            bins = ", ".join(
                f"{each.name} ({each.address})" for _, each in found.values()
            )
            raise AmbiguousBinError(ATTR_ITEM, name=text, bins=bins)
        return next(iter(found.values()))

    def _unknown(self, text: str, key: str) -> UnknownBinError:
        """Return the error for a name that no bin has, with the nearest ones."""
        holding = [candidate for candidate in self._bins if _holds(candidate, key)]
        close = get_close_matches(key[:_LONGEST_NAME], self._bins, _SUGGESTIONS, 0.4)
        nearest = list(dict.fromkeys(holding + close))[:_SUGGESTIONS]
        return UnknownBinError(
            ATTR_ITEM,
            name=text[:_LONGEST_NAME],
            nearest=", ".join(self._spelling[each] for each in nearest) or _NOTHING,
        )


def name_key(name: str) -> str:
    """Return what all spellings of a name have in common."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _readings(key: str) -> Iterator[tuple[int, str]]:
    """Yield each way to split a text into a quantity and a name."""
    # A name can start with a number itself, as in "10 mm washers".
    yield 1, key
    for pattern in _COUNTED:
        if match := pattern.fullmatch(key):
            count, name = match.groups()
            yield _SPOKEN.index(count) + 1 if count in _SPOKEN else int(count), name


def _holds(candidate: str, key: str) -> bool:
    """Tell whether a bin's name has every word of the key."""
    # "screw" finds "screws", but "M4" must not find "M40".
    words = candidate.split()
    return bool(key) and all(
        any(word.startswith(part) if part.isalpha() else word == part for word in words)
        for part in key.split()
    )
