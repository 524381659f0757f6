"""The ways to split a text into a quantity and a name. It knows no bins."""

from collections.abc import Iterator
from dataclasses import dataclass
import re

from .number_words import number_of
from .words import LETTER

# No quantity with its unit is longer, so a long text takes no longer to split.
_LONGEST_QUANTITY = 80

_SMALL_NUMBER = (
    r"(\d{1,9}|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve)"
)
_PLAIN_FORMS = (
    re.compile(rf"{_SMALL_NUMBER} (.+)"),
    re.compile(rf"{_SMALL_NUMBER}(?: ?x | ?[*\N{{MULTIPLICATION SIGN}}] ?)(.+)"),
)

_NUMBER = r"(?P<number>\w(?:[\w -]*\w)??)"
_DOZENS = r"(?P<number>(?:\w[\w -]*)?(?:dozen|dutzend|打))"
_TIMES = rf"(?:(?<!{LETTER})x|[*\N{{MULTIPLICATION SIGN}}])"
# Only words for single pieces. Nobody knows how many a box or a pair stands for.
_UNIT = (
    r"(?:(?:pcs?|pieces?|units?|items?|ea|each|times|stück|stueck|stck|stk|st|mal)\.?"
    r"|[個个顆粒件支枝隻只根條片張塊枚把台])"
)
_LABEL = r"(?:qty|quantity|menge|anzahl|數量)[.:]? ?"
_OF = r"(?:of(?: the)?|von(?: den)?|的)"
_COMMA = r"(?: ?[,:] ?| - | )?"

_BEFORE_THE_NAME = tuple(
    re.compile(f"{form} ?")
    for form in (
        _NUMBER,  # twenty washers
        rf"{_NUMBER} ?{_TIMES}",  # 3xM4 screws
        rf"{_NUMBER} ?{_UNIT}(?: ?{_OF}| {_TIMES})?",  # 3 pcs M4 screws, 3個M5螺絲
        rf"{_NUMBER} {_OF}",  # 3 of the washers
        rf"{_TIMES}{_NUMBER} ",  # x3 washers
        rf"{_LABEL}{_NUMBER}[,:]?",  # qty 3 washers
    )
)
# A bare number is not among these, since in "washers 10" it may be a size.
_AFTER_THE_NAME = tuple(
    re.compile(form)
    for form in (
        rf"{_COMMA}{_TIMES} ?{_NUMBER}",  # washers x3
        rf"{_COMMA}(?:{_TIMES} ?)?{_NUMBER} ?{_UNIT}",  # washers 3 pcs, M5螺絲三個
        rf"{_COMMA}{_NUMBER} ?{_TIMES}",  # washers 3x
        rf"(?: ?[,:] ?| - ){_NUMBER}",  # washers: 3
        rf"{_COMMA}{_LABEL}{_NUMBER}",  # washers qty 3
        rf"{_COMMA}{_DOZENS}",  # M5螺絲一打
        rf" ?\({_NUMBER}\)",  # washers (3)
        rf" ?\({_NUMBER} ?(?:{_UNIT}|{_TIMES})\)",  # washers (3 pcs)
    )
)
# Between two letters or digits, other than after the x of "3xM4".
_INSIDE_A_WORD = re.compile(rf"(?<={LETTER}|\d)(?<![\d ]x)(?={LETTER}|\d)")
# Within a size such as "M6*20", "1,5" or "4711-10".
_INSIDE_A_SIZE = re.compile(r"(?<=\d)\S\d|(?<=\d\S)\d")


@dataclass(frozen=True, slots=True)
class Split:
    """One way to understand a text."""

    quantity: int
    name: str
    quantity_is_last: bool = False


def plain_splits(key: str) -> Iterator[Split]:
    """Yield the text as a name, and as `3 name` or `3 x name`."""
    # A name can start with a number itself, as in "10 mm washers".
    yield Split(1, key)
    for form in _PLAIN_FORMS:
        if (match := form.fullmatch(key)) and (
            count := number_of(match[1])
        ) is not None:
            yield Split(count, match[2])


def all_splits(key: str) -> Iterator[Split]:
    """Yield the text as a name, and with each quantity that starts or ends it."""
    yield Split(1, key)
    cuts = range(1, len(key))
    for cut in cuts[:_LONGEST_QUANTITY]:
        if not _INSIDE_A_WORD.match(key, cut):
            for count in _quantities(key[:cut], _BEFORE_THE_NAME):
                yield Split(count, key[cut:].strip())
    for cut in cuts[-_LONGEST_QUANTITY:]:
        if not (_INSIDE_A_WORD.match(key, cut) or _INSIDE_A_SIZE.match(key, cut)):
            for count in _quantities(key[cut:], _AFTER_THE_NAME):
                yield Split(count, key[:cut].strip(), quantity_is_last=True)


def _quantities(text: str, forms: tuple[re.Pattern[str], ...]) -> Iterator[int]:
    """Yield the quantity that a text states, for each of the forms that it has."""
    for form in forms:
        match = form.fullmatch(text)
        if match and (count := number_of(match["number"])) is not None:
            yield count
