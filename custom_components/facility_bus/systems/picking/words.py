"""What differs between two spellings of a name: spacing, singular and plural."""

from functools import lru_cache
import re
import unicodedata

HAN = r"\u3400-\u9fff"
LETTER = rf"[^\W\d_{HAN}]"
"""A letter of a script that puts spaces between its words."""

_SENTENCE_END = " .,;!?。"
_DIMENSION_SIGN = re.compile(r"(?<=\d) ?[x*\N{MULTIPLICATION SIGN}] ?(?=\d)")
# A hyphen between digits belongs to a part number. Beside a letter it is a space.
_JOINING_HYPHEN = re.compile(r"(?<=[^\W\d])-(?=\w)|(?<=\d)-(?=[^\W\d])")
_PIECE = re.compile(rf"{LETTER}+|\d+|\S")

# Shorter words are codes: AB is not the singular of ABS.
_SHORTEST_NOUN = 3
# What a singular ends in, and what replaces that in the plural.
_PLURAL_ENDINGS = tuple(
    (re.compile(f"{singular}$"), plural)
    for singular, plural in (
        (r"(?<!s)", "s"),
        (r"(s|x|z|ch|sh|o)", r"\1es"),
        (r"(?<![aeiou])y", "ies"),
        (r"fe?", "ves"),
        (r"foot", "feet"),
        (r"tooth", "teeth"),
        (r"mouse", "mice"),
        (r"(e|el|er)", r"\1n"),
        (r"(ung|heit|keit|ion|or|tür|uhr|schrift|ett|niet)", r"\1en"),
        (r"(brett|schild|bild|glied|licht|feld)", r"\1er"),
        # Ring and Ringe, Ventil and Ventile, but not tap and tape.
        (r"([^aeiou]{2}|[aeiou]{2}[^aeiou]|.{5}[^aeiou])", r"\1e"),
    )
)
_LAST_VOWEL = re.compile(r"(au|a|o|u)(?=[^aeiouäöü]+(?:e[lnr])?$)")
_UMLAUTS = {"au": "äu", "a": "ä", "o": "ö", "u": "ü"}
_WITHOUT_UMLAUTS = str.maketrans("äöü", "aou")
_SINGULAR_ENDINGS = ("", "y", "f", "fe", "oot", "ooth", "ouse")
_LONGEST_PLURAL_ENDING = 4
_ADJECTIVE_ENDING = re.compile(r"(?<=...e)[mnrs]$")


def name_key(name: str) -> str:
    """Return what all spellings of a name have in common."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def without_sentence_end(key: str) -> str:
    """Return a key without the full stop that speech recognition adds."""
    return key.rstrip(_SENTENCE_END)


def evenly_spaced(key: str) -> str:
    """Return a key with `m6 x 20` as `m6x20`, and `m4-screws` as `m4 screws`."""
    key = _DIMENSION_SIGN.sub("x", without_sentence_end(key))
    return _JOINING_HYPHEN.sub(" ", key)


def pieces_of(key: str) -> tuple[str, ...]:
    """Return a key's words, numbers and other characters, whatever its spacing."""
    return tuple(_PIECE.findall(evenly_spaced(key)))


def unspaced(key: str) -> str:
    """Return a key with no spaces but those that keep two numbers apart."""
    return re.sub(r"(?<!\d) | (?!\d)", "", evenly_spaced(key))


def differ_only_in_number(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Tell whether the pieces of two names are the same but for singular and plural."""
    if not one or len(one) != len(other):
        return False
    *adjectives, (noun, other_noun) = zip(one, other, strict=True)
    # A German adjective changes with its noun: roter Stift, rote Stifte.
    return other_noun in forms_of(noun) and all(
        second in forms_of(first)
        or _ADJECTIVE_ENDING.sub("", first) == _ADJECTIVE_ENDING.sub("", second)
        for first, second in adjectives
    )


@lru_cache(maxsize=256)
def forms_of(word: str) -> frozenset[str]:
    """Return a word with what could be its plural or singular, in English or German."""
    stems = {
        spelling[: len(spelling) - cut] + ending
        for spelling in (word, _without_last_umlaut(word))
        for cut in range(_LONGEST_PLURAL_ENDING + 1)
        for ending in _SINGULAR_ENDINGS
    }
    singulars = {stem for stem in stems if word in _plurals(stem)}
    return frozenset({word, *singulars, *_plurals(word)})


def _plurals(word: str) -> set[str]:
    """Return every plural that a rule makes of a word. Most are no words."""
    if len(word) < _SHORTEST_NOUN or not word.isalpha():
        return set()
    plurals = {
        singular.sub(plural, word, count=1) for singular, plural in _PLURAL_ENDINGS
    }
    # Nagel and Nägel, Schlauch and Schläuche, Band and Bänder.
    changed = _LAST_VOWEL.sub(lambda vowel: _UMLAUTS[vowel[0]], word, count=1)
    if changed != word:
        plurals |= {changed, f"{changed}e", f"{changed}er"}
    return plurals - {word}


def _without_last_umlaut(word: str) -> str:
    """Return a word without the umlaut that its plural may have brought."""
    return re.sub(
        r"[äöü](?=[^äöü]*$)", lambda last: last[0].translate(_WITHOUT_UMLAUTS), word
    )
