"""Number words, against the spelling of Unicode's rules."""

import pytest
from unicode_rbnf import RbnfEngine

from custom_components.facility_bus.systems.picking.number_words import number_of
from custom_components.facility_bus.systems.picking.words import name_key

NUMBERS = [*range(1100), *range(1100, 1_000_000, 1009)]


@pytest.mark.parametrize("language", ["en", "de", "zh_Hant"])
def test_every_number_is_read_as_it_is_spelled(language):
    engine = RbnfEngine.for_language(language)
    ruleset = "spellout-cardinal" if language == "zh_Hant" else "spellout-numbering"
    spelled = {
        number: engine.format_number(number, ruleset_names=[ruleset]).text
        for number in NUMBERS
    }
    assert not {
        number: text
        for number, text in spelled.items()
        if number_of(name_key(text)) != number
    }


@pytest.mark.parametrize(
    "text",
    [
        "",
        "and",
        "one two",
        "1 2",
        "hundred hundred",
        "十十",
        "hundred 5",
        "half",
        "1e5",
    ],
)
def test_other_words_are_no_number(text):
    assert number_of(text) is None
