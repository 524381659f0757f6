"""Every language has the texts that English has, and the front end can fill them."""

import json
import re
from string import Formatter

import pytest

from facility_bus_tools.paths import INTEGRATION

FOLDER = INTEGRATION / "translations"
TRANSLATED = ["de", "zh-Hant"]
LANGUAGES = ["en", *TRANSLATED]
# Names, numbers and loan words such as "Port" are rightly the same as in English.
MOST_ENGLISH = 0.5
SENTENCE_WORDS = 5


def flatten(tree, prefix=""):
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def texts(language):
    return dict(flatten(json.loads((FOLDER / f"{language}.json").read_bytes())))


def pairs(language):
    """Return the key, the English and the translation of each text that both have."""
    english, translated = texts("en"), texts(language)
    return [
        (key, english[key], translated[key]) for key in english if key in translated
    ]


def fields(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def prose_words(text):
    """Return the lower-case words, which leaves out names and placeholders."""
    return re.findall(r"\b[a-z]{2,}\b", re.sub(r"\{\w+\}", "", text))


def is_left_in_english(english, translation):
    words, found = prose_words(english), prose_words(translation)
    kept = [word for word in words if word in found]
    return len(words) >= SENTENCE_WORDS and len(kept) > MOST_ENGLISH * len(words)


def test_the_languages_are_these():
    assert {path.stem for path in FOLDER.glob("*.json")} == set(LANGUAGES)


@pytest.mark.parametrize("language", TRANSLATED)
def test_keys_agree_with_english(language):
    assert texts(language).keys() == texts("en").keys()


@pytest.mark.parametrize("language", TRANSLATED)
def test_placeholders_agree_with_english(language):
    assert not [
        key for key, english, text in pairs(language) if fields(text) != fields(english)
    ]


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_text_is_empty(language):
    assert not [key for key, text in texts(language).items() if not text.strip()]


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_straight_apostrophe_touches_a_placeholder(language):
    """The front end's message format takes it for a quote, and fills nothing in."""
    assert not [
        key for key, text in texts(language).items() if "'{" in text or "}'" in text
    ]


@pytest.mark.parametrize("language", TRANSLATED)
def test_no_sentence_is_mostly_english(language):
    assert not [
        key
        for key, english, text in pairs(language)
        if is_left_in_english(english, text)
    ]


@pytest.mark.parametrize("language", TRANSLATED)
def test_labels_are_not_mostly_english(language):
    """A single label may match its English, so labels are judged together."""
    same = [
        text == english
        for _, english, text in pairs(language)
        if len(prose_words(english)) < SENTENCE_WORDS
    ]

    assert sum(same) < MOST_ENGLISH * len(same)
