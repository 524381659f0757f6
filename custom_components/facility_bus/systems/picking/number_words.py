"""Reads a number in digits, or in English, German or Chinese words.

unicode-rbnf only spells numbers, reads its rules from files, and is missing without
Assist. So the words are here, and the tests compare them with its spelling.
"""

import re


def _numbered(words: str, first: int, step: int = 1) -> dict[str, int]:
    """Return words that count upwards, with their values."""
    return {word: first + step * index for index, word in enumerate(words.split())}


_ENGLISH_ONES = _numbered("one two three four five six seven eight nine", 1)
_ENGLISH_TEENS = _numbered(
    "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen",
    10,
)
_ENGLISH_TENS = _numbered(
    "twenty thirty forty fifty sixty seventy eighty ninety", 20, 10
)
_GERMAN_ONES = _numbered("ein zwei drei vier fünf sechs sieben acht neun", 1)
_GERMAN_TEENS = _numbered(
    "zehn elf zwölf dreizehn vierzehn fünfzehn sechzehn siebzehn achtzehn neunzehn", 10
)
_GERMAN_TENS = _numbered(
    "zwanzig dreissig vierzig fünfzig sechzig siebzig achtzig neunzig", 20, 10
)
_CHINESE_ONES = _numbered("一 二 三 四 五 六 七 八 九", 1) | {"兩": 2, "两": 2}

_BELOW_HUNDRED = {
    **dict.fromkeys(("zero", "null", "零"), 0),
    **dict.fromkeys(("eins", "eine", "einen", "einer", "eines"), 1),
    "zwo": 2,
    **_ENGLISH_ONES,
    **_ENGLISH_TEENS,
    **_ENGLISH_TENS,
    **{
        f"{ten}{one}": tens + ones
        for ten, tens in _ENGLISH_TENS.items()
        for one, ones in _ENGLISH_ONES.items()
    },
    **_GERMAN_ONES,
    **_GERMAN_TEENS,
    **_GERMAN_TENS,
    **{
        f"{one}und{ten}": tens + ones
        for ten, tens in _GERMAN_TENS.items()
        for one, ones in _GERMAN_ONES.items()
    },
    **_CHINESE_ONES,
}
_ARTICLES = ("a", "an")
_HALF = ("half", "halfa", "ahalf", "halbes", "einhalbes", "半")
_DOZEN = re.compile(r"(.*?)(?:dozens?|dutzend|打)")

# The words that multiply what stands before them, the largest first.
_SCALES = {
    "萬": 10_000,
    "thousand": 1000,
    "tausend": 1000,
    "千": 1000,
    "hundred": 100,
    "hundert": 100,
    "百": 100,
    "十": 10,
}
_LINK = re.compile(r"^(?:and|und|零)(?=.)")
_DIGITS = re.compile(r"\d{1,9}")
_TWO_NUMBERS = re.compile(r"\d[ -]+\d")


def number_of(text: str) -> int | None:
    """Return the whole number that case-folded text spells, or None."""
    if _TWO_NUMBERS.search(text):
        return None
    word = re.sub(r"[ -]", "", text).replace("ue", "ü").replace("oe", "ö")
    if word in _ARTICLES:
        return 1
    if not (dozens := _DOZEN.fullmatch(word)):
        return _value(word)
    if dozens[1] in _HALF:
        return 6
    count = _multiplier(dozens[1])
    return None if count is None else 12 * count


def _value(word: str) -> int | None:
    """Return the value of a number that is written without spaces."""
    if _DIGITS.fullmatch(word):
        return int(word)
    for name, scale in _SCALES.items():
        before, found, after = word.partition(name)
        if found:
            times, rest = _multiplier(before), _remainder(after, scale)
            if not times or rest is None or rest >= scale:
                return None
            # "Twelve hundred" is a number, and "twelve ten" is none.
            return times * scale + rest if times < scale else None
    return _BELOW_HUNDRED.get(word)


def _multiplier(word: str) -> int | None:
    """Return how many dozens, hundreds or thousands the word before them counts."""
    return 1 if not word or word in _ARTICLES else _value(word)


def _remainder(word: str, scale: int) -> int | None:
    """Return what the words after a hundred or a thousand add to it."""
    if not word:
        return 0
    # In Chinese, a lone digit counts the next lower place: 一百五 is 150.
    if word in _CHINESE_ONES:
        return _CHINESE_ONES[word] * scale // 10
    # "A hundred 10 mm washers" are not 110.
    return None if word.isdecimal() else _value(_LINK.sub("", word))
