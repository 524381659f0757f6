"""Text stays text."""

import re
import sys
import unicodedata

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.protocols.bestlink import groups
from custom_components.facility_bus.protocols.bestlink.content import (
    Frame,
    Part,
    Style,
    encode_frames,
)
from custom_components.facility_bus.protocols.bestlink.text import (
    displayable,
    encode_text,
)
from facility_bus_tools.simulators.bestlink.parser import parse

SHOWABLE = {*range(0x20, 0x7F), *range(0x80, 0xA9), *range(0xE0, 0xEE)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{red} %s \\xff ~", b"{red} %s \\xff ~"),
        ("Grüße, señor", b"Gr\x81\xe1e, se\xa4or"),
        ("cafe\N{COMBINING ACUTE ACCENT}", b"caf\x82"),
        ("21°C 21℃", b"21\xa7C 21\xa7C"),
        ("5 µm, 5 μm, 5 \N{OHM SIGN}", b"5 \xe6m, 5 \xe6m, 5 \xea"),
        ("Łódź €3 ½", b"L\xa2dz EUR3 1/2"),
        ("“a” – b…", b'"a" - b...'),
        ("ＡＢ１ Привет 北", b"AB1 Privet Bei "),
        ("a\r\nb\nc\td\N{NO-BREAK SPACE}e", b"a b c d e"),
        ("a\x00\x01\x1b\x7f\N{ZERO WIDTH JOINER}b", b"ab"),
        ("ok 👍🏽", b"ok ?"),
        ("\xff\xef\ud800", b"\x98\x8b?"),
    ],
)
def test_substitutes(text, expected):
    assert encode_text(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1½ 2¾kg ½ -½ ½½", "1 1/2 2 3/4kg 1/2 -1/2 1/2 1/2"),
        ("1\N{ZERO WIDTH JOINER}½ ½5 ３½", "1 1/2 1/2 5 3 1/2"),
        ("3¹⁄₁₆ 1⁄2 ⅟₄", "3 1/16 1/2 1/4"),
        ("1·5 x⁰·⁵", "1?5 x^0?^5"),
        ("10³ 10⁻¹² 2ⁿ 10²5", "10^3 10^-12 2^n 10^2 5"),
        ("5 m² 5㎥", "5 m^2 5m^3"),
        ("CO₂ 101₂", "CO2 101_2"),
        ("−4°C ➖4 －4 ±2", "-4ºC -4 -4 +-2"),
        ("≤5 ≥5 ≠5 ≈5 ≮5", "<=5 >=5 !=5 ~5 ?5"),
        ("①② 1⑩ ❶❷ ⒈5", "1 2 1 10 1 2 1. 5"),
        ("１２ ٣٫٥", "12 3.5"),
        ("5‰ 5Ƽ", "5o/oo 5?"),
        ("EXIT → ⇒ ➡️ ⮕ 👉 ➩ ↪", "EXIT -> -> -> -> -> -> ->"),
        ("← ⇐ ⬅️ 👈 ↼ ↵", "<- <- <- <- <- <-"),
        ("↑ ⬆ ↓ ⬇ ↔ ⇄ ↕ ↖ ↗ ↘ ↙", "^ ^ v v <-> <-> ^v <^ ^> v> <v"),
        ("←5 3→5 2↑3", "<- 5 3->5 2 ^ 3"),
        ("↛ ↻ ⇏", "? ? ?"),
    ],
)
def test_a_substitute_keeps_numbers_and_directions(text, expected):
    assert displayable(text) == expected


def test_no_character_runs_two_numbers_together_or_invents_one():
    for character in map(chr, range(0x80, 0x20000)):
        category = unicodedata.category(character)
        if category[0] in "LNPS" and category != "Nd" and displayable(character):
            numbers = re.findall(r"\d+", displayable(f"77{character}77"))
            assert numbers[0] == numbers[-1] == "77", character
            has_digits = re.search(r"\d", unicodedata.normalize("NFKC", character))
            assert len(numbers) == 2 or category[0] == "N" or has_digits, character


def test_no_arrow_points_the_wrong_way():
    for character in map(chr, range(0x2190, 0x20000)):
        name = unicodedata.name(character, "")
        if match := re.fullmatch(r"[A-Z ]*\b(LEFT|RIGHT)WARDS( \w+)? ARROW", name):
            right = {"LEFT": "<-", "RIGHT": "->"}[match[1]]
            assert displayable(character) in (right, "<->", "?"), name


def test_no_character_at_all_becomes_a_control_byte():
    # Planes 4 to 13 are unassigned, and 15 and 16 private.
    points = [*range(0x40000), *range(0xE0000, 0xE1000), sys.maxunicode]
    assert set(encode_text(" ".join(map(chr, points)))) <= SHOWABLE


@given(
    st.text(st.characters(exclude_categories=()) | st.characters(max_codepoint=0xFF))
)
def test_no_text_puts_a_control_byte_into_a_packet(text):
    frames = encode_frames([Frame((Part(text),))], Style())
    data = groups.packet(groups.address(), groups.file(1, frames))
    packet = parse(data)
    ((_, (_, (frame,))),) = packet.groups

    assert packet.size == len(data)
    assert frame.properties == [0xB0, 0xA2]
    assert frame.text == displayable(text) == displayable(frame.text)
    assert set(encode_text(text)) <= SHOWABLE
