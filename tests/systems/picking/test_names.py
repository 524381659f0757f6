"""Finding bins by name."""

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.systems.picking.names import (
    AmbiguousBinError,
    Bin,
    BinNames,
    UnknownBinError,
)

NAMES = BinNames(
    Bin("entry", address, f"device{address}", name, tuple(aliases))
    for address, (name, *aliases) in enumerate(
        [
            ("M4 screws", "4006381333931", "m4 SCREWS"),
            ("M40 screws",),
            ("10 mm washers",),
            ("Große Muttern", "spare"),
            ("X-ray film", "Spare"),
            ("pack",),
            ("6 pack",),
            ("螺絲",),
        ],
        1,
    )
)


@pytest.mark.parametrize(
    ("text", "quantity", "address"),
    [
        ("3 M4 screws", 3, 1),
        ("3 x M4 screws", 3, 1),
        ("3X m4   Screws", 3, 1),
        ("3×M4 screws", 3, 1),
        ("Three M4 screws", 3, 1),
        ("M4 screws", 1, 1),
        ("4006381333931", 1, 1),
        ("2 4006381333931", 2, 1),
        ("10 mm washers", 1, 3),
        ("4 10 mm washers", 4, 3),
        ("2 GROSSE MUTTERN", 2, 4),
        ("2 x-ray film", 2, 5),
        ("6 x pack", 6, 6),
        ("1 6 pack", 1, 7),
        ("１２　螺絲", 12, 8),
    ],
)
def test_an_item_is_a_quantity_and_a_name(text, quantity, address):
    count, found = NAMES.parse(text)
    assert (count, found.address) == (quantity, address)


@pytest.mark.parametrize(
    ("text", "bins"),
    [
        ("2 spare", "Große Muttern (4), X-ray film (5)"),
        ("6 pack", "6 pack (7), pack (6)"),
    ],
)
def test_two_readings_are_refused(text, bins):
    with pytest.raises(AmbiguousBinError) as caught:
        NAMES.parse(text)
    assert caught.value.details["bins"] == bins


@pytest.mark.parametrize(
    "text", ["3 M4 screw", "3 M4 scerws", "-3 M4 screws", "1.5 M4 screws", "3 M4"]
)
def test_a_near_miss_is_refused_with_the_nearest_name(text):
    with pytest.raises(UnknownBinError) as caught:
        NAMES.parse(text)
    assert caught.value.details["nearest"].startswith("M4 screws")


def test_an_order_line_takes_no_quantity_from_its_name():
    with pytest.raises(UnknownBinError):
        NAMES.only("3 M4 screws")


@pytest.mark.parametrize(
    ("name", "addresses"),
    [("screw", [1, 2]), ("m4", [1]), ("pack", [6]), ("spare", [4, 5]), ("mm 10", [3])],
)
def test_a_search_takes_the_whole_name_or_else_its_words(name, addresses):
    assert [each.address for each in NAMES.search(name)] == addresses


@given(st.text())
def test_any_text_finds_a_bin_or_is_refused_by_name(text):
    try:
        assert NAMES.parse(text)[0] >= 0
    except (UnknownBinError, AmbiguousBinError) as error:
        assert error.field == "item"  # noqa: PT017
