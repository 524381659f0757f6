"""Tells a corrected spelling from the name of another part.

A wrong pick is worse than a dark one, so only slips count: "M4 scerws" may become
"M4 screws", but not "M5 screws", and "Bolts" may not become "Belts".
"""

from itertools import groupby
import re

from text_unidecode import unidecode

from ..names import name_key

# A number, a word, or a sign that can tell two parts apart.
_TOKEN = re.compile(r"\d+(?:[./]\d+)*|[^\W\d_]+|[+<>%#]")
_LAST_ALPHABET = "\N{CJK RADICAL REPEAT}"
_SOUND_ALIKE = ({"s", "z"}, {"c", "k"}, {"i", "y"})
# In a shorter word, such a change too often makes another word.
_SHORTEST_WITH_SWAP = 4
_SHORTEST_WITH_EXTRA_LETTER = 5
_SHORTEST_WITH_WRONG_LETTER = 6


def is_respelling(old: str, new: str) -> bool:
    """Tell whether two names differ only in spacing, accents, or a slip a word."""
    old_tokens, new_tokens = _tokens(old), _tokens(new)
    if _run_together(old_tokens) == _run_together(new_tokens):
        return bool(old_tokens)
    return len(old_tokens) == len(new_tokens) and all(
        _sound(one) == _sound(other) or _is_slip(one, other)
        for one, other in zip(old_tokens, new_tokens, strict=True)
    )


def _tokens(name: str) -> list[str]:
    return _TOKEN.findall(re.sub(r"(?<=\d),(?=\d)", ".", name_key(name)))


def _sound(token: str) -> str:
    """Return a token in plain letters. Chinese characters that sound alike agree."""
    return unidecode(token).lower().replace(" ", "") or token


def _run_together(tokens: list[str]) -> list[str]:
    """Join neighbouring words. Numbers stay apart, since 1 2 is not 12."""
    joined = []
    for is_word, run in groupby(tokens, str.isalpha):
        sounds = [*map(_sound, run)]
        joined += ["".join(sounds)] if is_word else sounds
    return joined


def _is_slip(one: str, other: str) -> bool:
    """Tell whether two words differ by one swapped, extra or wrong letter."""
    if not (one + other).isalpha() or max(one + other) >= _LAST_ALPHABET:
        return False
    short, long = sorted((_sound(one), _sound(other)), key=len)
    if len(short) != len(long):
        shortened = {long[:at] + long[at + 1 :] for at in range(1, len(long))}
        is_plural = long == f"{short}s" and len(long) >= _SHORTEST_WITH_SWAP
        return is_plural or (
            short in shortened and len(long) >= _SHORTEST_WITH_EXTRA_LETTER
        )
    differing = [at for at in range(len(long)) if short[at] != long[at]]
    at = differing[0]
    if differing == [at, at + 1] and short[at : at + 2] == long[at + 1] + long[at]:
        return len(long) >= _SHORTEST_WITH_SWAP
    if len(differing) > 1:
        return False
    if {short[at], long[at]} in _SOUND_ALIKE:
        return len(long) >= _SHORTEST_WITH_SWAP
    return at > 0 and len(long) >= _SHORTEST_WITH_WRONG_LETTER
