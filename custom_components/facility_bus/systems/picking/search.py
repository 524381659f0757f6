"""Decides whether a bin's name holds the words that somebody looks for."""

from collections.abc import Callable
import re

from .words import HAN, LETTER, evenly_spaced, forms_of, pieces_of, unspaced

_TERM = re.compile(rf"[{HAN}]+|[^ {HAN}]+")
# "Ring" ends "Dichtring", and "Mutter" ends "Hutmutter", but "spring" is no ring.
_LONG_WORD = 5
_SHORTEST_LAST_PART = 3
_SHORTEST_FIRST_PART = 4

# A code starts a word, or a size's next dimension: 20 is in M6x20, and not in M20.
_CODE_START = rf"(?:(?<=\dx)|(?<!{LETTER})(?<!\d)(?<!\d[.,/-]))"
# M6 is in M6x20, and not in M60 or M6.5.
_CODE_END = rf"(?![.,]?\d)(?=x\d|(?<=\d)(?:[cm]m|{LETTER}{{3}})|(?!{LETTER}))"
# 10 is in 10mm, but 4711 is another part number than 4711-10 or 4711A.
_NUMBER_END = rf"(?![.,/-]?\d)(?=x\d|[cm]m|(?!{LETTER}))"


def finder(key: str) -> Callable[[str], bool]:
    """Return a test of whether a name's key has every word of this one."""
    terms = _TERM.findall(evenly_spaced(key))
    patterns = [re.compile(_pattern(term)) for term in terms]
    whole = unspaced(key)

    def holds(candidate: str) -> bool:
        spellings = (candidate, evenly_spaced(candidate))
        return bool(terms) and (
            unspaced(candidate) == whole
            or all(any(map(pattern.search, spellings)) for pattern in patterns)
        )

    return holds


def _pattern(term: str) -> str:
    """Return the regular expression that finds one term in a name."""
    if re.fullmatch(f"[{HAN}]+", term):
        # Chinese has no spaces to tell where a word starts.
        return " ?".join(term)
    if term.isalpha():
        return _word_pattern(term)
    code = " ?".join(map(re.escape, pieces_of(term) or term))
    return _CODE_START + code + (_NUMBER_END if term.isdecimal() else _CODE_END)


def _word_pattern(word: str) -> str:
    """Return what finds a word's start, its singular or plural, or a compound's end."""
    word_start = rf"(?<!{LETTER})"
    if len(word) == 1:
        # The O of "O-ring" is not the start of "oil".
        return rf"{word_start}{word}(?!{LETTER})"
    forms = forms_of(word)
    shortest = min(map(len, forms))
    if shortest >= _LONG_WORD:
        start = ""
    elif shortest >= _SHORTEST_LAST_PART:
        start = rf"(?:{word_start}|(?<={LETTER}{{{_SHORTEST_FIRST_PART}}}))"
    else:
        start = word_start
    return rf"{word_start}{word}|{start}(?:{'|'.join(forms)})(?!{LETTER})"
